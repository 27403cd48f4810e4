"""The runs whose output is still on hold, for a line that loses sales.

Such a line must know at any moment how much of its output has been released, since that decides
what has been lost. A hold may last for many cycles, so each item on each path has a bookmark at
the cycle whose output is being released.
"""

from typing import NamedTuple

import numpy as np

from ..compiled import Record, Records, inner, record_type, records

HELD_RUN = record_type(
    "start lot duration pause pause_share made_before peak_time peak_before peak_after"
)
"""A `RUN` whose times are line time since day 0.

    made_before               The units of all earlier runs.
    peak_before, peak_after   The greatest backlog so far, had all demand waited, until and from
                              the moment when the output of `peak_time` is released.
"""


class HoldQueue(NamedTuple):
    """Cycles are added in order, and kept in a ring until all of their output is released.

    Attributes:
        ring: `HELD_RUN`s of shape (2, 4 or 8... cycles, items, paths).
        added: How many cycles there have been. The first was long ago, and made nothing.
    """

    ring: Records
    added: int

    @classmethod
    def empty(cls, items: int, paths: int) -> "HoldQueue":
        return cls(records(HELD_RUN, (2, items, paths)), 1)

    def with_one_more(self, oldest: int) -> "HoldQueue":
        """With a place for another cycle. The `oldest` bookmark must stay in the ring."""
        ring = self.ring
        if self.added - oldest >= len(ring):
            # Written twice, a ring has every cycle in its place for a ring of twice the size.
            ring = np.concatenate([ring.view(float)] * 2).view(HELD_RUN, np.recarray)
        return HoldQueue(ring, self.added + 1)


@inner
def held_run(queue: HoldQueue, cycle: int, item: int, path: int) -> Record:
    return queue.ring[cycle & (len(queue.ring) - 1), item, path]


@inner
def last_begun(queue: HoldQueue, bookmark: int, item: int, path: int, time: float) -> int:
    """The last cycle, from the bookmark on, in which the item's run has begun by this line time."""
    while bookmark + 1 < queue.added:
        if held_run(queue, bookmark + 1, item, path).start > time + 1e-9:
            break
        bookmark += 1
    return bookmark
