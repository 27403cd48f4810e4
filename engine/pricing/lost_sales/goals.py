"""Targets for the items that have a fill-rate goal. `goals` is NaN for the others."""

import numpy as np

from ...arrays import Array, ratio
from .attempts import Attempts
from .ladder import FEWEST_LOST, MOVES, Ladder

_MOST_ROUNDS, _MOST_FULL_RUNS = 8, 3
_TRUSTED_STEPS = 1.5
_TOLERANCE = 5e-4


def near_goals(attempts: Attempts, targets: Array, goals: Array) -> tuple[Array, Ladder]:
    """Targets that meet the goals in rough runs, and the last ladder that led to them."""
    steps = attempts.first_steps * ~np.isnan(goals)
    allowed_losses = np.log(1 - np.nan_to_num(goals) + 2 * FEWEST_LOST)[:, None]
    for _ in range(_MOST_ROUNDS):
        ladder = Ladder.around(attempts, attempts.at(targets), steps)
        met = (ladder.log_lost_shares <= allowed_losses) & ladder.allowed
        moves = np.where(met.any(axis=1), MOVES[met.argmax(axis=1)], MOVES[-1]) * (steps > 0)
        targets, steps = ladder.targets_after(moves), attempts.narrowed(steps, ladder.below)
        if np.abs(moves).max() <= _TRUSTED_STEPS:
            break
    return targets, ladder


def on_goals(attempts: Attempts, targets: Array, goals: Array) -> Array:
    """Targets that meet the goals in a full run too."""
    targets, ladder = near_goals(attempts, targets, goals)
    logs, allowed = ladder.log_lost_shares, 1 - goals
    fall_a_step = np.maximum((logs[:, 0] - logs[:, -1]) / np.ptp(MOVES), 0.1)
    for _ in range(_MOST_FULL_RUNS):
        totals = attempts.run(targets, None).totals(targets)
        lost = ratio(totals.short, totals.demand, otherwise=0.0)
        missed = np.abs(lost - allowed) > np.minimum(_TOLERANCE, allowed / 10) + FEWEST_LOST
        if not missed.any():
            break
        excess = np.log((lost + FEWEST_LOST) / (np.nan_to_num(allowed) + FEWEST_LOST))
        targets = targets + missed * (excess / fall_a_step).clip(-1, 1) * ladder.steps
    return targets
