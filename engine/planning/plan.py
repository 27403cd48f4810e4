"""A plan: item targets for a line under a scenario, and what they cost and deliver."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Array, frozen
from ..errors import InputError
from ..line.item import Item
from ..line.line import Line
from ..line.scenario import Scenario
from ..operate.wheel import Wheel
from ..paper.costs import PaperCosts
from ..pricing.accrued import AccruedCosts
from ..pricing.costs import Cost, CostModel
from ..shortfall.distribution import Shortfall
from .shelf_life import shelf_life_needed


@dataclass(frozen=True)
class ItemPlan:
    """One item's figures, in its own units and in days.

    `target` is the net stock to aim for at the start of a cycle in which the item runs, and
    `safety_stock` the expected net stock when its run starts. `lead_time` is the mean time from
    one of its runs to the next. `stock_value` is the value of the target, `mean_on_hand` the
    stock on the shelf over time, and `cost` its accrued holding and backorder cost a day.
    """

    item: str
    mean_demand: float
    target: float
    safety_stock: float
    cycle_stock: float
    lot_size: float
    lead_time: float
    days_of_cover: float
    fill_rate: float
    unit_value: float
    stock_value: float
    mean_on_hand: float
    cost: float
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class CycleFigures:
    """The cycle's length in days of line time, and the shares of cycles at each limit."""

    mean: float
    sd: float
    share_at_min: float
    share_at_max: float
    mean_elapsed: float
    idle_share: float
    overtime_hours: float


class Curve(NamedTuple):
    x: Array
    y: Array


@dataclass(frozen=True)
class Plan:
    """Made by `plan`. Every figure is worked out when it is first asked for."""

    wheel: Wheel
    scenario: Scenario
    targets: tuple[float, ...]
    accrued: AccruedCosts = field(compare=False, repr=False)
    cost_model: CostModel = field(compare=False, repr=False)

    @property
    def line(self) -> Line:
        """The line as the scenario has it."""
        return self.wheel.line

    @cached_property
    def _targets(self) -> Array:
        return frozen(self.targets)

    @property
    def target_inventory(self) -> float:
        """TIL: the sum of the targets, in days of line time."""
        return self.line.line_time(self._targets)

    @property
    def shortfall(self) -> Shortfall:
        return self.accrued.shortfall

    @cached_property
    def cycle(self) -> CycleFigures:
        course, policy = self.accrued.course, self.wheel.policy
        weights, lengths = course.shortfalls.weights, course.lengths
        mean, elapsed = float(weights @ lengths), float(weights @ course.elapsed)
        busy = weights @ course.run_times + self.line.setup_time
        overtime = weights @ np.maximum(lengths - course.elapsed, 0) / elapsed
        return CycleFigures(
            mean=mean,
            sd=math.sqrt(weights @ (lengths - mean) ** 2),
            share_at_min=min(float(weights @ (lengths <= policy.min_cycle)), 1.0),
            share_at_max=min(float(weights @ (lengths >= policy.max_cycle)), 1.0),
            mean_elapsed=elapsed,
            idle_share=max(float(1 - busy / mean), 0.0),
            overtime_hours=float(overtime * self.line.hours_per_day),
        )

    @cached_property
    def expected_cost(self) -> Cost:
        line, cycle = self.line, self.cycle
        return replace(
            self.cost_model.stock_cost(self._targets),
            changeover=float(
                (line.column("setup_cost") / line.intervals).sum() / cycle.mean_elapsed
            ),
            overtime=line.overtime_cost * cycle.overtime_hours,
        )

    @cached_property
    def _safety_stocks(self) -> Array:
        return self._targets - self.accrued.course.deficits.at_run_start * self.line.mean_demands

    @cached_property
    def _cycle_stocks(self) -> Array:
        line = self.line
        return line.mean_demands * line.intervals * self.cycle.mean_elapsed * (1 - line.loads) / 2

    @cached_property
    def _shelf_lives_needed(self) -> Array:
        return shelf_life_needed(self.wheel, self._safety_stocks + 2 * self._cycle_stocks)

    @cached_property
    def items(self) -> tuple[ItemPlan, ...]:
        line, targets = self.line, self._targets
        stock, owed = self.accrued.stock_and_backorders(targets[:, None])
        costs = line.holding_costs * stock[:, 0] + line.shortage_costs * owed[:, 0]
        fill_rates = self.accrued.fill_rates(targets)
        plans = []
        for index, item in enumerate(line.items):
            target, value = self.targets[index], float(line.unit_values[index])
            lead_time = item.interval * self.cycle.mean_elapsed
            figures = ItemPlan(
                item=item.code,
                mean_demand=item.mean_demand,
                target=target,
                safety_stock=float(self._safety_stocks[index]),
                cycle_stock=float(self._cycle_stocks[index]),
                lot_size=item.mean_demand * lead_time,
                lead_time=lead_time,
                days_of_cover=target / item.mean_demand if item.mean_demand else 0.0,
                fill_rate=float(fill_rates[index]),
                unit_value=value,
                stock_value=max(target, 0.0) * value,
                mean_on_hand=float(stock[index, 0]),
                cost=float(costs[index]),
            )
            plans.append(replace(figures, warnings=tuple(self._doubts(index, item, figures))))
        return tuple(plans)

    @property
    def stock_value(self) -> float:
        """The value of the targets."""
        return sum(item.stock_value for item in self.items)

    @property
    def average_stock_value(self) -> float:
        """The value of the stock on hand, averaged over time. Stock on hold is part of it."""
        return sum(item.mean_on_hand * item.unit_value for item in self.items)

    @property
    def annual_cost(self) -> float:
        """The expected cost of a year's open days."""
        return self.expected_cost.total * self.line.days_a_year

    @property
    def fill_rate(self) -> float:
        """The share of all units demanded that is met from stock."""
        means = self.line.mean_demands
        return float(means @ self.accrued.fill_rates(self._targets) / means.sum())

    @cached_property
    def line_warnings(self) -> tuple[str, ...]:
        """Warnings that concern no one item."""
        warnings = list(self.line.outlook.warnings(self.wheel)) if self.line.outlook else []
        if self.shortfall.sd > 10 * max(self.wheel.nominal_cycle, 3):
            warnings.append(
                f"Stock wanders about {self.shortfall.sd:,.0f} days of line time from its target, "
                "because the cycle limits leave little room to correct it. These long-run "
                "figures could take years to show. Widen the limits."
            )
        return tuple(warnings)

    @property
    def warnings(self) -> tuple[str, ...]:
        by_item = (f"Item {item.item}: {text}" for item in self.items for text in item.warnings)
        return (*self.line_warnings, *by_item)

    def with_targets(self, targets: Mapping[str, float]) -> "Plan":
        """The same line run with other targets. An item that is not named keeps its own."""
        pairs = zip(self.line.codes, self.targets, strict=True)
        chosen = tuple(float(targets.get(code, own)) for code, own in pairs)
        if not all(map(math.isfinite, chosen)):
            raise InputError("Every target must be a finite number.")
        return replace(self, targets=chosen)

    @property
    def targets_by_item(self) -> dict[str, float]:
        return dict(zip(self.line.codes, self.targets, strict=True))

    @cached_property
    def todays_targets(self) -> dict[str, float]:
        """The items file's current targets, or the ones that give its current safety stocks."""
        targets = {}
        for item, figures in zip(self.line.items, self.items, strict=True):
            if item.current_target is not None:
                targets[item.code] = item.current_target
            elif item.current_safety_stock is not None:
                targets[item.code] = (
                    item.current_safety_stock + figures.target - figures.safety_stock
                )
        return targets

    def cost_curve(self, target_inventories: Array) -> Curve:
        """Total expected cost a day against TIL (the paper's Fig. 10)."""
        costs = self.cost_model.cost_curve(self._targets, target_inventories)
        return Curve(target_inventories, costs + self._other_costs)

    def cost_by_shortfall(self, shortfalls: Array, target_inventory: float | None = None) -> Curve:
        """Z̃(v, TIL): stock cost a day against the shortfall that a cycle starts with (Fig. 9)."""
        level = self.target_inventory if target_inventory is None else target_inventory
        return Curve(
            shortfalls, self.cost_model.cost_by_shortfall(self._targets, level, shortfalls)
        )

    @property
    def _other_costs(self) -> float:
        return self.expected_cost.changeover + self.expected_cost.overtime

    def _doubts(self, index: int, item: Item, figures: ItemPlan) -> Iterator[str]:
        if item.mean_demand == 0:
            yield "it has no demand, yet its setup is done on every turn. Consider dropping it."
            return
        if figures.target < 0 and figures.safety_stock < -figures.lot_size:
            yield (
                "the target is negative. The line must keep running when stock is high, so "
                "it builds stock above the target by itself."
            )
        if item.min_lot and figures.lot_size < item.min_lot * (1 - 1e-9):
            yield (
                f"its usual lot ({figures.lot_size:,.0f}) is below its minimum lot "
                f"({item.min_lot:,.0f}), so stock will be higher than planned. Run it less often."
            )
        if item.shelf_life:
            needed = self._shelf_lives_needed[index]
            if needed > item.shelf_life * (1 + 1e-9):
                yield (
                    f"this wheel needs a shelf life of {needed:,.1f} days, and it has "
                    f"{item.shelf_life:g}."
                )
        if self.line.vtmr > 0 and self.accrued.is_beyond_reach(item):
            yield (
                "its service level is so high that few of the planner's cases ever run out, so "
                "its target is rough. Confirm it by simulation."
            )
        if self.line.outlook is not None:
            yield from self.line.outlook.item_warnings(item.code)
            return
        if self.accrued.memory[index] > 3 * self.accrued.warm_up:
            yield "its orders are so rare and large that its target and fill rate are rough."
        if self.line.distribution != "gamma" and not self.accrued.demand.order_days[index]:
            yield "its VTMR is too low for a negative binomial, so its demand is taken as gamma."


def plan(line: Line, scenario: Scenario | None = None, *, quick: bool = False) -> Plan:
    """The best targets for the line under the scenario.

    An item with a fill-rate goal gets the target that meets it; any other gets the cheapest.
    `quick` takes about half the time, for sweeps, and its costs are about 1% rougher.
    Raises `InputError` for a line that cannot be planned, with the reason.
    """
    scenario = scenario or Scenario()
    wheel = Wheel.build(line, scenario)
    accrued = AccruedCosts(wheel, quick)
    model: CostModel = accrued
    if scenario.cost_model == "paper":
        model = PaperCosts(wheel, accrued.shortfall, scenario.paper)
    targets = model.best_targets()
    goals = wheel.line.column("fill_rate")
    if not np.isnan(goals).all():
        targets = np.where(np.isnan(goals), targets, accrued.targets_for(np.nan_to_num(goals)))
    return Plan(wheel, scenario, tuple(targets.tolist()), accrued, model)
