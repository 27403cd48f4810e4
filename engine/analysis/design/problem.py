"""Today's wheel, the rules that a proposal must keep, and how a candidate measures up to both."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...line.changeovers import Changeover, Matrix
from ...line.item import INTERVALS
from ...line.line import Line
from ...line.rota import levelled_phases
from ...line.scenario import PolicyName, Scenario
from ...operate.capacity import stable_wheel
from ...operate.limits import UnstableLine
from ...operate.policy import POLICIES
from ...operate.wheel import Wheel
from ...planning.plan import Plan, plan
from ...planning.shelf_life import shelf_life_needed
from .brief import Brief
from .layout import Layout

_SETUP_FIELDS = ("setup_hours", "setup_cost")
_MOST_REMEDIES = 5
_LEAST_GAIN = 4e-4
"""A smaller share of the cost is no reason to change anything: even with steady demand, a quick
plan is off by half of this."""


class Breaches(NamedTuple):
    """How far a wheel is from each rule, the weightiest first; 0 where it keeps the rule.

    `overtime` is unpriced overtime beyond today's, which would otherwise look free.
    """

    forbidden: int
    intervals: int
    stability: float
    shelf_life: float
    overtime: float


class Candidate(NamedTuple):
    layout: Layout
    plan: Plan
    breaches: Breaches

    @property
    def cost(self) -> float:
        return self.plan.expected_cost.total

    @property
    def rank(self) -> tuple[Breaches, float]:
        return self.breaches, self.cost

    @property
    def allowed(self) -> bool:
        return not any(self.breaches)

    def beats(self, other: "Candidate") -> bool:
        return self.rank < (other.breaches, other.cost * (1 - _LEAST_GAIN))


@dataclass(frozen=True, eq=False)
class Problem:
    """`line` is `source` as the scenario `base` has it, before the matrix sets any setup."""

    source: Line
    base: Scenario
    line: Line
    matrix: Matrix
    brief: Brief
    layout: Layout
    today: Plan
    notices: tuple[str, ...]

    @classmethod
    def build(
        cls, source: Line, scenario: Scenario, changeovers: tuple[Changeover, ...], brief: Brief
    ) -> "Problem":
        notices = []
        if scenario.cost_model != "accrued":
            notices.append(
                "Both wheels are priced as costs accrue, so a simulation can check them."
            )
        base, matrix = _with_matrix(source, replace(scenario, cost_model="accrued"), changeovers)
        line = base.apply(source)
        layout = Layout(np.arange(len(line.items)), line.intervals, _phases(source, base, line))
        today = layout.scenario(base, line, matrix) if changeovers else base
        try:
            stable_wheel(source, today)
        except UnstableLine as error:
            if error.fix and error.fix.utilization != today.utilization:
                raise
            if fix := _remedied(source, error.fix):
                today, remedy = fix, "that remedy"
            else:
                layout, remedy = Layout.rotation(layout.order), "every item in every cycle"
                today = layout.scenario(base, line, matrix)
                today = _remedied(source, today) or replace(
                    today, policy="idle", min_cycle=None, max_cycle=None
                )
            notices.append(f"Today's wheel cannot run. {error} It is priced with {remedy}.")
        return cls(source, base, line, matrix, brief, layout, plan(source, today), tuple(notices))

    @cached_property
    def sequence_matters(self) -> bool:
        """Whether any item's setup depends on the item before."""
        matrix, changes = self.matrix, ~np.eye(len(self.line.items), dtype=bool)
        return bool(matrix.forbidden.any()) or any(
            np.ptp(column[real]) > 0
            for values in (matrix.hours, matrix.costs)
            for column, real in zip(values.T, changes, strict=True)
            if real.any()
        )

    @cached_property
    def max_interval(self) -> int:
        asked = self.brief.max_interval or self.layout.intervals.max()
        return max(interval for interval in INTERVALS if interval <= asked)

    @cached_property
    def stability(self) -> float:
        asked = self.brief.stability
        return spread(self.today.wheel) if asked is None else asked

    @property
    def widest_ratio(self) -> float:
        """C_U/C_L at the stability limit."""
        return (1 + self.stability) / (1 - self.stability)

    @cached_property
    def shelf_lives(self) -> Array:
        """Days; infinite for an item without one, or without demand."""
        days = np.array(
            [i.shelf_life or self.brief.shelf_life or math.inf for i in self.line.items]
        )
        return np.where(self.line.mean_demands > 0, days, math.inf)

    @property
    def most_overtime(self) -> float:
        """The most hours that a cycle may work, over its usual ones: all day, or as today."""
        fullest = self.today.wheel.policy.cycle(np.array([math.inf]))
        return max(24 / self.line.hours_per_day, 1 / float(fullest.pace[0]))

    @cached_property
    def policies(self) -> tuple[PolicyName, ...]:
        """Those worth trying. One that lives on overtime needs a price for it, or is today's."""
        today = self.today.scenario.policy
        if self.brief.keep_policy:
            return (today,)
        return tuple(
            name
            for name, kind in POLICIES.items()
            if name == today or self.line.overtime_cost or not kind.lives_on_overtime
        )

    def scenario(self, layout: Layout) -> Scenario:
        return layout.scenario(self.base, self.line, self.matrix)

    def judge(self, layout: Layout, priced: Plan) -> Candidate:
        overtime = priced.cycle.overtime_hours - self.today.cycle.overtime_hours
        excesses = (
            spread(priced.wheel) - self.stability,
            (self.shelf_lives_needed(layout, priced) / self.shelf_lives).max() - 1,
            0.0 if self.line.overtime_cost else overtime,
        )
        breaches = Breaches(
            len(layout.setups(self.matrix).forbidden),
            int((layout.intervals > self.max_interval).sum()),
            *(float(excess) if excess > 1e-9 else 0.0 for excess in excesses),
        )
        return Candidate(layout, priced, breaches)

    def shelf_lives_needed(self, layout: Layout, priced: Plan) -> Array:
        """Days for each item, in today's order."""
        needed = np.zeros(len(layout.order))
        if np.isfinite(self.shelf_lives).any():
            peaks = np.array([item.safety_stock + 2 * item.cycle_stock for item in priced.items])
            needed[layout.order] = shelf_life_needed(priced.wheel, peaks)
        return needed


def spread(wheel: Wheel) -> float:
    """How far the cycle limits lie from their middle, as a share of it."""
    low, high = wheel.policy.min_cycle, wheel.policy.max_cycle
    return (high - low) / (high + low)


def _with_matrix(
    source: Line, scenario: Scenario, changeovers: tuple[Changeover, ...]
) -> tuple[Scenario, Matrix]:
    """The scenario without the setups that the matrix overrules, and the matrix for its line.

    A change that scales an item's setup, such as quicker changeovers, scales the matrix too.
    """
    line = scenario.apply(source)
    given = Matrix.given(line, changeovers)
    changes, values = scenario.changes, []
    for field, entries in zip(_SETUP_FIELDS, (given.hours, given.costs), strict=True):
        covered = {line.codes[index] for index in np.flatnonzero(~np.isnan(entries).all(axis=0))}
        changes = tuple(
            c for c in changes if c.relative or c.field != field or c.item not in covered
        )
        scalings = [change for change in changes if change.relative and change.field == field]
        factors = [
            math.prod(float(change.value) for change in scalings if change.concerns(item))
            for item in line.items
        ]
        values.append(entries * factors)
    base = replace(scenario, changes=changes)
    return base, Matrix(values[0], values[1], given.forbidden).filled(base.apply(source))


def _remedied(source: Line, scenario: Scenario | None) -> Scenario | None:
    """The scenario after the remedies that the planner offers, if they make it stable."""
    for _ in range(_MOST_REMEDIES):
        if scenario is None:
            break
        try:
            stable_wheel(source, scenario)
        except UnstableLine as error:
            scenario = error.fix
        else:
            return scenario
    return None


def _phases(source: Line, scenario: Scenario, line: Line) -> Array:
    try:
        return Wheel.build(source, scenario).phases
    except InputError:
        return levelled_phases(line, min(line.natural_cycle, 1e6))
