"""The yearly pattern of each item, as far as one year has foretold another.

A season is what rises and comes back. So demand is divided by its running *median* over a year,
which follows any step or trend exactly and leaves it out. What remains is split in three: the
part that all items share, the item's own broad swing, and its own sharp peaks. A date's index is

    S = 1 + Σₖ βₖ · (the mean of part k on that date in the other years)

The weights β are a ridge regression of each year on the others: for all items together, and
then for each. A pattern that does not repeat loses its weight. One year alone shows no repeat,
so the index fades in over the eight weeks after the first year.
"""

import numpy as np
from scipy import ndimage

from ..arrays import Array, ratio
from ..line.calendar import ONE_DAY
from .days import DailyDemand, known_mean, moving_mean

YEAR = 365.25
FADE_IN = 56
_SHARP, _BROAD, _SMOOTH = 7, 35, 28
"""Calendar days over which peaks, swings and the demand for the running median are averaged."""
_PRIOR_SD = 0.3
_DAYS_AN_OBSERVATION = 21
"""Neighbouring days say much the same, so this many count as one in the regression."""
_LOWEST = 0.05


def seasonal_index(history: DailyDemand, dates: Array, prior: float) -> Array:
    """S for each item (rows) on each of `dates`, which may be past or future."""
    strength = min((history.span - YEAR) / FADE_IN, 1)
    if strength <= 0 or prior == 0:
        return np.ones((len(history.demand), len(dates)))
    monthly = moving_mean(history.demand, history.line_days(_SMOOTH))
    pairs = zip(history.demand, monthly, strict=True)
    pattern = np.array([_over_trend(demand, smooth, history) for demand, smooth in pairs]) - 1
    sharp = moving_mean(pattern, history.line_days(_SHARP))
    parts = _parts(sharp, moving_mean(sharp, history.line_days(_BROAD)))
    # One item's swing or peak may be a large order or a promotion. It counts once it has repeated.
    priors = np.array([prior, 0, 0])
    weights = _weights(_in_other_years(history, parts, history.dates), sharp, priors)
    expected = np.nan_to_num(_in_other_years(history, parts, dates))
    return np.maximum(1 + strength * np.einsum("ik,kit->it", weights, expected), _LOWEST)


def _over_trend(demand: Array, smooth: Array, history: DailyDemand) -> Array:
    """One item's demand over its running median, with a mean of 1. NaN if it has under a year."""
    known, year = np.flatnonzero(~np.isnan(demand)), history.line_days(YEAR)
    relative = np.full(len(demand), np.nan)
    if not known.size or known[-1] - known[0] < year or not demand[known].any():
        return relative
    days = np.arange(known[0], known[-1] + 1)
    smooth = np.interp(days, known, smooth[known])
    # The median needs half a year beyond each end. The year next to it is copied, joined on.
    edge = min(history.line_days(FADE_IN), len(smooth) - year)
    first, last = _median(smooth[:edge]), _median(smooth[-edge:])
    before = smooth[:year] * ratio(first, _median(smooth[year:][:edge]), 1.0)
    after = smooth[-year:] * ratio(last, _median(smooth[:-year][-edge:]), 1.0)
    trend = ndimage.median_filter(np.concatenate([before, smooth, after]), year | 1)[year:-year]
    # An item that sells in only a few months has a median of nothing.
    relative[days] = demand[days] / np.maximum(trend, smooth.mean() / 4)
    return relative / relative[known].mean()


def _median(values: Array) -> float:
    """As `np.median`, which takes ten times as long on so few values."""
    ordered = np.sort(values)
    return float(ordered[len(ordered) // 2] + ordered[(len(ordered) - 1) // 2]) / 2


def _parts(sharp: Array, broad: Array) -> Array:
    """The shared pattern, each item's own broad swing and its own sharp peaks."""
    noise = known_mean(np.square(sharp - broad))[:, None]
    # Steady items tell the shared pattern best.
    trust = ~np.isnan(sharp) / (noise + np.median(noise) + 1e-9)
    shared, shared_broad = (
        ratio(np.nansum(part * trust, axis=0), trust.sum(axis=0), np.nan) for part in (sharp, broad)
    )
    own_broad = broad - shared_broad
    # Noise leaves about 0.3 of its variance in a broad swing. That share is no season.
    own_noise = 0.3 * known_mean(np.square(sharp - shared - own_broad))
    own_broad *= (1 - ratio(own_noise, known_mean(own_broad**2), 0.0)).clip(min=0)[:, None]
    own_sharp = sharp - shared - own_broad
    return np.array([np.broadcast_to(shared, sharp.shape), own_broad, own_sharp], np.float32)


def _in_other_years(history: DailyDemand, parts: Array, dates: Array) -> Array:
    """The mean of each part on these dates of all other years, and NaN where there is none."""
    total = np.zeros((*parts.shape[:2], len(dates)), np.float32)
    count = np.zeros_like(total)
    known, values = ~np.isnan(parts), np.nan_to_num(parts)
    reach = int((max(history.end, dates.max()) - history.dates[0]).astype(int) / YEAR) + 1
    for years in (*range(-reach, 0), *range(1, reach + 1)):
        then = dates + round(years * YEAR) * ONE_DAY
        inside = np.flatnonzero((then >= history.dates[0]) & (then < history.end))
        if inside.size:
            span = slice(inside[0], inside[-1] + 1)
            days = history.dates.searchsorted(then[span], side="right") - 1
            total[:, :, span] += values[:, :, days]
            count[:, :, span] += known[:, :, days]
    return np.where(count > 0, total / count.clip(min=1), np.nan)


def _weights(parts: Array, actual: Array, priors: Array) -> Array:
    """β for each item (rows)."""
    compared = ~np.isnan(parts[0]) & ~np.isnan(actual)
    parts, actual = np.nan_to_num(parts) * compared, np.where(compared, actual, 0)
    errors = actual - np.einsum("k,kit->it", priors, parts)
    variances = ratio(np.square(errors).sum(axis=1), compared.sum(axis=1), 0.0) + 1e-8
    precision = 1 / (variances * _DAYS_AN_OBSERVATION)
    squares = np.einsum("kit,lit->ikl", parts, parts, dtype=float) * precision[:, None, None]
    products = np.einsum("kit,it->ik", parts, actual) * precision[:, None]
    # Items move together, so n of them tell about as much as √n would apart.
    share = len(actual) ** -0.5
    pooled = _ridge(share * squares.sum(axis=0), share * products.sum(axis=0), priors)
    return _ridge(squares, products, pooled)


def _ridge(squares: Array, products: Array, priors: Array) -> Array:
    penalty = np.eye(len(priors)) / _PRIOR_SD**2
    best = np.linalg.solve(squares + penalty, (products + priors / _PRIOR_SD**2)[..., None])
    return best[..., 0].clip(0, 1)
