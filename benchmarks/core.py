"""Time and memory of an uncached `accrued` plan, on a plain line and on a real one."""

import itertools
import tracemalloc
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from engine.line.line import Line
from engine.line.scenario import CycleLimit, Scenario
from engine.operate.capacity import flat_out
from engine.operate.policy import POLICIES
from engine.planning.plan import Plan, plan

from .lines import generated_line, with_every_fact
from .timing import Result, seconds

_SLIDERS = [
    Scenario(utilization, vtmr, CycleLimit(low), CycleLimit(high), policy=policy)
    for utilization, vtmr, (low, high), policy in itertools.product(
        (0.5, 0.9, 0.99), (0.01, 1, 10), ((0.95, 1.05), (0.55, 3)), POLICIES
    )
]


def _planned(line: Line, scenario: Scenario) -> Plan:
    flat_out.cache_clear()
    found = plan(line, scenario)
    assert found.items
    return found


def _plan_with_curves(line: Line, scenario: Scenario) -> object:
    found = _planned(line, scenario)
    low, high = found.shortfall.quantile(np.array([0.001, 0.999]))
    grid = np.linspace(low, high, 121)
    curves = found.cost_curve(found.target_inventory + grid), found.cost_by_shortfall(grid)
    return found.shortfall.density(grid), curves


def _real_lines(items: int) -> dict[str, Line]:
    every = with_every_fact(generated_line(1, items, utilization=0.75))
    waiting = tuple(
        replace(item, lost_sale_cost=None, backorder_cost=19 * item.holding_cost)
        for item in every.items
    )
    return {
        "holds, batches and breakdowns": replace(every, items=waiting, lots_fixed="cycle-start"),
        "those and lost sales": replace(every, lots_fixed="cycle-start"),
        "those and lots fixed at the changeover": replace(every, items=waiting),
        "every fact": every,
    }


def _scaled(name: str, lines: Callable[[int], Line], scenario: Scenario) -> Iterator[Result]:
    at_twenty = seconds(partial(_planned, lines(20), scenario), 3) / 20
    for items in (200, 2000):
        work = partial(_planned, lines(items), scenario)
        tracemalloc.start()
        work()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        time = seconds(work, 1)
        yield Result(
            f"Plan of {items:,} items, {name}",
            f"{time:.2f} s ({time / items * 1000:.2f} ms an item), {peak / 1e6:.0f} MB",
            "linear (under 1.5 times the time an item at 20); 1 GB",
            time / items < 1.5 * at_twenty and peak < 1e9,
        )


def measure() -> Iterator[Result]:
    line = generated_line(1, 20)
    times = [seconds(partial(_planned, line, scenario), 3) for scenario in _SLIDERS]
    with_curves = [seconds(partial(_plan_with_curves, line, each), 3) for each in _SLIDERS]
    yield Result(
        f"Plan of 20 items, plain, at {len(times)} slider positions",
        f"median {np.median(times) * 1000:.0f} ms, worst {max(times) * 1000:.0f} ms; with its "
        f"curves {np.median(with_curves) * 1000:.0f} and {max(with_curves) * 1000:.0f} ms",
        "50 ms",
        max(times) < 0.050,
    )
    for name, real in _real_lines(20).items():
        alone, whole = (
            seconds(partial(work, real, Scenario())) for work in (_planned, _plan_with_curves)
        )
        measured = f"{alone * 1000:.0f} ms; with its curves {whole * 1000:.0f} ms"
        yield Result(f"Plan of 20 items, {name}", measured, "150 ms", alone < 0.150)
    slowest = _SLIDERS[int(np.argmax(times))]
    yield from _scaled("plain", partial(generated_line, 1), slowest)
    yield from _scaled("every fact", lambda items: _real_lines(items)["every fact"], Scenario())
