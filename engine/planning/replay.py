"""Real demand run through a wheel whose targets change from time to time.

A new rule takes effect with the first cycle that starts on or after its day. Stock carries over.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..demand.paths import DemandPaths
from ..operate.clock import made_by
from ..operate.cycle import run_cycles
from ..operate.ledger import CycleRecord, Ledger
from ..operate.wheel import Wheel
from ..pricing.accounts import accounts
from ..pricing.totals import Totals

_BREAKDOWN_PATHS = 32
"""A history does not say when the line broke down, so it is replayed with this many draws."""


class Rule(NamedTuple):
    """From line day `start` on, run this wheel to these targets."""

    start: float
    wheel: Wheel
    targets: Array


class Replay:
    """A line that starts on plan at its first rule, and is never reset.

    `demand` has a row an item and a column a line day.
    """

    def __init__(self, demand: Array, first: Rule) -> None:
        self._line, self._days = first.wheel.line, demand.shape[1]
        paths = _BREAKDOWN_PATHS if self._line.repair_days.any() else 1
        self._demand = DemandPaths(demand[:, None].repeat(paths, axis=1)).from_day(first.start)
        opening = first.wheel.on_plan(first.targets)[:, None].repeat(paths, axis=1)
        self._ledger = Ledger(self._line, opening, day=first.start)
        self._random = np.random.default_rng(2014)
        self._rules = [first]
        self._cycles: list[CycleRecord] = []

    def positions(self, day: float) -> Array:
        """Each item's stock on this day, with what is on hold and less backorders.

        It is what a planner would count then, and owes nothing to later demand.
        """
        self._run_until(day)
        cycle = self._cycles[-1]
        days = np.maximum(cycle.start, day)
        sold = self._demand.since_day_zero(days) - self._demand.since_day_zero(cycle.start)
        made = made_by(cycle.runs, days - cycle.start)
        positions = (cycle.opening + made - sold).mean(axis=1)
        return np.where(self._line.loses_sales, np.maximum(positions, 0), positions)

    def follow(self, rule: Rule) -> None:
        self._run_until(rule.start)
        self._rules.append(rule)

    def totals(self) -> Totals:
        """Of each item in the span of each rule, which is their last axis, to the last day."""
        while self._ledger.now.min() < self._days - 1e-9:
            self._run_a_cycle()
        bounds = np.array([*(rule.start for rule in self._rules), self._days])
        by_path = accounts(self._line, self._cycles, self._demand, bounds).totals
        return by_path.each(lambda sums: sums.mean(axis=-1))

    def _run_until(self, day: float) -> None:
        # Paths run in step, so a rule changes when the middle one reaches its day.
        while np.median(self._ledger.now) < day - 1e-9:
            self._run_a_cycle()

    def _run_a_cycle(self) -> None:
        _, wheel, targets = self._rules[-1]
        aim = wheel.aiming_at(targets)
        self._cycles += run_cycles(wheel, aim, self._ledger, self._demand, self._random, cycles=1)


def replay(rules: Sequence[Rule], demand: Array) -> Totals:
    """The `Replay.totals` of rules that are all known beforehand."""
    run = Replay(demand, rules[0])
    for rule in rules[1:]:
        run.follow(rule)
    return run.totals()
