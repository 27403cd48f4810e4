"""Plans against the simulator, on generated lines. Takes about a quarter of an hour."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.analysis.simulation.simulator import simulate
from engine.line.line import Line
from engine.line.scenario import Scenario
from engine.planning.plan import plan
from engine.planning.rules_of_thumb import rule_targets

from .lines import generated_case, generated_rota
from .timing import Result

_EFFORT = 2


class _Errors(NamedTuple):
    """Shares. A regret is what a set of targets costs above the simulation's best."""

    regret: float
    cost: float
    fill_rate: float
    quick_cost: float
    margin: float
    textbook_regret: float
    paper_regret: float


def _errors(line: Line, scenario: Scenario, seed: int) -> _Errors:
    found = plan(line, scenario)
    run = simulate(found.wheel, seed, _EFFORT)
    ours, best = run.price(np.array(found.targets)), run.price(run.best_targets()).cost.total
    pairs = zip(found.items, ours.items, strict=True)
    paper = np.nan
    if found.wheel.turns == 1:
        targets = plan(line, replace(scenario, cost_model="paper")).targets
        paper = run.price(np.array(targets)).cost.total / best - 1
    return _Errors(
        regret=ours.cost.total / best - 1,
        cost=abs(found.expected_cost.total / ours.cost.total - 1),
        fill_rate=max(abs(planned.fill_rate - seen.fill_rate.mean) for planned, seen in pairs),
        quick_cost=abs(plan(line, scenario, quick=True).expected_cost.total / ours.cost.total - 1),
        margin=ours.margin / ours.cost.total,
        textbook_regret=run.price(rule_targets(found.wheel)).cost.total / best - 1,
        paper_regret=paper,
    )


def _study(name: str, case: Callable[[int], tuple[Line, Scenario]], count: int) -> Iterator[Result]:
    table = np.array([_errors(*case(seed), seed) for seed in range(count)])
    for column, work, bound, needed in (
        ("regret", "regret of `accrued` targets", 0.01, 1.0),
        ("cost", "error in predicted cost", 0.03, 0.95),
        ("fill_rate", "error in the worst item's fill rate", 0.01, 0.95),
        ("quick_cost", "error in cost, `quick` plans", 0, 0),
        ("margin", "the simulation's own 95% margin on cost", 0, 0),
        ("paper_regret", "regret of `paper` targets", 0, 0),
        ("textbook_regret", "regret of the textbook rule", 0, 0),
    ):
        values = table[:, _Errors._fields.index(column)]
        if np.isnan(values).all():
            continue
        middle, most, worst = np.quantile(values, [0.5, 0.95, 1])
        measured = f"median {middle:.2%}, 95th percentile {most:.2%}, worst {worst:.2%}"
        target, within = "", int((values <= bound).sum())
        if bound:
            measured += f"; {within} of {count} within {bound:.0%}"
            target = f"{bound:.0%} on {needed:.0%} of lines"
        yield Result(f"{name}: {work}", measured, target, within >= needed * count)


def measure() -> Iterator[Result]:
    yield from _study("Pure rotation", generated_case, 200)
    yield from _study("Run intervals", generated_rota, 60)
