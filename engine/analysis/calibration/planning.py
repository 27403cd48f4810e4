"""The line that every page and command plans on."""

from dataclasses import replace

import numpy as np

from ...model.arrays import Array, ratio
from ...model.case import Case
from ...model.history import History
from ...model.line import Line
from ...model.outlook import ItemOutlook, Outlook
from ...model.outlook_paths import HORIZON, PATHS, YEAR, Paths, Rates, day_weights
from . import errors as E
from .days import Days
from .doubts import item_doubts, line_doubts
from .errors import errors
from .expected import Expected, expected_demand

_HIGHEST_UTILIZATION = 0.95


def planning_line(case: Case) -> Line:
    """The case's line, calibrated to its history and its forecast, if it has them.

    Each mean is that of the coming months, and the line's `outlook` has the paths that demand
    may take. Without `calibrate`, a forecast still gives the level.
    """
    history = case.history if case.calibrate else None
    if history is None and case.forecast is None:
        return case.line
    return _calibrated(case.line, history, case.forecast)


def _calibrated(line: Line, history: History | None, forecast: History | None) -> Line:
    expected = expected_demand(line, history, forecast)
    found = errors(
        expected.relative, expected.foreseen, expected.dates, expected.now, expected.spacing
    )
    weights = day_weights(np.arange(HORIZON) + 0.5)
    means = expected.ahead[:, :HORIZON] @ weights / weights.sum()
    trend = np.where(expected.from_forecast, 1, found.bias.clip(0.8, 1.25) ** E._BIAS)
    shape = ratio(np.hstack([expected.ahead, expected.behind]), means[:, None], 1.0)
    by_month = ratio(expected.by_month, means[:, None], 1.0)
    means = means * trend
    items = [
        replace(item, mean_demand=float(mean))
        for item, mean in zip(line.items, means, strict=True)
    ]
    lumps = ratio(line.column("vtmr"), means) * expected.has_paths
    usual = ratio(expected.usual, means, 1.0)
    outlook = Outlook(
        key=(line, history, forecast),
        paths=Paths(
            Rates(_under_ones(shape)),
            Rates(_under_ones(found.past)),
            found.origins,
            _under_ones(found.scales).astype(np.float32),
            _under_ones(found.means).astype(np.float32),
        ),
        items={
            code: ItemOutlook(
                row=index + 1,
                usual=float(usual[index]),
                lump_days=float(lumps[index]),
                hidden_lump_days=float(expected.hidden_lumps[index]),
                warnings=tuple(item_doubts(expected, found, index)),
            )
            for index, code in enumerate(line.codes)
        },
        months=expected.months,
        by_month=_under_ones(by_month),
        period_days=expected.period_days,
        doubts=tuple(line_doubts(line, expected, found)),
    )
    planned = replace(line, items=tuple(items), outlook=outlook)
    factors = _within_capacity(planned, usual)
    return planned if (factors == 1).all() else outlook.assuming(planned, factors)


def _within_capacity(line: Line, usual: Array) -> Array:
    """Factors on the means that leave time for setups, on each line that has it in the long run."""
    names, factors = np.array([item.line for item in line.items]), np.ones(len(usual))
    for name in line.line_names:
        loads = line.loads * (names == name)
        highest = max(_HIGHEST_UTILIZATION, loads @ usual)
        if loads.sum() > highest and highest < 1:
            factors[names == name] = highest / loads.sum()
    return factors


def _under_ones(rows: Array) -> Array:
    """The rows, below the flat one that items without paths follow."""
    return np.vstack([np.ones(rows.shape[1]), rows])
