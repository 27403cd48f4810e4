"""The last step of the search for targets, where items that lose sales are in each other's way.

On a line that is often full, what one item makes another must wait for, and a lost sale frees
time. Batches also give an item's cost more than one dip. An item's own curve then misleads, so
moves are judged by the whole line's cost: all items up, all down, and each to its better side.
"""

from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from .experience import Experience
from .totals import price

_STRIDES = (0.15, 0.05)
"""Shares of the range in which an item's stock lies nine tenths of the time."""
_MOST_REPEATS = 3
_LEAST_SAVING, _WORTH_REPEATING = 0.002, 0.007
"""Shares of the line's cost."""
_OFTEN = 0.1


class _Trial(NamedTuple):
    targets: Array
    costs: Array
    ranges: Array


def is_often_full(experience: Experience) -> bool:
    """Whether more than a tenth of the cycles have next to no time left."""
    cycles, longest = experience.cycles, experience.wheel.policy.max_cycle
    return bool(np.average(cycles.busy > 0.9 * longest, weights=cycles.weights) > _OFTEN)


def settled_together(
    run: Callable[[Array], Experience], targets: Array, free: Array, floors: Array
) -> Array:
    """The cheapest targets found by moving the `free` items, to no less than their `floors`."""

    def moved(best: _Trial, stride: float) -> _Trial:
        for _ in range(_MOST_REPEATS):
            step = stride * best.ranges
            sides = (np.maximum(best.targets + sign * step, floors) for sign in (-1, 1))
            trials = [best, *(_trial(run, np.where(free, side, best.targets)) for side in sides)]
            own_best = np.argmin([trial.costs for trial in trials], axis=0)
            if len(set(own_best[free])) > 1:
                trials.append(_trial(run, np.choose(own_best, [each.targets for each in trials])))
            cheapest = min(trials, key=lambda trial: trial.costs.sum())
            saving = 1 - cheapest.costs.sum() / best.costs.sum()
            best = cheapest if saving > _LEAST_SAVING else best
            if saving < _WORTH_REPEATING:
                break
        return best

    return reduce(moved, _STRIDES, _trial(run, targets)).targets


def _trial(run: Callable[[Array], Experience], targets: Array) -> _Trial:
    """Items whose demand waits are priced at their cheapest targets for this run."""
    experience = run(targets)
    line, deficits = experience.wheel.line, experience.deficits
    levels = np.where(line.loses_sales, targets, deficits.time_quantile(line.critical_ratios))
    priced = price(line, experience.totals(levels))
    costs = priced.item_costs
    return _Trial(targets, costs, deficits.time_quantile(0.95) - deficits.time_quantile(0.05))
