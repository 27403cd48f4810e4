"""A line whose demand comes from its history or its forecast."""

from dataclasses import dataclass, field, fields, replace
from typing import Any

from ..line.calendar import EVERY_DAY_ALIKE, LineCalendar
from ..line.line import Line
from .estimate import with_history
from .history import History
from .left_out import LeftOut, without
from .life_cycle import from_launch, inherited
from .outlook import Outlook
from .settings import DEFAULT_SETTINGS, DemandSettings


@dataclass(frozen=True)
class CalibratedLine(Line):
    """A line with an `outlook`. Each item's mean is that of the next six weeks."""

    outlook: Outlook = field(kw_only=True)


def calibrate(
    line: Line,
    history: History | None,
    forecast: History | None = None,
    calendar: LineCalendar = EVERY_DAY_ALIKE,
    left_out: tuple[LeftOut, ...] = (),
    settings: DemandSettings = DEFAULT_SETTINGS,
) -> Line:
    """The line with the demand that its history and forecast lead one to expect."""
    if history is None and forecast is None:
        return line
    recorded = history
    if history is not None:
        history = from_launch(without(inherited(history, line), left_out))
        line = with_history(line, history)
    outlook = Outlook(line, recorded, history, forecast, calendar, left_out, settings)
    pairs = zip(line.items, outlook.means.tolist(), strict=True)
    items = tuple(replace(item, mean_demand=mean) for item, mean in pairs)
    return CalibratedLine(**_facts(replace(line, items=items)), outlook=outlook)


def without_outlook(line: Line) -> Line:
    """A plain line with the same items and means."""
    return Line(**_facts(line))


def _facts(line: Line) -> dict[str, Any]:
    return {fact.name: getattr(line, fact.name) for fact in fields(Line)}
