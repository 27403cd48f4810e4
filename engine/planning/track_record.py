"""How the method has done on this very history, and what plans learn from that.

It is a small backtest of the last year. Every four weeks, a plan is made from the earlier sales,
and the sales that followed are replayed. The careful rule is run beside it. Two things come of it:

- If the plans met less demand than they promised, or more, the promise is corrected by as much.
- If the careful rule was cheaper, targets move towards it.

It is run once for a history, on a plain fixed wheel, so that it stays put as the sliders move.
"""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..arrays import Array, ratio
from ..demand.calibrated import CalibratedLine, calibrate
from ..demand.history import History
from ..demand.outlook import Outlook
from ..line.item import Item
from ..line.line import Line
from ..operate.policy import Idle
from ..operate.wheel import Wheel
from ..pricing.totals import price
from .build_ahead import built_ahead
from .calibrated import TERM_DAYS, CalibratedCosts, path_sampler
from .replay import Replay, Rule, replay
from .rules_of_thumb import careful_rule

_MOST_PLANS = 13
_FIRST_PLAN_DAYS, _FEWEST_PERIODS = 56, 6
_HALF_LIFE_PLANS = 6
_PATHS = 64
_MOST_ITEMS = 24
"""A longer line is judged by an even sample of its items."""
_SHORTEST_CYCLE = 10
_LARGEST_FACTOR = 5.0
_USUAL_MISS = 0.5
"""The standard deviation of the logarithm of `miss_factor`, before the record is seen."""
_MOVE_PER_EXCESS, _LARGEST_MOVE = 5.0, 0.5
"""Plans that cost 10% more than the careful rule for a year move half way towards it."""


@dataclass(frozen=True)
class TrackRecord:
    """Of the last `plans`, with the recent ones counting more.

    Attributes:
        promised, achieved: Fill rates, before any correction.
        cost_ratio: The plans' cost over the careful rule's.
        luck: The standard error of their shortages, as a share of them. It is large where a few
            orders decide the result.
    """

    plans: int = 0
    promised: float = 1.0
    achieved: float = 1.0
    cost_ratio: float = 1.0
    luck: float = 0.0

    @property
    def miss_factor(self) -> float:
        """The odds of a shortage as they were, over those promised, as far as luck does not
        explain the difference.
        """
        promised, achieved = np.clip([self.promised, self.achieved], 1e-3, 1 - 1e-3)
        odds = (1 - achieved) * promised / (achieved * (1 - promised))
        trust = _USUAL_MISS**2 / (_USUAL_MISS**2 + self.luck**2)
        return float(np.clip(odds**trust, 1 / _LARGEST_FACTOR, _LARGEST_FACTOR))

    @property
    def careful_weight(self) -> float:
        """The share of the way that targets move towards the careful rule's."""
        excess = max(self.cost_ratio - 1, 0) * self.plans / _MOST_PLANS
        return min(_MOVE_PER_EXCESS * excess, _LARGEST_MOVE)


class _PastPlan(NamedTuple):
    costs: CalibratedCosts
    targets: Array
    careful: tuple[Wheel, Array]


@lru_cache(maxsize=16)
def track_record(outlook: Outlook, line_name: str) -> TrackRecord:
    """For the items of one line of a plant. It is empty where the history is too short."""
    history, line = outlook.history, _trial_line(outlook, line_name)
    if history is None or line is None or not outlook.settings.learns_from_misses:
        return TrackRecord()
    history, cycle = history.of(line.codes), _trial_cycle(line, outlook)
    forecast = outlook.forecast and outlook.forecast.of(line.codes)
    reviews, plans, periods = _review_periods(history), [], []
    for period in reviews[-_MOST_PLANS:]:
        known = forecast if forecast and forecast.starts[0] <= history.starts[period] else None
        then = replace(outlook, line=line, history=history.periods(0, period), forecast=known)
        if made := _past_plan(replace(then, recorded=None, left_out=()), cycle):
            plans.append(made)
            periods.append(period)
    if not plans:
        return TrackRecord()
    days = [len(outlook.sales.dates) - round(history.days[period:].sum()) for period in periods]
    # A day more of history must not change the record much. So the cycles stay on their dates
    # when the oldest plan drops out, and that plan has faded by then.
    days[0] = max(days[0] - round(history.days[reviews[0] : periods[0]].sum()) % round(cycle), 0)
    ages = (outlook.sales.end - history.starts[periods]).astype(int) / TERM_DAYS
    sales = outlook.sales.demand[[outlook.rows[code] for code in line.codes]]
    return _scored(plans, days, ages, sales)


def _scored(plans: list[_PastPlan], days: list[int], ages: Array, sales: Array) -> TrackRecord:
    """`days` are the line days on which the plans were made, and `ages` count terms since then."""
    line = plans[0].costs.line
    # Where sales are unknown or left out, they are taken to have been as expected.
    which = (np.searchsorted(days, np.arange(sales.shape[1]), side="right") - 1).clip(min=0)
    means = np.array([plan.costs.line.mean_demands for plan in plans]).T[:, which]
    sales = np.where(np.isnan(sales), means, sales)
    rules = [
        Rule(day, p.costs.sampler.wheel, p.targets) for day, p in zip(days, plans, strict=True)
    ]
    run, promises = Replay(sales, rules[0]), [plans[0].costs.performance(plans[0].targets)]
    for rule, plan in zip(rules[1:], plans[1:], strict=True):
        promises.append(plan.costs.performance_from(run.positions(rule.start), rule.targets))
        run.follow(rule)
    ours = run.totals()
    theirs = replay([Rule(day, *p.careful) for day, p in zip(days, plans, strict=True)], sales)
    in_the_year = (_MOST_PLANS - ages).clip(0, 1)
    recency = in_the_year * 0.5 ** (np.maximum(ages - 1, 0) / _HALF_LIFE_PLANS)
    weights = np.outer(line.unit_weights, recency)
    unmet = 1 - np.array([promise.fill_rates for promise in promises]).T
    expected, short = ((weights * units).sum(axis=0) for units in (unmet * ours.demand, ours.short))
    demand = (weights * ours.demand).sum()
    cost, careful_cost = (
        price(line, totals.each(lambda sums: sums @ in_the_year)).total_cost
        for totals in (ours, theirs)
    )
    return TrackRecord(
        plans=len(plans),
        promised=float(1 - ratio(expected.sum(), demand, 0.0)),
        achieved=float(1 - ratio(short.sum(), demand, 0.0)),
        cost_ratio=float(ratio(cost, careful_cost, 1.0)),
        luck=_luck(expected, short, float(recency @ np.minimum(ages, 1))),
    )


def _luck(expected: Array, short: Array, plans: float) -> float:
    """From how each plan's shortages scatter about one multiple of those it expected.

    One plan more, with the usual miss, keeps a short record from passing for a sure one.
    """
    scatter = ratio(short, short.sum(), 0.0) - ratio(expected, expected.sum(), 0.0)
    return float(np.hypot(np.linalg.norm(scatter), _USUAL_MISS / max(plans, 1e-9)))


@lru_cache(maxsize=2 * _MOST_PLANS)
def _past_plan(then: Outlook, cycle: float) -> _PastPlan | None:
    """A backtest asks for most of them again at its next review, hence the cache."""
    line = calibrate(then.line, then.history, then.forecast, then.calendar, (), then.settings)
    assert isinstance(line, CalibratedLine)
    if line.utilization == 0:
        return None
    wheel = Wheel.within(line, Idle, cycle, cycle)
    costs = CalibratedCosts(path_sampler(wheel, _PATHS), np.full(len(line.items), np.inf))
    targets = costs.best_targets() + built_ahead(wheel)
    return _PastPlan(costs, targets, careful_rule(wheel, line.outlook.sales))


def _review_periods(history: History) -> list[int]:
    """They are counted from the history's start, so that a day more of it does not move them."""
    ages = (history.starts - history.starts[0]).astype(int)
    periods = np.unique(ages.searchsorted(np.arange(_FIRST_PLAN_DAYS, ages[-1] + 1, TERM_DAYS)))
    return list(periods[periods >= _FEWEST_PERIODS].tolist())


def _trial_line(outlook: Outlook, line_name: str) -> Line | None:
    """The line's items that have sold, with no holds, batches or lost sales, and no trace of
    their later demand. A sample of them is given the load and the setups of all.
    """
    whole = outlook.line.ideal
    rows = np.flatnonzero(outlook.has_sales & [item.line == line_name for item in whole.items])
    if not rows.size:
        return None
    by_load = rows[np.argsort(-whole.loads[rows], kind="stable")]
    chosen = np.sort(by_load[:: -(-len(rows) // _MOST_ITEMS)])
    share = float(whole.loads[chosen].sum() / whole.loads[rows].sum())
    items = [
        Item(
            item.code,
            mean_demand=0,
            vtmr=0,
            production_rate=item.production_rate * share,
            setup_hours=item.setup_hours / item.interval * len(rows) / len(chosen),
            holding_cost=item.holding_cost,
            backorder_cost=item.shortage_cost,
            unit_cost=item.unit_cost,
            unit=item.unit,
        )
        for item in (whole.items[row] for row in chosen)
    ]
    return Line(tuple(items), whole.hours_per_day, days_a_year=whole.days_a_year)


def _trial_cycle(line: Line, outlook: Outlook) -> float:
    """Ten line days, doubled until the history's average demand leaves time to spare."""
    means = outlook.line.mean_demands[[outlook.rows[code] for code in line.codes]]
    natural = line.setup_time / (1 - min(line.line_time(means), 0.9))
    return float(_SHORTEST_CYCLE * 2 ** np.ceil(np.log2(max(1.25 * natural / _SHORTEST_CYCLE, 1))))
