"""The cycle in which every item that is due makes its mean lot."""

import numpy as np

from ..arrays import Array
from .rest_of_cycle import RestOfCycle
from .wheel import Wheel


def usual_run_starts(wheel: Wheel) -> Array:
    """τᵢ: days from the start of a cycle in which each item runs, until its run starts."""
    line, days = wheel.line, wheel.nominal_cycle
    lots, starts = line.mean_demands * line.intervals * days, np.zeros(len(line.items))
    # An item that is due in several turns gets the start in the first of them.
    for turn in reversed(range(wheel.turns)):
        cycle, due = RestOfCycle(wheel, turn), wheel.due(turn)
        runs, _ = cycle.on_the_clock(cycle.with_lots(lots[due], days))
        starts[due] = runs.start[due]
    return starts
