"""An exact replay of real demand through a wheel whose targets change from time to time.

Demand is spread evenly over each period, and output evenly over each run, so net stock is
piecewise linear. Stock, backorders and the demand that found no stock are its exact integrals.
A new rule takes effect with the first cycle that starts on or after its day. Stock carries over.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...arrays import Array, ratio
from ...operate.wheel import Wheel

_TRACE = 1e-9
"""The share of the line that an item with no expected demand is given, so that it has a lot."""


class Rule(NamedTuple):
    """From line day `start` on, run this wheel to these targets."""

    start: float
    wheel: Wheel
    targets: Array


@dataclass(frozen=True, eq=False)
class Replay:
    """Totals for the span of each rule (rows) and each item (columns).

    `demand` and `short` are units: all, and those not met from stock. `held` and `owed` are
    unit-days. `setups` are counts. `days` and `overtime` (days of line time) are the line's.
    """

    days: Array
    demand: Array
    short: Array
    held: Array
    owed: Array
    setups: Array
    overtime: Array


def replay(rules: Sequence[Rule], edges: Array, quantities: Array) -> Replay:
    """Start on target at the first rule, and run until the last of `edges`.

    `quantities` has a row for each period between `edges` (line days), and a column an item.
    """
    bounds = np.array([*(rule.start for rule in rules), edges[-1]])
    sold = np.pad(quantities.cumsum(axis=0), ((1, 0), (0, 0)))
    first = rules[0]
    opening = first.targets - first.wheel.on_target() * first.wheel.line.mean_demands
    supply = opening + _until(bounds[0], edges, sold)
    received = supply.copy()
    clock, turn, runs = bounds[0], 0, []
    setups, overtime = np.zeros((len(rules), len(opening))), np.zeros(len(rules))
    for number, rule in enumerate(rules):
        wheel = _with_every_item(rule.wheel)
        means = wheel.line.mean_demands
        while clock < bounds[number + 1] - 1e-9:
            deficits = (rule.targets - received + _until(clock, edges, sold)) / means
            cycle, lots, starts, durations = wheel.schedule(deficits[:, None], turn)
            made, elapsed = lots[:, 0] * means, float(cycle.elapsed[0])
            runs.append((clock + starts[:, 0], clock + (starts + durations)[:, 0], made))
            shares = np.diff(bounds.clip(clock, clock + elapsed)) / elapsed
            setups += shares[:, None] * (wheel.waits[turn % wheel.turns] == 0)
            overtime += shares * max(float(cycle.length[0]) - elapsed, 0)
            received += made
            clock, turn = clock + elapsed, turn + 1
    by_item = np.array(runs).transpose(2, 1, 0)
    totals = [
        _item_totals(bounds, edges, sold[:, index], supply[index], *by_item[index])
        for index in range(len(opening))
    ]
    demand, short, held, owed = np.array(totals).transpose(1, 2, 0)
    return Replay(np.diff(bounds), demand, short, held, owed, setups, overtime)


def _until(day: float, edges: Array, sold: Array) -> Array:
    """Each item's demand up to this day."""
    period = min(int(edges.searchsorted(day, side="right")), len(edges) - 1) - 1
    share = (day - edges[period]) / (edges[period + 1] - edges[period])
    return sold[period] + share * (sold[period + 1] - sold[period])


def _with_every_item(wheel: Wheel) -> Wheel:
    """Lots are in days of supply, which an item with no expected demand does not have."""
    items = tuple(
        item if load >= _TRACE else replace(item, mean_demand=_TRACE * item.production_rate)
        for item, load in zip(wheel.line.items, wheel.line.loads, strict=True)
    )
    return replace(wheel, line=replace(wheel.line, items=items))


def _item_totals(
    bounds: Array, edges: Array, sold: Array, supply: float, starts: Array, ends: Array, lots: Array
) -> Array:
    """Demand, demand not met from stock, and unit-days held and owed, between the bounds."""
    knots = np.maximum.accumulate(np.column_stack([starts, ends]).ravel())
    made = np.column_stack([lots.cumsum() - lots, lots.cumsum()]).ravel()
    times = np.unique(np.concatenate([bounds, edges, knots]).clip(bounds[0], bounds[-1]))
    demand = np.interp(times, edges, sold)
    net = supply + np.interp(times, knots, made) - demand
    # Stock that steady demand takes exactly to zero has not run out.
    net[np.abs(net) < 1e-12 * sold[-1]] = 0
    low, high = np.minimum(net[:-1], net[1:]), np.maximum(net[:-1], net[1:])
    out = np.where(high > 0, ratio(-low, high - low).clip(0, 1), 1.0)
    spans, taken = np.diff(times), np.diff(demand)
    owed = -out * spans * (low + np.minimum(high, 0)) / 2
    held = (1 - out) * spans * (high + np.maximum(low, 0)) / 2
    pieces = np.array([taken, out * taken, held, owed])
    return np.add.reduceat(pieces, times.searchsorted(bounds[:-1]), axis=1)
