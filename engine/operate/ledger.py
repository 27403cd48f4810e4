"""The last phase of a cycle: the books, which carry each item's stock to the next one.

A unit that is made at time t may ship from t + L, where L is the item's `release_days`. Until
then it is on hold. An item's position is its net stock plus what is on hold.

The books count as if all demand waited. An item that loses sales has by any time lost the
greatest backlog that it would have had until then, so that amount is added back. A backlog peaks
as a lot begins to be released, or later if demand outruns output for a while. So each run is
probed for that peak as soon as it is on the clock.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..compiled import Record, Records, compiled, inner, record_type, records, unsigned
from ..demand.paths import DemandSource, PathTable, end_of_step, point_in_cycle, sold_in_cycle
from ..line.line import Line
from .clock import made_by, time_of
from .hold import HoldQueue, held_run, last_begun
from .hours import USUAL_HOURS, Hours, day_of, line_time_of

LOSSES = record_type("lost lost_before_release made sold peak peak_time", counts="bookmark")
"""What the books keep for an item that loses sales, on one path. Quantities are in units.

    lost                  So far.
    lost_before_release   Until the lots of the cycle on the clock begin to be released.
    made                  So far.
    sold                  The demand of the cycle on the clock.
    peak                  The greatest backlog, had all demand waited, while they are released.
    peak_time             When the output that is released at that peak is made, in the cycle.
    bookmark              The cycle in the `HoldQueue` whose output is being released.
"""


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
        runs: Each item's `RUN`.
    """

    turn: int
    start: Array
    elapsed: Array
    length: Array
    opening: Array
    runs: Records


class Books(NamedTuple):
    """A ledger's figures, for the compiled loops.

    Attributes:
        now: The line time on each path.
        net: The positions as they would be if no sale had been lost.
        loses: Whether each item loses sales, and `holds` are the items' days on hold.
        losses: `LOSSES` for each item and path. Empty, like the `queue`, if no item loses sales:
            where demand waits, a hold changes no position, so the books need not follow it.
        knots: Those of the line's `Hours`.
    """

    now: Array
    net: Array
    loses: Array
    holds: Array
    losses: Records
    queue: HoldQueue
    knots: Records


class Ledger:
    """The state of a line between cycles, on every path.

    `positions` are the opening ones, with a row an item and a column a path. All of that stock
    is taken to be free to ship. `turn` is the rota's next, and `day` the day to start on.
    """

    def __init__(
        self,
        line: Line,
        positions: Array,
        hours: Hours = USUAL_HOURS,
        turn: int = 0,
        day: float = 0.0,
    ) -> None:
        self.hours, self.turn = hours, turn
        self._loses_any, self._oldest_bookmark = bool(line.loses_sales.any()), 0
        net, loses = np.array(positions, float, order="C"), np.array(line.loses_sales)
        lost = np.maximum(-net, 0) * loses[:, None] if self._loses_any else np.zeros((0, 0))
        self.books = Books(
            hours.line_time(np.full(net.shape[1], float(day))),
            net,
            loses,
            np.array(line.release_days),
            records(LOSSES, lost.shape, lost=lost, lost_before_release=lost),
            HoldQueue.empty(*lost.shape),
            hours.knots,
        )

    @property
    def now(self) -> Array:
        """The line time on each path."""
        return self.books.now

    @property
    def positions(self) -> Array:
        books = self.books
        return books.net + books.losses["lost"] if self._loses_any else books.net

    def post(self, cycle: CycleRecord, demand: DemandSource) -> None:
        """Close the cycle: add its lots, and take off its demand."""
        books, end, days = self.books, self.now + cycle.elapsed, cycle.elapsed
        if self.hours is not USUAL_HOURS:
            days = self.hours.day_of(end) - self.hours.day_of(self.now)
        net = books.net + cycle.runs["lot"]
        net -= demand.advance(days)
        self.books, self.turn = books._replace(now=end, net=net), self.turn + 1
        if self._loses_any:
            self.books = self.books._replace(queue=books.queue.with_one_more(self._oldest_bookmark))
            self._oldest_bookmark = _post_losses(self.books, cycle.start, cycle.runs)


@inner
def look_up_positions(
    books: Books, path: int, items: Records, stage: Record, gone: float, demand: PathTable
) -> None:
    """Give the due items that have not run yet their positions, `gone` line time into a cycle.

    Sales lost in this cycle are worked out in full for those whose lots the stage settles. For the
    others it is enough that a position cannot be negative.
    """
    now = books.now[path]
    for item in items:
        item.position = books.net[unsigned(item.index), unsigned(path)]
    if stage.first > 0:
        point = point_in_cycle(demand, path, _days_between(books.knots, now, gone))
        for item in items:
            item.position -= sold_in_cycle(demand, item.index, point)
    if len(books.losses) == 0:
        return
    settled = stage.count if stage.first > 0 else 0
    for item in items[:settled]:
        if books.loses[item.index]:
            item.position += _lost_by(books, item.index, path, now + gone, item.position)[0]
    for item in items[settled:]:
        if books.loses[unsigned(item.index)]:
            lost = books.losses[unsigned(item.index), unsigned(path)].lost
            item.position = max(item.position + lost, 0.0)


@inner
def probe(books: Books, path: int, runs: Records, elapsed: float, demand: PathTable) -> None:
    """Find the peaks of a cycle that has just been put on the clock.

    Output may begin to outrun demand at the start of a run, where a repair ends, and where the
    rate of demand changes while the lot is released.
    """
    now, knots = books.now[path], books.knots
    for item in range(len(books.losses)):
        if not books.loses[item]:
            continue
        run, losses, hold = runs[item, path], books.losses[item, path], books.holds[item]
        days = _days_between(knots, now, run.start)
        losses.peak, losses.peak_time = _sold(demand, item, path, days + hold), run.start
        if run.pause > 0:
            time = time_of(run, run.pause_share) + run.pause
            released = _days_between(knots, now, time) + hold
            _try_peak(losses, run, time, _sold(demand, item, path, released))
        end = _days_between(knots, now, run.start + run.duration)
        days = end_of_step(demand, path, days + hold) - hold
        while days < end:
            time = _line_time_between(knots, now, days)
            _try_peak(losses, run, time, _sold(demand, item, path, days + hold))
            days += demand.step
        losses.peak -= books.net[item, path]
        losses.sold = _sold(demand, item, path, _days_between(knots, now, elapsed))


@inner
def _sold(demand: PathTable, item: int, path: int, days: float) -> float:
    return sold_in_cycle(demand, item, point_in_cycle(demand, path, days))


@inner
def _try_peak(losses: Record, run: Record, time: float, sold: float) -> None:
    backlog = sold - made_by(run, time)
    losses.peak_time = time if backlog > losses.peak else losses.peak_time
    losses.peak = max(losses.peak, backlog)


@compiled
def _post_losses(books: Books, starts: Array, runs: Records) -> int:
    """Put on hold the runs of the cycle that began at `starts`, and count the sales lost by its
    end. Returns the oldest bookmark.
    """
    oldest = newest = books.queue.added - 1
    for item in range(len(runs)):
        for path in range(len(starts) * books.loses[item]):
            run, losses = runs[item, path], books.losses[item, path]
            held = held_run(books.queue, newest, item, path)
            held.lot, held.start, held.duration = run.lot, starts[path] + run.start, run.duration
            held.pause, held.pause_share = run.pause, run.pause_share
            held.made_before, held.peak_time = losses.made, starts[path] + losses.peak_time
            held.peak_before = losses.lost_before_release
            held.peak_after = losses.lost_before_release = max(held.peak_before, losses.peak)
            losses.made += run.lot
            now, net = books.now[path], books.net[item, path]
            losses.lost, losses.bookmark = _lost_by(books, item, path, now, net)
            oldest = min(oldest, losses.bookmark)
    return oldest


@inner
def _lost_by(books: Books, item: int, path: int, time: float, net: float) -> tuple[float, int]:
    """The units lost until this line time, at which the books show the position `net`, and the
    cycle whose output is being released then.
    """
    losses = books.losses[item, path]
    # All that was made before this has been released.
    made_until = line_time_of(books.knots, day_of(books.knots, time) - books.holds[item])
    cycle = last_begun(books.queue, losses.bookmark, item, path, made_until)
    held = held_run(books.queue, cycle, item, path)
    on_hold = losses.made - held.made_before - made_by(held, made_until)
    peak = held.peak_after if held.peak_time <= made_until + 1e-9 else held.peak_before
    return max(losses.lost, max(peak, on_hold - net)), cycle


@inner
def _days_between(knots: Records, start: float, line_time: float) -> float:
    """The days in so much line time from `start`."""
    return day_of(knots, start + line_time) - day_of(knots, start) if len(knots) else line_time


@inner
def _line_time_between(knots: Records, start: float, days: float) -> float:
    """The line time in so many days from the line time `start`."""
    return line_time_of(knots, day_of(knots, start) + days) - start if len(knots) else days
