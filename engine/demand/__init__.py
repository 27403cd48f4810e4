"""Demand: histories, the laws that describe it, and paths that it may take."""
