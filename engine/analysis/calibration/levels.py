"""Each item's level of demand, as it could have been estimated on any day.

The level is a blend of exponential means of past weeks, with half-lives from a week to for ever.
A mean's weight falls with its past errors in foretelling the next 8 weeks, for the item and for
all items together. So a drifting item follows its recent weeks, and a slow mover its long run.
"""

import numpy as np

from ...arrays import Array, ratio
from .days import window_sums

_HALF_LIVES = np.array([1, 2, 4, 8, 16, 32, 64, np.inf])
"""In weeks, as are the next two."""
_AHEAD = 8
_FIRST = 4
_MOST_EVIDENCE = 60
"""Weeks of errors count up to this many, so that several means always keep a share."""


def levels(demand: Array, index: Array, days: Array, spacing: float) -> Array:
    """Levels (a row an item) from the whole weeks before each of `days`. `index` is the season."""
    week = max(round(7 / spacing), 1)
    stops = np.arange(demand.shape[1], 0, -week)[::-1]
    sold = window_sums(demand, stops - week, stops).clip(min=0)
    exposure = window_sums(np.where(np.isnan(demand), 0, index), stops - week, stops)
    estimates = _estimates(sold, exposure)
    latest = (stops.searchsorted(days, side="right") - 1).clip(min=0)
    return np.einsum("wki,ki->iw", estimates, _weights(estimates, sold, exposure))[:, latest]


def _estimates(sold: Array, exposure: Array) -> Array:
    """The level after each week, by each half-life, for each item."""
    kept = 0.5 ** (1 / _HALF_LIVES)[:, None]
    means = np.zeros((sold.shape[1], len(kept), len(sold)))
    total, weight = np.zeros_like(means[0]), np.zeros_like(means[0])
    for week, mean in enumerate(means):
        total, weight = kept * total + sold[:, week], kept * weight + exposure[:, week]
        np.divide(total, weight, out=mean, where=weight > 0)
    return means


def _weights(estimates: Array, sold: Array, exposure: Array) -> Array:
    """Each half-life's share (rows) for each item."""
    weeks = np.arange(_FIRST, len(estimates) - _AHEAD // 2 + 1)
    ahead = window_sums(exposure, weeks, weeks + _AHEAD)
    followed = ratio(window_sums(sold, weeks, weeks + _AHEAD), ahead).T
    tried = ((exposure[:, weeks - _FIRST] > 0) & (ahead > 0)).T
    losses = np.einsum("wki,wi->ki", np.abs(estimates[weeks - 1] - followed[:, None]), tried)
    # The floor keeps rounding errors from ranking the means of a steady item.
    losses += 1e-6 * followed.sum(axis=0)
    scores = np.log(ratio(losses, losses.mean(axis=0), 1.0) + 1e-3)
    evidence = np.minimum(tried.sum(axis=0), _MOST_EVIDENCE)
    pooled = ratio(scores @ evidence, evidence.sum())[:, None]
    weights = np.exp(-(evidence * scores + evidence.max() * pooled) / 2)
    return weights / weights.sum(axis=0)
