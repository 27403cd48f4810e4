"""The paths of a calibrated line: what followed each past day, over what was foreseen on it.

A short history has few such stretches, and none that shows all that can happen. So each path
also gets an error in its level, drawn with the covariance of the history's fortnights, which
fades as the history grows.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ...model.arrays import Array, ratio
from ...model.outlook_paths import HORIZON, PATHS, day_weights
from .days import window_sums
from .levels import levels
from .seasons import YEAR

_FIRST = 14
_HALF_LIFE = 730
_SAME_SEASON = 0.3
_SEASON_WIDTH = 14
_FURTHEST = 2.0
_DOUBT = 1.0
_DOUBT0 = 0.0
_WIDEST_DOUBT = 0.6
_BLOCK = 14
_BIAS = 0.5
INFLATE = 1.0


@dataclass(frozen=True, eq=False)
class Errors:
    """`past` is the history over its season, then the same backwards, with a mean of 1 an item.

    Path c is `scales[:, c]` times `past` from `origins[c]` on, and has the mean `means[:, c]`
    over the horizon. `bias` is what demand was, on average, over what was foreseen.
    """

    past: Array
    origins: Array
    scales: Array
    means: Array
    bias: Array


def errors(relative: Array, foreseen: Array, dates: Array, now: float, spacing: float) -> Errors:
    """`relative` is demand over its season or forecast, a row an item, NaN where not known.

    For the items that are `foreseen`, it should have been 1. The others' level is estimated.
    """
    filled = _filled(relative)
    size = filled.shape[1]
    overall = filled.mean(axis=1, keepdims=True)
    past = ratio(np.hstack([filled, filled[:, ::-1]]), overall, 1.0)
    origins = _origins(dates, now)
    starts, which = np.unique(origins, return_inverse=True)
    followed = _horizon_means(past, starts)
    expected = levels(past[:, :size], np.ones(1), starts, spacing)
    expected = np.where(foreseen[:, None], ratio(1, overall, 1.0), expected)
    # A level near 0 that was followed by one order would pass for a thousandfold rise.
    expected = np.maximum(expected, followed / _FURTHEST)
    scales = ratio(1, expected, 1.0)[:, which]
    means = followed[:, which] * scales
    bias = means.mean(axis=1)
    doubt = _level_errors(past[:, :size], (~np.isnan(relative)).sum(axis=1), foreseen, bias)
    doubt *= np.maximum(ratio(means, bias[:, None], 1.0), 0.1) ** (INFLATE - 1)
    doubt = ratio(doubt, (means * doubt).mean(axis=1, keepdims=True), 1.0)
    return Errors(past, origins, scales * doubt, means * doubt, bias)


def _filled(relative: Array) -> Array:
    """Unknown days take the item's known ones, to and fro. An item with none is flat."""
    filled = np.ones_like(relative)
    for row, values in zip(filled, relative, strict=True):
        known = np.flatnonzero(~np.isnan(values))
        if known.size:
            mirrored = np.concatenate([values[known], values[known[::-1]]])
            row[:] = mirrored.take(np.arange(len(row)) - known[0], mode="wrap")
            row[known] = values[known]
    return filled


def _origins(dates: Array, now: float) -> Array:
    """The day that each path starts from: more often a recent one, or one of this season."""
    first = min(_FIRST, len(dates) // 2)
    ages = now - dates[first : len(dates) - first // 2]
    recent = 0.5 ** ((ages - ages.min()) / _HALF_LIFE)
    apart = (ages + YEAR / 2) % YEAR - YEAR / 2
    alike = recent * np.exp(-0.5 * (apart / _SEASON_WIDTH) ** 2) * (ages > YEAR / 2)
    weights = (1 - _SAME_SEASON) * recent / recent.sum()
    weights += _SAME_SEASON * alike / max(alike.sum(), _SEASON_WIDTH)
    return first + (weights.cumsum() / weights.sum()).searchsorted(_even_shares())


def _even_shares() -> Array:
    """The van der Corput points: any first 2ᵏ of them are evenly spread over (0, 1)."""
    bits = PATHS.bit_length() - 1
    digits = (np.arange(PATHS)[:, None] >> np.arange(bits)) & 1
    return digits @ 0.5 ** np.arange(1, bits + 1) + 0.5 / PATHS


def _horizon_means(past: Array, starts: Array) -> Array:
    """The weighted mean of each row over the horizon from each start."""
    weights = day_weights(np.arange(HORIZON) + 0.5)
    steps = -np.diff(weights, append=0)
    days = np.arange(past.shape[1] // 2 + HORIZON)
    sums = np.pad(past.take(days, axis=1, mode="wrap").cumsum(axis=1), ((0, 0), (1, 0)))
    total = -weights[0] * sums[:, starts]
    for day in np.flatnonzero(steps):
        total += steps[day] * sums[:, starts + day + 1]
    return total.clip(min=0) / weights.sum()


def _level_errors(past: Array, known: Array, foreseen: Array, bias: Array) -> Array:
    """Lognormal factors for each item (rows) and path, which move together as fortnights did."""
    size = past.shape[1]
    block = max(min(_BLOCK, size // 4), 1)
    stops = np.arange(size, block - 1, -max(block // 2, 1))[:104]
    sums = window_sums(past, stops - block, stops)
    gaps = ratio(sums, sums.mean(axis=1, keepdims=True), 1.0) - 1
    spread = np.sqrt(np.square(gaps).mean(axis=1))
    draws = _normal_draws(len(stops))
    scores = ratio(gaps @ draws[1:], spread[:, None] * np.sqrt(len(stops)))
    sd = spread * np.sqrt(_DOUBT0 + _DOUBT * _BLOCK * 2 / np.maximum(known, 1))
    logs = np.minimum(sd, _WIDEST_DOUBT)[:, None] * scores
    # A forecast that has been too high or too low may be so again, or be corrected too far.
    missed = np.minimum(np.abs(np.log(bias.clip(min=1e-9))), _WIDEST_DOUBT) * foreseen
    return np.exp(logs + missed[:, None] * draws[0])


def _normal_draws(rows: int) -> Array:
    """Standard normal scores for each path, the same every time, in opposite pairs."""
    half = special.ndtri((np.arange(PATHS // 2) + 0.5) / (PATHS // 2))
    draws = np.random.default_rng(2014).permuted(np.tile(half, (rows + 1, 1)), axis=1)
    return np.stack([draws, -draws], axis=2).reshape(rows + 1, PATHS)
