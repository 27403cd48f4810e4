"""Cheaper cycle limits that leave the schedule as steady as it is.

Wider limits nearly always cost less, so advising them would say nothing. Both limits are scaled by
one factor, which keeps the longest cycle the same multiple of the shortest.
"""

from dataclasses import replace

from ...line.line import Line
from ...planning.plan import Plan
from .sweeps import NOISE, PlanBrief, Progress, outcome, quietly, round_limit

_STEPS = (1.3, 1.14, 1.07, 1.03)
"""The factors of the search, each used until it brings nothing more."""
_MOST_MOVES = 10


def better_limits(line: Line, current: Plan, progress: Progress = quietly) -> PlanBrief | None:
    """The full plan at the best such limits, or None if they save too little to be sure of.

    Limits that bring more warnings, such as one of shelf life, do not count as better.
    """
    policy, now = current.wheel.policy, PlanBrief.of(current)

    def scaled(factor: float) -> PlanBrief | None:
        days = (factor * policy.min_cycle, factor * policy.max_cycle)
        low, high = (round_limit(round(x, 1) if x > 3 else x, current) for x in days)
        return outcome(line, replace(current.scenario, min_cycle=low, max_cycle=high), quick=True)

    progress(0)
    factor, best = 1.0, scaled(1.0) or now
    most_warnings = max(best.warnings, now.warnings)

    def is_better(tried: PlanBrief) -> bool:
        as_sound = tried.warnings <= most_warnings and tried.keeps_up >= best.keeps_up
        return as_sound and tried.annual_cost < best.annual_cost

    for done, step in enumerate(_STEPS):
        start = factor
        for direction in (step, 1 / step):
            for _ in range(_MOST_MOVES):
                progress(done / len(_STEPS))
                tried = scaled(factor * direction)
                if not (tried and is_better(tried)):
                    break
                factor, best = factor * direction, tried
            if factor != start:
                break
    full = outcome(line, best.scenario) if factor != 1 else None
    if full is None or not full.keeps_up:
        return None
    return full if full.annual_cost < (1 - NOISE) * now.annual_cost else None
