"""What `import steadywheel` offers. Everything else in the package is internal."""

import os
import warnings

import numpy as np

from .analysis.calibration import planning_line
from .analysis.simulation import simulator
from .errors import InputError
from .files.load import load_case
from .files.options import ReadOptions
from .line.item import Item
from .line.line import Line
from .line.scenario import CycleLimit, Scenario
from .planning.plan import Plan, plan

__all__ = [
    "CycleLimit",
    "InputError",
    "Item",
    "Line",
    "Plan",
    "Scenario",
    "plan",
    "read_line",
    "simulate",
]

_Path = str | os.PathLike[str]


def read_line(
    items: _Path,
    history: _Path | None = None,
    forecast: _Path | None = None,
    *,
    hours_per_day: float = 24.0,
) -> Line:
    """The line of an items file, calibrated on its history. Each assumption is a `UserWarning`."""
    case = load_case(items, history, forecast, ReadOptions(hours_per_day=hours_per_day))
    for notice in case.notices:
        warnings.warn(notice, stacklevel=2)
    return planning_line(case)


def simulate(plan: Plan, seed: int = 0) -> simulator.SimulatedResult:
    """What the plan's targets cost and deliver in a simulation of its line."""
    return simulator.simulate(plan.wheel, seed).price(np.array(plan.targets))
