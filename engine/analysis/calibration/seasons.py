"""The yearly pattern of each item, as far as one year has foretold another.

Demand is divided by its mean over the year around it, and split into four parts: the broad swing
and the sharp peaks that all items share, and those of the item's own. A date's index is

    S = 1 + Σ βₖ · (mean of part k on that date in the *other* years)

The weights β are a ridge regression of each year on the others: for all items together, and then
for each. So a pattern that does not repeat gets no weight, and the past is measured against an
index that has not seen it.
"""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, ratio
from .days import Days, known_mean, moving_mean

CALENDAR_YEAR = 365.25
_SHORTEST = 357
_SHARP, _BROAD = 7, 35
_PRIOR = np.array([1.0, 0.3, 0.7, 0.05])
"""The weights that are used until a second year tells."""
_PRIOR_SD = 0.3
_ITEM_SD = 0.2
_DAYS_AN_OBSERVATION = 21
_BROAD_NOISE = 0.3
"""The variance that noise leaves in a broad swing, over that in the sharp peaks."""
_LOWEST = 0.05


@dataclass(frozen=True, eq=False)
class Seasons:
    """`parts` is indexed by part, item and day, and `weights` by item and part."""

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
        noise = known_mean(np.square(sharp - broad))[:, None]
        trust = ~np.isnan(sharp) / (noise + np.median(noise[noise > 0]) if noise.any() else 1)
        shared, shared_broad = (
            ratio((np.nan_to_num(part) * trust).sum(axis=0), trust.sum(axis=0), np.nan)
            for part in (sharp, broad)
        )
        own_broad, shared_sharp = broad - shared_broad, shared - shared_broad
        own_sharp = sharp - shared - own_broad
        parts = np.array(
            np.broadcast_arrays(
                _above_noise(shared_broad[None], shared_sharp[None]),
                shared_sharp,
                _above_noise(own_broad, own_sharp),
                own_sharp,
            )
        )
        parts = parts.astype(np.float32)
        return cls(days, parts, _weights(_other_years(days, parts, days.dates), sharp))

    def index(self, dates: Array) -> Array:
        """S for each item (rows) on each date. A date that no other year covers has its own."""
        parts = _other_years(self.days, self.parts, dates)
        own = self.parts[:, :, self.days.nearest(dates)]
        parts = np.nan_to_num(np.where(np.isnan(parts), own, parts))
        return np.maximum(1 + np.einsum("ik,kit->it", self.weights, parts), _LOWEST)


def _against_year(days: Days) -> Array:
    """Demand over its mean in the nearest whole year on sale; NaN for an item without one."""
    relative = np.full_like(days.demand, np.nan)
    for row, demand in zip(relative, days.demand, strict=True):
        known = np.flatnonzero(~np.isnan(demand))
        if len(known) * days.spacing < _SHORTEST:
            continue
        width = min(round(CALENDAR_YEAR / days.spacing), len(known))
        first = np.clip(np.arange(len(known)) - width // 2, 0, len(known) - width)
        sums = np.append(0, demand[known].cumsum())
        means = (sums[first + width] - sums[first]) / width
        row[known] = ratio(demand[known], means * (means > 1e-9 * means.max()), np.nan)
    return relative


def _above_noise(broad: Array, sharp: Array) -> Array:
    """The broad swing, less the share of it that the noise from week to week would give."""
    noise = _BROAD_NOISE * known_mean(np.square(sharp))
    return broad * (1 - ratio(noise, known_mean(np.square(broad)))).clip(min=0)[:, None]


def _other_years(days: Days, parts: Array, dates: Array) -> Array:
    """The mean of each part on these dates of all other years; NaN where there is none."""
    total = np.zeros((*parts.shape[:2], len(dates)), np.float32)
    count = np.zeros_like(total)
    reach = int((max(days.end, dates.max()) - min(days.start, dates.min())) / CALENDAR_YEAR) + 1
    for years in (*range(-reach, 0), *range(1, reach + 1)):
        then = dates + years * CALENDAR_YEAR
        inside = np.flatnonzero((then >= days.start - 4) & (then < days.end + 4))
        if inside.size:
            span = slice(inside[0], inside[-1] + 1)
            found = parts[:, :, days.nearest(then[span])]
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
    best = np.linalg.solve(
        squares + np.eye(len(_PRIOR)) / sd**2, (products + prior / sd**2)[..., None]
    )
    return best[..., 0].clip(0, 1.1)
