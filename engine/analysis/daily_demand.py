"""Each item's demand as a plan assumes it, day by day, for rules that look at one item alone."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..demand.calibrated import CalibratedLine
from ..demand.future import demand_paths
from ..demand.laws import Demand
from ..line.item import Item
from ..planning.plan import Plan

_COUNTED_DAYS = 120_000
"""Over all paths, for a daily CV up to 1. A fill rate is then right to about 0.15 points."""
_MOST_COUNTED_DAYS = 3_000_000
_LONGEST_STRETCH = 2_000
"""Days of a path that are counted, or spent on settling. It bounds the work for a huge lot."""


class DailyDemand(NamedTuple):
    """One item's demand on many paths.

    Attributes:
        quantities: Units, with a row a day and a column a path.
        warm_up: How many of the first days do not count.
        weights: How much each of the other days counts; it broadcasts against their quantities.
        order_size: The multiple that demand comes in, or 0 if it may be any amount.
    """

    quantities: Array
    warm_up: int
    weights: Array
    order_size: float = 0.0


def daily_demands(plan: Plan, lead_days: Sequence[int]) -> Iterator[DailyDemand]:
    """For each item in turn, with a warm-up that is longer than its `lead_days`."""
    line = plan.line
    if isinstance(line, CalibratedLine):
        yield from _on_the_plans_paths(plan, lead_days)
        return
    in_orders = Demand(line).order_days > 0
    for item, figures, lead, counted in zip(
        line.items, plan.items, lead_days, in_orders, strict=True
    ):
        yield _drawn(item, figures.lead_time, lead, item.order_size if counted else 0.0)


def _drawn(item: Item, days_between_runs: float, lead: int, order_size: float) -> DailyDemand:
    """Independent days, gamma or negative binomial. The seed is fixed, so a file never varies."""
    if item.mean_demand == 0:
        return DailyDemand(np.zeros((1, 1)), 0, np.ones(1))
    squared_cv = item.vtmr / item.mean_demand
    stretch = math.ceil(min(3 * (days_between_runs + squared_cv) + 30, _LONGEST_STRETCH))
    warm_up, days = lead + stretch, 2 * stretch
    wanted = min(_COUNTED_DAYS * max(squared_cv, 1), _MOST_COUNTED_DAYS)
    size = warm_up + days, max(round(wanted / max(days, lead)), 256)
    random, scale = np.random.default_rng(2014), item.vtmr - order_size
    if scale < 1e-9 * item.mean_demand:
        quantities = np.full(size, float(item.mean_demand))
    else:
        quantities = random.gamma(item.mean_demand / scale, scale, size)
    if order_size:
        quantities = order_size * random.poisson(quantities / order_size).astype(float)
    return DailyDemand(quantities, warm_up, np.ones(1), order_size)


def _on_the_plans_paths(plan: Plan, lead_days: Sequence[int]) -> Iterator[DailyDemand]:
    line, wheel = plan.line, plan.wheel
    counted = math.ceil(max(28, 2 * wheel.nominal_cycle * wheel.turns))
    warm_up = max(math.ceil(wheel.nominal_cycle * wheel.turns), max(lead_days) + 1)
    paths = demand_paths(line, warm_up + counted, 1024 if len(line.items) <= 200 else 256)
    for quantities in paths:
        yield DailyDemand(quantities.T.astype(float), warm_up, np.ones(1))
