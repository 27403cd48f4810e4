"""A line that makes its items in a fixed order, again and again.

Item i has mean demand μᵢ a day, variance VTMRᵢ·μᵢ a day, production rate rᵢ and setup time kᵢ.

    utilization    ρ = Σ μᵢ/rᵢ
    setup time     K = Σ kᵢ/nᵢ, for an item that runs every nᵢ-th cycle
    natural cycle  C̄ = K/(1 − ρ)                                        (3.1)
    line VTMR      co_movement · Σ(VTMRᵢ·μᵢ/rᵢ²)/ρ, in days

Equation numbers, here and elsewhere, are those of Rappold & Yoho (2014).
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal, get_args

import numpy as np

from ..errors import InputError
from .arrays import Array, frozen

if TYPE_CHECKING:
    from .outlook import Outlook

Distribution = Literal["gamma", "negative-binomial"]
INTERVALS = (1, 2, 4, 8)
DAYS_A_YEAR = 365.0
_LARGEST = 1e15
_HIGHEST_COST_RATIO = 1e6


@dataclass(frozen=True)
class Item:
    """One product. Quantities are in its own units, and rates and costs are per day.

    A `fill_rate` goal sets the target where there is one; otherwise `backorder_cost` does.
    The item runs in every `interval`-th cycle, first in cycle `phase`, counted from 0; without
    a phase it goes where the load is lightest. Negative binomial demand comes in multiples of
    `order_size`. `extra` holds the items file's other columns, as (heading, text).
    """

    code: str
    mean_demand: float
    vtmr: float
    production_rate: float
    setup_hours: float
    holding_cost: float
    backorder_cost: float | None = None
    fill_rate: float | None = None
    unit_cost: float | None = None
    setup_cost: float = 0.0
    current_target: float | None = None
    current_safety_stock: float | None = None
    on_hand: float | None = None
    lot_multiple: float | None = None
    min_lot: float | None = None
    shelf_life: float | None = None
    order_size: float = 1.0
    interval: int = 1
    phase: int | None = None
    family: str = ""
    line: str = ""
    extra: tuple[tuple[str, str], ...] = ()

    def __post_init__(self) -> None:
        if problems := [f"Item {self.code}: {problem}" for problem in self._problems()]:
            raise InputError(*problems)

    def _problems(self) -> Iterator[str]:
        positive = ["production_rate", "holding_cost", "backorder_cost", "unit_cost"]
        positive += ["lot_multiple", "shelf_life", "order_size"]
        not_negative = ("mean_demand", "vtmr", "setup_hours", "setup_cost", "min_lot")
        signed = ("current_target", "current_safety_stock", "on_hand")
        for name in (*positive, *not_negative, *signed):
            value = getattr(self, name)
            if value is None:
                continue
            if not abs(value) <= _LARGEST:
                yield f"{name} is {value:g}; it must be a number no larger than {_LARGEST:g}."
            elif name in positive and value < 1 / _LARGEST:
                yield f"{name} is {value:g}; it must be above 0."
            elif name in not_negative and value < 0:
                yield f"{name} is {value:g}; it cannot be negative."
        if self.fill_rate is None:
            if self.backorder_cost is None:
                yield "give a backorder_cost or a fill_rate."
        elif not 0 < self.fill_rate <= 1:
            yield f"fill_rate is {self.fill_rate:g}; it must be between 0 and 1, such as 0.95."
        elif self.fill_rate == 1 and self.demand_sd > 0:
            yield "no stock meets 100% of a demand that varies. Use a fill_rate such as 0.999."
        if self.interval not in INTERVALS:
            yield f"interval is {self.interval}; an item runs every 1, 2, 4 or 8 cycles."
        elif self.phase is not None and self.phase not in range(self.interval):
            yield f"phase is {self.phase}; it must be from 0 to {self.interval - 1}."

    @property
    def demand_sd(self) -> float:
        """Standard deviation of one day's demand."""
        return math.sqrt(max(self.vtmr * self.mean_demand, 0.0))

    @property
    def shortage_cost(self) -> float:
        """The backorder cost b, or the one that a fill-rate goal f implies: h·f/(1 − f)."""
        if self.backorder_cost is not None:
            return self.backorder_cost
        assert self.fill_rate is not None
        return self.holding_cost * self.fill_rate / max(1 - self.fill_rate, 1 / _HIGHEST_COST_RATIO)


@dataclass(frozen=True)
class Line:
    """Items in wheel order, and what they share.

    `co_movement` is the variance of the line's summed demand over what independent items would
    give. `carrying_rate` (a year) values the stock of items without a unit cost.
    `overtime_cost` is per hour. With an `outlook`, demand follows its paths, drawn from a
    history, in place of `distribution`.
    """

    items: tuple[Item, ...]
    hours_per_day: float = 24.0
    carrying_rate: float = 0.25
    overtime_cost: float = 0.0
    co_movement: float = 1.0
    distribution: Distribution = "gamma"
    outlook: "Outlook | None" = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "items", tuple(self.items))
        if problems := list(self._problems()):
            raise InputError(*problems)

    def _problems(self) -> Iterator[str]:
        if not self.items:
            yield "The line has no items."
        for code, count in Counter(self.codes).items():
            if count > 1:
                yield f"Item {code} is on the line {count} times; each code can be there once."
        if not 0 < self.hours_per_day <= 24:
            yield f"Hours a day is {self.hours_per_day:g}; it must be above 0 and at most 24."
        if not 0 < self.carrying_rate < math.inf:
            yield f"The carrying rate is {self.carrying_rate:g}; it must be above 0."
        for name in ("overtime_cost", "co_movement"):
            if not 0 <= getattr(self, name) < math.inf:
                yield f"{name} is {getattr(self, name):g}; it must be 0 or more."
        if self.distribution not in get_args(Distribution):
            yield f"Demand is gamma or negative-binomial, not {self.distribution}."

    def column(self, name: str) -> Array:
        """One attribute of every item, in wheel order, with NaN where it is not given."""
        return frozen([getattr(item, name) for item in self.items])

    @cached_property
    def codes(self) -> tuple[str, ...]:
        return tuple(item.code for item in self.items)

    @cached_property
    def line_names(self) -> tuple[str, ...]:
        """The values of the `line` column. More than one makes this a plant."""
        return tuple(dict.fromkeys(item.line for item in self.items))

    @cached_property
    def mean_demands(self) -> Array:
        return self.column("mean_demand")

    @cached_property
    def production_rates(self) -> Array:
        return self.column("production_rate")

    @cached_property
    def holding_costs(self) -> Array:
        return self.column("holding_cost")

    @cached_property
    def shortage_costs(self) -> Array:
        return self.column("shortage_cost")

    @cached_property
    def critical_ratios(self) -> Array:
        """b/(b + h): the share of time in stock at which each item costs least."""
        return frozen(self.shortage_costs / (self.shortage_costs + self.holding_costs))

    @cached_property
    def service_levels(self) -> Array:
        """Each item's fill-rate goal, or else its critical ratio."""
        goals = self.column("fill_rate")
        return frozen(np.where(np.isnan(goals), self.critical_ratios, goals))

    @cached_property
    def intervals(self) -> Array:
        return frozen(self.column("interval"), int)

    @cached_property
    def unit_values(self) -> Array:
        """Unit costs; where one is not given, a year's holding cost over the carrying rate."""
        given = self.column("unit_cost")
        implied = self.holding_costs * DAYS_A_YEAR / self.carrying_rate
        return frozen(np.where(np.isnan(given), implied, given))

    @cached_property
    def setup_days(self) -> Array:
        return frozen(self.column("setup_hours") / self.hours_per_day)

    @cached_property
    def loads(self) -> Array:
        """Each item's share of the line's time, μᵢ/rᵢ."""
        return frozen(self.mean_demands / self.production_rates)

    @cached_property
    def utilization(self) -> float:
        return float(self.loads.sum())

    @cached_property
    def setup_time(self) -> float:
        """K: days of setups in an average cycle."""
        return float((self.setup_days / self.intervals).sum())

    @cached_property
    def natural_cycle(self) -> float:
        """C̄ in days (3.1); infinite for a line that cannot keep up."""
        spare = 1 - self.utilization
        return self.setup_time / spare if spare > 0 else math.inf

    @cached_property
    def vtmr(self) -> float:
        """Variance over mean of the line's summed demand, in days of line time."""
        if self.utilization == 0:
            return 0.0
        variance = self.loads @ (self.column("vtmr") / self.production_rates)
        return float(self.co_movement * variance / self.utilization)

    def line_time(self, quantities: Array) -> float:
        """Days that the line needs to make these quantities, Σxᵢ/rᵢ."""
        return float((quantities / self.production_rates).sum())
