"""The line that every page and command plans on."""

from dataclasses import replace

import numpy as np

from ...arrays import Array, ratio
from ...line.line import Line
from ...pricing.outlook import ItemOutlook, Outlook
from ...pricing.outlook_capacity import Calendar
from ...pricing.outlook_paths import FULL_WEIGHT, HORIZON, Paths, Rates, day_weights
from ...workspace.case import Case
from .doubts import item_doubts, line_doubts
from .errors import past_errors
from .expected import expected_demand

_HIGH_LOAD, _HIGH_FORECAST_LOAD = 0.9, 0.95
_RECENT_DAYS = 182


def planning_line(case: Case) -> Line:
    """The case's line, calibrated to its history and its forecast, if it has them.

    Each mean is that of the coming months, and the line's `outlook` has the paths that demand
    may take. Without `calibrate`, a forecast still gives the level.
    """
    line, history = case.line, case.history if case.calibrate else None
    if history is None and case.forecast is None:
        return line
    expected = expected_demand(line, history, case.forecast)
    errors = past_errors(expected)
    weights = day_weights(np.arange(HORIZON) + 0.5)
    level = expected.ahead[:, :HORIZON] @ weights / weights.sum()
    trend = np.where(expected.from_forecast, 1, errors.trend)
    # An item that has long stopped selling must not keep a mean too small to divide by.
    means = level * trend * (level > 1e-9 * expected.usual)
    lumps = ratio(line.column("vtmr"), means) * expected.has_paths
    usual = ratio(expected.usual, means, 1.0)
    lasting = ratio(expected.lasting, level, 1.0)
    shape = ratio(np.hstack([expected.ahead, expected.behind]), level[:, None], 1.0)
    shape[means == 0] = 1
    loads = means / line.production_rates
    spread = float(np.std(ratio(loads @ errors.means, loads.sum())))
    outlook = Outlook(
        key=(line, history, case.forecast),
        paths=Paths(
            Rates(_under_ones(shape)),
            Rates(_under_ones(errors.past)),
            errors.origins,
            _under_ones(errors.scales).astype(np.float32),
            _under_ones(errors.means).astype(np.float32),
        ),
        items={
            code: ItemOutlook(
                row=index + 1,
                mean=float(means[index]),
                usual=float(usual[index]),
                lasting=float(lasting[index]),
                lump_days=float(lumps[index]),
                hidden_lump_days=float(expected.hidden_lumps[index]),
                warnings=tuple(item_doubts(expected, index, means[index], errors.bias[index])),
            )
            for index, code in enumerate(line.codes)
        },
        calendar=Calendar(
            expected.months,
            _under_ones(expected.by_month * trend[:, None]),
            _under_ones(np.nan_to_num(expected.demand[:, -_RECENT_DAYS:])),
        ),
        period_days=expected.period_days,
        leeway=float(np.exp(2 * spread * min(2 * FULL_WEIGHT / len(expected.dates), 1) ** 0.5)),
        doubts=tuple(line_doubts(line, expected, means)),
    )
    pairs = zip(line.items, means.tolist(), strict=True)
    items = tuple(replace(item, mean_demand=mean) for item, mean in pairs)
    planned = replace(line, items=items, outlook=outlook)
    high = _HIGH_FORECAST_LOAD if expected.from_forecast.any() else _HIGH_LOAD
    factors = _within_capacity(planned, usual / outlook.leeway, high)
    return planned if (factors == 1).all() else outlook.assuming(planned, factors)


def _within_capacity(line: Line, lowest: Array, high: float) -> Array:
    """Factors on the means that leave time for setups, on each line that may have it in the end.

    The natural cycle grows without bound as utilization nears 1, so above `high` a passing level
    may at most double that of the long run. `lowest` is the least that each item's long-run mean
    could be, over its mean.
    """
    names, factors = np.array([item.line for item in line.items]), np.ones(len(lowest))
    for name in line.line_names:
        loads = line.loads * (names == name)
        highest = max(high, (1 + loads @ lowest) / 2)
        if highest < min(loads.sum(), 1):
            factors[names == name] = highest / loads.sum()
    return factors


def _under_ones(rows: Array) -> Array:
    """The rows, below the flat one that items unknown to the outlook follow."""
    return np.vstack([np.ones(rows.shape[1]), rows])
