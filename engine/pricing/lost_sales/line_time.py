"""What the line's time is worth, and the items that are not worth theirs.

What one item makes, the others wait for, and a lost sale frees time. So an item's own cost is not
all that its target decides.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import Array, ratio
from .attempts import Attempt, Attempts

_FASTER = 1.04
_WORTH_GIVING_UP = 0.003
"""A share of the line's cost. For less, no item is given up."""


class TimePrice(NamedTuple):
    """What each item's cost a day rises by, for each further share of the line's time in use."""

    by_item: Array

    @property
    def total(self) -> float:
        return max(float(self.by_item.sum()), 0.0)


def time_price(attempts: Attempts, attempt: Attempt) -> TimePrice:
    """From the same targets on a slightly faster line. They should be near their best."""
    wheel = attempts.stand_in
    items = tuple(
        replace(item, production_rate=_FASTER * item.production_rate, phase=int(phase))
        for item, phase in zip(wheel.line.items, wheel.phases, strict=True)
    )
    faster = attempts.on(replace(wheel, line=replace(wheel.line, items=items)), attempt.targets)
    freed = attempt.run_shares.sum() * (1 - 1 / _FASTER)
    return TimePrice(ratio(attempt.costs - faster.costs, freed, otherwise=0.0))


def without_unprofitable(
    attempts: Attempts, best: Attempt, free: Array, price: TimePrice, most_failures: int
) -> Attempt:
    """Give up those of the `free` items whose sales are worth less than they cost the whole line.

    They are tried in the order of what they earn in an hour, a few small ones at a time, until
    so many tries have failed.
    """
    wheel, line = attempts.wheel, attempts.wheel.line
    earnings = line.lost_sale_costs * line.mean_demands - best.costs
    # The price is rough, and blind to the harm that a rare, long run does. So this errs high: twice
    # the price, and as much again as the item costs itself.
    hopes = 2 * price.total * best.time_shares + best.costs - earnings
    order = np.argsort(ratio(earnings, best.time_shares, otherwise=0.0))
    order = order[(free & (hopes > 0))[order]]
    least, failures = _WORTH_GIVING_UP * best.cost, 0
    while failures < most_failures and hopes[order].sum() > 2 * least:
        count = int(hopes[order].cumsum().searchsorted(2 * least)) + 1
        tried, order = order[:count], order[count:]
        targets = best.targets.copy()
        targets[tried] = wheel.lowest_targets[tried]
        if (attempt := attempts.at(targets)).cost < best.cost - least:
            best = attempt
        else:
            failures += 1
    return best
