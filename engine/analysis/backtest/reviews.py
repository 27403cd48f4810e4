"""Promised against achieved, on history that the plans have not seen.

At each review, every method sets targets from the periods before it. The demand that followed
is then replayed through the line, which runs on from one review to the next without a reset.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...demand.days import period_ends
from ...demand.estimate import with_history
from ...demand.history import History
from ...errors import InputError
from ...line.line import Line
from ...line.scenario import Scenario
from ...operate.limits import UnstableLine
from ...operate.wheel import Wheel
from ...planning.plan import Plan, plan
from ...workspace.case import Case
from ...workspace.planning_line import planning_line
from ..textbook import textbook_targets
from .replay import Rule, replay
from .scores import Budget, Outcome

REVIEW_DAYS = 28
_LEARN_DAYS = 56
_YEAR, _LONG_HISTORY = 365, 548
_FEWEST_PERIODS = 6
_MOST_REVIEWS = 400
_MOST_ITEM_CYCLES = 5_000_000


@dataclass(frozen=True, eq=False)
class Backtest:
    """`reviews` are the dates of the plans, and `end` the last day replayed.

    `today` holds the items file's current targets throughout, and is `None` without any.
    `expected` and `actual` are the line's utilization after each review, as planned and as it
    was, and `capacity` is the most that its wheel could run. `notices` say what was assumed.
    """

    reviews: tuple[date, ...]
    end: date
    plan: Outcome
    textbook: Outcome
    today: Outcome | None
    expected: Array
    actual: Array
    capacity: Array
    notices: tuple[str, ...]

    @property
    def outcomes(self) -> dict[str, Outcome]:
        named = {"plan": self.plan, "textbook": self.textbook, "today": self.today}
        return {name: outcome for name, outcome in named.items() if outcome}

    @property
    def cost_ratio(self) -> float | None:
        """The plans' cost over the textbook rule's, unless that cost nothing."""
        textbook = self.textbook.total.cost.total
        return self.plan.total.cost.total / textbook if textbook > 0 else None


class _Promise(NamedTuple):
    rule: Rule
    fill_rates: Array
    budget: Budget | None


def backtest(
    case: Case,
    scenario: Scenario | None = None,
    review_days: int = REVIEW_DAYS,
    learn_days: int | None = None,
    progress: Callable[[float], None] | None = None,
) -> Backtest:
    """Plan every `review_days` calendar days, once there are `learn_days` of history.

    That is 8 weeks by default, or a year if the history has 18 months: plans made from now on
    will know the seasons, so those that are tested should too.

    The scenario's policy, limits, goals and changes to the line apply. Its changes to demand do
    not: the history says what demand was. `progress` is told the share done.
    """
    history = case.history
    if history is None:
        raise InputError("A backtest needs a sales history. Load one with the items.")
    asked = scenario or case.scenario
    scenario = _on_real_demand(asked)
    line = scenario.apply(case.line)
    edges = np.append(0, history.days.cumsum())
    periods = _review_periods(history, review_days, learn_days)
    made: list[dict[str, _Promise]] = []
    reviews, skipped, refusal = [], [], None
    for number, period in enumerate(periods, 1):
        try:
            made.append(_review(_as_known(case, period), scenario, float(edges[period])))
            reviews.append(period)
        except InputError as error:
            if len(line.line_names) > 1:
                raise
            skipped.append(history.starts[period].item())
            refusal = error
        if progress:
            progress(number / len(periods))
    if not made:
        assert refusal is not None
        raise refusal
    _check_size(made[0]["plan"].rule.wheel, edges[-1] - edges[reviews[0]])

    quantities = history.of(line.codes).quantities
    known = _measured(history, line)
    steady = np.outer(history.days, line.mean_demands)
    quantities = np.where(known, np.nan_to_num(quantities), steady)
    if not known.any():
        raise InputError("No item of this line has a history to test it on.")
    outcomes = {}
    for name in made[0]:
        rules, promises, budgets = zip(*(review[name] for review in made), strict=True)
        targets = np.array([rule.targets for rule in rules])
        replayed = replay(rules, edges, quantities)
        outcomes[name] = Outcome(
            line,
            np.flatnonzero(known),
            targets,
            np.array(promises),
            budgets if budgets[0] else (),
            replayed,
        )
    wheels, replayed = [review["plan"].rule.wheel for review in made], outcomes["plan"].replay
    return Backtest(
        reviews=tuple(history.starts[reviews].tolist()),
        end=(period_ends(history)[-1] - 1).item(),
        plan=outcomes["plan"],
        textbook=outcomes["textbook"],
        today=outcomes.get("today"),
        expected=np.array([wheel.line.utilization for wheel in wheels]),
        actual=(1 / line.production_rates) @ replayed.demand / replayed.days,
        capacity=np.array([wheel.capacity for wheel in wheels]),
        notices=tuple(_notices(case, scenario != asked, line, known, skipped, refusal)),
    )


def _measured(history: History, line: Line) -> Array:
    """Whether each item has any history."""
    return (~np.isnan(history.of(line.codes).quantities)).sum(axis=0) > 0


def _on_real_demand(scenario: Scenario) -> Scenario:
    added = {item.code for item in scenario.added}
    changes = tuple(
        change
        for change in scenario.changes
        if change.field not in ("mean_demand", "vtmr") or change.item in added
    )
    return replace(scenario, utilization=None, vtmr=None, changes=changes)


def _review_periods(history: History, review_days: int, learn_days: int | None) -> list[int]:
    """The periods that start with a review. The last has at least half an interval after it."""
    starts = (history.starts - history.starts[0]).astype(int)
    span = int((period_ends(history)[-1] - history.starts[0]).astype(int))
    if learn_days is None:
        learn_days = _YEAR if span >= _LONG_HISTORY else _LEARN_DAYS
    for days, meaning in ((review_days, "between reviews"), (learn_days, "to learn from")):
        if not 7 <= days <= 3650:
            raise InputError(f"{days} days {meaning} cannot be used; give from 7 to 3,650.")
    length = span / len(starts)
    periods, due = [], max(learn_days, round(_FEWEST_PERIODS * length))
    learn, needed = due, due + max(review_days, round(length))
    while (period := int(starts.searchsorted(due - length / 2))) < len(starts):
        if span - starts[period] < review_days / 2:
            break
        periods.append(period)
        due = starts[period] + max(review_days, length)
    if span < needed - length / 2 or not periods:
        raise InputError(
            f"The history covers {span:,} days, and a backtest needs at least {needed:,}: "
            f"{learn:,} to plan from and {needed - learn:,} to test the plan on."
        )
    if len(periods) > _MOST_REVIEWS:
        raise InputError(
            f"That makes {len(periods):,} reviews, and the most is {_MOST_REVIEWS}. Review less "
            "often, or use a shorter part of the history."
        )
    return periods


def _as_known(case: Case, period: int) -> Case:
    """The case as it stood before this period. Its line has no trace of later demand."""
    assert case.history is not None
    past = case.history.periods(0, period)
    measured = _measured(case.history, case.line)
    items = tuple(
        replace(item, mean_demand=0.0, vtmr=0.0) if from_history else item
        for item, from_history in zip(case.line.items, measured, strict=True)
    )
    line = with_history(replace(case.line, items=items), past)
    forecast, today = case.forecast, case.history.starts[period]
    in_force = forecast is not None and forecast.starts[0] <= today
    return replace(case, line=line, history=past, forecast=forecast if in_force else None)


def _review(case: Case, scenario: Scenario, day: float) -> dict[str, _Promise]:
    """Each method's rule from this day on, and the fill rates that it promises."""
    planned = plan(planning_line(case), scenario)
    try:
        plain = Wheel.build(case.line, scenario)
    except UnstableLine:
        plain = planned.wheel
    textbook = Rule(day, plain, textbook_targets(plain))
    promises = {
        "plan": _promise(planned, day),
        "textbook": _Promise(textbook, plain.line.service_levels, None),
    }
    if planned.todays_targets:
        promises["today"] = _promise(planned.with_targets(planned.todays_targets), day)
    return promises


def _promise(planned: Plan, day: float) -> _Promise:
    items, setup_costs = planned.items, planned.line.column("setup_cost")
    budget = Budget(
        np.array([item.mean_on_hand * item.unit_value for item in items]),
        np.array([item.cost for item in items]) + setup_costs / [i.lead_time for i in items],
        planned.expected_cost.overtime,
    )
    rule = Rule(day, planned.wheel, np.array(planned.targets))
    return _Promise(rule, np.array([item.fill_rate for item in items]), budget)


def _check_size(wheel: Wheel, days: float) -> None:
    cycles = days / wheel.nominal_cycle
    if cycles * max(len(wheel.line.items), 50) > _MOST_ITEM_CYCLES:
        raise InputError(
            f"Cycles of {wheel.nominal_cycle:.2g} days make {cycles:,.0f} cycles to replay, which "
            "is too many. Set a longer shortest cycle, or use a shorter part of the history."
        )


def _notices(
    case: Case,
    demand_changed: bool,
    line: Line,
    known: Array,
    skipped: list[date],
    refusal: InputError | None,
) -> Iterator[str]:
    if demand_changed:
        yield "Changes to demand, utilization and VTMR are left out: the history is replayed as is."
    if not known.all():
        codes = ", ".join(np.array(line.codes)[~known])
        yield f"Items with no history load the line evenly and are not scored: {codes}."
    if skipped:
        yield (
            f"No plan could be made at {len(skipped)} of the reviews, so any earlier targets "
            f"stayed. The last was on {skipped[-1]}: {refusal}"
        )
    if case.forecast and case.history and case.forecast.starts[0] <= case.history.starts[-1]:
        yield (
            "The forecast is taken as known at each review. If it was revised later, the "
            "result is too good."
        )
