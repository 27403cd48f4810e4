"""The estimates of the careful rule: what a good planner's spreadsheet does.

Its forecast is the mean of the last 13 weeks. Its measure of risk is the root mean square of that
mean's errors over the time that stock must cover, in the last year.
"""

import numpy as np

from ..arrays import Array, ratio
from .days import DailyDemand, sums_before

_MEAN_DAYS, _ERROR_DAYS, _FEWEST_DAYS = 91, 365, 14


def careful_means(sales: DailyDemand) -> Array:
    """Units a line day for each item, and NaN if nothing is known of those weeks."""
    return _means_before(sales, np.array([len(sales.dates)]))[:, 0]


def careful_errors(sales: DailyDemand, cover_days: Array) -> Array:
    """Units over each item's `cover_days`, and NaN if its history is too short to tell."""
    days, starts = len(sales.dates), sales.period_starts
    starts = starts[starts >= days - sales.line_days(_ERROR_DAYS)]
    means, known = _means_before(sales, starts), sums_before(sales.known)
    sold, edges = sums_before(sales.demand), np.arange(days + 1)
    errors = np.full(len(cover_days), np.nan)
    for item, cover in enumerate(cover_days):
        followed = np.interp(starts + cover, edges, sold[item]) - sold[item, starts]
        seen = np.interp(starts + cover, edges, known[item]) - known[item, starts]
        usable = (seen > cover - 1e-6) & (known[item, starts] >= sales.line_days(_FEWEST_DAYS))
        usable &= ~np.isnan(means[item])
        if usable.any():
            errors[item] = np.sqrt(np.square(followed - cover * means[item])[usable].mean())
    return errors


def _means_before(sales: DailyDemand, days: Array) -> Array:
    firsts = (days - sales.line_days(_MEAN_DAYS)).clip(min=0)
    sold, known = sums_before(sales.demand), sums_before(sales.known)
    return ratio(sold[:, days] - sold[:, firsts], known[:, days] - known[:, firsts], np.nan)
