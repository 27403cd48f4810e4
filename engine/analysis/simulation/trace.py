"""One replication in full, for pictures: stock over time, and cycle lengths."""

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array
from ...demand.paths import DemandPaths
from ...demand.random_draws import RandomDemand
from ...operate.cycle import run_cycles
from ...operate.ledger import Ledger
from ...operate.wheel import Wheel
from ...pricing.accounts import accounts

_STEPS_A_CYCLE = 48
_SPARE_CYCLES = 5
"""Demand is drawn for this many usual cycles for each one that is run, since they may be long."""


@dataclass(frozen=True, eq=False)
class Trace:
    """`stocks` is net stock that may ship, with a row an item and a column for each of `days`."""

    days: Array
    stocks: Array
    lengths: Array


def trace(wheel: Wheel, targets: Array, seed: int = 0, cycles: int = 30) -> Trace:
    """A line that starts on plan."""
    line, random = wheel.line, np.random.default_rng(seed)
    step, steps = wheel.nominal_cycle / _STEPS_A_CYCLE, _STEPS_A_CYCLE * _SPARE_CYCLES * cycles
    quantities = RandomDemand(line, steps, random).advance(np.full(steps, step))
    demand, opening = DemandPaths(quantities[:, None], step), wheel.on_plan(targets)[:, None]
    ledger = Ledger(line, opening)
    run = list(run_cycles(wheel, wheel.aiming_at(targets), ledger, demand, random, cycles=cycles))
    days = np.linspace(0, ledger.now[0], _STEPS_A_CYCLE * cycles + 1)
    stocks = accounts(line, run, demand, days).closing_net_stocks[:, :, 0]
    return Trace(days, np.hstack([opening, stocks]), np.array([cycle.length[0] for cycle in run]))


def without_limits(wheel: Wheel) -> Wheel:
    """The same wheel, free to take any cycle that is longer than its setups."""
    shortest = max(wheel.turn_setups.max() * 1.001, wheel.nominal_cycle / 100)
    longest = 1e3 * wheel.policy.max_cycle
    return replace(wheel, policy=replace(wheel.policy, min_cycle=shortest, max_cycle=longest))
