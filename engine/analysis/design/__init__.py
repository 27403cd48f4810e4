"""Designing the wheel: its cycle limits, its sequence, and how often each item runs."""
