"""Everything that a planner has loaded."""

from dataclasses import dataclass

from ..demand.history import History
from ..demand.left_out import LeftOut
from ..line.calendar import EVERY_DAY_ALIKE, LineCalendar
from ..line.changeovers import Changeover
from ..line.line import Line
from ..line.scenario import Scenario


@dataclass(frozen=True)
class Case:
    """A line as its files give it.

    With a history, `line` carries that history's plain means and variances, and `calibrate`
    says whether plans go further. `scenario` has the settings that the line opens with.
    `notices` say what was assumed or left out while reading. `example` names a sample line.
    `changeovers` are the entries of a changeover matrix, for designing the wheel.
    `calendar` has the working week, the holidays and the calendar file's spans.
    `left_out` are the stretches of history that the planner chose to keep out of calibration.
    """

    name: str
    line: Line
    history: History | None = None
    forecast: History | None = None
    calibrate: bool = True
    scenario: Scenario = Scenario()
    notices: tuple[str, ...] = ()
    example: str | None = None
    changeovers: tuple[Changeover, ...] = ()
    calendar: LineCalendar = EVERY_DAY_ALIKE
    left_out: tuple[LeftOut, ...] = ()
