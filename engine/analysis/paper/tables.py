"""The paper's 81 scenarios, computed, and how well they fit its Tables 2 and 3.

One method serves every cell: that of the `paper` sample line. The five items are pooled, the
policy is `flex-hours` and sets the lot, demand is negative binomial in whole days, and φ = δ = 0.
"""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from ...arrays import Array, frozen
from ...files.examples import example
from ...line.scenario import CycleLimit, Scenario
from ...operate.wheel import Wheel
from ...paper.costs import PaperCosts
from ...shortfall.chain import shortfall_distribution
from ...shortfall.distribution import Shortfall
from . import published
from .published import SETTINGS, Setting

CLOSE_DAYS, NEAR_DAYS = 2, 5
CLOSE_SHARE, NEAR_SHARE = 0.10, 0.25


def scenario_for(setting: Setting) -> Scenario:
    """The setting as a scenario of the `paper` sample line."""
    return replace(
        example("paper").scenario,
        utilization=setting.utilization,
        vtmr=setting.vtmr,
        min_cycle=CycleLimit(setting.min_cycle),
        max_cycle=CycleLimit(setting.max_cycle),
    )


@dataclass(frozen=True, eq=False)
class Solution:
    """One scenario of the paper's line. Stocks are in days of line time."""

    model: PaperCosts

    @property
    def shortfall(self) -> Shortfall:
        return self.model.shortfall

    @property
    def target_inventory(self) -> float:
        return float(round(self.model.best_total))

    @cached_property
    def targets(self) -> Array:
        return frozen(self.model.best_targets())

    @cached_property
    def cost(self) -> float:
        return self.model.stock_cost(self.targets).total

    @property
    def share_at_max(self) -> float:
        """The share of cycles that the upper limit holds back."""
        policy = self.model.wheel.policy
        longest = policy.cycle(np.array([np.inf]))
        room = longest.run_time - policy.utilization * longest.elapsed
        return float(1 - self.shortfall.cdf(room)[0])

    @property
    def opening_stock(self) -> float:
        """E[TIL* − v]⁺: the stock on hand when a cycle starts."""
        values, weights = self.shortfall.nodes()
        return float(weights @ np.maximum(self.target_inventory - values, 0))

    def cost_curve(self, target_inventories: Array) -> Array:
        return self.model.cost_curve(self.targets, target_inventories)


@lru_cache(maxsize=128)
def solve(scenario: Scenario) -> Solution:
    wheel = Wheel.build(example("paper").line, scenario)
    return Solution(PaperCosts(wheel, shortfall_distribution(wheel), scenario.paper))


class Fit(NamedTuple):
    """Cells whose TIL* is within 2 and 5 days of the paper's, and whose cost is within 10%."""

    close: int
    near: int
    close_costs: int
    median_cost_ratio: float


@dataclass(frozen=True, eq=False)
class Tables:
    """TIL* and the expected cost a day, for each of `SETTINGS`."""

    target_inventories: Array
    costs: Array

    @classmethod
    def of(cls, solutions: list[Solution]) -> "Tables":
        figures = frozen([(solution.target_inventory, solution.cost) for solution in solutions])
        return cls(*figures.T)

    @property
    def days_off(self) -> Array:
        return self.target_inventories - published.TARGET_INVENTORIES

    @property
    def share_off(self) -> Array:
        return self.costs / published.COSTS - 1

    @property
    def fit(self) -> Fit:
        days = np.abs(self.days_off)
        return Fit(
            int((days <= CLOSE_DAYS).sum()),
            int((days <= NEAR_DAYS).sum()),
            int((np.abs(self.share_off) <= CLOSE_SHARE).sum()),
            float(np.median(self.share_off) + 1),
        )


def solutions() -> list[Solution]:
    return [solve(scenario_for(setting)) for setting in SETTINGS]


def exact_tables() -> Tables:
    """The tables with nothing cut off, as every plan computes them."""
    return Tables.of(solutions())
