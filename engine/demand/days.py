"""A history or a forecast as demand on each line day, whatever the length of its periods."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Array, ratio
from ..line.calendar import ONE_DAY, WHOLE_WEEK, LineCalendar, weekday_of
from .history import History

ONE_MONTH = np.timedelta64(1, "M")


@dataclass(frozen=True, eq=False)
class DailyDemand:
    """Each period's demand, spread evenly over its line days.

    Attributes:
        dates: The date of each line day.
        end: The date after the last period.
        demand: Units, with a row an item and a column a line day. NaN where it is not known.
        period_starts: The line days on which a period starts.
    """

    dates: Array
    end: np.datetime64
    demand: Array
    period_starts: Array

    @classmethod
    def of(cls, history: History, week: tuple[int, ...]) -> "DailyDemand":
        """`week` has the weekdays on which a weekly or monthly period's line days fall."""
        counts = np.maximum(np.diff(history.days.cumsum().round(), prepend=0), 1).astype(int)
        starts, ends = counts.cumsum() - counts, period_ends(history)
        periods = np.arange(len(counts)).repeat(counts)
        dates = history.starts[periods]
        if counts.max() > 1:
            mask = [day in week for day in WHOLE_WEEK]
            working = np.busday_count(history.starts, ends, mask)
            places = np.arange(len(periods)) - starts[periods]
            offsets = places * working[periods] // counts[periods]
            dates = np.busday_offset(dates, offsets, "forward", mask)
        return cls(dates, ends[-1], (history.quantities.T / counts)[:, periods], starts)

    @property
    def span(self) -> int:
        """Calendar days from the first date to the end."""
        return int((self.end - self.dates[0]).astype(int))

    @cached_property
    def period_days(self) -> float:
        """Line days in a usual period."""
        return float(np.median(np.diff(self.period_starts, append=len(self.dates))))

    @cached_property
    def known(self) -> Array:
        return ~np.isnan(self.demand)

    def line_days(self, calendar_days: float) -> int:
        """The number of line days in so many calendar days, and at least 1."""
        return max(round(calendar_days * len(self.dates) / self.span), 1)

    def of_items(self, rows: Sequence[int]) -> "DailyDemand":
        return replace(self, demand=self.demand[list(rows)])

    def before(self, day: int) -> "DailyDemand":
        """The line days before this one, on which a period starts."""
        starts = self.period_starts[self.period_starts < day]
        return DailyDemand(self.dates[:day], self.dates[day], self.demand[:, :day], starts)

    def on(self, dates: Array) -> Array:
        """Demand on the last line day up to each date, and NaN outside the span."""
        places = (self.dates.searchsorted(dates, side="right") - 1).clip(min=0)
        inside = (dates >= self.dates[0]) & (dates < self.end)
        return np.where(inside, self.demand[:, places], np.nan)


def period_ends(history: History) -> Array:
    """The date after each period. Closed days that follow a daily period are no part of it."""
    starts = history.starts
    if history.days.max() <= 1:
        return starts + ONE_DAY
    usual = np.median(np.diff(starts).astype(int)) if len(starts) > 1 else history.days[0]
    month = starts[-1].astype("datetime64[M]")
    if usual > 14 and month == starts[-1]:
        last = (month + max(round(usual / 30.4), 1) * ONE_MONTH).astype("datetime64[D]")
    else:
        last = starts[-1] + max(round(usual), 7) * ONE_DAY
    return np.append(starts[1:], last)


def working_week(history: History, calendar: LineCalendar) -> tuple[int, ...]:
    """The calendar's working week or, if that has every day, the one that the history shows."""
    if calendar.working_week != WHOLE_WEEK:
        return calendar.working_week
    if history.days.max() <= 1:
        seen = tuple(np.unique(weekday_of(history.starts)).tolist())
        return seen if len(history.starts) >= 2 * len(seen) else WHOLE_WEEK
    spans = (period_ends(history) - history.starts).astype(int)
    return WHOLE_WEEK[: max(round(float(7 * np.quantile(history.days / spans, 0.75))), 1)]


def sums_before(values: Array) -> Array:
    """Sums along the last axis before each day, and of all days. NaN counts as 0."""
    sums = np.zeros((*values.shape[:-1], values.shape[-1] + 1))
    np.cumsum(np.where(np.isnan(values), 0, values), axis=-1, out=sums[..., 1:])
    return sums


def known_mean(values: Array, otherwise: float = 0.0) -> Array:
    """Means along the last axis without the NaNs, and `otherwise` where there is nothing else."""
    return ratio(np.nansum(values, axis=-1), (~np.isnan(values)).sum(axis=-1), otherwise)


def moving_mean(values: Array, width: int) -> Array:
    """The mean of the known values in a window around each day, and NaN if it has none."""
    first = np.arange(values.shape[-1]) - width // 2
    first, stop = first.clip(min=0), (first + width).clip(max=values.shape[-1])
    sums, counts = sums_before(values), sums_before(~np.isnan(values))
    return ratio(sums[..., stop] - sums[..., first], counts[..., stop] - counts[..., first], np.nan)
