"""The paths of a calibrated line: what followed each past day, over what was foreseen on it.

A history has few such stretches, and none that shows all that can happen. So each path also gets
a lognormal error in its level, with the covariance of the history's fortnights. Its variance is

    (variance of a fortnight's demand) · (0.1 + 28 / days on sale)

The first part stands for what has not happened yet, and the second for the error in the mean.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ...arrays import Array, ratio
from ...pricing.outlook_paths import HORIZON, PATHS, day_weights
from .days import window_sums
from .expected import Expected
from .levels import levels
from .seasons import CALENDAR_YEAR

_FORTNIGHT = 14
_HALF_LIFE = 1460
"""Days after which a stretch of history counts half."""
_SAME_SEASON = 0.2
"""The share of paths that start near today's date of an earlier year."""
_LARGEST_RISE = 2.0
_UNSEEN = 0.1
_WIDEST_ERROR = 0.6
_TREND_SHARE = 0.3


@dataclass(frozen=True, eq=False)
class Errors:
    """`past` is the history over its season, then the same backwards, with a mean of 1 an item.

    Path c is `scales[:, c]` times `past` from `origins[c]` on, and has the mean `means[:, c]`
    over the horizon. `bias` is what demand was, on average, over what was foreseen, and `trend`
    the part of that to expect again.
    """

    past: Array
    origins: Array
    scales: Array
    means: Array
    bias: Array
    trend: Array


def past_errors(expected: Expected) -> Errors:
    filled, foreseen = _filled(expected.relative), expected.foreseen
    overall = filled.mean(axis=1, keepdims=True)
    forwards = ratio(filled, overall, 1.0)
    past = np.hstack([forwards, forwards[:, ::-1]])
    origins = _origins(expected.dates, expected.now)
    starts, which = np.unique(origins, return_inverse=True)
    followed = _horizon_means(past, starts)
    level = levels(forwards, np.ones(1), starts, expected.spacing)
    level = np.where(foreseen[:, None], ratio(1, overall, 1.0), level)
    # A level near 0 that was followed by one order would pass for a thousandfold rise.
    scales = ratio(1, np.maximum(level, followed / _LARGEST_RISE), 1.0)[:, which]
    means = followed[:, which] * scales
    bias, gaps = means.mean(axis=1), _fortnights(forwards)
    missed, noise = np.log(bias.clip(min=1e-9)), np.sqrt(np.square(gaps).mean(axis=1))
    # Paths are centred on the level. Past falls, left out of it, would turn into rises never seen.
    falls = (missed + _TREND_SHARE * noise).clip(max=0)
    trend = np.exp(falls + _TREND_SHARE * missed.clip(min=0)).clip(0.75, 1.25)

    on_sale = (~np.isnan(expected.relative)).sum(axis=1).clip(min=1)
    spread = np.minimum(noise * np.sqrt(_UNSEEN + 2 * _FORTNIGHT / on_sale), _WIDEST_ERROR)
    draws = _normal_draws(gaps.shape[1] + 1)
    logs = ratio(spread, noise * np.sqrt(gaps.shape[1]))[:, None] * (gaps @ draws[1:])
    # A forecast that has been too high or too low may be so again, or be corrected too far.
    logs += np.outer(np.minimum(np.abs(missed), _WIDEST_ERROR) * foreseen, draws[0])
    factors = np.exp(logs)
    factors = ratio(factors, (means * factors).mean(axis=1, keepdims=True), 1.0)
    return Errors(past, origins, scales * factors, means * factors, bias, trend)


def _filled(relative: Array) -> Array:
    """Unknown days take the item's known ones, to and fro. An item with none is flat."""
    filled = np.ones_like(relative)
    for row, values in zip(filled, relative, strict=True):
        known = np.flatnonzero(~np.isnan(values))
        if known.size:
            mirrored = np.concatenate([values[known], values[known[::-1]]])
            row[:] = mirrored[(np.arange(len(row)) - known[0]) % len(mirrored)]
            row[known] = values[known]
    return filled


def _origins(dates: Array, now: float) -> Array:
    """The day that each path starts from: more often a recent one, or one of this season."""
    first = min(_FORTNIGHT, len(dates) // 2)
    ages = now - dates[first : len(dates) - first // 2]
    recent = 0.5 ** ((ages - ages.min()) / _HALF_LIFE)
    apart = (ages + CALENDAR_YEAR / 2) % CALENDAR_YEAR - CALENDAR_YEAR / 2
    alike = recent * np.exp(-0.5 * (apart / _FORTNIGHT) ** 2) * (ages > CALENDAR_YEAR / 2)
    weights = (1 - _SAME_SEASON) * recent / recent.sum()
    weights += _SAME_SEASON * alike / max(alike.sum(), _FORTNIGHT)
    return first + (weights.cumsum() / weights.sum()).searchsorted(_even_shares())


def _even_shares() -> Array:
    """The van der Corput points: any first 2ᵏ of them are evenly spread over (0, 1)."""
    bits = PATHS.bit_length() - 1
    digits = (np.arange(PATHS)[:, None] >> np.arange(bits)) & 1
    return digits @ 0.5 ** np.arange(1, bits + 1) + 0.5 / PATHS


def _horizon_means(past: Array, starts: Array) -> Array:
    """The weighted mean of each row over the horizon from each start."""
    days = np.arange(past.shape[1] // 2 + HORIZON)
    weights = day_weights(days[:HORIZON] + 0.5)
    kernel = np.zeros((len(days), len(starts)))
    kernel[starts + days[:HORIZON, None], np.arange(len(starts))] = weights[:, None]
    return past[:, days % past.shape[1]] @ kernel / weights.sum()


def _fortnights(past: Array) -> Array:
    """Each recent fortnight's noise, as a share of the mean. A shift in level touches only one."""
    size = past.shape[1]
    block = max(min(_FORTNIGHT, size // 4), 1)
    stops = np.arange(size, min(2 * block, size) - 1, -max(block // 2, 1))[:104]
    later = window_sums(past, stops - block, stops)
    earlier = window_sums(past, stops - 2 * block, stops - block) if size > 1 else later
    return ratio(later - earlier, np.sqrt(2) * later.mean(axis=1, keepdims=True))


def _normal_draws(rows: int) -> Array:
    """Standard normal scores for each path, the same every time, in opposite pairs."""
    half = special.ndtri((np.arange(PATHS // 2) + 0.5) / (PATHS // 2))
    draws = np.random.default_rng(2014).permuted(np.tile(half, (rows, 1)), axis=1)
    return np.stack([draws, -draws], axis=2).reshape(rows, PATHS)
