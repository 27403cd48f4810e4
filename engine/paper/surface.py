"""The cost of a cycle with the cheapest lots, tabulated over opening stock, length and run time.

Z̃ is needed at some 100,000 pairs of v and TIL, far too many to solve one by one. The table's
first axis is the expected stock at the end of the cycle, not the opening stock: the cost's one
sharp valley then runs along the other two axes, and a few points on each of those suffice.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from ..arrays import Array, ratio, smooth_curve
from ..demand.laws import Law
from ..operate.policy import Cycle, Policy
from .losses import Losses
from .lots import CheapestLots

_POINTS = 9
_REFINED = 4
"""Each interval of end-of-cycle stock is split into this many by cubics, and then read linearly."""


@dataclass(frozen=True, eq=False)
class CostSurface:
    """Stocks are in days of line time, and end-of-cycle stocks lie within `reach` of zero.

    `offsets` are the items' opening stocks when their sum is zero. With `best_pause`, a line that
    may stop does so as soon as more stock would not pay, so its run time is not an axis.
    """

    losses: Losses
    policy: Policy
    offsets: Array
    reach: float
    best_pause: bool

    def days(self, share: Array) -> Array:
        """The elapsed time T that lies this share of the way from the shortest to the longest."""
        shortest, longest = self._limits.elapsed
        return shortest * (longest / shortest) ** share

    def run_time(self, days: Array, share: Array) -> Array:
        """The run time P this share of the way from the least to the most that fits in `days`."""
        fewest, most = self._run_times(days)
        return fewest + share * (most - fewest)

    def shares(self, days: Array, run_time: Array) -> tuple[Array, Array]:
        """The inverse of `days` and `run_time`."""
        shortest, longest = self._limits.elapsed
        fewest, most = self._run_times(days)
        length = ratio(np.log(days / shortest), math.log(longest / shortest))
        return length, ratio(run_time - fewest, most - fewest)

    @cached_property
    def choices(self) -> tuple[bool, bool]:
        """Whether the elapsed time can be chosen, and whether the run time then still can."""
        shortest, longest = self._limits.elapsed
        fewest, most = self._run_times(longest)
        return bool(longest > shortest), bool(most > fewest)

    def cost(self, opening: Array, length: Array, run: Array, owed: bool = False) -> Array:
        """ΣG + ΣQ/T, or only the part `owed` for backorders, at these shares of T and P."""
        ending = opening + self._gain(length, run)
        return self._read(self._tables[int(owed)], ending, length, run)

    def short(self, law: Law, shortfall: Array, length: Array, run: Array) -> tuple[Array, Array]:
        """E[v']⁺ and E[−v']⁺ (4.19)."""
        spare = self._gain(length, run) - shortfall
        if law not in self._excesses:
            days = self.days(np.linspace(0, 1, self._tables.shape[2]))
            self._excesses[law] = law.excess(self.endings[:, None] + law.mean * days, days)
        short = self._read(self._excesses[law], spare, length)
        return short, np.maximum(short + spare, 0)

    @cached_property
    def endings(self) -> Array:
        """The table's end-of-cycle stocks: close near zero, and ever wider apart."""
        scale = 0.7 * float(self.losses.spread(self._limits.elapsed[0]).sum())
        step = 0.1 / math.sqrt(self._detail) / _REFINED
        count = _REFINED * math.ceil(math.asinh(self.reach / scale) / step / _REFINED)
        return np.asarray(scale * np.sinh(step * np.arange(-count, count + 1)))

    @cached_property
    def openings(self) -> Array:
        """Opening stocks that are close wherever the best cost can bend sharply."""
        corners = self._gain(np.array([0.0, 0, 1]), np.array([0.0, 1, 1]))
        between = np.linspace(-corners.max(), -corners.min(), 65)
        return np.unique(np.append(self.endings[::2, None] - corners, between))

    @cached_property
    def _excesses(self) -> dict[Law, Array]:
        return {}

    @cached_property
    def _limits(self) -> Cycle:
        return self.policy.cycle(np.array([-np.inf, np.inf]))

    @property
    def _detail(self) -> int:
        """One item is cheap to tabulate, and its counted demand has kinks that no sum blurs."""
        return 4 if len(self.offsets) == 1 else 1

    def _run_times(self, days: Array) -> tuple[Array, Array]:
        fewest, most = self.policy.run_times(days)
        return most if self.best_pause else fewest, most

    def _gain(self, length: Array, run: Array) -> Array:
        days = self.days(length)
        return self.run_time(days, run) - self.policy.utilization * days

    @cached_property
    def _tables(self) -> Array:
        """Total and backorder cost, each by end-of-cycle stock, share of T and share of P."""
        losses, endings = self.losses, self.endings[::_REFINED]
        # One item has no lots to trade off, so its cost depends on the end-of-cycle stock alone.
        lengths = np.linspace(0, 1, _POINTS if self.choices[0] else 1)
        runs = np.linspace(0, 1, _POINTS if self.choices[1] and len(self.offsets) > 1 else 1)
        if self._limits.run_time[0] == 0 and len(runs) > 1:
            # The first hours of a short run go to the items in backlog, so the cost bends early.
            runs = np.linspace(0, 1, 2 * _POINTS - 1) ** 1.5
        mix, layers = losses.means / losses.means.sum(), []
        for length in lengths:
            days = self.days(length)
            times = np.tile(self.run_time(days, runs), len(endings))
            totals = (endings[:, None] - self._gain(length, runs)).ravel()
            opening = self.offsets[:, None] + mix * totals
            ceiling = np.maximum(opening.max(axis=1, keepdims=True), 0) + times.max()
            lots = CheapestLots(losses, days, ceiling, self._detail)
            stocks = lots.stocks(opening, times, self.best_pause)
            layers.append(lots.costs(stocks).reshape(2, len(endings), len(runs)))
        table = np.stack(layers, axis=2)
        for axis, shares, fine in ((2, lengths, 25), (3, runs, 49)):
            if len(shares) > 1:
                table = _cubic(shares, table, axis, np.linspace(0, 1, fine))
        # Single precision halves what a cached plan holds.
        return _cubic(endings, table, 1, self.endings).astype(np.float32)

    def _read(self, table: Array, ending: Array, *shares: Array) -> Array:
        places = [np.interp(ending, self.endings, np.arange(len(self.endings)))]
        for size, share in zip(table.shape[1:], shares, strict=True):
            if size > 1:
                places.append(share * (size - 1))
        where = np.broadcast_arrays(*places)
        return np.asarray(
            scipy.ndimage.map_coordinates(table.squeeze(), where, float, 1, "nearest")
        )


def _cubic(points: Array, table: Array, axis: int, at: Array) -> Array:
    # Equal neighbours make the shape-preserving slopes divide by almost nothing, harmlessly.
    with np.errstate(over="ignore"):
        return np.ascontiguousarray(smooth_curve(points, table, at, axis))
