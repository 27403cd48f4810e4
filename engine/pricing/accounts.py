"""The exact totals of cycles that were run to given targets, by period and path.

Demand is spread evenly over each step of its path, and output over each run. So net stock is a
straight line between knots, and stock, backorders and the demand that found no stock are its
exact integrals.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Array, ratio
from ..demand.paths import DemandPaths
from ..line.line import Line
from ..operate.clock import time_of
from ..operate.hours import USUAL_HOURS, Hours
from ..operate.ledger import CycleRecord
from .totals import Totals


@dataclass(frozen=True, eq=False)
class Accounts:
    """`totals` end in the axes (periods, paths). The others have shape (items, periods, paths).

    Attributes:
        closing_net_stocks: Stock that may ship, less backorders, at the end of each period.
        closing_on_hold: Stock on hold then.
    """

    totals: Totals
    closing_net_stocks: Array
    closing_on_hold: Array

    @property
    def closing_positions(self) -> Array:
        """The opening position, plus what was made, less demand, plus the sales that were lost."""
        return self.closing_net_stocks + self.closing_on_hold

    @property
    def closing_stocks(self) -> Array:
        """Stock on hand: what is on hold counts, and backorders do not."""
        return np.maximum(self.closing_net_stocks, 0) + self.closing_on_hold


class _Output(NamedTuple):
    """One item's output so far, as knots with a row a path: their line times, and the units."""

    times: Array
    units: Array

    def until(self, times: Array) -> Array:
        """For these line times, a row a path."""
        first, last = self.times[:, :1], self.times[:, -1:]
        # The paths are laid end to end, so that one interpolation serves them all.
        offsets = np.arange(len(times))[:, None] * (last.max() - first.min() + 1)
        inside = np.minimum(np.maximum(times, first), last) + offsets
        return np.interp(inside, (self.times + offsets).ravel(), self.units.ravel())


class _Knots(NamedTuple):
    """The days between which one item's stock is a straight line, with a row a path.

    With the rows laid end to end, a *piece* runs from each knot to the next. `spans` are their
    lengths, 0 from one path to the next. `at_marks` are the places there of some chosen days.
    """

    times: Array
    spans: Array
    at_marks: Array

    @classmethod
    def of(cls, shared: Array, own: Array, marks: Array) -> "_Knots":
        """From the days that all paths share, with the `marks` among them, and each one's own."""
        own, rows = own.clip(shared[0], shared[-1]), np.arange(len(own))[:, None]
        times = np.hstack([np.broadcast_to(shared, (len(own), len(shared))), own])
        times.sort(axis=1)
        columns = len(marks) + 1
        next_marks = marks.searchsorted(own, side="right") + rows * columns
        counts = np.bincount(next_marks.ravel(), minlength=len(own) * columns).reshape(-1, columns)
        at_marks = shared.searchsorted(marks) + counts[:, :-1].cumsum(axis=1)
        spans = np.diff(times.ravel(), append=-np.inf)
        return cls(times, np.maximum(spans, 0, out=spans), at_marks + rows * times.shape[1])

    def areas(self, before: Array, after: Array) -> Array:
        """The area from the first mark to each, under pieces with these heights at their ends."""
        pieces = self.spans.copy()
        pieces[:-1] *= before + after
        sums = np.add.reduceat(pieces, self.at_marks.ravel()).reshape(self.at_marks.shape)
        return np.pad(sums[:, :-1].cumsum(axis=1) / 2, ((0, 0), (1, 0)))


def accounts(
    line: Line,
    cycles: Sequence[CycleRecord],
    demand: DemandPaths,
    edges: Array,
    hours: Hours = USUAL_HOURS,
) -> Accounts:
    """The periods between `edges`, in days, of consecutive `cycles` that ran on this `demand`.

    The first edge must not be before the first cycle, which all paths start on the same day.
    """
    edges = np.asarray(edges, float)
    first_day = float(hours.day_of(cycles[0].start)[0])
    steps = demand.step * np.arange(np.ceil(first_day / demand.step), edges[-1] / demand.step)
    days = np.union1d(steps, [first_day, *edges])
    times, units = _output_knots(cycles)
    by_item = [
        _item_accounts(
            line,
            index,
            cycles[0].opening[index],
            _Output(times[index], units[index]),
            demand,
            days,
            edges,
            hours,
        )
        for index in range(len(line.items))
    ]
    *sums, net_stocks, on_hold = np.array(by_item).transpose(1, 0, 3, 2)
    shares = _shares_in_periods(cycles, hours.line_time(edges))
    set_up = np.array([cycle.runs.set_up for cycle in cycles])
    setups = np.matmul(set_up.transpose(2, 1, 0), shares.transpose(2, 0, 1)).transpose(1, 2, 0)
    overtime = np.array([np.maximum(cycle.length - cycle.elapsed, 0) for cycle in cycles])
    spans = np.diff(edges)[:, None] * np.ones(demand.paths)
    totals = Totals(spans, (shares * overtime[:, None]).sum(axis=0), *sums, setups=setups)  # type: ignore[misc]
    return Accounts(totals, net_stocks, on_hold)


def _output_knots(cycles: Sequence[CycleRecord]) -> tuple[Array, Array]:
    """Times and units of shape (items, paths, knots): each run's start, pause and end."""
    times, units, made = [], [], np.zeros_like(cycles[0].opening)
    for cycle in cycles:
        runs = cycle.runs
        knots = [(runs.start, 0 * made), (runs.start + runs.duration, runs.lot)]
        if runs.pause.any():
            pause, before = time_of(runs, runs.pause_share), runs.pause_share * runs.lot
            knots[1:1] = [(pause, before), (pause + runs.pause, before)]
        times += [cycle.start + time for time, _ in knots]
        units += [made + part for _, part in knots]
        made = made + runs.lot
    return np.maximum.accumulate(np.stack(times, -1), axis=-1), np.stack(units, -1)


def _shares_in_periods(cycles: Sequence[CycleRecord], edges: Array) -> Array:
    """Shape (cycles, periods, paths). A cycle's setups and overtime are spread over it."""
    starts = np.array([cycle.start for cycle in cycles])[:, None]
    lengths = np.array([cycle.elapsed for cycle in cycles])[:, None]
    return np.diff(((edges[:, None] - starts) / lengths).clip(0, 1), axis=1)


def _item_accounts(
    line: Line,
    index: int,
    opening: Array,
    output: _Output,
    demand: DemandPaths,
    days: Array,
    edges: Array,
    hours: Hours,
) -> list[Array]:
    """The sums of `Totals` from demand to made, then the closing figures: (paths, periods) each."""
    hold = line.release_days[index]
    # What has been made by some time is what has been released one hold later.
    marks = np.union1d(edges, edges + hold)
    at_edges, after_hold = marks.searchsorted(edges), marks.searchsorted(edges + hold)
    knots = _Knots.of(np.union1d(days, marks), hours.day_of(output.times) + hold, marks)
    on_edges = knots.at_marks[:, at_edges]

    sold = demand.of_item(index, knots.times)
    sold -= sold[:, :1].copy()
    released = output.until(hours.line_time(knots.times - hold))
    net = released - sold
    net += opening[:, None]
    # Stock that steady demand takes exactly to zero has not run out.
    net[np.abs(net) < 1e-11 * sold[:, -1:]] = 0
    after = net.ravel()[1:]
    if line.loses_sales[index]:
        lost = np.maximum.accumulate(np.maximum(-net, 0), axis=1)
        after, net = after + lost.ravel()[:-1], net + lost
    before = net.ravel()[:-1]
    short, owed = _below_zero(before, after, knots, sold.ravel(), on_edges)
    on_shelf = np.diff(knots.areas(before, after)[:, at_edges]) + owed
    if line.loses_sales[index]:
        short, owed = np.diff(lost.take(on_edges)), 0 * owed
    made, on_hold = released.take(knots.at_marks[:, after_hold]), 0 * owed
    if hold:
        areas = knots.areas(released.ravel()[:-1], released.ravel()[1:])
        on_hold = np.diff(areas[:, after_hold] - areas[:, at_edges])
    return [
        np.diff(sold.take(on_edges)),
        short,
        np.maximum(on_shelf, 0),
        np.maximum(on_hold, 0),
        owed,
        np.diff(made),
        net.take(on_edges[:, 1:]),
        (made - released.take(on_edges))[:, 1:],
    ]


def _below_zero(
    before: Array, after: Array, knots: _Knots, sold: Array, on_edges: Array
) -> tuple[Array, Array]:
    """By path and period: the demand that comes while net stock is out, and the area below 0."""
    (pieces,) = ((before <= 0) | (after < 0)).nonzero()
    ends = before[pieces], after[pieces]
    low, high = np.minimum(*ends), np.maximum(*ends)
    out = np.where(high > 0, ratio(-low, high - low), 1.0)
    periods = on_edges.ravel().searchsorted(pieces, side="right")

    def by_period(values: Array) -> Array:
        sums = np.bincount(periods, values, on_edges.size + 1).astype(float)
        return sums[1:].reshape(on_edges.shape)[:, :-1]

    areas = -out * knots.spans[pieces] * (low + np.minimum(high, 0)) / 2
    return by_period(out * (sold[pieces + 1] - sold[pieces])), by_period(areas)
