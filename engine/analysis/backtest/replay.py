"""Real demand run through a wheel whose targets change from time to time.

A new rule takes effect with the first cycle that starts on or after its day. Stock carries over.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...demand.paths import DemandPaths
from ...operate.cycle import run_cycles
from ...operate.ledger import Ledger
from ...operate.wheel import Wheel
from ...pricing.accounts import accounts
from ...pricing.totals import Totals

_BREAKDOWN_PATHS = 32
"""A history does not say when the line broke down, so it is replayed with this many draws."""


class Rule(NamedTuple):
    """From line day `start` on, run this wheel to these targets."""

    start: float
    wheel: Wheel
    targets: Array


def replay(rules: Sequence[Rule], edges: Array, quantities: Array) -> Totals:
    """The totals of each item in the span of each rule, which is their last axis.

    The line starts on plan at the first rule, and runs until the last of `edges`. `quantities` has
    a row for each period between `edges` (line days from 0), and a column an item.
    """
    first, bounds = rules[0], np.array([*(rule.start for rule in rules), edges[-1]])
    line, random = first.wheel.line, np.random.default_rng(2014)
    paths = _BREAKDOWN_PATHS if line.repair_days.any() else 1
    daily = _by_day(edges, quantities)[:, None].repeat(paths, axis=1)
    demand = DemandPaths(daily).from_day(first.start)
    opening = first.wheel.on_plan(first.targets)[:, None].repeat(paths, axis=1)
    ledger, cycles = Ledger(line, opening, day=first.start), []
    for rule, end in zip(rules, bounds[1:], strict=True):
        # Paths run in step, so a rule changes when the middle one reaches its day.
        while (np.median(ledger.now) if end < bounds[-1] else ledger.now.min()) < end - 1e-9:
            aim = rule.wheel.aiming_at(rule.targets)
            cycles += list(run_cycles(rule.wheel, aim, ledger, demand, random, cycles=1))
    return accounts(line, cycles, demand, bounds).totals.each(lambda sums: sums.mean(axis=-1))


def _by_day(edges: Array, quantities: Array) -> Array:
    """Each period's demand spread evenly over its days, with a row an item."""
    days = np.arange(math.ceil(edges[-1] - 1e-9) + 1)
    sold = np.pad(quantities.cumsum(axis=0), ((1, 0), (0, 0)))
    return np.diff([np.interp(days, edges, item) for item in sold.T], axis=1)
