"""Each item's level of demand, as it could have been estimated on any day.

The level is a blend of the means of the last 2, 4, 8, ... weeks and of all the past. A window's
weight falls with its past errors in foretelling the next two months, for the item and for all
items together. So a drifting item follows its recent weeks, and a slow mover its long run.
"""

import numpy as np

from ...model.arrays import Array, ratio
from .days import window_sums

_WINDOWS = np.array([14, 28, 56, 112, 224, 448, 10**6])
_PRIOR = np.array([1.0, 1, 1, 1, 1, 1, 1])
_AHEAD = 56
_SHARPEST = 6.0
_FIRST = 28


def levels(demand: Array, index: Array, days: Array, spacing: float) -> Array:
    """Levels (a row an item) from the demand before each of `days`. `index` is the season."""
    size = demand.shape[1]
    index = np.where(np.isnan(demand), 0, index)
    widths = np.round(_WINDOWS / 7).astype(int) * max(round(7 / spacing), 1)

    def means(first: Array, stop: Array) -> Array:
        return ratio(window_sums(demand, first, stop), window_sums(index, first, stop), np.nan)

    tried = np.arange(size - _AHEAD // 2, _FIRST - 1, -7)
    then = np.concatenate([tried, days])
    estimates = means(then - widths[:, None], then[None, :] + 0 * widths[:, None])
    errors = np.square(estimates[:, :, : len(tried)] - means(tried, tried + _AHEAD)[:, None])
    counts = (~np.isnan(errors[:, 0])).sum(axis=1, keepdims=True)
    losses = np.nansum(errors, axis=2)
    # The floor keeps rounding errors from ranking the windows of a steady item.
    losses += 1e-12 * np.nansum(np.square(estimates[:, -1]), axis=1, keepdims=True)
    scores = np.log(ratio(losses, losses.mean(axis=1, keepdims=True), 1.0) + 1e-3)
    evidence = np.minimum(counts * 7 / _AHEAD * EV, _SHARPEST)
    pooled = ratio((scores * evidence).sum(axis=0), evidence.sum())
    weights = _PRIOR * np.exp(-(evidence * scores + evidence.max() * pooled) / 2)
    estimates = estimates[:, :, len(tried) :]
    weights = weights[:, :, None] * ~np.isnan(estimates)
    return ratio((weights * np.nan_to_num(estimates)).sum(axis=1), weights.sum(axis=1))
EV=1.0
