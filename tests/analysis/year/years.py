"""Lines with dates that the year's tests share."""

from dataclasses import replace
from datetime import date
from functools import cache

import numpy as np

from engine.demand.calibrated import calibrate
from engine.demand.history import History
from engine.files.load import load_case
from engine.files.options import ReadOptions
from engine.line.calendar import EVERY_DAY_ALIKE, LineCalendar, Span
from engine.line.item import Item
from engine.line.line import Line
from tests.analysis.year.stepped import REFERENCE
from tests.lines import limits, with_items

LIMITS = limits("idle", "7d", "14d")
WEEKLY = limits("idle", "5d", "10d")
PAIR = Line(
    (
        Item("cheap", 100, 5, 400, 2, 0.01, 1, unit_cost=10, on_hand=600, family="X"),
        Item("dear", 100, 5, 400, 2, 0.05, 5, unit_cost=50, on_hand=800, family="Y"),
    ),
    hours_per_day=16,
    overtime_cost=30,
)
PLANT = replace(
    PAIR,
    items=(
        *with_items(PAIR, lambda item: {"line": "A"}).items,
        Item("other", 100, 5, 400, 2, 0.01, 1, unit_cost=10, on_hand=600, line="B"),
    ),
)
SHUTDOWN = LineCalendar((Span(date(2027, 8, 9), date(2027, 8, 22), 0),))


@cache
def reference_case():
    """Eight items with a June peak, longer shifts in May and a shutdown in August."""
    items, forecast, calendar = (REFERENCE / f"{n}.csv" for n in ("items", "forecast", "calendar"))
    case = load_case(items, None, forecast, ReadOptions(hours_per_day=16), calendar=calendar)
    return replace(case, scenario=LIMITS)


def reference_with(change=lambda item: {}, **facts):
    """The reference case, with other facts for its items and its line."""
    case = reference_case()
    return replace(case, line=replace(with_items(case.line, change), **facts))


def flat_forecast(line, calendar):
    """The line's mean demand on each working day of 2027 and 2028."""
    edges = np.arange("2027-01", "2029-02", dtype="datetime64[M]").astype("datetime64[D]")
    week = [day in calendar.working_week for day in range(7)]
    days = np.busday_count(edges[:-1], edges[1:], week).astype(float)
    return History(edges[:-1], days, line.codes, line.mean_demands * days[:, None])


def with_flat_forecast(line, calendar=EVERY_DAY_ALIKE):
    return calibrate(line, None, flat_forecast(line, calendar), calendar)
