"""The reviews of a backtest, each made from what was known on its day."""

from contextlib import suppress
from dataclasses import replace
from datetime import date

import numpy as np

from ...arrays import Array
from ...demand.calibrated import without_outlook
from ...demand.careful import careful_errors
from ...demand.days import DailyDemand
from ...demand.estimate import with_history
from ...demand.settings import DemandSettings
from ...errors import InputError
from ...line.line import Line
from ...line.scenario import Scenario
from ...operate.limits import UnstableLine
from ...operate.wheel import Wheel
from ...planning.fill_rate_range import FillRateRange
from ...planning.overload import wheel_for
from ...planning.plan import Plan, plan_on
from ...planning.replay import Replay, Rule
from ...planning.rules_of_thumb import (
    careful_rule,
    cover_days,
    known_errors,
    rule_targets,
    with_line,
)
from ...workspace.case import Case
from ...workspace.planning_line import planning_line
from .scores import Budget, MethodResult, Promise

_MOST_ITEM_CYCLES = 5_000_000


class Trial:
    """The reviews so far, and the line that has followed their plans."""

    def __init__(
        self,
        case: Case,
        scenario: Scenario,
        settings: DemandSettings,
        sales: DailyDemand,
        demand: Array,
    ) -> None:
        self._case, self._scenario, self._settings = case, scenario, settings
        assert case.history is not None
        self._starts, self._sales, self._demand = case.history.starts, sales, demand
        self._run: Replay | None = None
        self._promises: dict[str, list[Promise]] = {}
        self.dates: list[date] = []
        self.ranges: list[FillRateRange | None] = []
        self.careful_weights: list[float] = []

    def review(self, period: int) -> None:
        """Raises `InputError`, and keeps the earlier targets, if no plan can be made."""
        case, day = _as_known(self._case, period), int(self._sales.period_starts[period])
        wheel = wheel_for(planning_line(case, self._settings), self._scenario, at_any_load=True)
        if self._run is None:
            _check_size(wheel, len(self._sales.dates) - day)
        else:
            wheel = _with_stock(wheel, self._run.positions(day))
        planned = plan_on(wheel, self._scenario)
        promises = {"plan": _planned(planned, day), **self._by_rule(case, wheel, day)}
        if planned.todays_targets:
            # Today's targets have a stock of their own, so their promise is for a line on plan.
            on_plan = plan_on(_with_stock(wheel, None), self._scenario, quick=True)
            promises["today"] = _planned(on_plan.with_targets(planned.todays_targets), day)
        for name, promise in promises.items():
            self._promises.setdefault(name, []).append(promise)
        if self._run is None:
            self._run = Replay(self._demand, promises["plan"].rule)
        else:
            self._run.follow(promises["plan"].rule)
        self.dates.append(self._starts[period].item())
        self.ranges.append(planned.fill_rate_range)
        self.careful_weights.append(planned.track_record.careful_weight)

    def outcomes(self, line: Line, scored: Array) -> dict[str, MethodResult]:
        return {
            name: MethodResult(line, scored, tuple(made), self._demand)
            for name, made in self._promises.items()
        }

    def _by_rule(self, case: Case, planned: Wheel, day: int) -> dict[str, Promise]:
        """Each rule promises the service level that its z stands for."""
        plain = with_line(planned, self._scenario.apply(case.line))
        sales, levels = self._sales.before(day), plain.line.service_levels
        careful = Rule(day, *careful_rule(plain, sales))
        errors = known_errors(careful.wheel, careful_errors(sales, cover_days(careful.wheel)))
        with suppress(UnstableLine):
            plain = Wheel.build(case.line, self._scenario)
        textbook = Rule(day, plain, rule_targets(plain))
        return {
            "careful": Promise(careful, levels, errors),
            "textbook": Promise(textbook, levels, known_errors(plain)),
        }


def _as_known(case: Case, period: int) -> Case:
    """The case as it stood before this period. Its line has no trace of later demand or stock."""
    assert case.history is not None
    past = case.history.periods(0, period)
    measured = np.count_nonzero(~np.isnan(case.history.quantities), axis=0) > 0
    without_stock = (replace(item, on_hand=None) for item in case.line.items)
    items = tuple(
        replace(item, mean_demand=0.0, vtmr=0.0) if from_history else item
        for item, from_history in zip(without_stock, measured, strict=True)
    )
    line = with_history(replace(case.line, items=items), past)
    forecast, today = case.forecast, case.history.starts[period]
    in_force = forecast is not None and forecast.starts[0] <= today
    return replace(case, line=line, history=past, forecast=forecast if in_force else None)


def _with_stock(wheel: Wheel, positions: Array | None) -> Wheel:
    stocks = [None] * len(wheel.line.items) if positions is None else positions.tolist()
    pairs = zip(wheel.line.items, stocks, strict=True)
    items = tuple(replace(item, on_hand=stock) for item, stock in pairs)
    return replace(wheel, line=replace(wheel.line, items=items))


def _planned(planned: Plan, day: int) -> Promise:
    items, line = planned.items, planned.line
    setup_costs = line.column("setup_cost") * [item.runs_a_day for item in items]
    budget = Budget(
        np.array([item.mean_on_hand * item.unit_value for item in items]),
        np.array([item.cost for item in items]) + setup_costs,
        planned.expected_cost.overtime,
    )
    # The rule is kept for every review, and must not keep the outlook's arrays with it.
    wheel = replace(planned.wheel, line=without_outlook(line))
    fill_rates = np.array([item.fill_rate for item in items])
    return Promise(
        Rule(day, wheel, np.array(planned.targets)), fill_rates, known_errors(wheel), budget
    )


def _check_size(wheel: Wheel, days: float) -> None:
    cycles = days / wheel.nominal_cycle
    if cycles * max(len(wheel.line.items), 50) > _MOST_ITEM_CYCLES:
        raise InputError(
            f"Cycles of {wheel.nominal_cycle:.2g} days make {cycles:,.0f} cycles to replay, which "
            "is too many. Set a longer shortest cycle, or use a shorter part of the history."
        )
