"""The demand to expect on each coming day, and how the past compared with what was expected."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, ratio
from ...demand.history import History
from ...line.line import Line
from ...pricing.outlook_paths import YEAR
from .days import Days, known_mean, moving_mean
from .levels import levels
from .seasons import Seasons

_FEWEST_DAYS = 21
"""An item that has been on sale for less has the model's demand, in place of paths."""
_FEWEST_PERIODS = 4
OVERLAP = 56
"""Line days that a forecast must share with the history, for its errors to be measured."""
_OLDEST = 6 * 365
_FARTHEST = 3 * 365


@dataclass(frozen=True, eq=False)
class Expected:
    """Arrays have a row an item. Demand is in units a line day, and dates are days since 1970.

    `ahead` and `behind` are for the line days after and before `now`, `by_month` for `months`,
    `usual` is the mean of the long run, and `lasting` that of the coming year, in which a forecast
    that ends gives way to the usual. `demand` is the history by line day. `relative` is
    that on `dates`, over its season or, for the items that are `foreseen`, over its forecast.
    Only items that have enough of it get paths (`has_paths`).
    """

    now: float
    spacing: float
    period_days: float
    ahead: Array
    behind: Array
    months: tuple[str, ...]
    by_month: Array
    usual: Array
    lasting: Array
    dates: Array
    demand: Array
    relative: Array
    seasonal: bool
    has_paths: Array
    from_forecast: Array
    foreseen: Array
    forecast_end: float | None
    hidden_lumps: Array


def expected_demand(line: Line, history: History | None, forecast: History | None) -> Expected:
    """From the forecast where it has the item; else the history's level times its season."""
    told = Days.of(forecast, line.codes) if forecast else None
    if history:
        recent = int(history.starts.searchsorted(history.starts[-1] - _OLDEST))
        past = Days.of(history.periods(recent, len(history.days)), line.codes)
    else:
        assert told is not None
        nothing = np.full((len(line.items), 1), np.nan)
        past = Days(np.array([told.start - 0.5]), told.start, nothing, 1.0)
    spacing = past.spacing if history or not told else told.spacing
    now = max(past.end, told.start) if told else past.end
    reach = min(max(round((told.end - now) / spacing), YEAR), _FARTHEST) if told else YEAR
    dates = now + (np.arange(-YEAR, reach) + 0.5) * spacing

    seasons = Seasons.of(past)
    index = seasons.index(past.dates) if seasons else np.ones_like(past.demand)
    on_sale = (~np.isnan(past.demand)).sum(axis=1)
    level = levels(past.demand, index, np.array([len(past.dates)]), spacing)
    level = np.where(on_sale[:, None] > 0, level, line.mean_demands[:, None])
    daily = level * (seasons.index(dates) if seasons else np.ones(len(dates)))
    daily[on_sale == 0] = level[on_sale == 0]
    has_paths = on_sale >= max(_FEWEST_DAYS, _FEWEST_PERIODS * past.period_days * 0.9)
    has_paths &= np.nansum(past.demand, axis=1) > 0
    relative, usual = past.demand / index, line.mean_demands
    from_forecast = foreseen = np.zeros(len(on_sale), bool)
    lasting = daily
    last_month = now + 365 if seasons else now
    if told:
        stated = told.on(dates)
        from_forecast = (~np.isnan(stated[:, YEAR:])).sum(axis=1) > 0
        daily[from_forecast] = _carried_on(stated[from_forecast])
        usual = np.where(on_sale > 0, usual, daily[:, YEAR:].mean(axis=1))
        lasting = np.where(from_forecast[:, None] & np.isnan(stated), usual[:, None], daily)
        if from_forecast.any():
            last_month = min(told.end, dates[-1])
        against = _against(past, told)
        foreseen = from_forecast & has_paths & ((~np.isnan(against)).sum(axis=1) >= OVERLAP)
        relative[foreseen] = against[foreseen]
    relative[~has_paths] = np.nan
    # Days on which no item has anything to show would only be filled with copies.
    shown = np.flatnonzero(~np.isnan(relative).all(axis=0))
    span = slice(shown[0], shown[-1] + 1) if shown.size else slice(-1, None)
    coming = (dates >= now) & (dates < last_month)
    months, by_month = _monthly(dates[coming], daily[:, coming])
    return Expected(
        now=now,
        spacing=spacing,
        period_days=past.period_days,
        ahead=daily[:, YEAR : 2 * YEAR],
        behind=daily[:, :YEAR],
        months=months,
        by_month=by_month,
        usual=usual,
        lasting=lasting[:, YEAR : 2 * YEAR].mean(axis=1),
        dates=past.dates[span],
        demand=past.demand,
        relative=relative[:, span],
        seasonal=seasons is not None,
        has_paths=has_paths,
        from_forecast=from_forecast,
        foreseen=foreseen,
        forecast_end=told.end if told else None,
        hidden_lumps=_hidden_lumps(relative, past.period_days),
    )


def _carried_on(stated: Array) -> Array:
    """Days that a forecast leaves out take the mean of its nearest four weeks."""
    filled = stated.copy()
    smooth = moving_mean(stated, 56)
    for row, means in zip(filled, smooth, strict=True):
        known = np.flatnonzero(~np.isnan(row))
        gaps = np.flatnonzero(np.isnan(row))
        row[gaps] = np.interp(gaps, known, means[known])
    return filled


def _against(past: Days, told: Days) -> Array:
    """Demand over its forecast, where both are known.

    A forecast of nearly nothing is taken as a quarter of the item's usual, so that one order
    against it does not pass for a hundredfold error.
    """
    forecast = told.on(past.dates)
    forecast[np.isnan(past.demand)] = np.nan
    if told.period_days < past.period_days:
        forecast = moving_mean(forecast, past.period_days)
    scale = np.maximum(forecast, known_mean(forecast)[:, None] / 4)
    return np.maximum(1 + ratio(past.demand - forecast, scale, np.nan), 0)


def _monthly(dates: Array, daily: Array) -> tuple[tuple[str, ...], Array]:
    """The names of the months that have a week or more of these days, and their mean demand."""
    months = np.floor(dates).astype("datetime64[D]").astype("datetime64[M]")
    kept = [month for month in np.unique(months) if (months == month).sum() >= 5]
    means = np.array([daily[:, months == month].mean(axis=1) for month in kept])
    names = tuple(f"{month.item():%B %Y}" for month in kept)
    return names, means.reshape(len(kept), len(daily)).T


def _hidden_lumps(relative: Array, period_days: float) -> Array:
    """VTMR/μ of the noise from day to day, if it is all that parts one period from the next."""
    step = round(period_days)
    if step <= 1 or relative.shape[1] <= step:
        return np.zeros(len(relative))
    changes = relative[:, step:] - relative[:, :-step]
    return ratio(known_mean(np.square(changes)) / 2 * period_days, known_mean(relative) ** 2)
