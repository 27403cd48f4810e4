"""A plan beside its simulation, and beside other ways to set the same targets.

A calibrated line is simulated on the planner's own demand paths, so that can only check the
arithmetic. The evidence for such a plan is a backtest, on the sales that were recorded.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...demand.calibrated import CalibratedLine
from ...errors import InputError
from ...line.line import Line
from ...line.scenario import Scenario
from ...operate.limits import UnstableLine
from ...paper.model import PaperModel
from ...planning.plan import Plan, plan
from ...planning.rules_of_thumb import rule_targets
from ...pricing.totals import Performance, price
from ...shortfall.distribution import Shortfall
from ...workspace.case import Case
from ..backtest.result import Backtest
from ..backtest.reviews import backtest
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
RECORDED_COST_TOLERANCE = 0.25
"""Real sales give only one path, on which a few shortages move the cost a long way."""


@dataclass(frozen=True, eq=False)
class Check:
    """`results` has each set of targets that the line allows, priced on the same demand.

    A calibrated line has its backtest as `recorded`, or else the reason why there is none.
    """

    plan: Plan
    results: dict[str, SimulatedResult]
    shortfall: Shortfall
    simulated_days: float
    with_limits: Trace
    without_limits: Trace
    recorded: Backtest | InputError | None = None

    @property
    def holds(self) -> bool | None:
        """Whether the evidence confirms the plan; None for a calibrated line that has none."""
        if self.recorded is None:
            return self.simulation_agrees
        if isinstance(self.recorded, InputError):
            return None
        total = self.recorded.plan.total
        most_cost = (1 + RECORDED_COST_TOLERANCE) * (total.promised_cost or 0)
        return self.simulation_agrees and total.kept and total.cost.total <= most_cost

    @property
    def simulation_agrees(self) -> bool:
        return self.cost_holds and bool(self.fill_rates["holds"].all())

    @property
    def predicted(self) -> Performance:
        """For a line that starts on plan, before any correction from its history."""
        targets = np.array(self.plan.targets)
        return price(self.plan.line, self.plan.accrued.experience(targets).totals(targets))

    @property
    def ours(self) -> SimulatedResult:
        return self.results[OURS]

    @property
    def cost_holds(self) -> bool:
        """Whether the prediction is within tolerance of the simulation's confidence interval."""
        gap = abs(self.predicted.cost.total - self.ours.cost.total)
        return gap <= COST_TOLERANCE * self.ours.cost.total + self._widening * self.ours.margin

    @property
    def _widening(self) -> float:
        """Of the simulation's margins, for a plan that has a sampling error of its own.

        A calibrated plan runs on random paths, as the simulation does, but on far fewer.
        """
        if self.recorded is None:
            return 1.0
        cycles = self.plan.accrued.experience(np.array(self.plan.targets)).cycles
        return math.sqrt(1 + self.simulated_days / float(cycles.elapsed @ (cycles.weights > 0)))

    @property
    def fill_rates(self) -> pd.DataFrame:
        """By item: `predicted`, `simulated`, its `margin`, and whether the prediction `holds`."""
        table = pd.DataFrame(
            [item.fill_rate for item in self.ours.items],
            index=list(self.plan.line.codes),
            columns=["simulated", "margin"],
        )
        table["predicted"] = self.predicted.fill_rates
        gaps = (table["predicted"] - table["simulated"]).abs()
        return table.assign(holds=gaps <= FILL_RATE_TOLERANCE + self._widening * table["margin"])


def check(
    line: Line, scenario: Scenario, seed: int = 0, progress: Callable[[float], None] | None = None
) -> Check:
    """Simulate the `accrued` plan: the other cost model predicts no cost that a line accrues."""
    ours = plan(line, replace(scenario, cost_model="accrued"))
    wheel, targets = ours.wheel, {OURS: np.array(ours.targets)}
    if wheel.turns == 1:
        # The paper's model has no figures for a line that cannot keep up.
        with suppress(UnstableLine):
            targets[PAPER] = PaperModel.of(wheel, scenario).best_targets()
    if ours.todays_targets:
        targets[TODAY] = np.array(ours.with_targets(ours.todays_targets).targets)
    targets[TEXTBOOK] = rule_targets(wheel)
    recorded = _recorded(line, scenario, progress) if isinstance(line, CalibratedLine) else None
    run = simulate(wheel, seed, progress=None if isinstance(recorded, Backtest) else progress)
    targets[BEST] = run.best_targets()
    return Check(
        ours,
        {name: run.price(values) for name, values in targets.items()},
        run.shortfall(targets[OURS]),
        run.days_simulated(targets[OURS]),
        trace(wheel, targets[OURS], seed),
        trace(without_limits(wheel), targets[OURS], seed),
        recorded,
    )


def _recorded(
    line: CalibratedLine, scenario: Scenario, progress: Callable[[float], None] | None
) -> Backtest | InputError:
    outlook = line.outlook
    case = Case(
        "",
        outlook.line,
        outlook.recorded,
        outlook.forecast,
        calendar=outlook.calendar,
        left_out=outlook.left_out,
    )
    try:
        return backtest(case, replace(scenario, cost_model="accrued"), progress=progress)
    except InputError as error:
        return error
