"""Plausible paths of demand for the coming months, and a wheel's way along them.

Days are line days from now. In path c, item i's demand on day t, in days of supply, is

    scaleᵢ꜀ · shapeᵢ(t) · pastᵢ(origin꜀ + t)

`shape` is the season or the forecast. `past` is a stretch of the history with its own season
taken out. All items of a path share its origin, so they move together, and busy weeks follow
busy weeks, as they really did. `scale` is the error in the level.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .arrays import Array
from .draws import DemandSource

PATHS = 1024
HORIZON = 112
"""Days that a plan looks ahead."""
FULL_WEIGHT = 56
"""Days that count in full. Later ones fade out, since the plan will have been made again."""
WARM_UP = 28
"""Days before now that a line is run for, so that it does not start exactly on target."""
YEAR = 364
"""Days of `shape` after now, and before."""
_MOST_CYCLES = 48
_WIDEST = 3.0
"""Wider errors in the level would put all of an item's demand into a few paths."""


def day_weights(days: Array, stretch: float = 1.0) -> Array:
    """How much each day from now counts in a plan."""
    return np.clip((HORIZON - days / stretch) / (HORIZON - FULL_WEIGHT), 0, 1)


class Rates:
    """Daily rates, a row an item, that repeat without end and can be summed over any span."""

    def __init__(self, daily: Array) -> None:
        self.days = daily.shape[1]
        self._mean = daily.mean(axis=1, keepdims=True).astype(np.float32)
        # Sums of gaps from the mean stay small, which single precision holds well.
        sums = np.cumsum(daily - daily.mean(axis=1, keepdims=True), axis=1, dtype=float)
        self._sums = np.pad(sums, ((0, 0), (1, 1))).astype(np.float32).ravel()

    def between(self, rows: Array, start: Array, days: Array) -> Array:
        """The sum over `days` from each `start` (one a case), for the items in `rows`."""
        start = (start % self.days).astype(np.float32)
        gaps = self._until(rows, start + days) - self._until(rows, start)
        return gaps + self._mean[rows] * days

    def daily(self, rows: Array, weights: Array) -> Array:
        """The weighted sum of these rows on each day."""
        sums = weights @ self._sums.reshape(-1, self.days + 2)[rows, :-1]
        return np.diff(sums) + weights @ self._mean[rows]

    def _until(self, rows: Array, day: Array) -> Array:
        whole = np.floor(day)
        index = whole.astype(np.int32) % self.days + (rows * (self.days + 2))[:, None]
        before = self._sums.take(index)
        return before + (self._sums[1:].take(index) - before) * (day - whole)


@dataclass(frozen=True, eq=False)
class Paths:
    """`scales` and `means` have a row an item and a column a path.

    `means` is each path's weighted mean over the horizon; over all paths it is 1. Any first 2ᵏ
    paths are an even sample of them all. The last days of `shape` are those before now.
    """

    shape: Rates
    past: Rates
    origins: Array
    scales: Array
    means: Array


@dataclass(frozen=True)
class Timing:
    """How cycles of `cycle` days cover the horizon.

    Long cycles `stretch` it, and so does a long peak. Very short cycles cannot cover it all, so
    cases start up to `late` days into it.
    """

    cycle: float
    warm_up: int
    counted: int
    stretch: float
    late: float

    @classmethod
    def of(cls, cycle: float, turns: int, peak_end: float) -> "Timing":
        """For a rota of `turns` cycles, and a peak over capacity until day `peak_end`."""
        stretch = max(2 * cycle * turns / HORIZON, 0.75 * peak_end / FULL_WEIGHT, 1)
        warm_up = min(max(math.ceil(WARM_UP / cycle), 2 * turns), _MOST_CYCLES)
        counted = min(math.ceil(HORIZON * stretch / cycle), _MOST_CYCLES)
        late = max(HORIZON * stretch - counted * cycle, 0)
        return cls(cycle, warm_up, counted, stretch, late)


class PathDemand:
    """A `DemandSource` on the `chosen` paths, for `warm_up` and then `counted` cycles.

    Each item follows its `rows` of the paths, times its `levels` and each path's `caps`.
    `spreads` below 1 pull it towards its shape. Above 1 they widen the error in the level, and
    `noise`, whose mean is 1 day of supply a day, brings the rest: unlike a wider spread, it cannot
    make demand negative.
    """

    def __init__(
        self,
        paths: Paths,
        chosen: Array,
        rows: Array,
        levels: Array,
        caps: Array,
        spreads: Array,
        noise: DemandSource,
        noisy: bool,
        timing: Timing,
    ) -> None:
        self._paths, self._noise, self._noisy = paths, noise, noisy
        self._rows = rows.astype(np.int32)
        self._origins, self._timing = paths.origins[chosen], timing
        self.warm_up, self.counted = timing.warm_up, timing.counted
        # Cycles start on any day, so that no weekday or date always falls at the same point.
        phases, delays = chosen * 0.618034 % 1, chosen * 0.414214 % 1
        self._clock = (phases - 0.5 - timing.warm_up) * timing.cycle + delays * timing.late
        means = paths.means[rows][:, chosen].astype(float)
        wider = means ** (spreads.clip(1, _WIDEST)[:, None] - 1)
        total = (wider * means).mean(axis=1, keepdims=True)
        kept = np.minimum(spreads, 1)[:, None]
        scales = paths.scales[rows][:, chosen] * wider / np.maximum(total, 1e-9)
        self._varying = (levels[:, None] * kept * scales * caps).astype(np.float32)
        self._steady = (levels[:, None] * (1 - kept)).astype(np.float32)

    def moments(self) -> Array:
        return self._noise.moments()

    def weights(self) -> Array:
        timing = self._timing
        middle = self._clock + timing.cycle / 2
        return np.maximum(day_weights(middle, timing.stretch), 1e-6)

    def within(self, days: Array) -> Array:
        return self._along(days, self._noise.within)

    def advance(self, days: Array) -> Array:
        noise = self._noise.advance(days)
        demand = self._along(days.astype(np.float32), lambda _: noise)
        self._clock = self._clock + days
        return demand

    def _along(self, days: Array, noise: Callable[[Array], Array]) -> Array:
        paths, span = self._paths, days + np.float32(1e-20)
        demand = paths.past.between(self._rows, self._origins + self._clock, days)
        demand *= self._varying
        demand += self._steady * days
        # Over a moment, the shape is that of the hour, which single precision can still tell.
        hours = np.maximum(days, np.float32(0.05))
        demand *= paths.shape.between(self._rows, self._clock, hours) / hours
        if self._noisy:
            demand *= noise(days) / span
        return np.maximum(demand, 0, out=demand)
