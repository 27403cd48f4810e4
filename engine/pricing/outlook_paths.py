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

from ..arrays import Array
from ..demand.draws import DemandSource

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
_REVISED_SHARE = 0.25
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

    def since(self, rows: Array, start: Array) -> Callable[[Array], Array]:
        """The sum over some days from each `start` (one a case), for the items in `rows`."""
        start, means = (start % self.days).astype(np.float32), self._mean[rows]
        firsts = (rows * (self.days + 2))[:, None]
        before = self._until(firsts, start)
        return lambda days: self._until(firsts, start + days) - before + means * days

    def daily(self, rows: Array, weights: Array) -> Array:
        """The weighted sum of these rows on each day."""
        sums = weights @ self._sums.reshape(-1, self.days + 2)[rows, :-1]
        return np.diff(sums) + weights @ self._mean[rows]

    def _until(self, firsts: Array, day: Array) -> Array:
        whole = np.floor(day)
        # Many times faster than `%`, and exact for whole numbers of this size.
        index = (whole - np.floor((whole + 0.5) / self.days) * self.days).astype(np.intp) + firsts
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

    Long cycles `stretch` it, and a peak makes it some days `longer`. Very short cycles cannot
    cover it all, so cases start up to `late` days into it. From day `revised` on, the paths'
    errors fade, since later plans will have corrected much of them.
    """

    cycle: float
    warm_up: int
    counted: int
    stretch: float
    longer: float
    late: float
    revised: float

    @classmethod
    def of(cls, cycle: float, turns: int, peak_end: float) -> "Timing":
        """For a rota of `turns` cycles, and a peak over capacity until day `peak_end`."""
        stretch = max(2 * cycle * turns / HORIZON, 1)
        longer = max(peak_end - FULL_WEIGHT * stretch, 0)
        days = HORIZON * stretch + longer
        warm_up = min(max(math.ceil(WARM_UP / cycle), 2 * turns), _MOST_CYCLES)
        counted = min(math.ceil(days / cycle), _MOST_CYCLES)
        late = max(days - counted * cycle, 0)
        return cls(
            cycle, warm_up, counted, stretch, longer, late, max(0.75 * HORIZON, 3 * cycle * turns)
        )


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
        self._rows = rows.astype(np.intp)
        self._origins, self._timing = paths.origins[chosen], timing
        self.warm_up, self.counted = timing.warm_up, timing.counted
        # Cycles start on any day, so that no weekday or date always falls at the same point.
        phases, delays = chosen * 0.618034 % 1, chosen * 0.414214 % 1
        means = paths.means[rows][:, chosen].astype(float)
        wider = means ** (spreads.clip(1, _WIDEST)[:, None] - 1)
        total = (wider * means).mean(axis=1, keepdims=True)
        kept = np.minimum(spreads, 1)[:, None]
        scales = paths.scales[rows][:, chosen] * wider / np.maximum(total, 1e-9)
        self._levels, self._kept = levels[:, None].astype(np.float32), kept.astype(np.float32)
        self._scales = (scales * caps).astype(np.float32)
        self._begin((phases - 0.5 - timing.warm_up) * timing.cycle + delays * timing.late)

    def moments(self) -> Array:
        return self._noise.moments()

    def weights(self) -> Array:
        timing = self._timing
        middle = self._clock + timing.cycle / 2
        return np.maximum(day_weights(middle - timing.longer, timing.stretch), 1e-6)

    def within(self, days: Array) -> Array:
        return self._along(days, self._noise.within)

    def advance(self, days: Array) -> Array:
        noise = self._noise.advance(days)
        demand = self._along(days.astype(np.float32), lambda _: noise)
        self._begin(self._clock + days)
        return demand

    def _begin(self, clock: Array) -> None:
        fade = np.interp(clock / self._timing.revised, (1, 5 / 3), (1, _REVISED_SHARE))
        kept = self._levels * self._kept * fade.astype(np.float32)
        self._varying, self._steady = kept * self._scales, self._levels - kept
        self._clock = clock
        self._past = self._paths.past.since(self._rows, self._origins + clock)
        self._shape = self._paths.shape.since(self._rows, clock)

    def _along(self, days: Array, noise: Callable[[Array], Array]) -> Array:
        demand = self._past(days)
        demand *= self._varying
        demand += self._steady * days
        # Over a moment, the shape is that of the hour, which single precision can still tell.
        hours = np.maximum(days, np.float32(0.05))
        demand *= self._shape(hours) / hours
        if self._noisy:
            demand *= noise(days) / (days + np.float32(1e-20))
        return np.maximum(demand, 0, out=demand)
