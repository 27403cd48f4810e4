"""Stock for a peak that the line cannot make in time, where today's targets must start on it.

With uₜ for the expected load on day t, ū for its mean over the next year and cₜ for the capacity,
the line must have made, by the end of the plan's term,

    B = max over h of  Σₜ≤ₕ (uₜ − max(cₜ, ū))    days of line time, or none if that is negative

Spare time before the peak lowers the sum, so nothing is built earlier than it must be. An overload
that never ends has no peak to build for. The year ahead does the same job item by item, and with
the calendar's shutdowns.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..arrays import Array, ratio
from ..demand.calibrated import CalibratedLine
from ..demand.future import expected_demand, line_dates
from ..line.calendar import days_between
from ..operate.wheel import Wheel
from .calibrated import plan_days

_WORTH_SAYING = 0.05
"""Days of line time."""
_FEWEST_DAYS_OF_A_MONTH = 5


def built_ahead(wheel: Wheel) -> Array:
    """Units of each item: B, shared out as the coming year's demand is."""
    line = wheel.line
    if (
        not isinstance(line, CalibratedLine)
        or (margin := line.outlook.settings.peak_margin) is None
    ):
        return np.zeros(len(line.items))
    dates, outlook = line_dates(line, 12), line.outlook
    expected = expected_demand(line, len(dates))
    means = expected.mean(axis=1)
    with_forecast = np.array(outlook.line.codes)[outlook.has_forecast]
    unit_times = 1 / line.effective_rates
    loads, mean_load = unit_times @ expected, unit_times @ means
    seasonal = (unit_times * ~np.isin(line.codes, with_forecast)) @ (expected - means[:, None])
    loads += margin * np.maximum(seasonal, 0)

    hours = outlook.calendar.hours(dates, line.hours_per_day, line.line_names[0])
    limits = np.maximum(wheel.capacity * np.maximum(hours / line.hours_per_day, 1), mean_load)
    days = (loads - limits)[sum(plan_days(wheel)) :].cumsum().max(initial=0)
    return means * ratio(days * (days > 1e-9), mean_load, 0.0)


def peak_warnings(wheel: Wheel, ahead: Array) -> Iterator[str]:
    """`ahead` is what the targets include."""
    months, days = _months_over_capacity(wheel), wheel.line.line_time(ahead)
    peak = f"Demand is expected to be more than the line can make in {', '.join(months)}."
    if days >= _WORTH_SAYING:
        yield (
            f"{peak if months else 'The coming peak may be more than the line can make.'} These "
            f"targets include {days:,.1f} days of line time built ahead, and the cost includes "
            "holding it. Plan the year ahead to see what to build, and when."
        )
    elif months:
        yield (
            f"{peak} These targets are for the next weeks, and build nothing for that yet: plan "
            "the year ahead."
        )


def _months_over_capacity(wheel: Wheel) -> list[str]:
    """With the calendar's hours, shutdowns included."""
    line = wheel.line
    assert isinstance(line, CalibratedLine)
    dates = line_dates(line, 12)
    loads = (1 / line.effective_rates) @ expected_demand(line, len(dates))
    months, which, days = np.unique(dates.astype("M8[M]"), return_inverse=True, return_counts=True)
    every_day = days_between(dates[0].item(), dates[-1].item())
    calendar = replace(line.outlook.calendar, working_week=line.outlook.week)
    extra = calendar.hours(every_day, line.hours_per_day, line.line_names[0]) / line.hours_per_day
    extra -= calendar.is_working_day(every_day)
    extra_days = [extra[every_day.astype("M8[M]") == month].sum() for month in months]
    over = np.bincount(which, loads) > wheel.capacity * (days + extra_days)
    return [f"{month.item():%B %Y}" for month in months[over & (days >= _FEWEST_DAYS_OF_A_MONTH)]]
