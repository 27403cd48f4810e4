"""Demand that comes and goes, against what a wheel can make."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..line.item import Item
from ..line.line import Line
from ..line.scenario import Scenario
from ..operate.limits import UnstableLine, cycle_limits
from ..operate.wheel import Wheel
from .outlook_paths import HORIZON

_PEAK_MARGIN = 1.05
_SMALL_PEAK = 1.5
"""Days of line time."""
_HEADROOM = 0.01


def capacity(wheel: Wheel) -> float:
    """The share of calendar time that the wheel can run for, in its longest cycle."""
    fullest = wheel.policy.cycle(np.array([np.inf]))
    return float(fullest.run_time[0] / fullest.elapsed[0])


def days_to_peak_end(wheel: Wheel, loads: Array) -> float:
    """Days to the end of a peak over capacity, if stock for it is due within the horizon.

    `loads` are the line's on each coming day. The stock due on a day is the most that demand
    will run ahead of capacity from then on. Little of it counts in proportion, so that a plan
    changes smoothly as a peak appears.
    """
    behind = np.cumsum(loads * _PEAK_MARGIN - capacity(wheel))
    behind -= np.arange(1, len(loads) + 1) * max(behind[-1] / len(loads), 0)
    due = np.maximum.accumulate(behind[::-1])[::-1] - behind
    day = due[:HORIZON].argmax()
    return float((day + behind[day:].argmax()) * min(due[day] / _SMALL_PEAK, 1))


def stable_factor(line: Line, scenario: Scenario, lowest: float, highest: float) -> float:
    """The factor on all means, nearest to 1, under which the cycle limits work; 1 if none does."""
    if _stable(line, scenario):
        return 1.0
    setup_hours = line.setup_time * line.hours_per_day

    def works(factor: float) -> bool:
        pooled = Item("all", line.utilization * factor, 0, 1, setup_hours, 1, 1)
        return _stable(Line((pooled,), line.hours_per_day), scenario)

    factors = np.geomspace(np.clip(lowest, 1e-3, 1), np.clip(highest, 1, 1e3), 128)
    for factor in factors[np.abs(np.log(factors)).argsort()].tolist():
        if works(factor * (1 + _HEADROOM)) and works(factor * (1 - _HEADROOM)):
            return factor
    return next((end for end in (factors[0], factors[-1]) if works(end)), 1.0)


def _stable(line: Line, scenario: Scenario) -> bool:
    try:
        cycle_limits(line, scenario)
    except UnstableLine:
        return False
    return True


@dataclass(frozen=True, eq=False)
class Calendar:
    """Units a day, a row an item: expected in each of `months`, and sold on each `recent` day."""

    months: tuple[str, ...]
    by_month: Array
    recent: Array

    def overloads(self, wheel: Wheel, rows: Array, times: Array) -> Iterator[str]:
        """Warnings, if each of `rows` takes this many days of line time a unit."""
        most = capacity(wheel)
        behind = np.cumsum(times @ self.recent[rows][:, ::-1] - most)
        if behind.max() > wheel.nominal_cycle / 2:
            yield (
                f"In the last {behind.argmax() + 1} days, demand was {behind.max():,.1f} days of "
                "line time more than this wheel can make. Unless stock was built for that, the "
                "line is behind, and the fill rate will be lower until it has caught up."
            )
        monthly = zip(self.months, times @ self.by_month[rows], strict=True)
        if over := [f"{month} ({load:.0%})" for month, load in monthly if load > most]:
            yield (
                f"Demand is over the line's capacity in {', '.join(over)}: after setups, its "
                f"longest cycle leaves {most:.0%} of the time to run. Build stock ahead, allow "
                "longer cycles or add hours."
            )
