"""Each item's level of demand, as it could have been estimated before each day.

For each half-life k, the level is an exponential mean of demand y over that of its season S:

    Lₖ = ⟨y⟩ₖ / ⟨S⟩ₖ

They are blended with weights RMSEₖ^(−selectivity). RMSEₖ is the geometric mean of its past errors
over the next week and the next four weeks. So an item that has stepped follows its last weeks,
and a lumpy one its long run.
"""

import numpy as np

from ..arrays import Array, ratio
from .days import DailyDemand, sums_before
from .settings import DemandSettings

_ERROR_HALF_LIFE = 365
_FULL_EVIDENCE = 180
"""With fewer calendar days on sale, an item's means count more alike."""


def levels(history: DailyDemand, season: Array, settings: DemandSettings) -> Array:
    """Units a line day at a season of 1, with a row an item.

    Column d uses only the days before d, so there is one more than there are days.
    """
    sold = np.where(history.known, history.demand, 0)
    exposure = np.where(history.known, season, 0)
    half_lives = [history.line_days(days) for days in settings.half_lives]
    means = np.array(
        [ratio(_fading_sums(sold, life), _fading_sums(exposure, life), 0.0) for life in half_lives]
    )
    squares = [_squared_errors(history, means, sold, exposure, n) for n in settings.judged_days]
    sums = _fading_sums(np.array(squares), history.line_days(_ERROR_HALF_LIFE))
    # The floor keeps rounding errors from ranking the means of a steady item.
    errors = (sums + (1e-6 * sums_before(sold)) ** 2).prod(axis=0) ** (1 / len(squares))
    evidence = np.minimum(sums_before(history.known) / history.line_days(_FULL_EVIDENCE), 1)
    weights = ratio(errors.min(axis=0), errors, 1.0) ** (evidence * settings.selectivity / 2)
    return (weights * means).sum(axis=0) / weights.sum(axis=0)


def _squared_errors(
    history: DailyDemand, means: Array, sold: Array, exposure: Array, days: float
) -> Array:
    """Each mean's squared error over the `days`, or the longer period, that each period ends."""
    edges = np.append(history.period_starts, len(history.dates))
    periods_ahead = max(round(history.line_days(days) / history.period_days), 1)
    stops, firsts = edges[1:], edges[(np.arange(1, len(edges)) - periods_ahead).clip(min=0)]
    sold, exposure = sums_before(sold), sums_before(exposure)
    expected = means[:, :, firsts] * (exposure[:, stops] - exposure[:, firsts])
    misses = sold[:, stops] - sold[:, firsts] - expected
    errors = np.zeros((*means.shape[:2], len(history.dates)))
    errors[:, :, stops - 1] = np.square(misses) * (exposure[:, firsts] > 0)
    return errors


def _fading_sums(values: Array, half_life: float) -> Array:
    """Exponentially weighted sums before each day, and of all days."""
    sums = np.zeros((*values.shape[:-1], values.shape[-1] + 1))
    # Days are scaled up, added and scaled back, in blocks short enough not to overflow.
    block = int(500 * half_life)
    for first in range(0, values.shape[-1], block):
        days = values[..., first : first + block]
        growth = 2 ** (np.arange(1, days.shape[-1] + 1) / half_life)
        added = sums[..., first, None] + (days * growth).cumsum(axis=-1)
        sums[..., first + 1 : first + 1 + block] = added / growth
    return sums
