"""The managerial insights of the paper's section 5, each as a scenario with a computed verdict."""

from dataclasses import dataclass, replace
from functools import cached_property
from operator import attrgetter
from typing import Any, Literal

from ...line.scenario import CycleLimit, Scenario
from .published import SETTINGS, Setting
from .tables import Solution, scenario_for, solve

Verdict = Literal["Holds", "Holds in part", "Does not hold"]
_MATERIAL = 0.01
"""A change below this share of the figure counts as none."""


@dataclass(frozen=True)
class Insight:
    """The `claim` is that moving `lever` from `start` to `end` moves `figure` in `direction`.

    `figure` names an attribute of `Solution`. `setting` is the scenario that shows the claim, and
    `among` fixes the factors that the claim itself fixes. With `limits_in_days`, that scenario
    keeps its limits in days, and so can move the lever only as far as this value.
    """

    title: str
    claim: str
    figure: str
    figure_name: str
    direction: Literal[-1, 1]
    lever: str
    start: float
    end: float
    setting: Setting
    among: tuple[tuple[str, float], ...] = ()
    limits_in_days: float | None = None
    unit: Literal["days", "money", "share"] = "days"

    @cached_property
    def scenarios(self) -> tuple[Scenario, Scenario]:
        """Before and after."""
        before, after = self._pair(self.setting)
        if self.limits_in_days is None:
            return before, after
        policy = solve(before).model.wheel.policy
        low, high = (CycleLimit(round(x, 1), "d") for x in (policy.min_cycle, policy.max_cycle))
        before = replace(before, min_cycle=low, max_cycle=high)
        moved: dict[str, Any] = {self.lever: self.limits_in_days}
        return before, replace(before, **moved)

    @property
    def solutions(self) -> tuple[Solution, Solution]:
        before, after = self.scenarios
        return solve(before), solve(after)

    def value(self, solution: Solution) -> float:
        return float(attrgetter(self.figure)(solution))

    @cached_property
    def support(self) -> tuple[int, int]:
        """How many like comparisons among the paper's 81 scenarios agree, and of how many."""
        fixed = ((self.lever, self.start), *self.among)
        like = [s for s in SETTINGS if all(getattr(s, name) == level for name, level in fixed)]
        return sum(self._agrees(*self._pair(setting)) for setting in like), len(like)

    @property
    def verdict(self) -> Verdict:
        """It holds if its own scenario and every like comparison agree; in part if some do."""
        agreeing, compared = self.support
        agreeing += self._agrees(*self.scenarios)
        if agreeing == 0:
            return "Does not hold"
        return "Holds" if agreeing == compared + 1 else "Holds in part"

    def _pair(self, setting: Setting) -> tuple[Scenario, Scenario]:
        before, after = (setting._replace(**{self.lever: x}) for x in (self.start, self.end))
        return scenario_for(before), scenario_for(after)

    def _agrees(self, before: Scenario, after: Scenario) -> bool:
        old, new = self.value(solve(before)), self.value(solve(after))
        return self.direction * (new - old) > _MATERIAL * abs(old)


INSIGHTS = (
    Insight(
        "A fuller line can cost more",
        "With a wide upper limit, higher utilization may raise cost, and lower may cut it.",
        figure="cost",
        figure_name="Expected cost a day",
        unit="money",
        direction=1,
        lever="utilization",
        start=0.9,
        end=0.99,
        setting=Setting(0.9, 1.01, 0.75, 1.25),
        among=(("max_cycle", 1.25),),
    ),
    Insight(
        "A fuller line has less room to react",
        "At high utilization, the cycle limits leave less room to respond to demand.",
        figure="share_at_max",
        figure_name="The share of cycles held back by the upper limit",
        unit="share",
        direction=1,
        lever="utilization",
        start=0.9,
        end=0.99,
        setting=Setting(0.9, 1.01, 0.75, 1.25),
        limits_in_days=0.915,
    ),
    Insight(
        "Longer cycles pool demand",
        "Higher utilization means longer cycles, which pool demand and may cut the shortfall.",
        figure="shortfall.mean",
        figure_name="The mean shortfall",
        direction=-1,
        lever="utilization",
        start=0.9,
        end=0.99,
        setting=Setting(0.9, 10.0, 0.95, 1.05),
    ),
    Insight(
        "Steadier demand frees stock",
        "With a tight upper limit, it takes steadier orders from customers to bring stock down.",
        figure="opening_stock",
        figure_name="Stock on hand when a cycle starts",
        direction=-1,
        lever="vtmr",
        start=10.0,
        end=1.01,
        setting=Setting(0.95, 10.0, 0.75, 1.05),
        among=(("max_cycle", 1.05),),
    ),
    Insight(
        "A wider upper limit lowers the target",
        "Allowing longer cycles lowers the best target inventory, in every scenario.",
        figure="target_inventory",
        figure_name="The best target",
        direction=-1,
        lever="max_cycle",
        start=1.05,
        end=1.25,
        setting=Setting(0.95, 5.0, 0.85, 1.05),
    ),
    Insight(
        "Erratic demand widens the shortfall",
        "With all else equal, more uncertain demand takes stock further from its target.",
        figure="shortfall.sd",
        figure_name="The shortfall's standard deviation",
        direction=1,
        lever="vtmr",
        start=1.01,
        end=10.0,
        setting=Setting(0.9, 1.01, 0.85, 1.15),
    ),
)
