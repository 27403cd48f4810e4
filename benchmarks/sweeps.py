"""The heat map of cycle limits, on the 12-item sample."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from engine.analysis.calibration import planning_line
from engine.analysis.trade_offs.sweeps import limit_grid, limit_sweep
from engine.files.examples import example
from engine.planning.plan import plan

from .timing import Result, seconds


def measure() -> Iterator[Result]:
    case = example("plant")
    for demand, line in (("plain", case.line), ("calibrated", planning_line(case))):
        # A line that never stops is stable in all 225 cells; one that may idle, in 159.
        for policy in ("idle", "stretch"):
            scenario = replace(case.scenario, policy=policy)
            grid = limit_grid(plan(line, scenario))
            took = seconds(partial(limit_sweep, line, scenario, grid), repeats=3)
            size = f"{len(grid.min_cycles)} × {len(grid.max_cycles)}"
            yield Result(
                f"{size} heat map, 12 items, {demand}, {policy}", f"{took:.2f} s", "3 s", took < 3
            )
