"""The slow and sure search: move one item at a time, and keep what lowers the whole line's cost."""

import numpy as np

from ...arrays import Array
from .attempts import Attempt, Attempts

_MOST_SWEEPS, _MOST_DOUBLINGS = 6, 6
_LEAST_SAVING, _WORTH_A_SWEEP = 0.0005, 0.01
"""Shares of the line's cost."""
MOST_ITEMS = 40
"""On a longer line this would take too long, and no one item matters as much."""


def one_by_one(attempts: Attempts, best: Attempt, free: Array) -> Attempt:
    """The cheapest attempt found by moving the `free` items."""
    a_cycle = attempts.wheel.line.mean_demands * attempts.wheel.nominal_cycle
    steps = np.maximum(best.spreads / 4, a_cycle / 20) * free
    is_fine = False
    for _ in range(_MOST_SWEEPS):
        start = best
        for step in np.diag(steps)[free]:
            best = _along(attempts, best, step)
        # Moves that pay only together: more of what this sweep has done, and all items at once.
        best = _along(attempts, _along(attempts, best, best.targets - start.targets), steps)
        if best.cost > (1 - _WORTH_A_SWEEP) * start.cost:
            if is_fine:
                break
            steps, is_fine = steps / 3, True
    return best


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
