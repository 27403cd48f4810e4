"""The first phase of a cycle: what each item needs, for a cycle that ends T from now.

    nᵢ(T) = Xᵢ − xᵢ + expected demand over T

xᵢ is the item's position: its net stock plus what is on hold. Xᵢ is its target for that position
at the start of a cycle. An item that runs every n-th cycle must last n − 1 usual cycles longer.
T is line time. Arrays have a row an item and a column a path, in units.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..arrays import Array
from ..demand.paths import Items
from .hours import UsualHours

TRACE_OF_DEMAND = 1e-13
"""The share of the line that an item is given when it has no expected demand. Lots are rationed
in days of supply, which such an item would not have."""


class Needs(Protocol):
    """The needs of some items at one moment, as a function of the time T that they must cover."""

    def at(self, horizon: Array) -> tuple[Array, Array]:
        """The needs for each path's T, and how fast they grow with T."""

    def on(self, paths: Array) -> "Needs":
        """The same needs on only these paths."""

    def cut_back_from(self, horizon: Array) -> "Needs":
        """Needs that are these at `horizon`, and fall by equal days of supply before it."""


class Targets(Protocol):
    """What the line aims for."""

    def needs(
        self, items: Items, positions: Array, now: Array, extra_cover: Array, hours: UsualHours
    ) -> Needs:
        """For `items` with these `positions` at the line time `now`. `extra_cover` is a column
        with the line time that each must last beyond this cycle.
        """


@dataclass(frozen=True, eq=False)
class LinearNeeds:
    """Needs that are `opening` for T = 0, and grow at steady `rates`: a column, or one a path."""

    opening: Array
    rates: Array

    def at(self, horizon: Array) -> tuple[Array, Array]:
        needs = self.rates * horizon
        needs += self.opening
        return needs, self.rates

    def on(self, paths: Array) -> "LinearNeeds":
        rates = self.rates if self.rates.shape[1] == 1 else self.rates.take(paths, axis=1)
        return LinearNeeds(self.opening.take(paths, axis=1), rates)

    def cut_back_from(self, horizon: Array) -> "LinearNeeds":
        return self


@dataclass(frozen=True, eq=False)
class SteadyTargets:
    """One target and one rate of demand for each item. They are for a line at its usual hours."""

    levels: Array
    rates: Array

    def needs(
        self, items: Items, positions: Array, now: Array, extra_cover: Array, hours: UsualHours
    ) -> LinearNeeds:
        rates = self.rates[items, None]
        return LinearNeeds((self.levels[items, None] + rates * extra_cover) - positions, rates)


class DatedTargets:
    """Targets and expected demand that change from day to day, with straight lines between.

    `levels` has each item's target at the start of each day and at the end of the last: shape
    (items, days + 1). `expected` is the demand of each day: shape (items, days). Outside those
    days the targets stay level, and demand is that of the nearest week.
    """

    def __init__(self, levels: Array, expected: Array) -> None:
        floor = TRACE_OF_DEMAND * (expected.max(axis=1, keepdims=True) + 1)
        before, after = (
            np.maximum(week.mean(axis=1, keepdims=True), floor)
            for week in (expected[:, :7], expected[:, -7:])
        )
        self._sold = np.hstack([-before, before, expected, after]).cumsum(axis=1)
        self._required = self._sold + np.pad(levels, ((0, 0), (1, 1)), mode="edge")

    def needs(
        self, items: Items, positions: Array, now: Array, extra_cover: Array, hours: UsualHours
    ) -> Needs:
        sold = self._sold[items]
        provided = _on_days(sold, hours.day_of(now))[0] + positions
        start = now + extra_cover if extra_cover.any() else now
        return _DatedNeeds(self._required[items], sold, provided, start, hours)


@dataclass(frozen=True, eq=False)
class _DatedNeeds:
    """`sold` is the expected demand until each day, and `required` is that plus the day's target.
    `provided` is the part of it that stock and the days gone by have met.
    """

    required: Array
    sold: Array
    provided: Array
    start: Array
    hours: UsualHours

    def at(self, horizon: Array) -> tuple[Array, Array]:
        end = self.start + horizon
        required, rates = _on_days(self.required, self.hours.day_of(end))
        required -= self.provided
        rates /= self.hours.share_at(end)
        return required, rates

    def on(self, paths: Array) -> "_DatedNeeds":
        provided, start = self.provided.take(paths, axis=1), self.start.take(paths, axis=-1)
        return _DatedNeeds(self.required, self.sold, provided, start, self.hours)

    def cut_back_from(self, horizon: Array) -> LinearNeeds:
        """A day of supply is the cycle's mean demand, or its mean planned output if that is more.
        So stock that is built ahead gives way first. In line time the needs jump at a shutdown,
        and going back along them would leave hours unused.
        """
        first, last = (self.hours.day_of(self.start + time) for time in (0, horizon))
        first = np.minimum(first, last - 1)
        required = _on_days(self.required, last)[0]
        output = required - _on_days(self.required, first)[0]
        demand = _on_days(self.sold, last)[0] - _on_days(self.sold, first)[0]
        needs = required - self.provided
        # An item with neither must give way in the end too.
        rates = np.maximum(np.maximum(output, demand) / (last - first), 1e-3 * needs)
        return LinearNeeds(needs - rates * horizon, rates)


def _on_days(table: Array, days: Array) -> tuple[Array, Array]:
    """Values and slopes of a table whose columns are the days from −1 on."""
    whole = np.minimum(np.maximum(days + 1, 0), table.shape[1] - 2).astype(np.intp)
    if whole.ndim == 1:
        values, slopes = table.take(whole, axis=1), table.take(whole + 1, axis=1)
    else:
        values, slopes = (np.take_along_axis(table, whole + step, axis=1) for step in (0, 1))
    slopes -= values
    values += slopes * (days + 1 - whole)
    return values, slopes
