"""A company's own forecast, and its bias.

Where the forecast and the sales share some weeks, the measured bias b̂ = Σsales/Σforecast − 1 has
a standard error s. The forecast is multiplied by 1 + b̂·(1 − s²/b̂²)², or by 1 if b̂ is within s.
So a bias that chance explains changes nothing, and a clear one is corrected nearly in full.
"""

import numpy as np

from ..arrays import Array, ratio
from .days import DailyDemand, known_mean, moving_mean

_LAST_WEEKS = 28
_BLOCK = 28
"""Calendar days of errors that count as one observation of the bias."""
_FIRST_ERROR = 0.25
"""The relative error of a month's forecast, which counts as one more observation."""
_BIAS_DAYS = 365


def over_history(forecast: DailyDemand, history: DailyDemand) -> Array:
    """The forecast on the history's days, and NaN unless both it and the sales are known."""
    stated = np.where(history.known, forecast.on(history.dates), np.nan)
    if forecast.period_days >= history.period_days:
        return stated
    return np.where(np.isnan(stated), np.nan, moving_mean(stated, round(history.period_days)))


def bias_factors(stated: Array, history: DailyDemand) -> Array:
    """What to multiply each item's forecast by, going by the last year of `over_history`."""
    factors, block = np.ones(len(stated)), history.line_days(_BLOCK)
    for index, (forecast, sold) in enumerate(zip(stated, history.demand, strict=True)):
        days = np.flatnonzero(~np.isnan(forecast))[-history.line_days(_BIAS_DAYS) :]
        if not forecast[days].any():
            continue
        sold_share = sold[days].sum() / forecast[days].sum()
        errors = (sold[days] - sold_share * forecast[days]) / (forecast[days].mean() * block)
        by_block = np.add.reduceat(errors[::-1], np.arange(0, len(days), block))
        variance = (np.square(by_block).sum() + _FIRST_ERROR**2) / (len(days) / block) ** 2
        clear = 1 - float(ratio(variance, (sold_share - 1) ** 2, 1.0))
        factors[index] = 1 + (sold_share - 1) * max(clear, 0) ** 2
    return factors


def carried_on(forecast: DailyDemand, stated: Array, season: Array) -> Array:
    """The forecast on the coming days, with the level of its last four weeks after its end.

    `stated` is NaN where it says nothing. That stays so before an item's first figure.
    """
    filled = stated.copy()
    for row, index in zip(filled, season, strict=True):
        known = np.flatnonzero(~np.isnan(row))
        if known.size:
            last = known[-forecast.line_days(_LAST_WEEKS) :]
            inside = np.arange(known[0], known[-1] + 1)
            row[inside] = np.interp(inside, known, row[known])
            after = slice(known[-1] + 1, None)
            row[after] = known_mean(row[last]) / index[last].mean() * index[after]
    return filled
