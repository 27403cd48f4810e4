"""What a manager can change, and what each change is worth: one more shift, and the tornado.

A change is made to the line as the scenario leaves it. Put into the scenario itself, a faster
line would be undone by the utilization slider, which scales demand to hold its value.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ...line.scenario import Change, CycleLimit, Scenario
from ...operate.limits import default_limits
from ...planning.plan import Plan
from .sweeps import Outcome, Progress, at_fill_rates, outcome, quietly

Measure = Literal["cost", "stock_value"]
SHIFT_HOURS = 8.0

_Field = Literal["setup_hours", "vtmr", "production_rate", "min_cycle", "max_cycle"]
_LEVERS: dict[str, tuple[_Field, str, str]] = {
    "Setup time": ("setup_hours", "shorter", "longer"),
    "Demand variance": ("vtmr", "lower", "higher"),
    "Production rate": ("production_rate", "lower", "higher"),
    "Shortest cycle": ("min_cycle", "shorter", "longer"),
    "Longest cycle": ("max_cycle", "shorter", "longer"),
}


@dataclass(frozen=True)
class Shift:
    """The same demand with `added_hours` more a day. `after` is None if that is not stable.

    If the day has no room for them (`fits` is False), the hours stand for as much more capacity
    from elsewhere: a faster line, or a second one.
    """

    hours: float
    added_hours: float
    fits: bool
    before: Outcome
    after: Outcome | None


@dataclass(frozen=True)
class Move:
    """A lever moved one way, such as "10% shorter". Without an `outcome`, that is not stable."""

    words: str
    outcome: Outcome | None


@dataclass(frozen=True)
class Lever:
    name: str
    down: Move
    up: Move


@dataclass(frozen=True)
class Tornado:
    base: Outcome
    levers: tuple[Lever, ...]

    def effect(self, move: Move, measure: Measure) -> float | None:
        """How much the move adds to the measure."""
        if move.outcome is None:
            return None
        return getattr(move.outcome, measure) - getattr(self.base, measure)

    def ranked(self, measure: Measure) -> list[Lever]:
        """The levers, the one with the longest bar first."""

        def reach(lever: Lever) -> float:
            return max(abs(self.effect(move, measure) or 0) for move in (lever.down, lever.up))

        return sorted(self.levers, key=reach, reverse=True)


def one_more_shift(current: Plan) -> Shift:
    """The line with 8 more hours a day, or with the 4 to 8 that are left."""
    hours, rules = current.line.hours_per_day, _rules(current)
    fits = 24 - hours >= SHIFT_HOURS / 2
    added = min(SHIFT_HOURS, 24 - hours) if fits else SHIFT_HOURS
    if fits:
        rules = replace(rules, line_hours=min(hours + added, 24))
    else:
        gain = 1 + added / hours
        faster = (Change("production_rate", gain, True), Change("setup_hours", 1 / gain, True))
        rules = replace(rules, changes=faster)
    return Shift(hours, added, fits, Outcome.of(current), _improved(current, rules))


def tornado(current: Plan, step: float = 0.1, progress: Progress = quietly) -> Tornado:
    """Each lever moved down and up by the share `step`, with the targets planned anew.

    Service moves by one point, or by half of the demand that is missed if that is less.
    """
    levers = []
    for done, (name, (field, *words)) in enumerate(_LEVERS.items(), 1):
        down, up = (
            Move(f"{step:.0%} {word}", _moved(current, field, factor))
            for word, factor in zip(words, (1 - step, 1 + step), strict=True)
        )
        levers.append(Lever(name, down, up))
        progress(done / len(_LEVERS))
    return Tornado(Outcome.of(current), (*levers, _service(current)))


def _rules(current: Plan) -> Scenario:
    """The plan's scenario without what its line already shows, and with its limits spelled out."""
    scenario = current.scenario
    low, high = default_limits(current.line, scenario)
    return Scenario(
        min_cycle=low,
        max_cycle=high,
        policy=scenario.policy,
        cost_model=scenario.cost_model,
        paper=scenario.paper,
    )


def _moved(current: Plan, field: _Field, factor: float) -> Outcome | None:
    line, rules = current.line, _rules(current)
    if field != "min_cycle" and field != "max_cycle":
        changed = replace(rules, changes=(Change(field, factor, relative=True),))
        improves = (factor > 1) == (field == "production_rate")
        return _improved(current, changed) if improves else outcome(line, changed)

    def days(limit: CycleLimit) -> float:
        return limit.days(line.natural_cycle)

    # A limit that would cross the other takes it along, as on a fixed wheel.
    low, high = default_limits(line, rules)
    if field == "min_cycle":
        low = replace(low, value=low.value * factor)
        high = max(high, low, key=days)
    else:
        high = replace(high, value=high.value * factor)
        low = min(low, high, key=days)
    return outcome(line, replace(rules, min_cycle=low, max_cycle=high))


def _improved(current: Plan, changed: Scenario) -> Outcome | None:
    """The outcome of a change for the better, which may shorten the natural cycle.

    The limits behave as the scenario says, with two exceptions. Multiples stay put in days where
    following the natural cycle would add cost: nobody buys a faster line to spend the gain on
    changeovers. And days follow it where the line would not be stable without that.
    """
    line, policy = current.line, current.wheel.policy
    own = outcome(line, changed)
    if not line.natural_cycle or (own and own.cost <= current.expected_cost.total):
        return own
    low, high = (
        CycleLimit(days, "d") if own else CycleLimit(days / line.natural_cycle)
        for days in (policy.min_cycle, policy.max_cycle)
    )
    other = outcome(line, replace(changed, min_cycle=low, max_cycle=high))
    return min(filter(None, (own, other)), key=lambda each: each.cost, default=None)


def _service(current: Plan) -> Lever:
    fill_rates = np.array([item.fill_rate for item in current.items])
    step = np.minimum(0.01, (1 - fill_rates) / 2)

    def move(words: str, goals: np.ndarray) -> Move:
        result = at_fill_rates(current, goals)
        points = f"{100 * abs(result.fill_rate - current.fill_rate):.2g}"
        return Move(f"{points} point{'s' * (points != '1')} {words}", result)

    return Lever("Fill rate", move("lower", fill_rates - step), move("higher", fill_rates + step))
