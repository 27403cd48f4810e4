"""The yearly pattern of each item, as far as one year has foretold another.

Demand is divided by its mean over the year around it, and split into three parts: the pattern
that all items share, an item's own broad swing, and its own sharp peaks. A date's index is

    S = 1 + Σ βₖ · (mean of part k on that date in the *other* years)

The weights β are a ridge regression of each year on the others: for all items together, and then
for each. So a pattern that does not repeat gets no weight, and the past is measured against an
index that has not seen it.
"""

from dataclasses import dataclass

import numpy as np

from ...model.arrays import Array, ratio
from .days import Days, moving_mean

YEAR = 365.25
_SHORTEST = 357
_SHARP, _BROAD = 7, 35
_PRIOR = np.array([0.7, 0.6, 0.3])
"""The weights that are used until a second year tells."""
_PRIOR_SD = 0.3
_ITEM_SD = 0.2
_DAYS_AN_OBSERVATION = 21
_LOWEST = 0.05


@dataclass(frozen=True, eq=False)
class Seasons:
    days: Days
    parts: Array
    weights: Array

    @classmethod
    def of(cls, days: Days) -> "Seasons | None":
        """`None` unless some item has been on sale for a year."""
        relative = _against_year(days)
        if np.isnan(relative).all():
            return None
        sharp = moving_mean(relative, _SHARP / days.spacing) - 1
        broad = moving_mean(moving_mean(relative, _BROAD / days.spacing), 14 / days.spacing) - 1
        # Steady items tell the shared pattern best.
        noise = _mean(np.square(sharp - broad), axis=1)[:, None]
        trust = ~np.isnan(sharp) / (noise + np.median(noise[noise > 0]) if noise.any() else 1)
        shared, shared_broad = (
            ratio((np.nan_to_num(part) * trust).sum(axis=0), trust.sum(axis=0), np.nan)
            for part in (sharp, broad)
        )
        own_broad = broad - shared_broad
        parts = np.array(np.broadcast_arrays(shared, own_broad, sharp - shared - own_broad))
        parts = parts.astype(np.float32)
        return cls(days, parts, _weights(_other_years(days, parts, days.dates), sharp))

    def index(self, dates: Array) -> Array:
        """S for each item (rows) on each date. A date that no other year covers has its own."""
        parts = _other_years(self.days, self.parts, dates)
        own = self.parts[:, :, self.days.dates.searchsorted(dates).clip(max=self.parts.shape[2] - 1)]
        parts = np.nan_to_num(np.where(np.isnan(parts), OWN * own, parts))
        return np.maximum(1 + np.einsum("ik,kit->it", self.weights, parts), _LOWEST)

OWN = 1.0

def _against_year(days: Days) -> Array:
    """Demand over its mean in the nearest whole year on sale; NaN for an item without one."""
    relative = np.full_like(days.demand, np.nan)
    for row, demand in zip(relative, days.demand, strict=True):
        known = np.flatnonzero(~np.isnan(demand))
        if len(known) * days.spacing < _SHORTEST:
            continue
        width = min(round(YEAR / days.spacing), len(known))
        first = np.clip(np.arange(len(known)) - width // 2, 0, len(known) - width)
        sums = np.append(0, demand[known].cumsum())
        means = (sums[first + width] - sums[first]) / width
        row[known] = ratio(demand[known], means * (means > 1e-9 * means.max()), np.nan)
    return relative


def _other_years(days: Days, parts: Array, dates: Array) -> Array:
    """The mean of each part on these dates of all other years; NaN where there is none."""
    total = np.zeros((*parts.shape[:2], len(dates)), np.float32)
    count = np.zeros_like(total)
    reach = int((max(days.end, dates.max()) - min(days.start, dates.min())) / YEAR) + 1
    for years in (*range(-reach, 0), *range(1, reach + 1)):
        then = dates + years * YEAR
        inside = np.flatnonzero((then >= days.start - 4) & (then < days.end + 4))
        if inside.size:
            span = slice(inside[0], inside[-1] + 1)
            found = parts[:, :, days.dates.searchsorted(then[span] - 0.5).clip(max=parts.shape[2] - 1)]
            known = ~np.isnan(found)
            total[:, :, span] += np.where(known, found, 0)
            count[:, :, span] += known
    return np.where(count > 0, total / count.clip(min=1), np.nan)


def _weights(parts: Array, actual: Array) -> Array:
    """β for each item (rows)."""
    known = ~np.isnan(parts).any(axis=0) & ~np.isnan(actual)
    parts, actual = np.where(known, parts, 0), np.where(known, actual, 0)
    errors = actual - np.einsum("k,kit->it", _PRIOR, parts)
    variances = ratio(np.square(errors).sum(axis=1), known.sum(axis=1)) + 1e-8
    precision = 1 / (variances * _DAYS_AN_OBSERVATION)
    squares = np.einsum("kit,lit->ikl", parts, parts, dtype=float) * precision[:, None, None]
    products = np.einsum("kit,it->ik", parts, actual) * precision[:, None]
    # Items move together, so all of them tell little more than a few would.
    share = len(actual) ** -0.5
    pooled = _ridge(share * squares.sum(axis=0), share * products.sum(axis=0), _PRIOR, _PRIOR_SD)
    return _ridge(squares, products, pooled, _ITEM_SD)


def _ridge(squares: Array, products: Array, prior: Array, sd: float) -> Array:
    best = np.linalg.solve(squares + np.eye(3) / sd**2, (products + prior / sd**2)[..., None])
    return best[..., 0].clip(0, 1.1)


def _mean(values: Array, axis: int) -> Array:
    return ratio(np.nansum(values, axis=axis), (~np.isnan(values)).sum(axis=axis))
