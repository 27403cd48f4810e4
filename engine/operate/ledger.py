"""The last phase of a cycle: the books, which carry each item's stock to the next one.

A unit that is made at time t may ship from t + L, where L is the item's `release_days`. Until
then it is on hold. An item's position is its net stock plus what is on hold.

The books count as if all demand waited. An item that loses sales has by any time lost the
greatest backlog that it would have had until then, so that amount is added back. A backlog peaks
as a lot begins to be released, or later if demand outruns output for a while. So each run is
probed for that peak as soon as it is on the clock.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..demand.paths import EVERY_ITEM, DemandPaths, DemandSource, Items
from ..line.line import Line
from .clock import Runs
from .hold import HoldQueue, Peak
from .hours import USUAL_HOURS, UsualHours


@dataclass(frozen=True, eq=False)
class CycleRecord:
    """One cycle on every path. Item arrays have a row an item and a column a path, in units.

    Attributes:
        turn: The number of cycles before it.
        start: The line time at which it starts.
        elapsed: The line time until the next one starts.
        length: The days of work and pause that the limits bound. Only overtime or short time
            makes this differ from `elapsed`.
        opening: Each item's position at its start.
        runs: Its lots, and when they are made.
        position_at_run: The position that each item was expected to have as its run starts, when
            its lot was fixed.
    """

    turn: int
    start: Array
    elapsed: Array
    length: Array
    opening: Array
    runs: Runs
    position_at_run: Array


class Ledger:
    """The state of a line between cycles, on every path.

    `positions` are the opening ones, with a row an item and a column a path. All of that stock
    is taken to be free to ship. `turn` is the rota's next, and `day` the day to start on.

    Attributes:
        now: The line time on each path.
        net: The positions as they would be if no sale had been lost.
        lost: The units lost so far; always 0 for an item whose demand waits.
        peak: That of the cycle which is on the clock, where the line loses sales.
        lost_before_release: The units lost until that cycle's lots begin to be released.
    """

    def __init__(
        self,
        line: Line,
        positions: Array,
        hours: UsualHours = USUAL_HOURS,
        turn: int = 0,
        day: float = 0.0,
    ) -> None:
        self.hours, self.turn = hours, turn
        self.now = hours.line_time(np.full(positions.shape[1], float(day)))
        self.net = np.array(positions, float)
        self.lost = self.lost_before_release = np.zeros((len(positions), 1))
        self.peak: Peak | None = None
        # Where demand waits, a hold changes no position, so the books need not follow it.
        self._loses = line.loses_sales[:, None]
        self._holds = line.release_days[:, None] * self._loses
        self._loses_any = bool(self._loses.any())
        if self._loses_any:
            self._hold_queue = HoldQueue(*self.net.shape)
            self.lost = self.lost_before_release = np.maximum(-self.net, 0) * self._loses

    @property
    def positions(self) -> Array:
        return self.net + self.lost if self._loses_any else self.net

    def positions_after(
        self, gone: Array, items: Items, first: Items, demand: DemandSource
    ) -> Array:
        """The positions of `items` that have not run yet, `gone` days of line time into a cycle.

        Sales lost in this cycle are worked out in full for the `first` of them, whose lots are
        about to be fixed. For the others it is enough that a position cannot be negative.
        """
        net = self.net[items] - demand.until(self._days_until(gone), items)
        if not self._loses_any:
            return net
        positions = net + self.lost[items]
        np.maximum(positions, np.where(self._loses[items], 0, -np.inf), out=positions)
        count = len(self._loses[first])
        positions[:count] = net[:count] + self._lost_by(self.now + gone, net[:count], first)
        return positions

    def probe(self, cycle: CycleRecord, demand: DemandSource) -> None:
        """Find the `peak` of a cycle that has just been put on the clock."""
        if not self._loses_any:
            return
        runs, when = cycle.runs, cycle.runs.starts.copy()
        highest = demand.until(self._days_until(when) + self._holds).astype(float, copy=False)
        for days, items in self._turning_points(runs, demand):
            times = self._line_time_until(days)
            backlogs = demand.until(days + self._holds[items], items) - runs.made_by(times, items)
            when[items] = np.where(backlogs > highest[items], times, when[items])
            highest[items] = np.maximum(highest[items], backlogs)
        self.peak = Peak((highest - self.net) * self._loses, when)

    def post(self, cycle: CycleRecord, demand: DemandSource) -> None:
        """Close the cycle: add its lots, and take off its demand."""
        sold = demand.advance(self._days_until(cycle.elapsed))
        self.net = self.net + cycle.runs.lots
        self.net -= sold
        self.now, self.turn = self.now + cycle.elapsed, self.turn + 1
        if self.peak is not None:
            self.lost_before_release = np.maximum(self.lost_before_release, self.peak.backlogs)
            self._hold_queue.add(cycle.start, cycle.runs, self.peak)
            self._hold_queue.forget_until(self._released_until(self.now, EVERY_ITEM))
            self.lost = self._lost_by(self.now, self.net, EVERY_ITEM)

    def _turning_points(self, runs: Runs, demand: DemandSource) -> Iterator[tuple[Array, Items]]:
        """The days into the cycle at which output may begin to outrun demand, and for which
        items: where a repair ends, and where the rate of demand changes while a lot is released.
        """
        if runs.pauses.any():
            yield self._days_until(runs.time_of(runs.pause_shares) + runs.pauses), EVERY_ITEM
        if not isinstance(demand, DemandPaths):
            return
        items = np.flatnonzero(self._loses)
        holds, starts = self._holds[items], runs.starts[items]
        ends = self._days_until(starts + runs.durations[items])
        days = demand.end_of_step(self._days_until(starts) + holds) - holds
        while (running := (days < ends).any(axis=1)).any():
            items, ends, days = items[running], ends[running], days[running]
            yield np.minimum(days, ends), items
            days += demand.step

    def _days_until(self, line_time: Array) -> Array:
        """Days from the start of the cycle until this line time into it."""
        if self.hours is USUAL_HOURS:
            return line_time
        return self.hours.day_of(self.now + line_time) - self.hours.day_of(self.now)

    def _line_time_until(self, days: Array) -> Array:
        """Line time from the start of the cycle until so many days into it."""
        if self.hours is USUAL_HOURS:
            return days
        return self.hours.line_time(self.hours.day_of(self.now) + days) - self.now

    def _released_until(self, time: Array, items: Items) -> Array:
        """The line time before which all output has been released by this one."""
        return self.hours.line_time(self.hours.day_of(time) - self._holds[items])

    def _lost_by(self, time: Array, net: Array, items: Items) -> Array:
        """Units lost until this line time, at which the books show the positions `net`."""
        released = self._hold_queue.released(self._released_until(time, items), items)
        backlog = (released.on_hold - net) * self._loses[items]
        return np.maximum(self.lost[items], np.maximum(released.peak_backlogs, backlog))
