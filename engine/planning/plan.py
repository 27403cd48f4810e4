"""A plan: item targets for a line under a scenario, and what they cost and deliver."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Array, frozen, ratio
from ..demand.calibrated import CalibratedLine
from ..demand.doubts import outlook_doubts
from ..errors import InputError
from ..line.line import Line
from ..line.scenario import Scenario
from ..operate.wheel import Wheel
from ..paper.model import PaperModel
from ..pricing.accrued import AccruedCosts
from ..pricing.costs import Cost, CostModel
from ..pricing.experience import Experience
from ..pricing.sampling import ModelSampler
from ..pricing.totals import Performance
from ..shortfall.distribution import Shortfall
from .build_ahead import built_ahead, peak_warnings
from .calibrated import CalibratedCosts, path_count, path_sampler
from .careful_move import moved_targets, record_warnings
from .doubts import item_doubts, line_doubts
from .figures import CycleFigures, ItemPlan, cycle_figures
from .fill_rate_range import FillRateRange, fill_rate_range
from .overload import opening_stock, overload_warnings, wheel_for
from .track_record import TrackRecord, track_record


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
    track_record: TrackRecord = field(default=TrackRecord(), compare=False, repr=False)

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

    @cached_property
    def shortfall(self) -> Shortfall:
        return self.cost_model.shortfall(self._targets)

    @property
    def shortfall_is_sampled(self) -> bool:
        """Whether π(v) is a histogram of paths, where the line has no exact one."""
        return self.cost_model is self.accrued and not self.accrued.has_exact_shortfall

    @cached_property
    def _experience(self) -> Experience:
        return self.accrued.experience(self._targets)

    @cached_property
    def _performance(self) -> Performance:
        return self.accrued.performance(self._targets)

    @cached_property
    def cycle(self) -> CycleFigures:
        return cycle_figures(self._experience)

    @cached_property
    def expected_cost(self) -> Cost:
        return self.cost_model.expected_cost(self._targets)

    @cached_property
    def items(self) -> tuple[ItemPlan, ...]:
        line, experience, performance = self.line, self._experience, self._performance
        targets, runs_a_day = self._targets, experience.runs_a_day
        lots = ratio(experience.throughputs, runs_a_day, otherwise=0.0)
        when_due = line.intervals * self.cycle.mean_elapsed
        columns = {
            "mean_demand": line.mean_demands,
            "target": targets,
            "safety_stock": targets - experience.stock_used_before_run,
            "cycle_stock": lots * np.maximum(1 - line.busy_shares, 0) / 2,
            "lot_size": lots,
            "lead_time": np.where(runs_a_day > 0, ratio(1, runs_a_day), when_due),
            "days_of_cover": ratio(targets, line.mean_demands, otherwise=0.0),
            "fill_rate": performance.fill_rates,
            "unit_value": line.unit_values,
            "stock_value": np.maximum(targets, 0) * line.unit_values,
            "mean_on_hand": performance.mean_on_hand,
            "cost": performance.holding_costs + performance.shortage_costs,
            "runs_a_day": runs_a_day,
        }
        plans = [
            ItemPlan(code, **dict(zip(columns, row, strict=True)))
            for code, row in zip(line.codes, np.array([*columns.values()]).T.tolist(), strict=True)
        ]
        doubts = item_doubts(self.accrued.sampler, experience, plans)
        return tuple(replace(own, warnings=texts) for own, texts in zip(plans, doubts, strict=True))

    @property
    def stock_value(self) -> float:
        """The value of the targets."""
        return sum(item.stock_value for item in self.items)

    @property
    def average_stock_value(self) -> float:
        """The value of the stock on hand, averaged over time. Stock on hold is part of it."""
        return float(self._performance.stock_value)

    @property
    def annual_cost(self) -> float:
        """The expected cost of a year's open days."""
        return self.expected_cost.total * self.line.days_a_year

    @property
    def fill_rate(self) -> float:
        """The share of demand met from stock: by units, or by value where units differ."""
        return float(self._performance.fill_rate)

    @cached_property
    def fill_rate_range(self) -> FillRateRange | None:
        """Where the fill rate of the next 12 weeks will lie, 8 times out of 10.

        A line with no history or forecast has no next 12 weeks, only a long run.
        """
        if not isinstance(self.accrued, CalibratedCosts):
            return None
        return fill_rate_range(self.accrued, self._targets)

    @property
    def is_behind(self) -> bool:
        """Whether the figures are for a line that cannot soon reach its targets from its stock."""
        costs = self.accrued
        return isinstance(costs, CalibratedCosts) and costs.lacking(self._targets) is not None

    @cached_property
    def line_warnings(self) -> tuple[str, ...]:
        """Warnings that concern no one item."""
        line = self.line
        general = line_doubts(self.accrued.sampler, self.cost_model, self.shortfall)
        if not isinstance(line, CalibratedLine):
            return tuple(general)
        return (
            *overload_warnings(self.wheel, self.is_behind),
            *peak_warnings(self.wheel, built_ahead(self.wheel) * (self.cost_model is self.accrued)),
            *general,
            *outlook_doubts(line.outlook),
            *record_warnings(line, self.track_record),
        )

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
        return Curve(target_inventories, costs)

    def cost_by_shortfall(self, shortfalls: Array, target_inventory: float | None = None) -> Curve:
        """Z̃(v, TIL): stock cost a day against the shortfall that a cycle starts with (Fig. 9)."""
        level = self.target_inventory if target_inventory is None else target_inventory
        return Curve(
            shortfalls, self.cost_model.cost_by_shortfall(self._targets, level, shortfalls)
        )


def plan(line: Line, scenario: Scenario | None = None, *, quick: bool = False) -> Plan:
    """The best targets for the line under the scenario.

    An item with a fill-rate goal gets the target that meets it; any other gets the cheapest.
    `quick` takes about half the time, for sweeps, and its costs are about 1% rougher.
    Raises `InputError` for a line that cannot be planned, with the reason.
    """
    scenario = scenario or Scenario()
    return plan_on(wheel_for(line, scenario), scenario, quick)


def plan_on(wheel: Wheel, scenario: Scenario, quick: bool = False) -> Plan:
    """As `plan`, for a wheel that has been built from the scenario."""
    line, record = wheel.line, TrackRecord()
    if isinstance(line, CalibratedLine):
        record = track_record(line.outlook, line.line_names[0])
        sampler = path_sampler(wheel, path_count(len(line.items), quick))
        stock = opening_stock(wheel, scenario)
        accrued: AccruedCosts = CalibratedCosts(sampler, stock, record.miss_factor, quick=quick)
    else:
        accrued = AccruedCosts(ModelSampler(wheel, quick), quick=quick)
    goals = line.column("fill_rate")
    if scenario.cost_model == "accrued":
        targets = moved_targets(wheel, accrued.targets_for(goals), record.careful_weight)
        targets = targets + built_ahead(wheel)
        return Plan(wheel, scenario, tuple(targets.tolist()), accrued, accrued, record)
    paper = PaperModel.of(wheel, scenario)
    targets = paper.best_targets()
    if not np.isnan(goals).all():
        targets = np.where(np.isnan(goals), targets, accrued.targets_for(goals))
    return Plan(wheel, scenario, tuple(targets.tolist()), accrued, paper, record)
