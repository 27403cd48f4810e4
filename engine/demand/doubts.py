"""What calibration has concluded or assumed that a planner should know, in plain words."""

from collections.abc import Iterator

import numpy as np

from .life_cycle import heirs
from .outlook import Outlook
from .season import FADE_IN, YEAR

_NEW_DAYS = 56
_FEW_ORDERS = 12
_MOVED = 0.15
_BIASED = 0.02
_MOST_MARKS = 3


def outlook_doubts(outlook: Outlook) -> Iterator[str]:
    forecast, from_history = outlook.stated, outlook.has_sales & ~outlook.has_forecast
    if from_history.any() and outlook.sales.span < YEAR + FADE_IN / 2:
        yield (
            f"The history covers {outlook.sales.span} days. It takes about 14 months to tell a "
            "season from growth, so the plan allows for little or none. If a busy season lies "
            "ahead, the fill rate will be lower: add a forecast."
        )
    line = outlook.line
    load = line.line_time(outlook.means)
    if not outlook.has_forecast.any() and abs(load - line.utilization) > _MOVED * line.utilization:
        yield (
            f"The plan expects demand {_apart(load / line.utilization)} the history's average, "
            "going by its recent level and its season. If that is wrong, add a forecast."
        )
    if forecast is None:
        return
    days_left = int((forecast.end - outlook.start).astype(int))
    if not outlook.has_forecast.any():
        yield "The forecast says nothing of the days after the history, so it is not used."
        return
    if days_left < 42:
        yield f"The forecast reaches only {days_left} days ahead. Its last level is assumed after."
    if np.isnan(outlook.past.forecast).all():
        basis = "the history" if outlook.has_sales.any() else "each item's variance"
        yield (
            "The forecast's own errors are unknown: that takes weeks with both a forecast and "
            f"sales. The uncertainty comes from {basis}."
        )


def demand_doubts(outlook: Outlook, code: str) -> Iterator[str]:
    row = outlook.rows.get(code)
    if row is None:
        return
    if heir := heirs(outlook.line).get(code):
        if outlook.has_history[row] and not outlook.has_forecast[row]:
            yield f"{heir} replaces it and has inherited its sales, so none are planned for it."
        return
    yield from _thin_history(outlook, row)
    marks = [mark for mark in outlook.marks if mark.stretch.item == code]
    yield from map(str, marks[-_MOST_MARKS:])
    if stretches := [stretch.when for stretch in outlook.left_out if stretch.item == code]:
        yield f"its sales {' and '.join(stretches)} are left out, as you chose."
    if outlook.has_forecast.any() and not outlook.has_forecast[row]:
        yield "it is not in the forecast, so its level is taken from its own figures."
    if abs(outlook.bias[row] - 1) >= _BIASED:
        yield (
            f"its sales have kept {'beating' if outlook.bias[row] > 1 else 'falling short of'} its "
            f"forecast, so the plan expects {_apart(outlook.bias[row])} the forecast."
        )


def _thin_history(outlook: Outlook, row: int) -> Iterator[str]:
    sales = outlook.sales
    days = np.flatnonzero(sales.known[row])
    orders = int((sales.demand[row, sales.period_starts] > 0).sum())
    if not days.size:
        if outlook.has_history.any():
            yield "it has no history, so its target rests on the variance in the items file."
    elif not orders:
        if outlook.means[row] > 0:
            yield "it has no sales yet, so nothing is known of its swings, and its target is low."
    elif len(days) < sales.line_days(_NEW_DAYS) and days[0] > 0:
        yield (
            f"it is taken as a launch, first sold on {sales.dates[days[0]]}. With only "
            f"{len(days)} day{'s' * (len(days) != 1)} of sales, its target and fill rate are rough."
        )
    elif len(days) < sales.line_days(_NEW_DAYS / 2):
        yield f"it has only {len(days)} days of history, so its target and fill rate are rough."
    elif orders < min(_FEW_ORDERS, len(days) / sales.period_days / 2):
        yield f"it has sold only {orders} time{'s' * (orders != 1)}, so its target is rough."


def _apart(share: float) -> str:
    return f"{abs(share - 1):.0%} {'above' if share > 1 else 'below'}"
