"""What a wheel can make when it is far behind, found by running it so.

Averages do not settle that. A batch that does not fit leaves the end of the longest cycle unused.
A run that is spared a breakdown does not end the cycle early, while one that has two ends it late.
And a setup that is skipped frees time.
"""

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..demand.steady_state import demand_on_paths
from ..line.line import Line
from ..line.scenario import Scenario
from .cycle import run_cycles
from .ledger import Ledger
from .limits import UnstableLine, default_limits, just_past
from .wheel import Wheel

_PATHS, _WARM_UP, _COUNTED = 256, 2, 8
_CYCLES_BEHIND = 1000
_LEAST_SPARE = 1e-3
"""A line with less than this share of its time to spare, by trial, is taken to have none."""
_MOST_TRIES = 40
_MOST_REMEDIES = 5


class FlatOut(NamedTuple):
    """A wheel that is far behind.

    Attributes:
        run_share: The share of the time in which it makes its lots, with their mean repairs.
        variance: What batches and breakdowns add to the variance of the shortfall, in days of
            line time squared, a day.
    """

    run_share: float
    variance: float


def stable_wheel(line: Line, scenario: Scenario) -> Wheel:
    """The scenario's wheel; `UnstableLine`, with the nearest setting that works, if it cannot
    keep up.
    """
    try:
        return _tried_wheel(line, scenario)
    except UnstableLine as error:
        reasons, fix = [str(error)], error.fix
    # One remedy can bring the next limit into play.
    while fix is not None:
        try:
            _tried_wheel(line, fix)
            break
        except UnstableLine as error:
            reasons.append(f"Even then: {error}")
            fix = error.fix if len(reasons) < _MOST_REMEDIES else None
    raise UnstableLine(" ".join(reasons), fix)


def _tried_wheel(line: Line, scenario: Scenario) -> Wheel:
    wheel = Wheel.build(line, scenario)
    if _keeps_up(wheel):
        return wheel
    line, causes = wheel.line, []
    if line.smallest_lots.any():
        causes.append("batches that do not fill the cycle")
    if line.repair_days.any():
        causes.append("breakdowns")
    reason = (
        f"With {' and '.join(causes)}, cycles of {wheel.policy.max_cycle:,.2f} days leave "
        f"{flat_out(wheel).run_share:.1%} of the time to run, and demand needs "
        f"{line.busy_share:.1%}. The line can never catch up."
    )
    limit = default_limits(line, scenario)[1]
    for _ in range(_MOST_TRIES):
        limit = just_past(1.03 * wheel.policy.max_cycle, 1, limit, line.natural_cycle)
        longest = limit.days(line.natural_cycle)
        wheel = Wheel.within(line, type(wheel.policy), wheel.policy.min_cycle, longest)
        if _keeps_up(wheel):
            remedy = f" Raise the longest cycle to {limit} or more."
            raise UnstableLine(reason + remedy, replace(scenario, max_cycle=limit))
    raise UnstableLine(f"{reason} Add hours, or lower utilization.", None)


def spare_days(wheel: Wheel) -> float:
    """Days by which the longest cycle gains on mean demand, going by averages."""
    return (wheel.capacity - wheel.line.busy_share) * longest_elapsed(wheel)


def longest_elapsed(wheel: Wheel) -> float:
    """Days that the longest cycle takes on the calendar."""
    return float(wheel.policy.cycle(np.array([np.inf])).elapsed[0])


def most_days_wasted(wheel: Wheel) -> float:
    """A bound on the days that batches and breakdowns leave unused in the longest cycle."""
    line = wheel.line
    lot_days = line.smallest_lots / line.effective_rates + line.setup_days
    downtime = line.busy_shares * (1 - line.availabilities) * wheel.policy.max_cycle
    # The mean of a delay's positive part is at most half of its standard deviation.
    late = math.sqrt(2 * downtime @ line.repair_days) / 2
    return float((lot_days * (line.smallest_lots * line.mean_demands > 0)).max()) + late


@lru_cache(maxsize=16)
def flat_out(wheel: Wheel) -> FlatOut:
    line, random = wheel.line, np.random.default_rng(2014)
    days = longest_elapsed(wheel)
    behind = line.mean_demands[:, None] * (_CYCLES_BEHIND * days)
    ledger = Ledger(line.ideal, line.smallest_lots[:, None] * random.random((1, _PATHS)) - behind)
    demand = demand_on_paths(line, _PATHS, days, _WARM_UP + _COUNTED)
    targets, cycles = wheel.aiming_at(np.zeros(len(line.items))), _COUNTED * wheel.turns
    records = [
        (cycle.elapsed, (1 / line.effective_rates) @ cycle.runs.lot)
        for cycle in run_cycles(wheel, targets, ledger, demand, random, cycles=_WARM_UP + cycles)
    ]
    elapsed, made = np.array(records[_WARM_UP:]).transpose(1, 0, 2)
    gained = made - line.busy_share * elapsed
    variance = gained.var(axis=1).mean() / elapsed.mean()
    return FlatOut(float(made.sum() / elapsed.sum()), float(variance))


def _keeps_up(wheel: Wheel) -> bool:
    if spare_days(wheel) > most_days_wasted(wheel):
        return True
    return flat_out(wheel).run_share > wheel.line.busy_share * (1 + _LEAST_SPARE)
