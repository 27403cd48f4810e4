"""The former home of `planning_line`, until its users have moved."""

from ...workspace.planning_line import planning_line

__all__ = ["planning_line"]
