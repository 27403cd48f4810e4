"""Samplers: each says which paths a wheel is run on, from where, and which cycles count."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from ..arrays import Array
from ..demand.draws import ModelDemand
from ..demand.laws import Demand
from ..demand.paths import CircularPaths, DemandPaths, DemandSource
from ..demand.steady_state import demand_on_paths, follows_paths
from ..errors import InputError
from ..operate.capacity import longest_elapsed
from ..operate.cycle import run_cycles
from ..operate.ledger import CycleRecord, Ledger
from ..operate.wheel import Wheel
from ..shortfall.long_run import LongRun, SteadiedDemand
from .deficits import Bins
from .experience import Experience, observe

_SEED = 2014
_MOST_HOLD_CYCLES = 200


class Sampler(Protocol):
    """Its luck is the same in every run, so that two runs differ only by their targets."""

    @property
    def wheel(self) -> Wheel: ...

    def run(self, targets: Array, stand_in: Wheel | None = None) -> Experience:
        """A search gives a `stand_in` for the wheel. Such a rough run may use fewer paths."""


@dataclass(frozen=True, eq=False)
class ModelSampler:
    """The long run under the model's demand, on fixed and evenly spread draws.

    A `quick` one counts fewer cycles, for sweeps that need many costs and no item figures.
    """

    wheel: Wheel
    quick: bool = False

    @cached_property
    def long_run(self) -> LongRun:
        return LongRun(self.wheel, self.quick)

    @cached_property
    def paths(self) -> int:
        """A long line needs fewer, since its items' errors even out."""
        line = self.wheel.line
        halved = follows_paths(line) or (self.quick and self.wheel.turns == 1) or self._is_drawn_out
        return 2048 // (2 if halved else 1) // (4 if len(line.items) > 256 else 1)

    @cached_property
    def counted(self) -> int:
        """Cycles to count on each path."""
        return self._usually_counted * (2 if self._is_drawn_out else 1)

    @cached_property
    def memory(self) -> Array:
        """Cycles that each item needs to forget its start: it lags until its next large order."""
        return 3 * Demand(self.wheel.line).lump_days / self.wheel.nominal_cycle

    @cached_property
    def warm_up(self) -> int:
        wheel = self.wheel
        cycles = min(2 + math.ceil(self.memory.max()), 3 * self._usually_counted // 2)
        cycles += self._settling
        if wheel.turns > 1:
            cycles = max(cycles + 2 * wheel.turns, self._usually_counted // 4)
        return cycles + cycles_on_hold(wheel)

    @property
    def _settling(self) -> int:
        """Cycles for the paths to move from the chain's shortfalls to the line's own."""
        line, long_run = self.wheel.line, self.long_run
        if long_run.is_exact:
            return 0
        to_forget, items = long_run.cycles_to_forget, len(line.items)
        if self.quick or long_run.sheds_its_backlog:
            return min(round(2 * to_forget), 10)
        # The time that batches and repairs waste depends on how far behind the line is, so the
        # chain can be far off. A search for lost sales has too many runs to wait as long.
        if (line.smallest_lots + line.repair_days).any() and not line.loses_sales.any():
            return min(round(4 * to_forget), int(np.clip(4000 // items, 30, 1000)))
        return min(round(2 * to_forget), int(np.clip(600 // items, 30, 150)))

    @cached_property
    def _usually_counted(self) -> int:
        """A short line has time for more cycles, and fewer items to even out errors."""
        cycles = 4 if self.quick else min(max(128 // len(self.wheel.line.items), 6), 40)
        if self.wheel.turns == 1:
            return cycles
        if follows_paths(self.wheel.line):
            # Such cycles cost several times as much, so fewer rounds of the rota count.
            return self.wheel.turns * max(math.ceil(2 * cycles / self.wheel.turns), 4)
        return 8 * max(cycles, 4 if self.quick else 8)

    @cached_property
    def _is_drawn_out(self) -> bool:
        """Whether the warm-up is most of the work. Half the paths then count for twice as long."""
        has_all_paths = not (self.quick or follows_paths(self.wheel.line))
        return has_all_paths and self.warm_up > 3 * self._usually_counted

    def run(self, targets: Array, stand_in: Wheel | None = None) -> Experience:
        wheel, random = stand_in or self.wheel, np.random.default_rng(_SEED)
        paths = max(self.paths // 4, 128) if stand_in else self.paths
        shares = (np.arange(paths) + 0.5) / paths
        ledger = Ledger(wheel.line, self.long_run.opening_positions(targets, shares, random))
        demand, total = self._demand(shares), self.warm_up + self.counted
        cycles = run_cycles(wheel, wheel.aiming_at(targets), ledger, demand, random, cycles=total)
        return observe(wheel, targets, cycles, ledger, demand, lambda c: c.turn >= self.warm_up)

    def _demand(self, shares: Array) -> DemandSource:
        line, paths = self.wheel.line, len(shares)
        demand: DemandSource = (
            self._circle.with_paths(paths)
            if follows_paths(line)
            else ModelDemand(Demand(line), paths)
        )
        # The chain knows only the average cycle of a rota, and nothing of lost sales.
        if self.wheel.turns > 1 or line.loses_sales.any():
            return demand
        turns = np.arange(1, self.warm_up + self.counted + 1)
        offsets = ((turns - self.warm_up) % self.counted + 0.5) / self.counted
        return SteadiedDemand(demand, self.long_run, shares, offsets)

    @cached_property
    def _circle(self) -> CircularPaths:
        wheel = self.wheel
        longest = longest_elapsed(wheel)
        own_cycles = min(self.counted, max(2048 // len(wheel.line.items), 4))
        return demand_on_paths(
            wheel.line, self.paths, wheel.nominal_cycle, own_cycles, None, longest
        )


@dataclass(frozen=True, eq=False)
class PathSampler:
    """A run along given demand paths, from their day 0.

    Attributes:
        day_weights: How much each day counts. A warm-up has weight 0, and the run ends with the
            last day. A cycle counts as the mean of its days.
        opening: Each item's position on day 0, as a column or with a column a path. Without it,
            the line starts on plan, and its batches are at any stage of being used up.
    """

    wheel: Wheel
    demand: DemandPaths
    day_weights: Array
    opening: Array | None = None

    def run(
        self, targets: Array, stand_in: Wheel | None = None, bins: Bins | None = None
    ) -> Experience:
        """With the `bins` of another run, the two can be pooled."""
        wheel = stand_in or self.wheel
        demand, random = self.demand.from_day(0), np.random.default_rng(_SEED)
        line, size = wheel.line, (len(targets), demand.paths)
        opening = self.opening
        if opening is None:
            left_over = wheel.batches(targets)[:, None] * random.random(size)
            opening = wheel.on_plan(targets)[:, None] + left_over
        ledger = Ledger(line, np.broadcast_to(opening, size))
        days = np.arange(len(self.day_weights) + 1)
        until = np.append(0, self.day_weights.cumsum())

        def weigh(cycle: CycleRecord) -> Array:
            first, last = np.interp([cycle.start, cycle.start + cycle.elapsed], days, until)
            return (last - first) / cycle.elapsed

        aim = wheel.aiming_at(targets)
        cycles = run_cycles(wheel, aim, ledger, demand, random, until_day=days[-1])
        return observe(wheel, targets, cycles, ledger, demand, weigh, bins)


def cycles_on_hold(wheel: Wheel) -> int:
    """Cycles until the holds of items that lose sales have filled, and filled again."""
    line = wheel.line
    cycles = line.release_days * line.loses_sales / wheel.nominal_cycle
    if cycles.max() > _MOST_HOLD_CYCLES:
        item = line.items[int(cycles.argmax())]
        raise InputError(
            f"Item {item.code} loses sales, and its hold of {item.release_days:g} days lasts for "
            f"{cycles.max():,.0f} cycles. At most {_MOST_HOLD_CYCLES} can be followed. Make the "
            f"shortest cycle {math.ceil(item.release_days / _MOST_HOLD_CYCLES)} days or more."
        )
    return math.ceil(2 * cycles.max())
