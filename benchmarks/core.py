"""Time and memory of an uncached `accrued` plan with its curves."""

import itertools
import tracemalloc
from collections.abc import Iterator
from functools import partial

import numpy as np

from engine.line.line import Line
from engine.line.scenario import CycleLimit, Scenario
from engine.operate.policy import POLICIES
from engine.planning.plan import plan

from .lines import generated_line
from .timing import Result, seconds

_SLIDERS = [
    Scenario(utilization, vtmr, CycleLimit(low), CycleLimit(high), policy=policy)
    for utilization, vtmr, (low, high), policy in itertools.product(
        (0.5, 0.9, 0.99), (0.01, 1, 10), ((0.95, 1.05), (0.55, 3)), POLICIES
    )
]


def _plan_with_curves(line: Line, scenario: Scenario) -> object:
    found = plan(line, scenario)
    low, high = found.shortfall.quantile(np.array([0.001, 0.999]))
    grid = np.linspace(low, high, 121)
    curves = found.cost_curve(found.target_inventory + grid), found.cost_by_shortfall(grid)
    return found.items, found.expected_cost, found.shortfall.density(grid), curves


def measure() -> Iterator[Result]:
    for items, target in ((12, 0.150), (20, 0.050)):
        line = generated_line(1, items)
        times = [seconds(partial(_plan_with_curves, line, scenario), 3) for scenario in _SLIDERS]
        yield Result(
            f"`accrued` plan with curves, {items} items, worst of {len(times)} slider positions",
            f"{max(times) * 1000:.0f} ms (median {np.median(times) * 1000:.0f} ms)",
            f"{target * 1000:.0f} ms",
            max(times) < target,
        )
    worst, per_item = _SLIDERS[int(np.argmax(times))], max(times) / 20
    for items in (200, 2000):
        work = partial(_plan_with_curves, generated_line(1, items), worst)
        tracemalloc.start()
        work()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        time = seconds(work, 3)
        yield Result(
            f"The same, {items:,} items, at that position",
            f"{time:.2f} s ({time / items * 1000:.2f} ms an item), {peak / 1e6:.0f} MB",
            "linear (under 1.5 times the time an item at 20); 1 GB",
            time / items < 1.5 * per_item and peak < 1e9,
        )
