"""The line that every page and command plans on."""

from ..model.case import Case
from ..model.line import Line


def planning_line(case: Case) -> Line:
    """The case's line, as plans take it."""
    return case.line
