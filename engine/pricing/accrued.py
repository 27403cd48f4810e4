"""The `accrued` cost model: holding and backorder cost averaged over time, as a line pays it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array, ratio
from ..demand.draws import ModelDemand
from ..demand.laws import Demand
from ..line.item import Item
from ..operate.wheel import Wheel
from ..shortfall.chain import shortfall_distribution
from ..shortfall.distribution import Shortfall
from .costs import Cost
from .cycles import Course, follow

CASES = 2048
_FEWEST_ABOVE = 10


@dataclass(frozen=True, eq=False)
class AccruedCosts:
    """A `quick` model counts fewer cycles, for sweeps that need many costs and no item figures."""

    wheel: Wheel
    quick: bool = False

    @cached_property
    def demand(self) -> Demand:
        return Demand(self.wheel.line)

    @cached_property
    def _counted(self) -> int:
        """Cycles to count. A short line has time for more, and fewer items to even out errors."""
        cycles = 4 if self.quick else min(max(128 // len(self.wheel.line.items), 6), 40)
        return cycles if self.wheel.turns == 1 else 8 * max(cycles, 4 if self.quick else 8)

    @cached_property
    def memory(self) -> Array:
        """Cycles that each item needs to forget its start: it lags until its next large order."""
        return 3 * self.demand.lump_days / self.wheel.nominal_cycle

    @cached_property
    def warm_up(self) -> int:
        if self.wheel.turns > 1:
            return self._counted // 2
        return min(2 + math.ceil(self.memory.max()), 3 * self._counted // 2)

    @cached_property
    def course(self) -> Course:
        wheel = self.wheel
        if wheel.line.outlook is not None:
            return wheel.line.outlook.course(wheel, self.quick)
        law = shortfall_distribution(wheel, self.demand.parts, 10 if self.quick else 16)
        cases = CASES // 2 if self.quick and wheel.turns == 1 else CASES
        start = law.quantile((np.arange(cases) + 0.5) / cases)
        source = ModelDemand(self.demand, cases)
        # π(v) is that of the average cycle, so a rota of unlike cycles only starts from it.
        anchor = law if wheel.turns == 1 else None
        return follow(wheel, source, start, self.warm_up, self._counted, anchor)

    @cached_property
    def shortfall(self) -> Shortfall:
        """The model's π(v), or the cases' own where demand or the rota has no such chain."""
        if self.wheel.line.outlook is None and self.wheel.turns == 1:
            return shortfall_distribution(self.wheel)
        return Shortfall.from_samples(*self.course.shortfalls)

    def is_beyond_reach(self, item: Item) -> bool:
        """Whether too few cases lie above the item's target to place it well."""
        by_cost = item.holding_cost / (item.holding_cost + item.shortage_cost)
        above = by_cost if item.fill_rate is None else 1 - item.fill_rate
        return above * len(self.course.lengths) < _FEWEST_ABOVE

    def best_targets(self) -> Array:
        line = self.wheel.line
        return self.course.deficits.time_quantile(line.critical_ratios) * line.mean_demands

    def targets_for(self, fill_rates: Array) -> Array:
        return self.course.deficits.output_quantile(fill_rates) * self.wheel.line.mean_demands

    def fill_rates(self, targets: Array) -> Array:
        means = self.wheel.line.mean_demands
        return np.where(means > 0, self.course.deficits.fill_rates(ratio(targets, means)), 1.0)

    def stock_and_backorders(self, targets: Array) -> tuple[Array, Array]:
        """Mean units on hand and owed. `targets` has a row an item and a column a set."""
        means = self.wheel.line.mean_demands[:, None]
        stock, owed = self.course.deficits.stock_and_backorders(ratio(targets, means))
        return np.where(means > 0, stock * means, np.maximum(targets, 0)), owed * means

    def stock_cost(self, targets: Array) -> Cost:
        holding, backorder = self._costs(targets[:, None])
        return Cost(float(holding[0]), float(backorder[0]))

    def cost_curve(self, targets: Array, target_inventories: Array) -> Array:
        return np.add(*self._costs(self._shifted(targets, target_inventories)))

    def cost_by_shortfall(self, targets: Array, target_inventory: float, at: Array) -> Array:
        """From the cases that began nearest to each shortfall, moved to it in equal days."""
        line, course = self.wheel.line, self.course
        levels = ratio(
            self._shifted(targets, np.array([target_inventory]))[:, 0], line.mean_demands
        )
        began = course.sample_shortfalls
        # Windows narrow towards the ends, so that each stays centred on its shortfall.
        widest = max(len(began) // 16, 1)
        ranks = began.searchsorted(at)
        halves = np.minimum(ranks, len(began) - ranks).clip(max(widest // 3, 1), widest)
        firsts = (ranks - halves).clip(0, len(began) - 2 * halves)
        holding = (line.holding_costs * line.mean_demands).astype(np.float32)
        swing = holding + (line.shortage_costs * line.mean_demands).astype(np.float32)
        owed = course.sample - (levels[:, None] + began / line.utilization).astype(np.float32)
        costs = []
        for first, stop, shortfall in zip(firsts, firsts + 2 * halves, at.tolist(), strict=True):
            moved = owed[:, first:stop] + shortfall / line.utilization
            each = swing @ np.maximum(moved, 0) - holding @ moved
            # A larger shortfall also changes the cycle. A straight-line fit allows for that.
            centre = began[first:stop].sum() / len(each)
            gaps = began[first:stop] - centre
            slope = gaps @ each / (gaps @ gaps + 1e-12)
            reach = min(max(shortfall - centre, gaps[0]), gaps[-1])
            costs.append(each.sum(dtype=float) / len(each) + slope * reach)
        return np.maximum(costs, 0)

    def _shifted(self, targets: Array, target_inventories: Array) -> Array:
        line = self.wheel.line
        days = (target_inventories - line.line_time(targets)) / line.utilization
        return targets[:, None] + line.mean_demands[:, None] * days

    def _costs(self, targets: Array) -> tuple[Array, Array]:
        stock, owed = self.stock_and_backorders(targets)
        return self.wheel.line.holding_costs @ stock, self.wheel.line.shortage_costs @ owed
