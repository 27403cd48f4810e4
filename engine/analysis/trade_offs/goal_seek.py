"""The most ambitious setting whose average stock is worth no more than a budget.

Stock need not rise steadily with ambition, and a line is stable only in a range. So quick plans
scan the settings from the most ambitious down, and full plans then bisect the first step that
comes within the budget. The answer is a full plan within it, and the next setting up is not.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...line.line import Line
from ...operate.limits import HIGHEST_UTILIZATION
from ...planning.plan import Plan
from .edits import edited
from .sweeps import PlanBrief, Progress, outcome, quietly, round_limit

_SCANNED = 14


@dataclass(frozen=True)
class Goal:
    """`best` is within the budget if `met`. Otherwise it is the scanned setting with the least
    stock, or None if none is stable. `beyond` is the next setting up, if there is a stable one.
    """

    budget: float
    met: bool
    best: PlanBrief | None
    beyond: PlanBrief | None = None


def highest_utilization(
    line: Line, current: Plan, budget: float, progress: Progress = quietly
) -> Goal:
    """The most demand that the budget carries, in steps of 0.1 points of utilization."""
    loads = np.arange(round(1000 * HIGHEST_UTILIZATION), 49, -1) / 1000
    settings = [{"utilization": load} for load in loads.tolist()]
    now = int(np.abs(loads - current.line.utilization).argmin())
    return _seek(line, current, settings, budget, progress, also=now)


def tightest_limits(line: Line, current: Plan, budget: float, progress: Progress = quietly) -> Goal:
    """The narrowest band around the plan's mean cycle, in steps of ±1%, up to ±90%."""
    wheel = current.wheel
    # Where the shortest cycle has a bound, that is the cycle which the line keeps on average.
    centre = min(current.cycle.mean, wheel.policy.highest_min_cycle)
    setups = float(wheel.turn_setups.max())
    floor = min(1.05 * setups, (setups + centre) / 2)
    bands = dict.fromkeys(
        (
            round_limit(max(centre * (1 - width), floor), current),
            round_limit(centre * (1 + width), current),
        )
        for width in (percent / 100 for percent in range(91))
    )
    settings = [{"min_cycle": low, "max_cycle": high} for low, high in bands]
    return _seek(line, current, settings, budget, progress)


def _seek(
    line: Line,
    current: Plan,
    settings: Sequence[Mapping[str, object]],
    budget: float,
    progress: Progress,
    also: int = 0,
) -> Goal:
    """`settings` begin with the most ambitious. The one at `also` is sure to be scanned."""

    def planned(index: int, quick: bool = False) -> PlanBrief | None:
        found = outcome(line, edited(line, current.scenario, **settings[index]), quick=quick)
        return found if found and found.keeps_up else None

    def within(index: int, quick: bool = False, slack: float = 1.0) -> bool:
        found = planned(index, quick)
        return found is not None and found.average_stock <= budget * slack

    marks = np.linspace(0, 1, _SCANNED) ** 2 * (len(settings) - 1)
    scan = sorted({*marks.round().astype(int).tolist(), also})
    for place, good in enumerate(scan):
        progress(0.7 * place / len(scan))
        # The slack is far more than a quick plan's error, so that none hides a setting that fits.
        if within(good, True, slack=1.15) and within(good):
            break
    else:
        stocks = {at: found.average_stock for at in scan if (found := planned(at, True))}
        least = planned(min(stocks, key=stocks.__getitem__)) if stocks else None
        return Goal(budget, least is not None and least.average_stock <= budget, least)
    bad = scan[place - 1] if place else -1
    while good - bad > 1:
        progress(0.7 + 0.3 / (good - bad))
        middle = (good + bad) // 2
        good, bad = (middle, bad) if within(middle) else (good, middle)
    return Goal(budget, True, planned(good), planned(bad) if bad >= 0 else None)
