"""The paper's cost model on a real line, of which it sees only the ideal part."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Array
from ..line.line import Line
from ..line.scenario import CycleLimit, PaperSettings, Scenario
from ..operate.wheel import Wheel
from ..pricing.costs import Cost
from ..shortfall.chain import shortfall_distribution
from ..shortfall.distribution import Shortfall
from .costs import PaperCosts


@dataclass(frozen=True, eq=False)
class PaperModel:
    """A `CostModel`. Availability enters as a slower rate, so the ideal line's days are longer."""

    line: Line
    ideal: PaperCosts

    @classmethod
    def of(cls, wheel: Wheel, scenario: Scenario) -> "PaperModel":
        low, high = (CycleLimit(x, "d") for x in (wheel.policy.min_cycle, wheel.policy.max_cycle))
        rules = Scenario(min_cycle=low, max_cycle=high, policy=scenario.policy)
        ideal = Wheel.build(wheel.line.ideal, rules)
        # The paper does every setup in every cycle.
        ideal = replace(ideal, policy=replace(ideal.policy, setup_time=ideal.line.setup_time))
        settings: PaperSettings = scenario.paper
        return cls(wheel.line, PaperCosts(ideal, shortfall_distribution(ideal), settings))

    @property
    def left_out(self) -> tuple[str, ...]:
        """The facts of the line that this model does not see."""
        line = self.line
        facts = {
            "quality holds": line.release_days.any(),
            "lost sales": line.loses_sales.any(),
            "minimum lots and lot multiples": line.smallest_lots.any(),
            "breakdowns (it only slows the line by their mean)": line.repair_days.any(),
            "lots that are fixed at the changeover": line.lots_fixed == "changeover",
        }
        return tuple(name for name, present in facts.items() if present)

    def best_targets(self) -> Array:
        return self.ideal.best_targets()

    def shortfall(self, targets: Array) -> Shortfall:
        return self.ideal.shortfall.scaled(self._speed)

    def expected_cost(self, targets: Array) -> Cost:
        changeover, overtime = self._line_costs
        return replace(self.ideal.stock_cost(targets), changeover=changeover, overtime=overtime)

    def cost_curve(self, targets: Array, target_inventories: Array) -> Array:
        totals = self._ideal_totals(targets, target_inventories)
        return self.ideal.cost_curve(targets, np.asarray(totals)) + sum(self._line_costs)

    def cost_by_shortfall(self, targets: Array, target_inventory: float, at: Array) -> Array:
        total = self._ideal_totals(targets, target_inventory)
        return self.ideal.cost_by_shortfall(targets, total, np.asarray(at) / self._speed)

    @cached_property
    def _speed(self) -> float:
        return self.line.utilization / self.line.busy_share

    def _ideal_totals(self, targets: Array, totals: Array | float) -> Array | float:
        if self._speed == 1:
            return totals
        own = self.ideal.wheel.line.line_time(targets)
        return own + (totals - self.line.line_time(targets)) / self._speed

    @cached_property
    def _line_costs(self) -> tuple[float, float]:
        """Changeovers and overtime a day, from the chain's cycles."""
        line, (shortfalls, weights) = self.line, self.ideal.shortfall.nodes()
        cycle = self.ideal.wheel.policy.cycle(shortfalls)
        days = weights @ cycle.elapsed
        hours = weights @ np.maximum(cycle.length - cycle.elapsed, 0) * line.hours_per_day
        return float(line.column("setup_cost").sum() / days), float(
            line.overtime_cost * hours / days
        )
