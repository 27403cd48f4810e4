"""How far each item's net stock lies below its target over time.

Where demand waits, the deficit Xᵢ − net stock does not depend on the targets, so its distribution
prices any of them. Over all time, it gives the newsvendor cost

    hᵢ·E[Xᵢ − deficit]⁺ + bᵢ·E[deficit − Xᵢ]⁺,     lowest at the bᵢ/(bᵢ + hᵢ) quantile.

Over the item's own output, it gives the fill rate. Every unit that was not met from stock is later
released while net stock is negative, so the fill rate is the share released while it is not.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Array, ratio
from ..compiled import compiled

BINS = 512


@dataclass(frozen=True, eq=False)
class Deficits:
    """Distributions in units, a row an item, linear between `edges`.

    `over_time` and `over_output` are the cumulative shares at each edge.
    """

    edges: Array
    over_time: Array
    over_output: Array

    @cached_property
    def _areas(self) -> Array:
        """E[edge − deficit]⁺ at each edge."""
        strips = np.diff(self.edges) * (self.over_time[:, 1:] + self.over_time[:, :-1]) / 2
        return np.pad(strips.cumsum(axis=1), ((0, 0), (1, 0)))

    @cached_property
    def mean(self) -> Array:
        return self.edges[:, -1] - self._areas[:, -1]

    def time_quantile(self, shares: Array | float) -> Array:
        """The level that each item's deficit stays under for this share of the time."""
        column = np.broadcast_to(shares, len(self.edges))[:, None]
        return _along(column, self.over_time, self.edges)[:, 0]

    def output_quantile(self, fill_rates: Array) -> Array:
        """The level that gives each item this fill rate."""
        return _along(fill_rates[:, None], self.over_output, self.edges)[:, 0]

    def fill_rates(self, levels: Array) -> Array:
        """`levels` has a row an item, and any number of columns."""
        return _along(levels, self.edges, self.over_output)

    def stock_and_backorders(self, levels: Array) -> tuple[Array, Array]:
        """Mean units on the shelf and owed. `levels` has a row an item, and any columns."""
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


class Bins(NamedTuple):
    """Bins that are even in x/(1 + |x|), with x the deficit less its `centre`, over its `scale`.

    So they are fine near the centre, and have no end. Both are columns with a row an item.
    """

    centre: Array
    scale: Array

    @classmethod
    def around(cls, deficits: Array, mean_demands: Array) -> "Bins":
        """Centred on these samples, with three of their standard deviations as the scale."""
        least = 1e-6 * mean_demands[:, None] + 1e-20
        spread = deficits.std(axis=1, keepdims=True)
        return cls(deficits.mean(axis=1, keepdims=True), 3 * spread + least)


class DeficitTally:
    """Gathers weighted samples of the deficits, in constant memory."""

    def __init__(self, bins: Bins) -> None:
        self.bins, items = bins, len(bins.centre)
        self._counts = np.zeros((2, items, BINS))
        self._low, self._high = np.full(items, np.inf), np.full(items, -np.inf)

    @classmethod
    def pooled(cls, tallies: Sequence["DeficitTally"]) -> "DeficitTally":
        """Of tallies with the same bins."""
        whole = cls(tallies[0].bins)
        for tally in tallies:
            whole._counts += tally._counts
            np.minimum(whole._low, tally._low, out=whole._low)
            np.maximum(whole._high, tally._high, out=whole._high)
        return whole

    def add(self, deficits: Array, weights: Array, over_output: bool = False) -> None:
        """Count these deficits. `weights` are the paths' elapsed times, or each item's lots."""
        counts = self._counts[int(over_output)]
        _count(deficits, np.atleast_2d(weights), self.bins, counts, self._low, self._high)

    def deficits(self) -> Deficits:
        """The outermost bins end at the extreme samples."""
        squeezed = np.clip((np.arange(BINS + 1) - BINS / 2) / (BINS / 2 - 1), -1, 1) * (1 - 1e-12)
        edges = self.bins.centre + self.bins.scale * (squeezed / (1 - np.abs(squeezed)))
        edges = np.clip(edges, self._low[:, None], self._high[:, None])
        shares = np.pad(self._counts.cumsum(axis=2), ((0, 0), (0, 0), (1, 0)))
        never_made = shares[1, :, -1] == 0
        shares[1, never_made] = shares[0, never_made]
        shares /= shares[:, :, -1:].copy()
        return Deficits(edges, shares[0], shares[1])


@compiled
def _count(
    deficits: Array, weights: Array, bins: Bins, counts: Array, lows: Array, highs: Array
) -> None:
    """`weights` has a row an item, or one for all of them."""
    for item in range(deficits.shape[0]):
        centre, scale, row = bins.centre[item, 0], bins.scale[item, 0], min(item, len(weights) - 1)
        low, high = lows[item], highs[item]
        for path in range(deficits.shape[1]):
            deficit = deficits[item, path]
            low, high = min(low, deficit), max(high, deficit)
            squeezed = (deficit - centre) / (abs(deficit - centre) + scale)
            place = int(squeezed * (BINS / 2 - 1) + BINS / 2)
            counts[item, min(max(place, 0), BINS - 1)] += weights[row, path]
        lows[item], highs[item] = low, high
