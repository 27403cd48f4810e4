"""The next cycle on the calendar: the targets and hours of its date, and its real times."""

from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...line.line import Line
from ...line.scenario import Scenario
from ...operate.capacity import longest_elapsed
from ...operate.hours import USUAL_HOURS, Hours
from ...operate.needs import Targets
from ...operate.wheel import Wheel
from ...planning.plan import Plan
from ...workspace.case import Case
from ..year.dated_lines import DatedLine, dated_plant, start_of
from ..year.days import as_date
from ..year.projection import Progress
from ..year.workspace_year import has_dates, year_of

SHIFT_STARTS = 6.0
"""The hour at which the line's day is taken to begin, or earlier if it would pass midnight."""
_STEADY_PLAN_HOLDS = timedelta(weeks=4)


@dataclass(frozen=True, eq=False)
class CycleBasis:
    """What a cycle is planned on. Days are counted from now, which is the start of `day`.

    Attributes:
        levels: Each item's target now.
        dated: The line on the calendar, if the plan has dates.
        is_dated: Whether the targets, the demand and the hours are those of the year ahead.
    """

    wheel: Wheel
    levels: Array
    targets: Targets
    hours: Hours = USUAL_HOURS
    dated: DatedLine | None = None
    day: int = 0
    is_dated: bool = False

    @classmethod
    def steady(cls, plan: Plan) -> "CycleBasis":
        levels = np.array(plan.targets)
        return cls(plan.wheel, levels, plan.wheel.aiming_at(levels))

    def demand(self, days: float) -> Array:
        """Each item's expected demand over so many days from now."""
        if self.dated is None or not self.is_dated:
            return self.wheel.line.mean_demands * days
        return self.dated.demand_between(np.array([self.day]), np.array([self.day + days]))[:, 0]

    @property
    def coming_line(self) -> Line:
        """The line, with the mean demand of the longest cycle from now."""
        line, days = self.wheel.line, longest_elapsed(self.wheel)
        if not self.is_dated:
            return line
        pairs = zip(line.items, (self.demand(days) / days).tolist(), strict=True)
        return replace(line, items=tuple(replace(item, mean_demand=mean) for item, mean in pairs))

    def dates(self, days: float) -> tuple[date, ...]:
        """The date of each of so many days from now."""
        if self.dated is None:
            return ()
        return tuple(
            self.dated.days.dates[self.day : self.day + int(np.ceil(days - 1e-6))].tolist()
        )

    def moment(self, days: float, ends: bool = False) -> datetime | None:
        """The date and time, to the minute. What `ends` with a day ends on that day's evening."""
        if self.dated is None:
            return None
        day = self.day + max(int(np.floor(days + (-1e-6 if ends else 1e-9))), 0)
        if day >= len(self.dated.hours):
            return None
        hours = self.dated.hours[day] or self.dated.line.hours_per_day
        hour = min(SHIFT_STARTS, 24 - hours) + hours * (self.day + days - day)
        midnight = datetime.fromisoformat(str(self.dated.days.dates[day]))
        return midnight + timedelta(minutes=round(60 * hour))


def cycle_basis(
    case: Case,
    line: Line,
    plan: Plan,
    starts_on: date | None = None,
    progress: Progress = lambda done: None,
) -> CycleBasis:
    """With a forecast, a calendar, dated what-ifs or a stock budget, the targets are those of the
    year ahead. With only a history they are the plan's own, on real dates, for as long as that
    plan looks ahead. `line` is the case's planning line.
    """
    scenario, name = plan.scenario, plan.line.line_names[0]
    uses_year = uses_year_ahead(case, line, scenario, starts_on)
    if not (uses_year or has_dates(case) or starts_on):
        return CycleBasis.steady(plan)
    if not uses_year:
        own = dated_plant(line, scenario, case.calendar).lines[0]
        return replace(CycleBasis.steady(plan), dated=own, day=_day(own, starts_on))
    year = next(own for own in year_of(case, scenario, None, progress).lines if own.name == name)
    own, day = year.dated, _day(year.dated, starts_on)
    levels = own.days.by_day(year.edge_targets)[:, day:]
    return CycleBasis(
        # Only the year's own wheel has the items that move to this line.
        wheel=plan.wheel if own.line.codes == plan.line.codes else year.wheel,
        levels=levels[:, 0],
        targets=Targets.by_day(levels, own.expected[:, day:]),
        hours=Hours.dated(own.pace[day:]),
        dated=own,
        day=day,
        is_dated=True,
    )


def uses_year_ahead(
    case: Case, line: Line, scenario: Scenario, starts_on: date | None = None
) -> bool:
    is_later = has_dates(case) and (starts_on or date.min) > start_of(line) + _STEADY_PLAN_HOLDS
    facts = case.forecast, case.calendar.spans, scenario.events, scenario.max_stock_value
    return is_later or any(facts)


def _day(dated: DatedLine, starts_on: date | None) -> int:
    days = dated.days
    if starts_on is not None and not days.start <= starts_on < as_date(days.end):
        raise InputError(
            f"A cycle cannot start on {starts_on}. The plan's dates run from {days.start} to "
            f"{as_date(days.end) - timedelta(1)}."
        )
    return int(days.dates.searchsorted(np.datetime64(starts_on or days.start)))
