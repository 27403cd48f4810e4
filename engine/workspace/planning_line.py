"""The line that every page and command plans on."""

from ..demand.calibrated import calibrate
from ..demand.settings import DEFAULT_SETTINGS, DemandSettings
from ..line.line import Line
from .case import Case


def planning_line(case: Case, settings: DemandSettings = DEFAULT_SETTINGS) -> Line:
    """The case's line, calibrated to its history and its forecast, if it has them.

    Without `calibrate`, a forecast still gives the level.
    """
    history = case.history if case.calibrate else None
    return calibrate(case.line, history, case.forecast, case.calendar, case.left_out, settings)
