"""The hours that a line could add, and the fewest of them that its capacity programme needs.

Open days get longer first, up to 24 hours. Then closed weekends are opened, for at most the usual
hours. A shutdown or a holiday is taken to have its reasons, and stays.
"""

import numpy as np

from ...arrays import Array
from ...line.calendar import ONE_DAY, weekday_of
from .dated_lines import DatedPlant
from .days import sums_between
from .search import TargetSearch

_STEP = 0.5
"""A day's extra hours are rounded up to this."""


def hours_to_close_gap(
    plant: DatedPlant, search: TargetSearch, budgets: Array | None
) -> Array | None:
    """The line's hours on each date from the start, with the extra ones, if any would help."""
    dated, days = search.basis.dated, plant.days
    usual = dated.line.hours_per_day
    dates = np.arange(np.datetime64(days.start), days.dates[-1] + ONE_DAY)
    hours = plant.calendar.hours(dates, usual, dated.name)
    in_week = np.isin(weekday_of(dates), plant.calendar.working_week)
    latest_in_week = np.maximum.accumulate(np.where(in_week, np.arange(len(dates)), 0))
    longer = np.maximum(np.where(in_week, 24, usual) - hours, 0) * (hours > 0)
    weekends = np.where((hours == 0) & ~in_week & (hours[latest_in_week] > 0), usual, 0)
    edges = dates.searchsorted(np.append(days.dates, dates[-1] + ONE_DAY)[days.edges])
    line_time_an_hour = search.basis.run_share / usual
    offered = sums_between(longer + weekends, edges) * line_time_an_hour
    wanted = search.extra_times_needed(offered, budgets) / line_time_an_hour
    extra = np.zeros(len(dates))
    for period in np.flatnonzero(wanted[: len(days.reported_edges) - 1] > 0.1):
        span, left = slice(edges[period], edges[period + 1]), wanted[period]
        if room := longer[span].sum():
            extra[span] = np.minimum(_rounded_up(longer[span] * left / room), longer[span])
        for day in edges[period] + np.flatnonzero(weekends[span]):
            extra[day] = min(_rounded_up(np.maximum(left - extra[span].sum(), 0)), weekends[day])
    return hours + extra if extra.any() else None


def _rounded_up(hours: Array) -> Array:
    return np.ceil(hours / _STEP - 1e-6) * _STEP
