"""A history or a forecast as demand on each line day, whatever its periods."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Array, ratio
from ...demand.history import History


@dataclass(frozen=True, eq=False)
class Days:
    """`demand` has a row an item and a column a line day, and is NaN where nothing is known.

    `dates` are the days' middles and `end` the end of the last, in days since 1970.
    """

    dates: Array
    end: float
    demand: Array
    period_days: float

    @classmethod
    def of(cls, history: History, codes: Sequence[str]) -> "Days":
        """Each period's demand, spread evenly over its line days."""
        edges = np.append(0, history.days.cumsum())
        middles = np.arange(max(round(edges[-1]), 1)) + 0.5
        periods = np.minimum(edges.searchsorted(middles) - 1, len(history.days) - 1)
        starts, ends = history.starts.astype(float), period_ends(history).astype(float)
        along = (middles - edges[periods]) / history.days[periods]
        dates = starts[periods] + along.clip(max=1) * (ends - starts)[periods]
        rates = history.of(codes).quantities.T / history.days
        return cls(dates, float(ends[-1]), rates[:, periods], float(np.median(history.days)))

    @property
    def start(self) -> float:
        return float(np.floor(self.dates[0]))

    @property
    def spacing(self) -> float:
        """Calendar days for each line day."""
        return (self.end - self.start) / len(self.dates)

    def nearest(self, dates: Array) -> Array:
        """The index of the line day nearest to each date."""
        return ((self.dates[1:] + self.dates[:-1]) / 2).searchsorted(dates)

    def on(self, dates: Array) -> Array:
        """Demand on the line day nearest to each date, and NaN outside the span."""
        inside = (dates >= self.start) & (dates < self.end)
        return np.where(inside, self.demand[:, self.nearest(dates)], np.nan)


def period_ends(history: History) -> Array:
    """The date after each period. Closed days that follow a daily period are no part of it."""
    starts = history.starts
    if history.days.max() <= 1:
        return starts + 1
    usual = np.median(np.diff(starts).astype(int)) if len(starts) > 1 else history.days[0]
    month = starts[-1].astype("datetime64[M]")
    if usual > 14 and month == starts[-1]:
        last = (month + max(round(usual / 30.4), 1)).astype("datetime64[D]")
    else:
        last = starts[-1] + max(round(usual), 7)
    return np.append(starts[1:], last)


def window_sums(values: Array, first: Array, stop: Array) -> Array:
    """Each row's sums from `first` up to `stop`, which are cut to the row. NaN counts as 0."""
    sums = np.pad(np.nan_to_num(values).cumsum(axis=1, dtype=float), ((0, 0), (1, 0)))
    size = values.shape[1]
    return sums[:, np.clip(stop, 0, size)] - sums[:, np.clip(first, 0, size)]


def known_mean(values: Array) -> Array:
    """Each row's mean without its NaNs, or 0 if it has nothing else."""
    return ratio(np.nansum(values, axis=1), (~np.isnan(values)).sum(axis=1))


def moving_mean(values: Array, width: float) -> Array:
    """The mean of the known values in a window around each day, and NaN where the day is."""
    known, size = ~np.isnan(values), max(round(width), 1)
    first = np.arange(values.shape[1]) - size // 2
    counts = window_sums(known, first, first + size)
    return np.where(known, window_sums(values, first, first + size) / counts.clip(min=1), np.nan)
