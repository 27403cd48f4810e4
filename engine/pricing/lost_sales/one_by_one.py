"""The slow and sure search: move one item at a time, and keep what lowers the whole line's cost."""

import numpy as np

from ...arrays import Array
from .attempts import Attempt, Attempts

_MOST_SWEEPS, _MOST_DOUBLINGS = 6, 6
_LEAST_SAVING, _WORTH_A_SWEEP = 0.0005, 0.01
"""Shares of the line's cost."""
_MOST_GROUPS, _FEWEST_GROUPS, _ITEMS_RUN_A_SWEEP = 20, 2, 1000


def one_by_one(attempts: Attempts, best: Attempt, free: Array) -> Attempt:
    """The cheapest attempt found by moving the `free` items."""
    a_cycle = attempts.wheel.line.mean_demands * attempts.wheel.nominal_cycle
    steps = np.maximum(best.spreads / 4, a_cycle / 20) * free
    groups, is_fine = _groups(attempts, free), False
    for _ in range(_MOST_SWEEPS):
        start = best
        for group in groups:
            best = _along(attempts, best, steps * group)
        # Moves that pay only together: more of what this sweep has done, and all items at once.
        best = _along(attempts, _along(attempts, best, best.targets - start.targets), steps)
        if best.cost > (1 - _WORTH_A_SWEEP) * start.cost:
            if is_fine:
                break
            steps, is_fine = steps / 3, True
    return best


def _groups(attempts: Attempts, free: Array) -> list[Array]:
    """A long line moves in groups of items whose lost sales cost about the same an hour."""
    line = attempts.wheel.line
    order = np.argsort(line.lost_sale_costs * line.effective_rates)
    count = min(max(_ITEMS_RUN_A_SWEEP // len(order), _FEWEST_GROUPS), _MOST_GROUPS, free.sum())
    parts = np.array_split(order[free[order]], count)
    return [np.isin(np.arange(len(order)), part) for part in parts]


def _along(attempts: Attempts, start: Attempt, step: Array) -> Attempt:
    """Go down by this step, or else up, and double it for as long as that pays."""
    best = start
    for direction in (-step, step):
        for doublings in range(_MOST_DOUBLINGS):
            targets = best.targets + direction * 2**doublings
            attempt = attempts.at(np.maximum(targets, attempts.wheel.lowest_targets))
            if attempt.cost >= best.cost * (1 - _LEAST_SAVING):
                break
            best = attempt
        if best is not start:
            break
    return best
