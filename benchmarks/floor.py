"""Plans for real lines against the independent stepped simulation. Takes about 20 minutes."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from benchmarks import stepped_line
from benchmarks.lines import generated_floor
from benchmarks.timing import Result
from engine.arrays import Array
from engine.planning.plan import Plan, plan
from engine.shortfall.long_run import LongRun

_LINES = 200
_TICKS_A_CYCLE, _WARM_UP_CYCLES = 64, 200
_ITEM_CYCLES = 200_000
_SHIFTS = (-0.5, -0.25, -0.1, 0.1, 0.25, 0.5)
"""Where lost sales rule out a quantile, targets are tried this many SDs of stock away."""


class FloorErrors(NamedTuple):
    """Shares. The regret is what the plan's targets cost above the simulation's best."""

    regret: float
    cost: float
    fill_rate: float


def floor_errors(seed: int) -> FloorErrors:
    found = plan(*generated_floor(seed))
    line, facts, targets = found.line, stepped_line.facts_of(found.wheel), np.array(found.targets)
    tick = found.cycle.mean_elapsed / _TICKS_A_CYCLE
    # A line that takes long to work off a shortfall needs a longer run for the same error.
    # Lost sales shorten that.
    to_forget = LongRun(found.wheel).cycles_to_forget
    slowness = np.clip(to_forget / 15, 1, 3) if facts.loses.any() else np.clip(to_forget / 3, 1, 20)
    ticks = _TICKS_A_CYCLE * int(slowness * max(_ITEM_CYCLES // len(targets), 15_000))
    demand = stepped_line.gamma_demand(line, tick, ticks, np.random.default_rng(seed))

    def run(levels: Array) -> stepped_line.Counts:
        return stepped_line.run(facts, levels, demand, tick, _WARM_UP_CYCLES * _TICKS_A_CYCLE)

    ours = run(targets)
    tried, costs = [targets], [stepped_line.item_costs(line, ours)]
    for shift in _SHIFTS if facts.loses.any() else ():
        tried.append(targets + shift * facts.loses * ours.net_stocks.std(axis=0))
        costs.append(stepped_line.item_costs(line, run(tried[-1])))
    best = np.array(tried)[np.argmin(costs, axis=0), np.arange(len(targets))]
    if facts.loses.any():
        costs.append(stepped_line.item_costs(line, run(np.where(facts.loses, best, targets))))
    lowest = np.sum(costs, axis=1).min() - _saving_at_best_quantiles(found, ours)
    return FloorErrors(
        regret=costs[0].sum() / lowest - 1,
        cost=abs(found.expected_cost.total / costs[0].sum() - 1),
        fill_rate=abs(found.fill_rate - 1 + ours.short.sum() / ours.demand.sum()),
    )


def _saving_at_best_quantiles(found: Plan, counts: stepped_line.Counts) -> float:
    """Under backorders, net stock moves with the target, so the best one is a quantile."""
    saving = 0.0
    for item, stocks in zip(found.line.items, counts.net_stocks.T, strict=True):
        if (backorder := item.backorder_cost) is not None:
            holding = item.holding_cost
            at_best = stocks - np.quantile(stocks, holding / (holding + backorder))
            ours, best = (np.maximum(holding * x, -backorder * x).mean() for x in (stocks, at_best))
            saving += ours - best
    return saving


def measure() -> Iterator[Result]:
    errors = np.array([floor_errors(seed) for seed in range(_LINES)]).T
    names = ("Cost above the simulation's best", "Error in cost", "Error in fill rate")
    for name, values, limit in zip(names, errors, (0.015, 0.03, 0.01), strict=True):
        yield Result(
            f"{name}, {_LINES} generated real lines",
            f"median {np.median(values):.2%}, worst {values.max():.2%}; "
            f"within {limit:.1%} on {(values <= limit).sum()}",
            f"{limit:.1%}",
            bool(values.max() <= limit),
        )
