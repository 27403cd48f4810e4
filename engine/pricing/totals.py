"""What a ledger adds up to, and the one function that turns that into cost, fill rate and stock."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Array, ratio
from ..line.line import Line
from .costs import Cost


@dataclass(frozen=True, eq=False)
class Totals:
    """Sums over a stretch of time.

    All arrays end in the same axes, such as periods and paths, or in none. All but `days` and
    `overtime` have an axis for the items before those.

    Attributes:
        days: The time covered.
        overtime: Days of line time worked beyond the usual hours.
        demand: Units asked for.
        short: Units not met from stock, whether they then waited or were lost.
        on_shelf, on_hold: Unit-days of stock that may ship, and that may not yet.
        owed: Unit-days of backorders.
        made: Units.
        setups: A count.
    """

    days: Array
    overtime: Array
    demand: Array
    short: Array
    on_shelf: Array
    on_hold: Array
    owed: Array
    made: Array
    setups: Array

    @classmethod
    def stacked(cls, parts: Sequence["Totals"]) -> "Totals":
        """The parts side by side, along a new last axis."""
        names = (field.name for field in fields(cls))
        return cls(*(np.stack([getattr(part, name) for part in parts], -1) for name in names))

    def each(self, change: Callable[[Array], Any]) -> "Totals":
        """With this done to every array. It should count axes from the end."""
        return Totals(*(np.asarray(change(getattr(self, field.name))) for field in fields(self)))

    def summed(self, axis: int | None = None) -> "Totals":
        """Over one of the last axes, counted from the end, or over all of them."""
        axes = tuple(range(-self.days.ndim, 0)) if axis is None else axis
        return self.each(lambda values: values.sum(axis=axes))


@dataclass(frozen=True, eq=False)
class Performance:
    """Made by `price`. Costs are per day, and arrays have the axes of the totals."""

    line: Line
    totals: Totals

    @cached_property
    def mean_on_hand(self) -> Array:
        """Each item's stock, with what is on hold."""
        return (self.totals.on_shelf + self.totals.on_hold) / self.totals.days

    @cached_property
    def holding_costs(self) -> Array:
        return self._per_item(self.line.holding_costs) * self.mean_on_hand

    @cached_property
    def shortage_costs(self) -> Array:
        """Each item's cost of backorders, or of lost sales."""
        line, totals = self.line, self.totals
        waiting = self._per_item(line.shortage_costs * ~line.loses_sales) * totals.owed
        return (waiting + self._per_item(line.lost_sale_costs) * totals.short) / totals.days

    @cached_property
    def changeover_costs(self) -> Array:
        return (
            self._per_item(self.line.column("setup_cost")) * self.totals.setups / self.totals.days
        )

    @cached_property
    def overtime_cost(self) -> Array:
        hours = self.totals.overtime * self.line.hours_per_day
        return self.line.overtime_cost * hours / self.totals.days

    @property
    def item_costs(self) -> Array:
        """Each item's holding, shortage and changeover cost."""
        return self.holding_costs + self.shortage_costs + self.changeover_costs

    @property
    def total_cost(self) -> Array:
        return self.item_costs.sum(axis=0) + self.overtime_cost

    @property
    def cost(self) -> Cost:
        """The parts of the cost, for totals that have been summed over all their last axes."""
        parts = (self.holding_costs, self.shortage_costs, self.changeover_costs)
        holding, shortage, changeover = (float(part.sum(axis=0)) for part in parts)
        return Cost(holding, shortage, changeover, float(self.overtime_cost))

    @property
    def fill_rates(self) -> Array:
        """Each item's share of demand met from stock; 1 where it had no demand."""
        return 1 - ratio(self.totals.short, self.totals.demand, otherwise=0.0)

    @property
    def fill_rate(self) -> Array:
        """The line's: by units, or by value where the items' units differ."""
        short, demand = (
            np.tensordot(self.line.unit_weights, units, 1)
            for units in (self.totals.short, self.totals.demand)
        )
        return 1 - ratio(short, demand, otherwise=0.0)

    @property
    def stock_value(self) -> Array:
        """Of the mean stock on hand."""
        return np.tensordot(self.line.unit_values, self.mean_on_hand, 1)

    def _per_item(self, values: Array) -> Array:
        return values.reshape(-1, *[1] * self.totals.days.ndim)


def price(line: Line, totals: Totals) -> Performance:
    """Cost, fill rate and stock. Every figure that the product shows comes through here."""
    return Performance(line, totals)
