"""A line under a cycle policy: the thing that is planned, simulated and replayed.

The state of the line is each item's deficit zᵢ = (Xᵢ − xᵢ)/μᵢ, in days of supply, against its
target Xᵢ: the net stock to aim for at the start of a cycle in which it runs.

Where every item runs in every cycle, the shortfall is v = Σzᵢ·μᵢ/rᵢ. An item that is j cycles
from its next run should hold j nominal cycles of demand more than its target, so that counts
towards its deficit. The policy is given this cycle's own setups, so that the limits hold in each
one, and the shortfall of the items that run, which alone it can make up.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Array, frozen, running_sums
from ..line.line import Line
from ..line.rota import cycles_to_wait, levelled_phases
from ..line.scenario import CycleLimit, Scenario
from .limits import UnstableLine, cycle_limits
from .lots import equal_days_lots
from .policy import POLICIES, Cycle, Policy


class Schedule(NamedTuple):
    """One cycle for each case. Item arrays have a row an item and a column a case.

    `lots` are in days of supply. `starts` and `durations` of the runs are in calendar days from
    the start of the cycle. The first item starts at 0, and its setup ends the cycle (4.8).
    """

    cycle: Cycle
    lots: Array
    starts: Array
    durations: Array


@dataclass(frozen=True)
class Wheel:
    line: Line
    policy: Policy

    @classmethod
    def build(cls, line: Line, scenario: Scenario) -> "Wheel":
        """The scenario's line and policy; `UnstableLine` if stock or backorders would run away."""
        line = scenario.apply(line)
        if line.outlook is not None:
            line = line.outlook.within_reach(line, scenario)
        low, high = cycle_limits(line, scenario)
        kind = POLICIES[scenario.policy]
        wheel = cls(line, kind(line.utilization, line.setup_time, line.natural_cycle, low, high))
        if wheel.turns > 1:
            wheel._check_rota(scenario)
        return wheel

    @cached_property
    def nominal_cycle(self) -> float:
        """Days that a cycle takes when stock is on target."""
        return float(self.policy.cycle(np.zeros(1)).elapsed[0])

    @cached_property
    def turns(self) -> int:
        """Cycles until the rota repeats; 1 where every item runs in every cycle."""
        return int(self.line.intervals.max())

    @cached_property
    def phases(self) -> Array:
        return levelled_phases(self.line, self.nominal_cycle)

    @cached_property
    def waits(self) -> Array:
        """Cycles until each item (columns) runs, at each turn (rows)."""
        return cycles_to_wait(self.line, self.phases)

    @cached_property
    def turn_setups(self) -> Array:
        """Days of setups in each turn."""
        return frozen((self.waits == 0) @ self.line.setup_days)

    @cached_property
    def turn_loads(self) -> Array:
        """Share of a cycle that the lots of each turn take, on average."""
        return frozen((self.waits == 0) @ (self.line.loads * self.line.intervals))

    @cached_property
    def _turns(self) -> list[tuple[Array, Policy, Array]]:
        """For each turn: the items that are due, its policy, and the setups before each run."""
        turns = []
        for due, setup_time in zip(self.waits == 0, self.turn_setups.tolist(), strict=True):
            setups = self.line.setup_days * due
            setups[due.argmax()] = 0
            turns.append(
                (due, replace(self.policy, setup_time=setup_time), setups.cumsum()[:, None])
            )
        return turns

    def on_target(self, turn: int = 0) -> Array:
        """The deficits of a line that is exactly on plan at the start of this turn."""
        return -self.waits[turn % self.turns] * self.nominal_cycle

    def shortfall(self, deficits: Array, turn: int = 0) -> Array:
        """v for each column of deficits."""
        return self.line.loads @ deficits - self.line.loads @ self.on_target(turn)

    def to_make_up(self, deficits: Array, turn: int, shortfall: Array) -> Array:
        """The shortfall of the items that run in this turn, plus its load above the average."""
        if self.turns == 1:
            return shortfall
        load, waiting = self.line.utilization, self.line.loads * (self.waits[turn] > 0)
        shift = (shortfall - self.shortfall(deficits, turn)) / load
        theirs = waiting @ deficits + waiting.sum() * shift - waiting @ self.on_target(turn)
        return shortfall - theirs + self.nominal_cycle * (self.turn_loads[turn] - load)

    def schedule(self, deficits: Array, turn: int = 0, shortfall: Array | None = None) -> Schedule:
        """The cycle that the policy and the lot rule make of each column of deficits.

        If `shortfall` is given, a column needs to be right only up to a constant.
        """
        line, kind, turn = self.line, deficits.dtype, turn % self.turns
        if shortfall is None:
            shortfall = self.shortfall(deficits, turn)
        due, policy, setups = self._turns[turn]
        cycle = policy.cycle(self.to_make_up(deficits, turn, shortfall))
        if self.turns == 1:
            lots = equal_days_lots(deficits, line.loads, cycle.run_time)
        else:
            ahead = ((line.intervals[due] - 1) * self.nominal_cycle).astype(kind)[:, None]
            lots = np.zeros_like(deficits)
            lots[due] = equal_days_lots(deficits[due] + ahead, line.loads[due], cycle.run_time)
        durations = lots * line.loads.astype(kind)[:, None]
        starts = running_sums(durations) - durations
        starts += setups.astype(kind)
        if policy.fixed_calendar:
            starts *= cycle.pace.astype(kind)
            durations *= cycle.pace.astype(kind)
        return Schedule(cycle, lots, starts, durations)

    def _check_rota(self, scenario: Scenario) -> None:
        """Each turn must hold its own items, since no other turn can make them."""
        policy, loads, setups = self.policy, self.turn_loads, self.turn_setups
        if loads.min() == 0 or (policy.may_stop and loads.max() >= 1):
            raise UnstableLine(
                "The run intervals leave one cycle with nothing to make, or with more than the "
                "line can make. Run more of the large items in every cycle.",
                None,
            )
        work = setups + loads * policy.natural_cycle
        longest = (setups / (1 - loads)).max() if policy.may_stop else work.max()
        if policy.max_cycle <= longest:
            limit = CycleLimit(math.ceil(longest * 101) / 100, "d")
            raise UnstableLine(
                f"The fullest cycle needs more than {longest:,.2f} days, but the longest cycle "
                f"allowed is {policy.max_cycle:,.2f} days. Raise it to {limit}.",
                replace(scenario, max_cycle=limit),
            )
        if policy.min_cycle <= setups.max():
            limit = CycleLimit(math.ceil(setups.max() * 101) / 100, "d")
            raise UnstableLine(
                f"One cycle has {setups.max():,.2f} days of setups, but the shortest cycle allowed "
                f"is {policy.min_cycle:,.2f} days. Raise it to {limit}.",
                replace(scenario, min_cycle=limit),
            )
        if not policy.may_stop and policy.min_cycle >= work.min():
            raise UnstableLine(
                f"The lightest cycle has only {work.min():,.2f} days of work, but the shortest "
                f"cycle allowed is {policy.min_cycle:,.2f} days. Lower it, or let the line idle.",
                replace(scenario, policy="idle"),
            )
