"""Which items run in which cycle, for wheels in which some run every 2nd, 4th or 8th cycle."""

import numpy as np

from ..arrays import Array, frozen
from .line import Line


def levelled_phases(line: Line, cycle_days: float) -> Array:
    """Each item's first cycle. One without a stated phase goes where the load is lightest."""
    work = line.setup_days + line.busy_shares * line.intervals * cycle_days
    return frozen(level(work, line.intervals, line.column("phase")), int)


def level(work: Array, intervals: Array, stated: Array) -> Array:
    """Phases for runs that take `work`: the `stated` ones, and where that is NaN, longest first.

    >>> level(np.array([3.0, 2.0, 1.0]), np.array([2, 2, 2]), np.full(3, np.nan))
    array([0, 1, 1])
    """
    phases = np.where(intervals == 1, 0, stated)
    busy, free = np.zeros(intervals.max()), np.isnan(phases)
    for index in np.lexsort((-work, free)):
        interval = intervals[index]
        if free[index]:
            phases[index] = busy.reshape(-1, interval).max(axis=0).argmin()
        busy[int(phases[index]) :: interval] += work[index]
    return phases.astype(int)


def cycles_to_wait(line: Line, phases: Array) -> Array:
    """For each cycle of the rota (rows) and item, the cycles until it runs; 0 where it is due."""
    turns = np.arange(line.intervals.max())[:, None]
    return frozen((phases - turns) % line.intervals, int)
