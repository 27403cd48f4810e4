"""Sweeps: one scenario planned again and again, with one setting moved each time.

Sweeps use quick plans, and keep only a few figures of each. A setting at which the line cannot
be stable gives no outcome.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...errors import InputError
from ...line.line import Line
from ...line.scenario import CycleLimit, Scenario
from ...operate.limits import HIGHEST_UTILIZATION, default_limits
from ...planning.plan import Plan, plan

Progress = Callable[[float], object]
"""Told the share of the work that is done, from 0 to 1."""

_FILL_RATES = (0.8, 0.85, 0.9, 0.92, 0.94, 0.95, 0.96, 0.97, 0.98, 0.985, 0.99, 0.995, 0.998)


def quietly(_share: float) -> None:
    """The `Progress` of a caller that shows none."""


@dataclass(frozen=True)
class Outcome:
    """A plan in brief. Times are in days, and `cost` is a day's total.

    `stock_value` is the value of the targets, and `shelf_value` that of the stock on hand over
    time. `cycle_spread` is the standard deviation of the cycle's length over its mean.
    """

    scenario: Scenario
    utilization: float
    min_cycle: float
    max_cycle: float
    cycle_spread: float
    cost: float
    stock_value: float
    shelf_value: float
    fill_rate: float

    @classmethod
    def of(cls, result: Plan) -> "Outcome":
        return cls(
            scenario=result.scenario,
            utilization=result.line.utilization,
            min_cycle=result.wheel.policy.min_cycle,
            max_cycle=result.wheel.policy.max_cycle,
            cycle_spread=result.cycle.sd / result.cycle.mean,
            cost=result.expected_cost.total,
            stock_value=result.stock_value,
            shelf_value=sum(item.mean_on_hand * item.unit_value for item in result.items),
            fill_rate=result.fill_rate,
        )


@dataclass(frozen=True)
class LimitGrid:
    """The cycle limits to try. Each axis rises, and both are in one unit."""

    min_cycles: tuple[CycleLimit, ...]
    max_cycles: tuple[CycleLimit, ...]


@dataclass(frozen=True)
class LimitMap:
    """`outcomes` has the pairs of the grid at which the line is stable."""

    grid: LimitGrid
    outcomes: tuple[Outcome, ...]

    @property
    def cheapest(self) -> Outcome:
        return min(self.outcomes, key=lambda each: each.cost)

    @property
    def frontier(self) -> tuple[Outcome, ...]:
        """The settings that no other beats on both stability and cost, steadiest first."""
        best: list[Outcome] = []
        # Rounded, or fixed wheels would be ranked by the rounding error in their spread of 0.
        for each in sorted(self.outcomes, key=lambda o: (round(o.cycle_spread, 6), o.cost)):
            if not best or each.cost < best[-1].cost:
                best.append(each)
        return tuple(best)


def outcome(line: Line, scenario: Scenario, *, quick: bool = False) -> Outcome | None:
    """The scenario's outcome, or None if it cannot be planned."""
    try:
        return Outcome.of(plan(line, scenario, quick=quick))
    except InputError:
        return None


def utilization_sweep(
    line: Line, scenario: Scenario, progress: Progress = quietly
) -> tuple[Outcome, ...]:
    """Outcomes as demand grows, from well below the scenario's utilization up to 99%."""
    now = scenario.apply(line).utilization
    # Costs grow like 1/(1 − ρ), so the steps shrink with the spare capacity.
    spare = np.geomspace(1 - min(0.5, 0.7 * now), 1 - HIGHEST_UTILIZATION, 24)
    # Limits in days can leave only a narrow stable range around the present load.
    near = now + (1 - now) * np.linspace(-0.2, 0.2, 5)
    loads = np.unique(np.round([*(1 - spare), *near], 3))
    loads = loads[(loads > 0) & (loads <= max(now, HIGHEST_UTILIZATION))]
    return _sweep(line, [replace(scenario, utilization=u) for u in loads.tolist()], progress)


def limit_grid(current: Plan) -> LimitGrid:
    """Limits around the natural cycle that reach the plan's own, in the unit of its longest.

    A grid has 15 × 15 cells, or fewer where each plan takes long. It moves only in large steps,
    so that adopting one of its cells seldom changes it.
    """
    line, policy = current.line, current.wheel.policy
    work = len(line.items) * (1 if current.cost_model is current.accrued else 10)
    size = 15 if work <= 60 else 9 if work <= 400 else 5
    unit = default_limits(line, current.scenario)[1].unit
    natural = line.natural_cycle or 4.0
    top = 3.0 if policy.may_stop else 2.0
    top *= 2 ** max(math.ceil(math.log2(policy.max_cycle / natural / top / 1.01)), 0)
    floor = max(1.05 * line.setup_time / natural, 0.3)
    if policy.may_stop:
        above = np.geomspace(1.05, top, size)
        below = np.linspace(min(floor, 0.95), 1, size // 3 + 1)[1:]
        # Limits that both axes share make the fixed wheels.
        lows = np.append(below, above[np.linspace(0, size - 1, size - len(below)).astype(int)])
    else:
        above = 1 + np.linspace(0.02**0.5, (top - 1) ** 0.5, size) ** 2
        room = max(1 - floor, (1 - line.setup_time / natural) / 2)
        lows = 1 - np.linspace(room**0.5, min(0.02, room / 4) ** 0.5, size) ** 2
    return LimitGrid(
        *(
            tuple(dict.fromkeys(round_limit(x * natural, unit, line) for x in multiples))
            for multiples in (lows.tolist(), above.tolist())
        )
    )


def round_limit(days: float, unit: str, line: Line) -> CycleLimit:
    """A limit that can be typed: a multiple with two decimals, or days with three digits."""
    if unit == "x":
        return CycleLimit(max(round(days / line.natural_cycle, 2), 0.01), "x")
    return CycleLimit(float(f"{days:.3g}"), "d")


def limit_sweep(
    line: Line, scenario: Scenario, grid: LimitGrid, progress: Progress = quietly
) -> LimitMap:
    """The scenario at each pair of limits of the grid."""
    scenarios = [
        replace(scenario, min_cycle=low, max_cycle=high)
        for low in grid.min_cycles
        for high in grid.max_cycles
        if low.value <= high.value
    ]
    return LimitMap(grid, _sweep(line, scenarios, progress))


def service_frontier(current: Plan) -> tuple[Outcome, ...]:
    """Outcomes with every item at one fill rate, from 80% to 99.8%. Nothing is planned again."""
    goals = np.ones(len(current.targets))
    return tuple(
        replace(
            at_fill_rates(current, goal * goals), scenario=replace(current.scenario, fill_rate=goal)
        )
        for goal in _FILL_RATES
    )


def at_fill_rates(current: Plan, fill_rates: Iterable[float]) -> Outcome:
    """The plan's outcome with the targets that give its items these fill rates."""
    targets = current.accrued.targets_for(np.fromiter(fill_rates, float))
    return Outcome.of(current.with_targets(dict(zip(current.line.codes, targets, strict=True))))


def _sweep(line: Line, scenarios: Sequence[Scenario], progress: Progress) -> tuple[Outcome, ...]:
    outcomes = []
    for done, scenario in enumerate(scenarios, 1):
        if found := outcome(line, scenario, quick=True):
            outcomes.append(found)
        progress(done / len(scenarios))
    return tuple(outcomes)
