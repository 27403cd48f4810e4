"""A plan beside its simulation, and beside other ways to set the same targets."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...line.line import Line
from ...line.scenario import Scenario
from ...planning.plan import Plan, plan
from ...shortfall.distribution import Shortfall
from ..textbook import textbook_targets
from .simulator import SimulatedResult, simulate
from .trace import Trace, trace, without_limits

OURS, PAPER, TODAY, TEXTBOOK, BEST = (
    "steadywheel",
    "The paper's model",
    "Today's targets",
    "Textbook rule",
    "Simulation's best",
)
COST_TOLERANCE, FILL_RATE_TOLERANCE = 0.03, 0.01


@dataclass(frozen=True, eq=False)
class Check:
    """`results` has each set of targets that the line allows, priced on the same demand."""

    plan: Plan
    results: dict[str, SimulatedResult]
    shortfall: Shortfall
    simulated_days: float
    with_limits: Trace
    without_limits: Trace

    @property
    def ours(self) -> SimulatedResult:
        return self.results[OURS]

    @property
    def cost_holds(self) -> bool:
        """Whether the prediction is within tolerance of the simulation's confidence interval."""
        gap = abs(self.plan.expected_cost.total - self.ours.cost.total)
        return gap <= COST_TOLERANCE * self.ours.cost.total + self.ours.margin

    @property
    def fill_rates(self) -> pd.DataFrame:
        """By item: `predicted`, `simulated`, its `margin`, and whether the prediction `holds`."""
        table = pd.DataFrame(
            [item.fill_rate for item in self.ours.items],
            index=list(self.plan.line.codes),
            columns=["simulated", "margin"],
        )
        table["predicted"] = [item.fill_rate for item in self.plan.items]
        gaps = (table["predicted"] - table["simulated"]).abs()
        return table.assign(holds=gaps <= FILL_RATE_TOLERANCE + table["margin"])


def check(
    line: Line, scenario: Scenario, seed: int = 0, progress: Callable[[float], None] | None = None
) -> Check:
    """Simulate the `accrued` plan: the other cost model predicts no cost that a line accrues."""
    ours = plan(line, replace(scenario, cost_model="accrued"))
    wheel, targets = ours.wheel, {OURS: np.array(ours.targets)}
    if wheel.turns == 1:
        # The paper's model knows no fill-rate goals, which would replace its targets.
        paper = plan(line, replace(scenario, cost_model="paper"))
        targets[PAPER] = paper.cost_model.best_targets()
    if ours.todays_targets:
        targets[TODAY] = np.array(ours.with_targets(ours.todays_targets).targets)
    targets[TEXTBOOK] = textbook_targets(wheel)
    run = simulate(wheel, seed, progress=progress)
    targets[BEST] = run.best_targets()
    return Check(
        ours,
        {name: run.price(values) for name, values in targets.items()},
        run.shortfall(targets[OURS]),
        run.days_simulated(targets[OURS]),
        trace(wheel, targets[OURS], seed),
        trace(without_limits(wheel), targets[OURS], seed),
    )
