"""Which items run in which cycle, for wheels in which some run every 2nd, 4th or 8th cycle."""

import numpy as np

from .arrays import Array, frozen
from .line import Line


def levelled_phases(line: Line, cycle_days: float) -> Array:
    """Each item's first cycle. One without a stated phase goes where the load is lightest."""
    intervals, phases = line.intervals, line.column("phase").copy()
    phases[intervals == 1] = 0
    work = line.setup_days + line.loads * intervals * cycle_days
    busy = np.zeros(intervals.max())
    stated = ~np.isnan(phases)
    for index in np.lexsort((-work, ~stated)):
        interval = intervals[index]
        if not stated[index]:
            phases[index] = busy.reshape(-1, interval).max(axis=0).argmin()
        busy[int(phases[index]) :: interval] += work[index]
    return frozen(phases, int)


def cycles_to_wait(line: Line, phases: Array) -> Array:
    """For each cycle of the rota (rows) and item, the cycles until it runs; 0 where it is due."""
    turns = np.arange(line.intervals.max())[:, None]
    return frozen((phases - turns) % line.intervals, int)
