"""Scenarios: edit, keep and compare them, for a line or a plant."""
