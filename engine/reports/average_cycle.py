"""The timetable of a plan's average cycle.

Where demand varies, cycles run longer on average than the one that mean demand would give. The
wheel and its schedule are drawn at the average, which is the cycle that every table reports.
"""

from dataclasses import replace

from ..analysis.design.timetable import Turn, timetable
from ..planning.plan import Plan


def average_turns(plan: Plan) -> tuple[Turn, ...]:
    """One round of the rota. Lots and runs grow with the cycle, and setups do not."""
    turns = timetable(plan.wheel)
    factor = plan.cycle.mean_elapsed * len(turns) / sum(turn.length for turn in turns)
    return tuple(_stretched(turn, factor) for turn in turns)


def _stretched(turn: Turn, factor: float) -> Turn:
    # An average cycle is the shorter one only where some cycles skip setups.
    setup_factor = min(factor, 1.0)
    runs, now = [], 0.0
    for place, run in enumerate(turn.runs):
        setup_time = setup_factor * run.setup_time
        start = now + setup_time if place else 0.0
        end = start + factor * (run.end - run.start)
        lot_size = factor * run.lot_size
        runs.append(
            replace(
                run, setup_start=now, setup_time=setup_time, start=start, end=end, lot_size=lot_size
            )
        )
        now = end
    if runs:
        runs[0] = replace(runs[0], setup_start=now)
    return Turn(factor * turn.length, tuple(runs))
