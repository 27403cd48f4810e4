"""What one way of setting targets promised and achieved: in all, by item and by review."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Array, ratio
from ...line.line import Line
from ...planning.replay import Rule, replay
from ...pricing.costs import Cost
from ...pricing.totals import Totals, price
from .same_fill_rate import stock_for_fill_rate

TOLERANCE = 0.02
"""A promise is kept if the fill rate is no further below it than this."""


class Budget(NamedTuple):
    """What a plan expects: each item's stock value and cost a day, and the line's overtime cost."""

    stock_values: Array
    costs: Array
    overtime: float


class Promise(NamedTuple):
    """What one method sets at one review. A rule of thumb has no `budget`.

    `errors` are the units by which each target moves when z rises by 1.
    """

    rule: Rule
    fill_rates: Array
    errors: Array
    budget: Budget | None = None


class Score(NamedTuple):
    """Fill rates are shares of demand. Stock value and cost are means over days.

    A rule of thumb promises a fill rate, but no stock or cost.
    """

    promised: float
    achieved: float
    stock_value: float
    cost: Cost
    promised_stock_value: float | None
    promised_cost: float | None

    @property
    def kept(self) -> bool:
        return self.achieved >= self.promised - TOLERANCE


@dataclass(frozen=True, eq=False)
class MethodResult:
    """One way of setting targets.

    Attributes:
        scored: The places of the items that count: those that have a history.
        made: Its promise at each review.
        demand: What is run through the line, with a row an item and a column a line day.
    """

    line: Line
    scored: Array
    made: tuple[Promise, ...]
    demand: Array
    _stocks: dict[float, float | None] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def replay(self) -> Totals:
        """With the axes (items, reviews)."""
        return replay([promise.rule for promise in self.made], self.demand)

    @cached_property
    def targets(self) -> Array:
        """A row a review and a column an item, as has `promises`."""
        return np.array([promise.rule.targets for promise in self.made])

    @cached_property
    def promises(self) -> Array:
        return np.array([promise.fill_rates for promise in self.made])

    @cached_property
    def total(self) -> Score:
        return self.between(0, len(self.made))

    def between(self, first: int, stop: int) -> Score:
        """The line's score from review `first` up to review `stop`."""
        return self._score(self.replay, slice(first, stop), self.scored)

    @cached_property
    def by_review(self) -> tuple[Score, ...]:
        return self.over_time()

    def over_time(self, code: str | None = None) -> tuple[Score, ...]:
        """The score after each review, of one item or of the line."""
        items = self.scored if code is None else np.array([self.line.codes.index(code)])
        reviews = range(len(self.made))
        return tuple(self._score(self.replay, slice(at, at + 1), items) for at in reviews)

    @cached_property
    def by_item(self) -> dict[str, Score]:
        """An item's cost has no part of the line's overtime."""
        codes, every_review = self.line.codes, slice(None)
        return {codes[at]: self._score(self.replay, every_review, at[None]) for at in self.scored}

    def stock_for(self, fill_rate: float) -> float | None:
        """The mean stock value with just enough safety stock for this fill rate, if any is."""

        def measure(totals: Totals) -> tuple[float, float]:
            score = self._score(totals, slice(None), self.scored)
            return score.achieved, score.stock_value

        if fill_rate not in self._stocks:
            rules, errors = [p.rule for p in self.made], [p.errors for p in self.made]
            found = stock_for_fill_rate(rules, errors, self.demand, fill_rate, measure)
            self._stocks[fill_rate] = found
        return self._stocks[fill_rate]

    def _score(self, replayed: Totals, reviews: slice, items: Array) -> Score:
        line, totals = self.line, replayed.each(lambda sums: sums[..., reviews])
        priced, weights = price(line, totals.summed()), line.unit_weights[items]
        demand, promises = totals.demand[items].T * weights, self.promises[reviews, items]
        whole, stock_value, cost = items is self.scored, None, None
        if budgets := [promise.budget for promise in self.made[reviews] if promise.budget]:
            figures = [
                (b.stock_values[items].sum(), b.costs[items].sum() + whole * b.overtime)
                for b in budgets
            ]
            stock_value, cost = np.average(figures, axis=0, weights=totals.days).tolist()
        return Score(
            promised_stock_value=stock_value,
            promised_cost=cost,
            promised=float(ratio((promises * demand).sum(), demand.sum(), promises.mean())),
            achieved=float(1 - ratio((weights @ totals.short[items]).sum(), demand.sum(), 0.0)),
            stock_value=float(priced.mean_on_hand[items] @ line.unit_values[items]),
            cost=Cost(
                float(priced.holding_costs[items].sum()),
                float(priced.shortage_costs[items].sum()),
                float(priced.changeover_costs[items].sum()),
                float(priced.overtime_cost) * whole,
            ),
        )
