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
from ..operate.hours import USUAL_HOURS, UsualHours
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


def accounts(
    line: Line,
    cycles: Sequence[CycleRecord],
    demand: DemandPaths,
    edges: Array,
    hours: UsualHours = USUAL_HOURS,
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
        knots = [(runs.starts, 0 * made), (runs.starts + runs.durations, runs.lots)]
        if runs.pauses.any():
            pause, before = runs.time_of(runs.pause_shares), runs.pause_shares * runs.lots
            knots[1:1] = [(pause, before), (pause + runs.pauses, before)]
        times += [cycle.start + time for time, _ in knots]
        units += [made + part for _, part in knots]
        made = made + runs.lots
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
    hours: UsualHours,
) -> list[Array]:
    """The sums of `Totals` from demand to made, then the closing figures: (paths, periods) each."""
    hold, paths = line.release_days[index], len(opening)
    run_days = hours.day_of(output.times)
    knots = [np.tile(days, (paths, 1)), run_days + hold, *([run_days] if hold else [])]
    times = np.sort(np.hstack(knots).clip(days[0], days[-1]), axis=1, kind="stable")
    at_edges = np.array([row.searchsorted(edges) for row in times])

    sold = demand.of_item(index, times)
    sold -= sold[:, :1].copy()
    made = output.until(hours.line_time(times))
    released = output.until(hours.line_time(times - hold)) if hold else made
    net = opening[:, None] + released - sold
    # Stock that steady demand takes exactly to zero has not run out.
    net[np.abs(net) < 1e-11 * sold[:, -1:]] = 0

    def on_edges(values: Array) -> Array:
        return np.take_along_axis(values, at_edges, axis=1)

    def by_period(pieces: Array) -> Array:
        return np.diff(on_edges(np.pad(pieces.cumsum(axis=1), ((0, 0), (1, 0)))), axis=1)

    spans, before, after = np.diff(times, axis=1), net[:, :-1], net[:, 1:]
    if line.loses_sales[index]:
        lost = np.maximum.accumulate(np.maximum(-net, 0), axis=1)
        before, after, net = before + lost[:, :-1], after + lost[:, :-1], net + lost
    low, high = np.minimum(before, after), np.maximum(before, after)
    out = np.where(high > 0, ratio(-low, high - low).clip(0, 1), 1.0)
    on_shelf = by_period((1 - out) * spans * (high + np.maximum(low, 0))) / 2
    owed, on_hold = np.zeros((2, *on_shelf.shape))
    if line.loses_sales[index]:
        short = np.diff(on_edges(lost), axis=1)
    else:
        short = by_period(out * np.diff(sold, axis=1))
        owed = by_period(-out * spans * (low + np.minimum(high, 0))) / 2
    waiting = made - released
    if hold:
        on_hold = by_period(spans * (waiting[:, :-1] + waiting[:, 1:])) / 2
    return [
        np.diff(on_edges(sold), axis=1),
        short,
        on_shelf,
        on_hold,
        owed,
        np.diff(on_edges(made), axis=1),
        on_edges(net)[:, 1:],
        on_edges(waiting)[:, 1:],
    ]
