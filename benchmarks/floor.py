"""Plans for real lines against the independent stepped simulation. Takes about half an hour."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from benchmarks import stepped_line
from benchmarks.lines import generated_floor
from benchmarks.timing import Result
from engine.arrays import Array
from engine.line.line import Line
from engine.planning.plan import Plan, plan
from engine.shortfall.long_run import LongRun

SEEDS = range(600, 800)
"""Lower seeds shaped the planner, so they would flatter it."""
_TICKS_A_CYCLE, _WARM_UP_CYCLES = 64, 200
_ITEM_CYCLES = 200_000
_FORGETTINGS, _MOST_STRETCHES = 20_000, 150
"""A line that takes long to work off a shortfall is run for so many times as long as that."""
_STRIDES, _LEAST_SAVING = (0.5, 0.15), 0.0005
"""Shares of an item's standard deviation of stock, and of the line's cost."""


class FloorErrors(NamedTuple):
    """Shares. The regret is what the plan's targets cost above the simulation's best."""

    regret: float
    cost: float
    fill_rate: float


def floor_errors(seed: int) -> FloorErrors:
    found = plan(*generated_floor(seed))
    line, facts, targets = found.line, stepped_line.facts_of(found.wheel), np.array(found.targets)
    tick, cycles = found.cycle.mean_elapsed / _TICKS_A_CYCLE, _ITEM_CYCLES // len(targets)

    def demand(random: np.random.Generator) -> Array:
        return stepped_line.gamma_demand(line, tick, _TICKS_A_CYCLE * cycles, random)

    def run(levels: Array, sales: Array, opening: Array | None = None) -> stepped_line.Counts:
        warm_up = _WARM_UP_CYCLES * _TICKS_A_CYCLE if opening is None else 20 * _TICKS_A_CYCLE
        return stepped_line.run(facts, levels, sales, tick, warm_up, opening)

    def long_run(levels: Array) -> stepped_line.Counts:
        """Stretch after stretch, to spare memory."""
        random, stretches = np.random.default_rng(seed), _stretches(found, cycles)
        parts, opening = [], None
        for _ in range(stretches):
            part = run(levels, demand(random), opening)
            opening = part.net_stocks[-1] + facts.means * facts.holds
            parts.append(part._replace(net_stocks=part.net_stocks[:: 2 * stretches + 1].copy()))
        *means, net_stocks = zip(*parts, strict=True)
        return stepped_line.Counts._make([*np.mean(means, axis=1), np.vstack(net_stocks)])

    ours = long_run(targets)
    cost, lowest = stepped_line.item_costs(line, ours).sum(), _cost_at_best_quantiles(line, ours)
    if facts.loses.any():
        # The search has demand of its own, so that its best is not just the luckiest.
        sales = demand(np.random.default_rng([seed, 2]))[: _TICKS_A_CYCLE * cycles // 2]
        best = _searched(lambda x: _cost_at_best_quantiles(line, run(x, sales)), found, ours)
        lowest = min(lowest, _cost_at_best_quantiles(line, long_run(best)))
    return FloorErrors(
        regret=cost / lowest - 1,
        cost=abs(found.expected_cost.total / cost - 1),
        fill_rate=abs(found.fill_rate - 1 + ours.short.sum() / ours.demand.sum()),
    )


def _stretches(found: Plan, cycles: int) -> int:
    long_run = LongRun(found.wheel)
    most = 4 if found.line.loses_sales.any() else _MOST_STRETCHES
    return int(np.clip(_FORGETTINGS * long_run.cycles_to_forget / cycles, 2, most))


def _searched(cost_at: Callable[[Array], float], found: Plan, ours: stepped_line.Counts) -> Array:
    """From the plan's targets, each item that loses sales is in turn not made, or moved down or up
    in growing steps, for as long as the line's cost falls. Then they all move together.
    """
    line, best = found.line, np.array(found.targets)
    lowest, never = cost_at(best), found.wheel.lowest_targets

    def pays(targets: Array) -> bool:
        nonlocal best, lowest
        if (cost := cost_at(targets)) >= lowest * (1 - _LEAST_SAVING):
            return False
        best, lowest = targets, cost
        return True

    each = np.eye(len(best))[line.loses_sales]
    for item in each:
        # An item that the plan does not make is tried with a cycle's demand as its target.
        other = np.where(best > never, never, line.mean_demands * found.cycle.mean_elapsed)
        pays(np.where(item, other, best))
    spreads = np.maximum(ours.net_stocks.std(axis=0), 0.1 * line.mean_demands * found.cycle.mean)
    for stride in _STRIDES:
        before = np.inf
        while lowest < 0.99 * before:
            before = lowest
            for items in (*each, line.loses_sales):
                for step in np.outer([-stride, stride], spreads * items * (best > never)):
                    while step.any() and pays(best + step):
                        step = 2 * step
    return best


def _cost_at_best_quantiles(line: Line, counts: stepped_line.Counts) -> float:
    """Under backorders, net stock moves with the target, so the best one is a quantile."""
    cost = stepped_line.item_costs(line, counts).sum()
    for item, stocks in zip(line.items, counts.net_stocks.T, strict=True):
        if (backorder := item.backorder_cost) is not None:
            holding = item.holding_cost
            at_best = stocks - np.quantile(stocks, holding / (holding + backorder))
            ours, best = (np.maximum(holding * x, -backorder * x).mean() for x in (stocks, at_best))
            cost -= ours - best
    return float(cost)


def measure() -> Iterator[Result]:
    errors = np.array([floor_errors(seed) for seed in SEEDS]).T
    names = ("Cost above the simulation's best", "Error in cost", "Error in fill rate")
    for name, values, limit in zip(names, errors, (0.015, 0.03, 0.01), strict=True):
        yield Result(
            f"{name}, {len(SEEDS)} generated real lines",
            f"median {np.median(values):.2%}, worst {values.max():.2%}; "
            f"within {limit:.1%} on {(values <= limit).sum()}",
            f"{limit:.1%}",
            bool(values.max() <= limit),
        )
