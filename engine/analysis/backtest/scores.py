"""What one way of setting targets promised and achieved: in all, by item and by review."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Array, ratio
from ...line.line import Line
from ...pricing.costs import Cost
from ...pricing.totals import Totals, price

_TOLERANCE = 0.02
"""A promise is kept if the fill rate is no further below it than this."""


class Budget(NamedTuple):
    """What a plan expects: each item's stock value and cost a day, and the line's overtime cost."""

    stock_values: Array
    costs: Array
    overtime: float


class Score(NamedTuple):
    """Fill rates are shares of the units demanded. Stock value and cost are means over days.

    The textbook rule promises a fill rate, but no stock or cost.
    """

    promised: float
    achieved: float
    stock_value: float
    cost: Cost
    promised_stock_value: float | None
    promised_cost: float | None

    @property
    def kept(self) -> bool:
        return self.achieved >= self.promised - _TOLERANCE


@dataclass(frozen=True, eq=False)
class Outcome:
    """One way of setting targets. `targets` and `promises` have a row a review, a column an item.

    Only the `scored` items count: those that have a history.
    """

    line: Line
    scored: Array
    targets: Array
    promises: Array
    budgets: tuple[Budget, ...]
    replay: Totals

    @cached_property
    def total(self) -> Score:
        return self._score(slice(None), self.scored)

    @cached_property
    def by_review(self) -> tuple[Score, ...]:
        return self.over_time()

    def over_time(self, code: str | None = None) -> tuple[Score, ...]:
        """The score after each review, of one item or of the line."""
        items = self.scored if code is None else np.array([self.line.codes.index(code)])
        return tuple(self._score(slice(at, at + 1), items) for at in range(len(self.targets)))

    @cached_property
    def by_item(self) -> dict[str, Score]:
        """An item's cost has no part of the line's overtime."""
        return {self.line.codes[at]: self._score(slice(None), at[None]) for at in self.scored}

    def _score(self, reviews: slice, items: Array) -> Score:
        line, replayed = self.line, self.replay
        totals = replayed.each(lambda sums: sums[..., reviews])
        priced, days = price(line, totals.summed()), totals.days.sum()
        demand, promises = totals.demand[items].T, self.promises[reviews, items]
        whole, stock_value, cost = items is self.scored, None, None
        if budgets := self.budgets[reviews]:
            figures = [
                (b.stock_values[items].sum(), b.costs[items].sum() + whole * b.overtime)
                for b in budgets
            ]
            stock_value, cost = (replayed.days[reviews] @ np.array(figures) / days).tolist()
        return Score(
            promised_stock_value=stock_value,
            promised_cost=cost,
            promised=float(ratio((promises * demand).sum(), demand.sum(), promises.mean())),
            achieved=float(1 - ratio(totals.short[items].sum(), demand.sum())),
            stock_value=float(priced.mean_on_hand[items] @ line.unit_values[items]),
            cost=Cost(
                float(priced.holding_costs[items].sum()),
                float(priced.shortage_costs[items].sum()),
                float(priced.changeover_costs[items].sum()),
                float(priced.overtime_cost) * whole,
            ),
        )
