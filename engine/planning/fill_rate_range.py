"""How far the fill rate of the next 12 weeks may be from the promise."""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Array, ratio
from ..demand.calibrated import CalibratedLine
from ..demand.future import demand_paths, expected_demand
from ..demand.misses import STRETCH_DAYS
from ..demand.paths import DemandPaths
from ..operate.cycle import run_cycles
from ..operate.ledger import CycleRecord, Ledger
from ..operate.needs import Targets
from ..pricing.accounts import accounts
from ..pricing.totals import price
from .calibrated import TERM_DAYS, CalibratedCosts, corrected

RANGE_DAYS = 84
_SHARES = (0.1, 0.9)
_PATHS = 128


class FillRateRange(NamedTuple):
    """The fill rate of the next 12 weeks lies between these 8 times out of 10."""

    low: float
    high: float


def fill_rate_range(costs: CalibratedCosts, targets: Array) -> FillRateRange:
    """From a run on each path. Every four weeks, the targets move with the expected demand."""
    wheel, line = costs.sampler.wheel, costs.line
    assert isinstance(line, CalibratedLine)
    outlook, random = line.outlook, np.random.default_rng(2014)
    days, stretch = outlook.days_within(RANGE_DAYS), outlook.days_within(STRETCH_DAYS)
    demand = DemandPaths(demand_paths(line, days + math.ceil(wheel.nominal_cycle), _PATHS))
    expected, rates = expected_demand(line, days + stretch), wheel.aiming_at(targets).steady.rate
    lacking = costs.lacking(targets)
    opening = wheel.on_plan(targets) - (0 if lacking is None else lacking)
    ledger, cycles = Ledger(line, opening[:, None].repeat(_PATHS, axis=1)), list[CycleRecord]()
    while ledger.now.min() < days - 1e-9:
        term = outlook.days_within(TERM_DAYS)
        first = min(int(np.median(ledger.now) // term) * term, days)
        growth = ratio(expected[:, first : first + stretch].mean(axis=1), line.mean_demands, 1.0)
        moved = Targets.constant(targets * growth, rates * np.maximum(growth, 1e-6))
        cycles += run_cycles(wheel, moved, ledger, demand, random, cycles=1)
    totals = accounts(line, cycles, demand, np.array([0, days])).totals.summed(-2)
    unmet = corrected(1 - price(line, totals).fill_rate, costs.miss_factor)
    low, high = np.quantile(1 - unmet, _SHARES).tolist()
    promise = float(costs.performance(targets).fill_rate)
    return FillRateRange(min(low, promise), max(high, promise))
