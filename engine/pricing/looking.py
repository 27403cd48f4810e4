"""The two looks that each item gets in a cycle, and the cycle's sums.

A moment of the cycle gives time averages without a time step, and a moment of the item's own run
gives the fill rate. Both looks are `release_days` later than the output that they count, since
only then may it ship:

    net stock at t + L  =  opening position + made until t − demand until t + L
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..compiled import Records, compiled
from ..demand.paths import DemandSource
from ..line.line import Line
from ..operate.clock import made_by, time_of
from ..operate.ledger import Books, CycleRecord


class ItemSums(NamedTuple):
    """A weighted sum for each item, over the cycles that count.

    `short_at_run` adds up, over its runs, the target less the position that it was expected to
    have as the run starts. `lost` and `demand` are counted only where it loses sales.
    """

    made: Array
    setups: Array
    short_at_run: Array
    lost: Array
    demand: Array


class CycleSeen(NamedTuple):
    """One cycle. The first three have a row an item and a column a path, and the rest one row.

    Attributes:
        at_a_moment, at_a_unit: Target less net stock, at a moment of the cycle and of the run.
        weighted_lots: Each lot, times its path's weight.
        running, setting_up: The days that runs take on the calendar, and the days of setups.
        lost_cost: The cost of the sales that are lost while its lots are released.
    """

    at_a_moment: Array
    at_a_unit: Array
    weighted_lots: Array
    running: Array
    setting_up: Array
    lost_cost: Array


class _ItemFacts(NamedTuple):
    targets: Array
    setup_days: Array
    lost_sale_costs: Array


def look_at(
    line: Line,
    targets: Array,
    cycle: CycleRecord,
    books: Books,
    demand: DemandSource,
    weights: Array,
    sums: ItemSums,
) -> CycleSeen:
    """The cycle that is on the clock, at usual hours. It is added to the `sums`."""
    moments = np.ascontiguousarray(demand.moments(), float)
    times = np.empty((3, *moments.shape))
    _choose_times(cycle.runs, cycle.elapsed, moments, books.holds, times)
    seen = CycleSeen(
        demand.until(times[0]), demand.until(times[1]), times[2], *np.zeros((3, len(weights)))
    )
    facts = _ItemFacts(*np.array([targets, line.setup_days, line.lost_sale_costs], float))
    _find_deficits(facts.targets, books, cycle.runs, cycle.elapsed, moments, seen)
    _add_up(facts, books, cycle.runs, weights, seen, sums)
    return seen


@compiled
def _choose_times(
    runs: Records, elapsed: Array, moments: Array, holds: Array, times: Array
) -> None:
    """Fill in the days into the cycle of both looks."""
    for item in range(runs.shape[0]):
        for path in range(runs.shape[1]):
            times[0, item, path] = moments[item, path] * elapsed[path] + holds[item]
            times[1, item, path] = time_of(runs[item, path], moments[item, path]) + holds[item]


@compiled
def _find_deficits(
    targets: Array, books: Books, runs: Records, elapsed: Array, moments: Array, seen: CycleSeen
) -> None:
    """Turn the demand until each look into the deficit at it."""
    for item in range(runs.shape[0]):
        for path in range(runs.shape[1]):
            run, moment = runs[item, path], moments[item, path]
            opening, time = targets[item] - books.net[item, path], moment * elapsed[path]
            at_a_moment = opening + seen.at_a_moment[item, path] - made_by(run, time)
            at_a_unit = opening + seen.at_a_unit[item, path] - moment * run.lot
            if books.loses[item]:
                losses = books.losses[item, path]
                lost = max(losses.lost_before_release, losses.peak * (time >= losses.peak_time))
                at_a_moment = min(at_a_moment - lost, targets[item])
                at_a_unit -= losses.lost_before_release
            seen.at_a_moment[item, path], seen.at_a_unit[item, path] = at_a_moment, at_a_unit


@compiled
def _add_up(
    facts: _ItemFacts,
    books: Books,
    runs: Records,
    weights: Array,
    seen: CycleSeen,
    sums: ItemSums,
) -> None:
    for item in range(runs.shape[0]):
        made = setups = short_at_run = all_lost = sold = 0.0
        for path in range(runs.shape[1]):
            run, weight = runs[item, path], weights[path]
            seen.weighted_lots[item, path] = weight * run.lot
            seen.running[path] += run.duration
            seen.setting_up[path] += run.set_up * facts.setup_days[item]
            made += weight * run.lot
            setups += weight * run.set_up
            short_at_run += weight * run.set_up * (facts.targets[item] - run.position)
            if books.loses[item]:
                losses = books.losses[item, path]
                lost = max(losses.peak - losses.lost_before_release, 0.0)
                seen.lost_cost[path] += lost * facts.lost_sale_costs[item]
                all_lost += weight * lost
                sold += weight * losses.sold
        sums.made[item] += made
        sums.setups[item] += setups
        sums.short_at_run[item] += short_at_run
        sums.lost[item] += all_lost
        sums.demand[item] += sold
