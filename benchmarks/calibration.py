"""The time that calibration takes, and the plans that follow it."""

import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from benchmarks.backtests import WHEEL
from benchmarks.histories import case_of, generated
from benchmarks.timing import Result, seconds
from engine.planning.plan import plan
from engine.workspace.planning_line import planning_line


def measure() -> Iterator[Result]:
    for items in (20, 200):
        case = case_of("seasons", generated("seasons", items=items))
        took, target = seconds(partial(planning_line, case)), 0.015 * items
        work = f"Calibrate {items} items on three years"
        yield Result(work, f"{took:.3f} s", f"{target:g} s", took <= target)

    line = planning_line(case_of("together", generated("together", items=12)))
    began = time.perf_counter()
    plan(line, WHEEL)
    took = time.perf_counter() - began
    yield Result("First plan of 12 items, with the trial of past plans", f"{took:.2f} s", "", True)
    moved = replace(WHEEL, utilization=0.6)
    took = seconds(lambda: plan(line, moved).items)
    yield Result("A later plan", f"{1000 * took:.0f} ms", "", True)
    took = seconds(lambda: plan(line, moved).fill_rate_range)
    yield Result("A later plan with its range", f"{1000 * took:.0f} ms", "", True)
