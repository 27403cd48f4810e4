"""The second phase of a cycle: from needs to lots, and the two searches that policies make.

An item gets no lot if its need is 0 or less. Otherwise it gets its need, raised to its minimum
lot and then to a whole multiple. For a horizon T, the lots of the needs nᵢ(T) take the work

    W(T) = Σ (kᵢ + lotᵢ/(Aᵢ·rᵢ)),    over the items that have a lot.

All items share one horizon, so they share a shortage or a surplus in equal days of supply.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Array, ratio, running_sums
from ..demand.paths import Items
from ..line.line import LOT_TOLERANCE, Line
from .needs import Needs

_TOLERANCE = 1e-10
"""Work within this share of the time that it has counts as filling it exactly."""
_MOST_ROUNDS = 400


class Work(NamedTuple):
    """For each path: the days that its lots take, and how fast that grows with the horizon."""

    days: Array
    growth: Array | float


@dataclass(frozen=True, eq=False)
class LotRules:
    """The rules of some items, in wheel order.

    Attributes:
        unit_times: Days that a unit takes, with repairs: 1/(Aᵢ·rᵢ).
        setups: Days of the setup that a lot brings with it.
        smallest: The smallest lot above zero.
        multiples: 0 for an item without one.
        negligible: A need up to this is a rounding error, and worth no lot.
        precision: The days to which a horizon is found where the work jumps there.
    """

    unit_times: Array
    setups: Array
    smallest: Array
    multiples: Array
    negligible: Array
    precision: float

    @classmethod
    def of(cls, line: Line, items: Items, cycle: float) -> "LotRules":
        """For cycles of about `cycle` days."""
        usual_lots = line.mean_demands * cycle
        negligible = np.where(usual_lots > 0, 1e-9 * usual_lots, 1e-8 * line.effective_rates)
        return cls(
            unit_times=1 / line.effective_rates[items],
            setups=line.setup_days[items],
            smallest=line.smallest_lots[items],
            multiples=line.lot_multiples[items],
            negligible=negligible[items],
            # This wastes at most a hundredth of the time that the line has to spare.
            precision=0.01 * cycle * max(1 - line.busy_share, 0.01),
        )

    @cached_property
    def without_setups(self) -> "LotRules":
        """For a policy that does every setup, lot or no lot."""
        return replace(self, setups=np.zeros_like(self.setups))

    @cached_property
    def has_batches(self) -> bool:
        return bool(self.smallest.any())

    def lots(self, needs: Array) -> Array:
        return self._rounded(needs) * (needs > self.negligible[:, None])

    def days(self, lots: Array) -> Array:
        """The work that these lots take."""
        return self.unit_times @ lots + self.setups @ (lots > 0)

    def work(self, needs: Needs, horizon: Array, surely: bool = False) -> Work:
        """The growth is that of all items with a lot. With `surely`, it leaves out those whose
        lots are rounded up, and so may stay as they are for a while.
        """
        units, rates = needs.at(horizon)
        running = (units > self.negligible[:, None]).astype(units.dtype)
        lots = self._rounded(units)
        growth: Array | float = 0.0
        if not (surely and self.has_batches):
            growth = self._growth(running, rates)
        elif self._without_multiple.size:
            growth = self._growth(running * (lots == units), rates)
        lots *= running
        return Work(self.unit_times @ lots + self.setups @ running, growth)

    def _growth(self, running: Array, rates: Array) -> Array:
        if rates.shape[1] == 1:
            return (self.unit_times * rates[:, 0]) @ running
        return self.unit_times @ (running * rates)

    def _rounded(self, needs: Array) -> Array:
        if not self.has_batches:
            return needs
        free = self._without_multiple
        if free.size == len(needs):
            return np.maximum(needs, self.smallest[:, None])
        lots = needs * self._per_multiple
        lots -= LOT_TOLERANCE
        np.ceil(lots, out=lots)
        lots *= self.multiples[:, None]
        if free.size:
            lots[free] = needs[free]
        return np.maximum(lots, self.smallest[:, None], out=lots)

    @cached_property
    def _without_multiple(self) -> Array:
        return np.flatnonzero(self.multiples == 0)

    @cached_property
    def _per_multiple(self) -> Array:
        return ratio(1.0, self.multiples)[:, None]


def shortest_cycle_that_fits(
    needs: Needs, rules: LotRules, shortest: Array, longest: Array
) -> tuple[Array, Array]:
    """On each path, the least T from `shortest` (0 or more) to `longest` with W(T) ≤ T, and
    whether there is one. Without one, T is `longest`.

    T ← W(T) never passes the answer. Nor does a step that allows for the work's sure growth on
    the way, which is far quicker on a busy line.
    """
    lengths, overruns = np.empty(len(shortest)), np.empty(len(shortest), bool)
    paths, horizon, limit = np.arange(len(shortest)), shortest, longest
    for _ in range(_MOST_ROUNDS):
        work = rules.work(needs, horizon, surely=True)
        excess = work.days - horizon
        too_long = excess > _TOLERANCE * horizon
        lengths[paths], overruns[paths] = horizon, too_long
        (unsettled,) = (too_long & (horizon < limit)).nonzero()
        if not unsettled.size:
            break
        if isinstance(work.growth, np.ndarray):
            excess /= np.maximum(1 - work.growth, 1e-3)
        paths, needs, limit = paths[unsettled], needs.on(unsettled), limit[unsettled]
        horizon = np.minimum((horizon + excess)[unsettled], limit)
    return lengths, ~overruns


def lots_that_fill(needs: Needs, rules: LotRules, time: Array, start: Array) -> tuple[Array, Array]:
    """The horizon of `longest_horizon_that_fits`, and its lots.

    Several items may want their next batch at the same horizon, with time for only some of them.
    They get it in wheel order, or the line would stand for ever while two like items are out.
    """
    horizon = longest_horizon_that_fits(needs, rules, time, start)
    lots = rules.lots(needs.at(horizon)[0])
    if not rules.has_batches:
        return horizon, lots
    larger = rules.lots(needs.at(horizon + _precision(rules, horizon))[0])
    more_days = rules.unit_times[:, None] * (larger - lots)
    more_days += rules.setups[:, None] * ((larger > 0) & (lots == 0))
    return horizon, np.where(running_sums(more_days) <= time - rules.days(lots), larger, lots)


def longest_horizon_that_fits(needs: Needs, rules: LotRules, time: Array, start: Array) -> Array:
    """On each path, the greatest horizon whose work takes no more than `time`, which is 0 or more.

    The search begins at `start`, which should not be below the answer. Without batches the work
    is piecewise linear, so Newton's method ends exactly. Where the work jumps, at a setup or a
    batch, the answer is closed in by halving.
    """
    found, paths, horizon = np.empty(len(time)), np.arange(len(time)), start
    low, high = np.full((2, len(time)), [[-np.inf], [np.inf]])
    precision = _precision(rules, time)
    for attempt in range(_MOST_ROUNDS):
        work = rules.work(needs, horizon)
        spare = time - work.days
        tolerance = _TOLERANCE * time + 1e-14 * np.abs(horizon) * work.growth
        fits = spare >= -tolerance
        low, high = np.where(fits, horizon, low), np.where(fits, high, horizon)
        found[paths] = low
        width = high - low
        closed_in = width <= precision + 1e-12 * np.abs(horizon)
        (unsettled,) = ((np.abs(spare) > tolerance) & ~closed_in).nonzero()
        if not unsettled.size:
            break
        step = spare / np.where(work.growth > 0, work.growth, 1.0)
        bracketed = np.isfinite(width)
        # Steps that have not yet crossed the answer grow, since a batch may lie far ahead.
        boldness = 2.0 ** min(max(attempt - (0 if rules.has_batches else 6), 0), 60)
        horizon = horizon + np.where(bracketed, step, step * boldness)
        halve = bracketed & (rules.has_batches | (horizon <= low) | (horizon >= high))
        horizon[halve] = low[halve] + width[halve] / 2
        if unsettled.size < len(paths):
            paths, needs = paths[unsettled], needs.on(unsettled)
            horizon, time, low, high = (each[unsettled] for each in (horizon, time, low, high))
    return found


def _precision(rules: LotRules, paths: Array) -> float:
    """A single path is a real cycle, whose lots will be read digit by digit."""
    return rules.precision if len(paths) > 1 else 1e-7 * rules.precision
