"""How far each item's net stock lies below its target over time, and what that costs.

Under the lot rule the deficit Xᵢ − xᵢ(t) does not depend on the targets, so its distribution
prices any of them. Over all time, it gives the newsvendor cost

    hᵢ·E[Xᵢ − deficit]⁺ + bᵢ·E[deficit − Xᵢ]⁺,     lowest at the bᵢ/(bᵢ + hᵢ) quantile.

Over the item's own runs, it gives the fill rate: every unit that was not met from stock is later
made while net stock is negative, so the fill rate is the share of output made while it is not.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array, ratio

BINS = 512


@dataclass(frozen=True, eq=False)
class Deficits:
    """Distributions in days of supply, a row an item, linear between `edges`.

    `over_time` and `over_output` are the cumulative shares at each edge. `at_run_start` is the
    mean deficit at the moment that the item's run starts.
    """

    edges: Array
    over_time: Array
    over_output: Array
    at_run_start: Array

    @cached_property
    def _areas(self) -> Array:
        """E[edge − deficit]⁺ at each edge."""
        strips = np.diff(self.edges) * (self.over_time[:, 1:] + self.over_time[:, :-1]) / 2
        return np.pad(strips.cumsum(axis=1), ((0, 0), (1, 0)))

    @cached_property
    def mean(self) -> Array:
        return self.edges[:, -1] - self._areas[:, -1]

    def time_quantile(self, shares: Array) -> Array:
        """The level that each item's deficit stays under for this share of the time."""
        return _along(shares[:, None], self.over_time, self.edges)[:, 0]

    def output_quantile(self, fill_rates: Array) -> Array:
        """The level that gives each item this fill rate."""
        return _along(fill_rates[:, None], self.over_output, self.edges)[:, 0]

    def fill_rates(self, levels: Array) -> Array:
        return _along(levels[:, None], self.edges, self.over_output)[:, 0]

    def stock_and_backorders(self, levels: Array) -> tuple[Array, Array]:
        """Mean days on hand and owed. `levels` has a row an item, and any number of columns."""
        rows, index, _ = _locate(levels, self.edges)
        edge, start = self.edges[rows, index], self.over_time[rows, index]
        inside = np.clip(levels, self.edges[:, :1], self.edges[:, -1:])
        stock = (inside - edge) * (start + _along(inside, self.edges, self.over_time)) / 2
        stock += self._areas[rows, index] + np.maximum(levels - inside, 0)
        return stock, np.maximum(stock - levels + self.mean[:, None], 0)


def _locate(values: Array, knots: Array) -> tuple[Array, Array, Array]:
    """For each row's values: the row, the interval of its knots, and how far along that."""
    found = np.array([row.searchsorted(value) for row, value in zip(knots, values, strict=True)])
    rows, index = np.arange(len(knots))[:, None], np.clip(found - 1, 0, knots.shape[1] - 2)
    left, right = knots[rows, index], knots[rows, index + 1]
    along = np.where(right > left, ratio(values - left, right - left), values >= right)
    return rows, index, np.clip(along, 0, 1)


def _along(values: Array, knots: Array, heights: Array) -> Array:
    rows, index, share = _locate(values, knots)
    return heights[rows, index] * (1 - share) + heights[rows, index + 1] * share


class Tally:
    """Gathers weighted samples of the deficits, in constant memory.

    Bins are even in x/(1 + |x|), with x the deficit in units of three SDs from its first mean:
    fine near the centre, and without an end. The outermost end at the extreme samples.
    """

    def __init__(self, first: Array) -> None:
        self._centre = first.mean(axis=1, keepdims=True)
        self._scale = 3 * first.std(axis=1, keepdims=True) + np.float32(1e-6)
        items = len(first)
        self._offsets = (np.arange(items) * BINS + BINS // 2)[:, None]
        self._counts = np.zeros((2, items * BINS))
        self._low, self._high = np.full(items, np.inf), np.full(items, -np.inf)

    def add(self, deficits: Array, weights: Array, over_output: bool = False) -> None:
        """Count these deficits, which are used up. `weights` are elapsed times, or lots."""
        np.minimum(self._low, deficits.min(axis=1), out=self._low)
        np.maximum(self._high, deficits.max(axis=1), out=self._high)
        deficits -= self._centre
        deficits /= np.abs(deficits) + self._scale
        deficits *= BINS / 2 - 1
        index = np.floor(deficits, out=deficits).astype(np.intp)
        index += self._offsets
        flat = weights.ravel() if weights.ndim > 1 else np.tile(weights, len(index))
        self._counts[int(over_output)] += np.bincount(index.ravel(), flat, self._counts.shape[1])

    def deficits(self, at_run_start: Array) -> Deficits:
        squeezed = np.clip((np.arange(BINS + 1) - BINS / 2) / (BINS / 2 - 1), -1, 1) * (1 - 1e-12)
        edges = self._centre + self._scale * (squeezed / (1 - np.abs(squeezed)))
        edges = np.clip(edges, self._low[:, None], self._high[:, None])
        counts = self._counts.reshape(2, -1, BINS)
        never_made = counts[1].sum(axis=1) == 0
        counts[1, never_made] = counts[0, never_made]
        shares = np.pad(counts.cumsum(axis=2), ((0, 0), (0, 0), (1, 0)))
        shares /= shares[:, :, -1:].copy()
        return Deficits(edges, shares[0], shares[1], at_run_start)
