"""Where a history or a forecast is too thin to stand behind a promise, in plain words."""

from collections.abc import Iterator

import numpy as np

from ...arrays import Array
from ...line.line import Line
from ...pricing.outlook_paths import HORIZON
from .expected import OVERLAP, Expected

_FEW_ORDERS = 12
_BIASED = 0.1
_MOVED = 0.15


def line_doubts(line: Line, expected: Expected, means: Array) -> Iterator[str]:
    """`line` has the history's plain means, and `means` are those of the coming months."""
    told, unseen = expected.from_forecast, expected.from_forecast & ~expected.foreseen
    known = round(expected.demand.shape[1] * expected.spacing)
    if expected.has_paths.any() and not told.all() and not expected.seasonal:
        yield (
            f"The history covers {known} days, less than a year, so the plan knows of no season. "
            "If a busy season lies ahead, the fill rate will be lower: add a forecast."
        )
    load = line.line_time(means)
    if not told.any() and abs(load - line.utilization) > _MOVED * line.utilization:
        yield (
            f"The plan expects demand {_apart(load / line.utilization)} the history's average, "
            f"going by recent weeks{' and the season' if expected.seasonal else ''}. If that is "
            "wrong, add a forecast."
        )
    if expected.forecast_end is None:
        return
    left = round(expected.forecast_end - expected.now)
    if not told.any():
        yield "The forecast says nothing of the days after the history, so it is not used."
    elif left < HORIZON * expected.spacing * 0.75:
        yield f"The forecast reaches only {left} days ahead. Its last level is assumed after that."
    if told.any() and not expected.foreseen.any():
        basis = "the history" if expected.has_paths[unseen].any() else "each item's variance"
        yield (
            f"The forecast's own errors are unknown: that takes {OVERLAP} days of both forecast "
            f"and sales. The uncertainty comes from {basis}."
        )


def item_doubts(expected: Expected, index: int, mean: float, bias: float) -> Iterator[str]:
    sold = expected.demand[index]
    on_sale, usual = int((~np.isnan(sold)).sum()), expected.usual[index]
    orders = round(np.count_nonzero(sold > 0) / expected.period_days)
    if expected.from_forecast.any() and not expected.from_forecast[index]:
        yield "it is not in the forecast, so its level is taken from its own figures."
    if mean == 0:
        return
    if not expected.has_paths[index]:
        if on_sale and not orders:
            yield "it has no sales yet, so nothing is known of its swings, and its target is low."
        elif on_sale:
            yield f"it has only {on_sale} days of history, so its target and fill rate are rough."
        elif expected.has_paths.any():
            yield "it has no history, so its target rests on the variance in the items file."
    elif orders < min(_FEW_ORDERS, on_sale / expected.period_days / 2):
        yield f"it has sold only {orders} time{'s' * (orders != 1)}, so its target is rough."
    elif expected.foreseen[index] and abs(bias - 1) > _BIASED:
        yield (
            f"its sales have been {_apart(bias)} its forecast. The plan keeps the forecast's "
            "level, and holds more stock for the doubt."
        )
    elif mean < usual / 4 and not expected.from_forecast[index]:
        yield (
            "it has nearly stopped selling, so its target is low. Stock of it that is left over "
            "counts towards the line's, and makes the line stop too soon: consider dropping it."
        )


def _apart(share: float) -> str:
    return f"{abs(share - 1):.0%} {'above' if share > 1 else 'below'}"
