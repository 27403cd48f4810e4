"""The search for the targets of items that lose sales.

A lost sale is never made up, so what such an item goes through depends on its target, and one run
no longer prices them all. The search starts from the quantile that backorders would give. It runs
the line a step below and a step above, on the same luck, and moves each item to the best point
of its own curve through the three runs. It goes on while points well outside them promise a saving.
An item is not made at all if losing all of its sales costs less than that. Last, where items are in
each other's way, `shared_hours.py` moves them together.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import Array, ratio
from ..operate.wheel import Wheel
from .experience import Experience
from .shared_hours import is_often_full, settled_together
from .totals import Totals, price

Runner = Callable[[Array, bool], Experience]
"""Runs the line to these targets, roughly or in full."""

_MOST_ROUNDS, _ROUNDS_TO_GET_NEAR = 8, 2
_STEPS = np.linspace(-2.5, 2.5, 101)
"""Where a curve is searched, in steps from the middle run."""
_FEWEST_LOST = 1e-7
"""A share of demand. It keeps the logarithm finite where a run loses nothing."""
_GOAL_TOLERANCE = 5e-4
_TRUSTED_STEPS = 1.5
_LEAST_SAVING = 0.003
"""Of the line's cost. Another round is run for moves that promise more beyond the trusted steps."""


class _Ladder(NamedTuple):
    """Three runs: at the `middle` targets, and one of each item's `steps` below and above."""

    middle: Array
    steps: Array
    totals: Totals

    def log_lost_shares(self) -> Array:
        """At each of `_STEPS`. Lost sales fall about exponentially as a target rises."""
        shares = ratio(self.totals.short, self.totals.demand, otherwise=0.0)
        return _through(np.log(shares + _FEWEST_LOST))


def search_targets(wheel: Wheel, run: Runner, goals: Array, quick: bool = False) -> Array:
    """For each item that loses sales, the target that meets its fill-rate goal, or the cheapest
    where that is NaN. The other items get 0. A `quick` search leaves out the last step.
    """
    line = wheel.line
    searched = line.loses_sales & (line.mean_demands > 0)
    targets, steps = (values * searched for values in _first_guess(wheel, run, goals))
    # Any lower, and an item that is out of stock would not be made in the shortest cycle.
    floors = -0.95 * line.mean_demands * wheel.policy.min_cycle * line.intervals * searched
    for done in range(1, _MOST_ROUNDS + 1):
        targets = np.maximum(targets, floors + steps)
        levels = [targets - steps, targets, targets + steps]
        runs = [run(level, True) for level in levels]
        a_day = [each.totals(level) for each, level in zip(runs, levels, strict=True)]
        ladder = _Ladder(targets, steps, Totals.stacked(a_day))
        allowed = _STEPS * steps[:, None] >= (floors - targets)[:, None] * (1 + 1e-9)
        costs = np.where(allowed, _cost_curves(wheel, ladder), np.inf)
        moves = _best_moves(ladder, costs, goals) * searched
        targets = targets + moves * steps
        are_tied = not quick and (is_often_full(runs[1]) or line.smallest_lots[searched].any())
        # Items that will be moved together need only be near their best.
        is_near = are_tied and done >= _ROUNDS_TO_GET_NEAR and np.isnan(goals[searched]).all()
        if is_near or _is_settled(moves, costs, goals):
            break
        # Losses keep a deficit narrower than backorders would, so the first steps can be too wide.
        spread = runs[0].deficits.time_quantile(0.9) - runs[0].deficits.time_quantile(0.1)
        steps = np.minimum(steps, 0.2 * spread)
    all_lost = line.lost_sale_costs * line.mean_demands
    given_up = searched & np.isnan(goals) & (all_lost < costs.min(axis=1))
    targets = np.where(given_up, wheel.lowest_targets, targets)
    free = searched & np.isnan(goals) & ~given_up
    if are_tied and free.any():
        targets = settled_together(lambda levels: run(levels, True), targets, free, floors)
    return _on_goal(run, targets, np.where(searched, goals, np.nan), ladder)


def _first_guess(wheel: Wheel, run: Runner, goals: Array) -> tuple[Array, Array]:
    """Targets and steps, from a run with so much stock that nothing is lost."""
    line = wheel.line
    plenty = line.mean_demands * line.loses_sales * (1e4 * wheel.policy.max_cycle)
    experience = run(plenty, True)
    deficits = experience.deficits
    # A customer who finds no stock would have waited for about a seventh of the time between runs.
    backorder_costs = 7 * line.lost_sale_costs * experience.runs_a_day
    cheapest = deficits.time_quantile(backorder_costs / (backorder_costs + line.holding_costs))
    guess = np.where(np.isnan(goals), cheapest, deficits.output_quantile(np.nan_to_num(goals)))
    return guess, 0.4 * (deficits.time_quantile(0.99) - deficits.time_quantile(0.9))


def _cost_curves(wheel: Wheel, ladder: _Ladder) -> Array:
    """Each item's cost a day, at `_STEPS`."""
    line, performance = wheel.line, price(wheel.line, ladder.totals)
    all_lost = (line.lost_sale_costs * line.mean_demands)[:, None]
    other_costs = _through(performance.holding_costs + performance.changeover_costs, curved=True)
    return all_lost * np.exp(ladder.log_lost_shares()) + other_costs


def _best_moves(ladder: _Ladder, costs: Array, goals: Array) -> Array:
    """Each item's move, in steps."""
    log_shares = ladder.log_lost_shares()
    # Of equal costs, the one nearest to the middle is taken.
    cheapest = _STEPS[(costs * (1 + 1e-9 * np.abs(_STEPS))).argmin(axis=1)]
    met = log_shares <= np.log(1 - np.nan_to_num(goals) + 2 * _FEWEST_LOST)[:, None]
    met &= np.isfinite(costs)
    on_goal = np.where(met.any(axis=1), _STEPS[met.argmax(axis=1)], _STEPS[-1])
    return np.where(np.isnan(goals), cheapest, on_goal)


def _is_settled(moves: Array, costs: Array, goals: Array) -> bool:
    """Whether no goal lies beyond the trusted steps, and little is to be saved beyond them."""
    far = np.abs(moves) > _TRUSTED_STEPS
    trusted = costs[:, np.abs(_STEPS) <= _TRUSTED_STEPS].min(axis=1)
    saving = (trusted - costs.min(axis=1)) @ far
    return not (far & ~np.isnan(goals)).any() and saving <= _LEAST_SAVING * trusted.sum()


def _through(values: Array, curved: bool = False) -> Array:
    """Curves through three columns of values, at `_STEPS`: two straight lines, or a parabola
    that goes straight on beyond its points.
    """
    below, middle, above = values.T[:, :, None]
    slope, bend = (above - below) / 2, (above + below) / 2 - middle
    distance = np.abs(_STEPS)
    shape = np.where(distance < 1, distance**2, 2 * distance - 1) if curved else distance
    return middle + slope * _STEPS + bend * shape


def _on_goal(run: Runner, targets: Array, goals: Array, ladder: _Ladder) -> Array:
    """Correct the targets of items with a goal, until a full run meets it too."""
    log_shares = ladder.log_lost_shares()
    fall_a_step = np.maximum((log_shares[:, 0] - log_shares[:, -1]) / np.ptp(_STEPS), 0.1)
    for _ in range(3 if np.isfinite(goals).any() else 0):
        totals = run(targets, False).totals(targets)
        lost, allowed = ratio(totals.short, totals.demand, otherwise=0.0), 1 - goals
        missed = np.abs(lost - allowed) > np.minimum(_GOAL_TOLERANCE, allowed / 10) + _FEWEST_LOST
        if not missed.any():
            break
        excess = np.log((lost + _FEWEST_LOST) / (np.nan_to_num(allowed) + _FEWEST_LOST))
        targets = targets + missed * (excess / fall_a_step).clip(-1, 1) * ladder.steps
    return targets
