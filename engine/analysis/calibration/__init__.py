"""Calibration: from a history or a forecast to the line that plans are made on."""

from .planning import planning_line

__all__ = ["planning_line"]
