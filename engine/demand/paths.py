"""What the line asks of demand, and demand that is written out in advance as paths.

A path is one way that demand may go. Arrays have a row an item and a column a path, in units.
"""

import copy
from typing import Protocol

import numpy as np

from ..arrays import Array

Items = slice | Array
"""Some of a line's items: a slice, or their places in wheel order."""
EVERY_ITEM = slice(None)
_GOLDEN = 0.618034
"""The fractional parts of its multiples are spread evenly, however many are taken."""


class DemandSource(Protocol):
    """Demand on many paths, one cycle after another."""

    def until(self, days: Array, items: Items = EVERY_ITEM) -> Array:
        """Demand from the start of the current cycle until `days` into it, or beyond its end.

        `days` has a value for each path, or for each of `items` and each path.
        """

    def advance(self, days: Array) -> Array:
        """Demand over a whole cycle of `days` (one a path). The next cycle becomes current."""

    def moments(self) -> Array:
        """For each item and path, a share of the current cycle at which to look at its stock."""


class SteadyDemand:
    """A `DemandSource` that is exactly its mean, on one path."""

    def __init__(self, means: Array) -> None:
        self._means = means[:, None]

    def until(self, days: Array, items: Items = EVERY_ITEM) -> Array:
        return self._means[items] * days

    def advance(self, days: Array) -> Array:
        return self.until(days)

    def moments(self) -> Array:
        return np.full(self._means.shape, 0.5)


class DemandPaths:
    """A `DemandSource` from `quantities` of shape (items, paths, steps).

    Each step takes `step` days, and its demand is spread evenly. After the last step, its rate
    goes on. All paths begin on day 0; `from_day` gives a copy that begins elsewhere.
    """

    _days: Array
    _before_cycle: Array
    _least_precision = "f4"

    def __init__(self, quantities: Array, step: float = 1.0) -> None:
        items, paths, self._steps = quantities.shape
        self.step = step
        kind = np.result_type(quantities, self._least_precision)
        self._sums = np.zeros((items, paths, self._steps + 1), kind)
        for sums, own in zip(self._sums, quantities, strict=True):
            np.cumsum(own, axis=1, dtype=kind, out=sums[:, 1:])
        self._item_offsets = np.arange(items)[:, None] * (paths * (self._steps + 1))
        self._path_offsets = np.arange(paths) * (self._steps + 1)
        self._begin(np.zeros(paths))

    @property
    def paths(self) -> int:
        return len(self._days)

    def from_day(self, days: Array | float = 0.0) -> "DemandPaths":
        """The same paths, to be run again from these days: one for all, or one a path."""
        restarted = copy.copy(self)
        restarted._begin(np.zeros(self.paths) + days)
        return restarted

    def since_day_zero(self, days: Array, items: Items = EVERY_ITEM) -> Array:
        """Demand from day 0 until `days`, whose last axis is the paths."""
        steps = days * (1 / self.step)
        whole = np.minimum(steps, self._steps - 1).astype(np.intp)
        steps -= whole
        index = (whole + self._path_offsets) + self._item_offsets[items]
        flat = self._sums.reshape(-1)
        before = flat.take(index, mode="clip")
        demand = (flat[1:].take(index, mode="clip") - before) * steps
        demand += before
        return demand

    def of_item(self, index: int, days: Array) -> Array:
        """One item's demand from day 0 until `days`, which has a row a path."""
        return np.ascontiguousarray(self.since_day_zero(days.T, slice(index, index + 1)).T)

    def until(self, days: Array, items: Items = EVERY_ITEM) -> Array:
        demand = self.since_day_zero(self._days + days, items)
        demand -= self._before_cycle[items]
        return demand

    def end_of_step(self, days: Array) -> Array:
        """For these days into the current cycle, the days into it at which their step ends."""
        return np.floor((self._days + days) * (1 / self.step) + 1) * self.step - self._days

    def advance(self, days: Array) -> Array:
        before = self._before_cycle
        self._days = self._days + days
        self._before_cycle = self.since_day_zero(self._days)
        return self._before_cycle - before

    def moments(self) -> Array:
        """Evenly spread over the paths, and over one path's cycles."""
        shares = self._random.random((len(self._item_offsets), 1)) + np.arange(self.paths) * _GOLDEN
        return shares - np.floor(shares)

    def _begin(self, days: Array) -> None:
        self._days, self._before_cycle = days, self.since_day_zero(days)
        self._random = np.random.default_rng(2014)


class CircularPaths(DemandPaths):
    """One long stretch of steady-state demand, joined into a circle. The `paths` begin at evenly
    spaced points of it, and can go on for ever.

    `quantities` has shape (items, steps). `reach` is the furthest, in days, that a cycle looks.
    """

    _least_precision = "f8"

    def __init__(self, quantities: Array, step: float, paths: int, reach: float) -> None:
        steps = quantities.shape[1]
        self._circle = steps * step
        lapped = np.pad(quantities, ((0, 0), (0, int(reach / step) + 1)), mode="wrap")
        super().__init__(lapped[:, None], step)
        self._path_offsets = np.zeros(1, np.intp)
        self._begin(self._spread(paths))

    def with_paths(self, paths: int) -> "CircularPaths":
        """The same circle, to be run again by this many paths."""
        restarted = copy.copy(self)
        restarted._begin(self._spread(paths))
        return restarted

    def _spread(self, paths: int) -> Array:
        # Without the part of a step, every path would start at the beginning of one.
        numbers = np.arange(paths)
        return numbers * (self._circle / paths) + numbers * _GOLDEN % 1 * self.step

    def advance(self, days: Array) -> Array:
        demand = super().advance(days)
        if (self._days >= self._circle).any():
            self._days = self._days % self._circle
            self._before_cycle = self.since_day_zero(self._days)
        return demand
