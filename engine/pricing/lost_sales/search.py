"""The search for the targets of items that lose sales.

A lost sale is never made up, so what such an item goes through depends on its target, and one run
no longer prices them all. The search starts near the quantile that backorders would give. Each
round runs the line a step below and a step above, and proposes for each item the best point of its
curve through the three runs, with the line's time that it takes charged at its price. Of all these
runs, the one that is cheapest for the whole line is kept.

When rounds no longer pay, and the curves have proved a poor guide, as on a nearly full line, the
items are moved one by one. Last, items that are not worth making are given up.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...operate.wheel import Wheel
from .attempts import Attempt, Attempts, Runner, cheapest_of
from .goals import near_goals, on_goals
from .ladder import MOVES, NO_MOVE, Ladder
from .line_time import TimePrice, time_price, without_unprofitable
from .one_by_one import MOST_ITEMS, one_by_one

_MOST_ROUNDS = 12
_WORTH_AN_ATTEMPT, _WORTH_A_ROUND, _WORTH_A_NEW_PRICE = 0.001, 0.007, 0.03
"""Savings, as shares of the line's cost."""
_MOST_UNMET_HOPE = 0.01
"""A share of the line's cost. Curves that promise this much in vain are a poor guide."""
_STEEP = 1.5
"""They are one too where 1% more of the line's time in use costs this many percent."""


class _Round(NamedTuple):
    """Its cheapest attempt, the share of the cost that its curves hoped to save, and the steps for
    the next round.
    """

    best: Attempt
    hope: float
    steps: Array


def search_targets(wheel: Wheel, run: Runner, goals: Array, quick: bool = False) -> Array:
    """For each item that loses sales, the target that meets its fill-rate goal, or the cheapest
    where that is NaN. The other items get 0. A `quick` search never moves items one by one.
    """
    attempts, line = Attempts(wheel, wheel.rough, run), wheel.line
    searched = line.loses_sales & (line.mean_demands > 0)
    goals, free = np.where(searched, goals, np.nan), searched & np.isnan(goals)
    has_goals, targets = (searched & ~free).any(), attempts.first_guesses(goals) * searched
    if free.any():
        quick = quick or len(line.items) > MOST_ITEMS
        targets = near_goals(attempts, targets, goals)[0] if has_goals else targets
        targets = _cheapest(attempts, attempts.at(targets), free, quick).targets
    return on_goals(attempts, targets, goals) if has_goals else targets


def _cheapest(attempts: Attempts, start: Attempt, free: Array, quick: bool) -> Attempt:
    """By moving the `free` items."""

    def still_made(attempt: Attempt) -> Array:
        return free & (attempt.targets > attempts.wheel.lowest_targets)

    # The price of time can be told only near the best targets, so the first round goes without.
    no_price = TimePrice(np.zeros(len(free)))
    best, _, steps = _round(attempts, start, attempts.first_steps * free, no_price)
    price, priced_at = time_price(attempts, best), best.cost
    for _ in range(_MOST_ROUNDS):
        if best.cost < (1 - _WORTH_A_NEW_PRICE) * priced_at:
            price, priced_at = time_price(attempts, best), best.cost
        enough = (1 - _WORTH_A_ROUND) * best.cost
        best, hope, steps = _round(attempts, best, steps * still_made(best), price)
        if best.cost < enough:
            continue
        is_poor_guide = hope > _MOST_UNMET_HOPE or price.total > _STEEP * best.cost
        is_thorough = is_poor_guide and not quick and still_made(best).any()
        if is_thorough:
            # On such a line, the rough wheel is a poor guide too.
            if attempts.stand_in is not attempts.wheel:
                attempts = replace(attempts, stand_in=attempts.wheel)
            best = one_by_one(attempts, attempts.at(best.targets), still_made(best))
        # This comes last, since an item looks worse than it is while its target is far off.
        settled, most_failures = best, 8 if is_thorough else 3
        best = without_unprofitable(attempts, best, still_made(best), price, most_failures)
        if best.cost >= (1 - _WORTH_A_ROUND) * settled.cost:
            break
    return best


def _round(attempts: Attempts, middle: Attempt, steps: Array, price: TimePrice) -> _Round:
    ladder = Ladder.around(attempts, middle, steps)
    costs = np.where(ladder.allowed, _costs_to_the_line(attempts, ladder, price), np.inf)
    # Of equal costs, the one nearest to the middle is taken.
    columns = (costs + 1e-9 * middle.costs[:, None] * np.abs(MOVES)).argmin(axis=1)
    savings = (costs[:, NO_MOVE] - costs.min(axis=1)) @ (steps > 0)
    targets, hope = ladder.targets_after(MOVES[columns]), savings / max(middle.cost, 1e-300)
    # An item that loses nothing even a step below may be any number of steps too high.
    too_high = (steps > 0) & (ladder.below.short_shares < 1e-6)
    targets = np.where(too_high, middle.guesses.clip(attempts.floors, targets), targets)
    best = cheapest_of(middle, ladder.below, ladder.above)
    if hope > _WORTH_AN_ATTEMPT:
        proposal = attempts.at(targets)
        if proposal.cost > middle.cost and hope > _MOST_UNMET_HOPE:
            proposal = attempts.at(middle.targets + 0.4 * (targets - middle.targets))
        best = cheapest_of(best, proposal)
    # An item that went as far as its curve reaches has further to go.
    went_far = np.abs(best.targets - middle.targets) > 0.99 * MOVES[-1] * steps
    return _Round(best, float(hope), attempts.narrowed(steps * np.where(went_far, 2, 1), best))


def _costs_to_the_line(attempts: Attempts, ladder: Ladder, price: TimePrice) -> Array:
    """For each item and move, its own cost a day and that of the time that it takes."""
    line, in_use = attempts.wheel.line, ladder.middle.time_shares.sum()

    def other_costs(attempt: Attempt) -> Array:
        # In the ladder all items move. What the others' moves cost an item is not its own doing.
        from_others = price.by_item * (attempt.time_shares.sum() - in_use)
        return attempt.other_costs - from_others + price.total * attempt.setup_shares

    if_all_is_lost = line.lost_sale_costs * line.mean_demands - price.total * line.busy_shares
    return if_all_is_lost[:, None] * np.exp(ladder.log_lost_shares) + ladder.curve(other_costs)
