"""One cycle of the line, and the one loop that repeats it on many demand paths at once.

A cycle has four phases, each with a file of its own:

    need     what each item lacks, for a cycle of any length           needs.py
    lots     the cycle's length and its lots, as the policy has them   policy.py, lots.py
    clock    when setups and runs take place, with breakdowns          clock.py
    ledger   stock, holds and lost sales, carried to the next cycle    ledger.py

Where lots are fixed at each changeover, the first three are taken again before each item's
setup, for that item and those after it.

Plans, simulations, backtests, the year ahead, the next cycle and the timetable all run on this.
"""

from collections.abc import Iterator

import numpy as np

from ..arrays import Array
from ..demand.paths import DemandSource
from .clock import Runs, clock
from .ledger import CycleRecord, Ledger
from .needs import Targets
from .policy import TimeLeft
from .wheel import Wheel


def run_cycles(
    wheel: Wheel,
    targets: Targets,
    ledger: Ledger,
    demand: DemandSource,
    random: np.random.Generator | None = None,
    *,
    cycles: int | None = None,
    until_day: float = np.inf,
) -> Iterator[CycleRecord]:
    """So many `cycles`, or as many as it takes for every path to reach `until_day`.

    Each cycle is handed out while it is the current one of `demand`, and posted to the ledger
    after that. The same ledger and demand can then go on, under other targets or another wheel.
    `random` draws the breakdowns. Without it, they only slow the runs.
    """
    stop = np.inf if cycles is None else ledger.turn + cycles
    while ledger.turn < stop and ledger.hours.day_of(ledger.now).min() < until_day - 1e-9:
        cycle = step(wheel, targets, ledger, demand, random)
        ledger.probe(cycle, demand)
        yield cycle
        ledger.post(cycle, demand)


def step(
    wheel: Wheel,
    targets: Targets,
    ledger: Ledger,
    demand: DemandSource,
    random: np.random.Generator | None = None,
) -> CycleRecord:
    """The cycle that starts from the ledger's positions."""
    opening, limits = ledger.positions, whole_cycle(wheel, ledger)
    runs, position_at_run = Runs.none(*opening.shape), opening.copy()
    gone = worked = np.zeros(opening.shape[1])
    for stage in wheel.stages(ledger.turn):
        positions = opening[stage.items]
        if not stage.to_run.opens_cycle:
            positions = ledger.positions_after(gone, stage.items, stage.fixed, demand)
        left = time_left(limits, gone, worked)

        now = ledger.now + gone
        needs = targets.needs(stage.items, positions, now, stage.extra_cover, ledger.hours)
        decision = wheel.policy.decide(needs, stage.to_run, left)
        timing = clock(wheel, stage, decision, left, gone, random)

        runs.put(stage.fixed, timing.runs)
        sold_first = wheel.line.mean_demands[stage.fixed, None] * (timing.runs.starts - gone)
        position_at_run[stage.fixed] = positions[: stage.fixed_count] - sold_first
        elapsed, length = gone + timing.pace * timing.length, worked + timing.length
        gone, worked = gone + timing.pace * timing.worked, worked + timing.worked
    return CycleRecord(ledger.turn, ledger.now, elapsed, length, opening, runs, position_at_run)


def whole_cycle(wheel: Wheel, ledger: Ledger) -> TimeLeft:
    """The line time that a cycle which starts now has. Its limits count open days."""
    days = (wheel.policy.min_cycle, wheel.policy.max_cycle, wheel.nominal_cycle)
    zeros = np.zeros_like(ledger.now)
    return TimeLeft(*(zeros + ledger.hours.line_time_in(each, ledger.now) for each in days))


def time_left(whole: TimeLeft, gone: Array, worked: Array) -> TimeLeft:
    """After `gone` days of line time, in which the line has done `worked` days of work."""
    # Lots that filled the longest cycle exactly must still fit later in it, despite rounding.
    longest = whole.longest - worked * (1 - 1e-8)
    return TimeLeft(whole.shortest - worked, longest, whole.usual - gone)
