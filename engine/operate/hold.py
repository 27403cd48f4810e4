"""The runs whose output is still on hold, for a line that loses sales.

Such a line must know at any moment how much of its output has been released, since that decides
what has been lost. A hold may last for many cycles, so each item on each path has a bookmark at
the cycle whose output is being released.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..demand.paths import Items
from .clock import Runs


class Peak(NamedTuple):
    """The greatest backlog, had all demand waited, while a cycle's lots are released.

    `times` are line time from the start of the cycle, before the hold is added.
    """

    backlogs: Array
    times: Array


class Released(NamedTuple):
    """The state of the hold once all output up to some time has been released.

    Attributes:
        on_hold: Units that were made later.
        peak_backlogs: The greatest backlog that there would have been, had all demand waited.
    """

    on_hold: Array
    peak_backlogs: Array


class _Entry(NamedTuple):
    """One cycle, with a row an item and a column a path. Times are line time since day 0."""

    lots: Array
    starts: Array
    durations: Array
    pauses: Array
    pause_shares: Array
    made_before: Array
    peak_times: Array
    peak_before: Array
    peak_after: Array


class HoldQueue:
    """Cycles are added in order, and kept in a ring until all of their output is released."""

    def __init__(self, items: int, paths: int) -> None:
        self._ring = np.zeros((len(_Entry._fields), 2, items, paths))
        self._places = np.arange(items * paths).reshape(items, paths)
        # The ring starts with a cycle long ago that made nothing.
        self._count, self._bookmarks = 1, np.zeros((items, paths), np.intp)
        self._made, self._peaks = np.zeros((2, items, paths))

    def add(self, start: Array, runs: Runs, peak: Peak) -> None:
        """A cycle that began at the line time `start`."""
        size = self._ring.shape[1]
        if self._count - self._bookmarks.min() >= size:
            # Written twice, a ring has every cycle in its place for a ring of twice the size.
            self._ring, size = np.concatenate([self._ring, self._ring], axis=1), 2 * size
        highest = np.maximum(self._peaks, peak.backlogs)
        self._ring[:, self._count % size] = _Entry(
            runs.lots,
            start + runs.starts,
            runs.durations,
            runs.pauses,
            runs.pause_shares,
            made_before=self._made,
            peak_times=start + peak.times,
            peak_before=self._peaks,
            peak_after=highest,
        )
        self._count, self._made, self._peaks = self._count + 1, self._made + runs.lots, highest

    def forget_until(self, times: Array) -> None:
        """No earlier line times than these will be asked about again."""
        self._bookmarks = self._cycles_at(times, slice(None))

    def released(self, times: Array, items: Items) -> Released:
        """For these `items`, once their output up to these line times has been released."""
        places = self._places_of(self._cycles_at(times, items), items)
        entry = _Entry(*self._ring.reshape(len(self._ring), -1).take(places, axis=1))
        runs = Runs(entry.lots, entry.lots > 0, *entry[1:5])
        on_hold = self._made[items] - entry.made_before - runs.made_by(times)
        is_past_peak = entry.peak_times <= times + 1e-9
        return Released(on_hold, np.where(is_past_peak, entry.peak_after, entry.peak_before))

    def _cycles_at(self, times: Array, items: Items) -> Array:
        """The last cycle in which each item's run has begun by these times."""
        cycles, starts = self._bookmarks[items], _Entry(*self._ring).starts.reshape(-1)
        while True:
            has_begun = starts.take(self._places_of(cycles + 1, items)) <= times + 1e-9
            has_begun &= cycles + 1 < self._count
            if not has_begun.any():
                return cycles
            cycles = cycles + has_begun

    def _places_of(self, cycles: Array, items: Items) -> Array:
        """Where these cycles lie in one flattened field of the ring, whose size is 2, 4, 8..."""
        return (cycles & (self._ring.shape[1] - 1)) * self._places.size + self._places[items]
