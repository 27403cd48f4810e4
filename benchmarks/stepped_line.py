"""A plain simulation of an `idle` line in small time steps. It shares no code with the engine.

It follows the rule as the manual states it, one item and one tick at a time, and counts every
unit. Numba makes it fast enough for the accuracy study.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

Floats = NDArray[Any]


class Facts(NamedTuple):
    """Arrays have a value an item. Times are in days."""

    means: Floats
    rates: Floats
    setups: Floats
    min_lots: Floats
    multiples: Floats
    holds: Floats
    loses: Floats
    intervals: Floats
    phases: Floats
    availability: float
    repair: float
    shortest: float
    longest: float
    usual: float
    at_changeover: bool


class Counts(NamedTuple):
    """For each item, means a day. `net_stocks` are samples, with a row a moment."""

    on_hand: Floats
    owed: Floats
    demand: Floats
    short: Floats
    setups: Floats
    net_stocks: Floats


def facts_of(wheel: Any) -> Facts:
    """From the items' own fields. Only the rota and the limits in days are taken from the wheel."""
    line = wheel.line

    def column(name: str) -> Floats:
        return np.array([getattr(item, name) or 0 for item in line.items], float)

    return Facts(
        column("mean_demand"),
        column("production_rate"),
        column("setup_hours") / line.hours_per_day,
        column("min_lot"),
        column("lot_multiple"),
        column("release_days"),
        column("lost_sale_cost") > 0,
        column("interval"),
        np.array(wheel.phases, float),
        float(line.availability),
        line.repair_hours / line.hours_per_day,
        wheel.policy.min_cycle,
        wheel.policy.max_cycle,
        wheel.nominal_cycle,
        line.lots_fixed == "changeover",
    )


@njit
def _work(facts: Facts, lacking: Floats, first: int, horizon: float, lots: Floats) -> float:
    """Fills in the lots of the items from `first` on, and returns the days that they take."""
    work = 0.0
    for i in range(first, len(lots)):
        lot = lacking[i] + facts.means[i] * horizon
        lots[i] = 0.0
        if lot > 1e-7:
            lot = max(lot, facts.min_lots[i])
            if facts.multiples[i] > 0:
                lot = math.ceil(lot / facts.multiples[i] - 1e-6) * facts.multiples[i]
            lots[i] = lot
            work += facts.setups[i] + lot / (facts.availability * facts.rates[i])
    return work


@njit
def plan_lots(facts: Facts, lacking: Floats, first: int, gone: float, lots: Floats) -> float:
    """Fills in the lots for these targets less positions, and returns the cycle's time left."""
    length, longest = max(facts.shortest - gone, 0.0), max(facts.longest - gone, 0.0)
    while length <= longest:
        work = _work(facts, lacking, first, length, lots)
        if work <= length + 1e-9:
            return length
        if length == longest:
            break
        length = min(work, longest)
    low, high = longest - 1.0, longest
    while _work(facts, lacking, first, low, lots) > longest:
        low, high = low - 2 * (high - low), low
    for _ in range(32):
        middle = (low + high) / 2
        if _work(facts, lacking, first, middle, lots) > longest:
            high = middle
        else:
            low = middle
    _work(facts, lacking, first, low, lots)
    return longest


@njit
def _lacking(facts: Facts, targets: Floats, positions: Floats, turn: int) -> Floats:
    """Target less position, with the cover for skipped cycles; hugely negative if not due."""
    lacking = targets - positions + facts.means * (facts.intervals - 1) * facts.usual
    for i in range(len(targets)):
        if turn % facts.intervals[i] != facts.phases[i]:
            lacking[i] = -1e300
    return lacking


@njit
def _run(
    facts: Facts, targets: Floats, opening: Floats, demand: Floats, tick: float, warm_up: int
) -> tuple[Floats, Floats]:
    np.random.seed(1)  # noqa: NPY002
    ticks, count = demand.shape
    net, on_hold, lots = opening.copy(), np.zeros(count), np.zeros(count)
    delays = np.array([round(days / tick) for days in facts.holds])
    in_hold, sums = np.zeros((delays.max() + 1, count)), np.zeros((5, count))
    samples = np.zeros(((ticks - warm_up) // 5 + 1, count))
    has_breakdowns = facts.availability < 1 and facts.repair > 0
    uptime = facts.repair * facts.availability / max(1 - facts.availability, 1e-12)
    # What the line is doing: waiting out `standing` days, then making `to_make` of item `item`.
    turn, item, started, length = -1, count, 0.0, 0.0
    standing, to_make, until_breakdown = 0.0, 0.0, uptime
    for now in range(ticks):
        made, left = in_hold[now % len(in_hold)], tick
        made[:] = 0
        while left > 1e-12:
            if standing > 0:
                used = min(standing, left)
                standing, left = standing - used, left - used
            elif to_make > 1e-9:
                rate = float(facts.rates[item]) * (1 if has_breakdowns else facts.availability)
                used = min(to_make / rate, left, until_breakdown if has_breakdowns else left)
                made[item] += used * rate
                to_make, left = to_make - used * rate, left - used
                until_breakdown -= used
                if has_breakdowns and until_breakdown <= 1e-12:
                    standing = np.random.exponential(facts.repair)  # noqa: NPY002
                    until_breakdown = np.random.exponential(uptime)  # noqa: NPY002
            else:
                time, item = (now + 1) * tick - left, item + 1
                if item == count:
                    standing = started + length - time
                    continue
                if item > count:
                    turn, item, started = turn + 1, 0, time
                is_due = turn % facts.intervals[item] == facts.phases[item]
                if item == 0 or (facts.at_changeover and is_due):
                    stock = net - demand[now] * (1 - left / tick)
                    positions = np.where(facts.loses, np.maximum(stock, 0), stock) + on_hold + made
                    lacking, gone = _lacking(facts, targets, positions, turn), time - started
                    length = gone + plan_lots(facts, lacking, item, gone, lots)
                if lots[item] > 0:
                    standing, to_make = float(facts.setups[item]), float(lots[item])
                    sums[4, item] += now >= warm_up
        for i in range(count):
            released = in_hold[(now - delays[i]) % len(in_hold), i]
            on_hold[i] += made[i] - released
            # Output and demand are both spread over the tick, so half of the output comes first.
            there = net[i] + (released if facts.loses[i] or net[i] > 0 else released / 2)
            short = max(demand[now, i] - max(there, 0.0), 0.0)
            net[i] += released - demand[now, i] + (short if facts.loses[i] else 0.0)
            if now >= warm_up:
                sums[0, i] += (max(net[i], 0.0) + on_hold[i]) * tick
                sums[1, i] += max(-net[i], 0.0) * tick
                sums[2, i] += demand[now, i]
                sums[3, i] += short
        if now >= warm_up and (now - warm_up) % 5 == 0:
            samples[(now - warm_up) // 5] = net
    return sums / ((ticks - warm_up) * tick), samples[:-1]


def run(
    facts: Facts,
    targets: Floats,
    demand: Floats,
    tick: float,
    warm_up: int = 0,
    opening: Floats | None = None,
) -> Counts:
    """`demand` has a row a tick. The first `warm_up` ticks do not count."""
    targets = np.asarray(targets, float)
    opening = np.where(facts.loses, np.maximum(targets, 0), targets) if opening is None else opening
    (on_hand, owed, asked, short, setups), net = _run(
        facts, targets, opening, demand, tick, warm_up
    )
    return Counts(on_hand, owed, asked, short, setups, net)


def gamma_demand(line: Any, tick: float, ticks: int, random: np.random.Generator) -> Floats:
    """Independent ticks of the line's demand, with a row a tick."""
    means, vtmrs = np.array([(item.mean_demand, item.vtmr) for item in line.items]).T
    shapes = (means * tick / vtmrs).astype(np.float32)
    return random.standard_gamma(shapes, (ticks, len(means)), np.float32) * vtmrs.astype(np.float32)


def item_costs(line: Any, counts: Counts) -> Floats:
    """A day: holding, backorders, lost sales and setups."""
    return np.array(
        [
            item.holding_cost * counts.on_hand[i]
            + (item.backorder_cost or 0) * counts.owed[i]
            + (item.lost_sale_cost or 0) * counts.short[i]
            + item.setup_cost * counts.setups[i]
            for i, item in enumerate(line.items)
        ]
    )
