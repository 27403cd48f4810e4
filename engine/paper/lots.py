"""The cheapest lots for a cycle of given length, (4.15)–(4.18) and (4.20)–(4.23).

Each item's G + Q/T is convex in its stock, so the best lots bring all items that run to one
marginal cost per day of line time. The stocks that go with each marginal cost do not depend on
the opening stocks. They are tabulated once, and each case is then a search down that table.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array, ratio
from .losses import Losses

_MOST_MARGINS = 4096


@dataclass(frozen=True, eq=False)
class CheapestLots:
    """For demand over `days`, and stocks up to `ceiling`. `detail` multiplies the grid's points.

    Stocks and lots are in days of line time, with a row an item and a column a case.
    """

    losses: Losses
    days: Array | float
    ceiling: Array | float
    detail: int = 1

    def stocks(self, opening: Array, run_time: Array, may_stop: bool = False) -> Array:
        """Opening stock plus lot. The lots take `run_time`, or less if the line `may_stop`."""
        margins, table = self._table
        opening = np.ascontiguousarray(opening.T)
        wanted = opening.sum(axis=1) + run_time
        ones = np.ones(opening.shape[1])
        last = int(margins.searchsorted(0)) + 1 if may_stop else len(table) - 1
        low, high = np.zeros(len(wanted), int), np.full(len(wanted), last)
        for _ in range(last.bit_length()):
            middle = (low + high) // 2
            enough = np.maximum(table[middle], opening) @ ones > wanted
            low, high = np.where(enough, low, middle), np.where(enough, middle, high)
        less, more = np.maximum(table[low], opening), np.maximum(table[high], opening)
        share = ratio(wanted - less @ ones, (more - less) @ ones).clip(0, 1)
        return (less + share[:, None] * (more - less)).T

    def costs(self, stocks: Array) -> Array:
        """`Losses.costs` summed over the items, read from the grid: a row of totals, then owed."""
        grid, sums = self._grid, np.zeros((2, stocks.shape[1]))
        values, slopes, bends = self._parabolas
        for item, levels in enumerate(stocks):
            cell = (grid[item].searchsorted(levels) - 1).clip(0, grid.shape[1] - 2)
            past, before = levels - grid[item, cell], levels - grid[item, cell + 1]
            value, slope, bend = (part[:, item].take(cell, 1) for part in (values, slopes, bends))
            sums += value + past * (slope + before * bend)
        return np.maximum(sums, 0)

    @cached_property
    def _grid(self) -> Array:
        """Close around mean demand and above zero, where the cost bends, and sparse far above."""
        means, spread = self.losses.means * self.days, self.losses.spread(self.days)
        lowest = np.maximum(means - 6 * spread, 0)
        rising = np.linspace(0, 1, 20 * self.detail, endpoint=False)
        rising = rising ** np.where(lowest > 0, 1, 2)
        near = np.sinh(np.linspace(0, 2.5, 24 * self.detail, endpoint=False))
        top = np.maximum(2 * self.ceiling / spread, 12 + 30 * self.losses.vtmrs / spread)
        far = 6.05 * (top / 6.05) ** np.linspace(0, 1, 32 * self.detail)
        linear = lowest - 1e-3 * np.minimum(spread, means)
        parts = [linear, lowest + (means - lowest) * rising, means + spread * near]
        return np.hstack([*parts, means + spread * far])

    @cached_property
    def _parabolas(self) -> tuple[Array, Array, Array]:
        """Each cell's opening value, slope and bend. A cell beside a kink stays straight."""
        grid = self._grid
        values = np.array(self.losses.costs(grid, self.days))
        slopes = np.diff(values) / np.diff(grid)
        slopes[..., 0] = -self.losses.backorder[:, 0]
        bends = np.maximum(np.diff(slopes) / (grid[:, 2:] - grid[:, :-2]), 0)
        bends = np.pad(bends, ((0, 0), (0, 0), (1, 1)))
        return values, slopes, np.minimum(bends[..., 1:], bends[..., :-1])

    @cached_property
    def _table(self) -> tuple[Array, Array]:
        """Rising marginal costs, and a row of stocks for each, after a row of no production."""
        middles = (self._grid[:, 1:] + self._grid[:, :-1]) / 2
        # Single precision makes items that cost the same tie, so that they share the line.
        slopes = np.maximum.accumulate(self._parabolas[1][0], axis=1).astype(np.float32)
        margins = np.unique(slopes)
        stride = -(-len(margins) // _MOST_MARGINS)
        margins = np.unique(np.concatenate([margins[::stride], margins[-1:], [0]]))
        table = np.full((len(margins) + 1, len(slopes)), -np.inf)
        for item, own in enumerate(slopes):
            table[1:, item] = np.interp(margins, own, middles[item], left=-np.inf)
        return margins, table


def least(cost: Callable[[Array], Array], shape: tuple[int, ...], rounds: int = 8) -> Array:
    """The share from 0 to 1 with the lowest cost, for many cases at once.

    `cost` takes trials along a new first axis. A scan comes first, since the cost of a cycle can
    dip at both of its limits; each round then halves the step.
    """
    scan = np.linspace(0, 1, 5)
    costs = cost(np.broadcast_to(scan.reshape(-1, *[1] * len(shape)), (len(scan), *shape)))
    best, lowest, step = scan[costs.argmin(axis=0)], costs.min(axis=0), scan[1]
    for _ in range(rounds):
        step /= 2
        trials = np.clip([best - step, best + step], 0, 1)
        for trial, value in zip(trials, cost(trials), strict=True):
            best, lowest = np.where(value < lowest, trial, best), np.minimum(value, lowest)
    return np.asarray(best)
