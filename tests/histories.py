"""Cases with a generated history, which the calibration and backtest tests share."""

from dataclasses import replace

import numpy as np

from engine.demand.estimate import with_history
from engine.demand.history import History
from engine.line.calendar import ONE_DAY
from engine.line.item import Item
from engine.line.line import Line
from engine.workspace.case import Case
from tests.lines import limits

WHEEL = limits("idle", "10d", "10d")
FIRST = np.datetime64("2022-01-03")


def daily(quantities, first=FIRST):
    """A history of items A, B, ... from an array with a row a day."""
    quantities = np.asarray(quantities, float)
    count, items = quantities.shape
    codes = tuple(chr(ord("A") + index) for index in range(items))
    first = np.datetime64(first)
    return History(first + np.arange(count) * ONE_DAY, np.ones(count), codes, quantities)


def day(number):
    """The date of this day of a history that starts on `FIRST`."""
    return (FIRST + number * ONE_DAY).item()


def in_periods(history, unit):
    """Totals by week (`W`) or month (`M`)."""
    labels = history.starts.astype("datetime64[M]")
    labels = labels if unit == "M" else np.arange(len(labels)) // 7
    firsts = np.unique(labels, return_index=True)[1]
    days, quantities = (np.add.reduceat(a, firsts) for a in (history.days, history.quantities))
    return History(history.starts[firsts], days, history.items, quantities)


def noise(days, items=4, seed=0, shape=4.0):
    """Independent gamma demand with a mean of 100 a day."""
    return np.random.default_rng(seed).gamma(shape, 100 / shape, (days, items))


def case_with(history, utilization=0.7, **more):
    """Items whose demand of 100 a day would give this utilization, with K = 1 day and b/h = 19."""
    count = len(history.items)
    rate = 100 * count / utilization
    items = tuple(Item(code, 0, 0, rate, 24 / count, 1, 19) for code in history.items)
    return Case("generated", with_history(Line(items), history), history, **more)


def with_items(case, **fields):
    items = tuple(replace(item, **fields) for item in case.line.items)
    return replace(case, line=replace(case.line, items=items))
