"""Time and memory of the year ahead, and its cost on the reference year."""

import tracemalloc
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path

import numpy as np

from engine.analysis.year.projection import project
from engine.demand.calibrated import calibrate
from engine.demand.history import History
from engine.files.examples import example
from engine.files.load import load_case
from engine.files.options import ReadOptions
from engine.line.calendar import LineCalendar, Span
from engine.line.line import Line
from engine.line.scenario import CycleLimit, Scenario
from engine.workspace.planning_line import planning_line

from .lines import generated_line
from .timing import Result, seconds

LIMITS = Scenario(min_cycle=CycleLimit(7, "d"), max_cycle=CycleLimit(14, "d"))
SHUTDOWN = LineCalendar((Span(date(2027, 8, 9), date(2027, 8, 22), 0),))
_REFERENCE = Path(__file__).parents[1] / "tests" / "reference" / "year"
_REFERENCE_COST = 2320.4


def seasonal_line(items: int, seed: int = 1) -> Line:
    """A generated line at 75% load with 1.5 days of setups, whose forecast peaks in June."""
    line, random = generated_line(seed, items, 0.75), np.random.default_rng(seed)
    edges = np.arange("2027-01", "2029-02", dtype="datetime64[M]").astype("datetime64[D]")
    days = np.diff(edges).astype(float)
    season = np.cos(2 * np.pi * (np.arange(len(days)) - 5) / 12)[:, None]
    rates = line.mean_demands * (1 + season * random.uniform(0.1, 0.4, items))
    scaled = (
        replace(
            item, setup_hours=item.setup_hours * 1.5 / line.setup_time, on_hand=8 * item.mean_demand
        )
        for item in line.items
    )
    forecast = History(edges[:-1], days, line.codes, rates * days[:, None])
    return calibrate(replace(line, items=tuple(scaled)), None, forecast)


def measure() -> Iterator[Result]:
    for items, target in ((20, 1), (200, 10)):
        work = partial(project, seasonal_line(items), replace(LIMITS, months=18), SHUTDOWN)
        time = seconds(work, 3)
        tracemalloc.start()
        work()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        yield Result(
            f"The year ahead, {items} items over 18 months, with a peak and a shutdown",
            f"{time:.2f} s, {peak / 1e6:.0f} MB",
            f"{target} s; 1 GB",
            time < target and peak < 1e9,
        )
    case = example("paint")
    time = seconds(partial(project, planning_line(case), case.scenario, case.calendar), 3)
    yield Result("The same for the `paint` sample, over 12 months", f"{time:.2f} s", "", True)
    items_file, forecast, calendar = (
        _REFERENCE / f"{n}.csv" for n in ("items", "forecast", "calendar")
    )
    case = load_case(items_file, None, forecast, ReadOptions(hours_per_day=16), calendar=calendar)
    cost = project(planning_line(case), LIMITS, case.calendar).expected_cost.total
    yield Result(
        "Cost of the reference year, over that of its tuned backward pass",
        f"{cost / _REFERENCE_COST:.2f} ({cost:,.0f} a day)",
        "0.93",
        cost <= 0.93 * _REFERENCE_COST,
    )
