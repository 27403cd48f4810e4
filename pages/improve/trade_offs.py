"""Trade-offs: what a shift, a cycle limit, a point of service or a stock budget is worth."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import plotly.graph_objects as go
import streamlit as st

from engine.analysis.trade_offs import goal_seek, levers, sweeps
from engine.analysis.trade_offs.sweeps import LimitMap, Outcome, Progress
from engine.line.scenario import Scenario
from engine.planning.plan import Plan
from engine.reports import trade_off_words as answers
from engine.reports.charts import trade_offs as charts
from engine.reports.words import TERMS, describe_changes, money, share
from pages.shared import state
from pages.shared.progress import with_progress
from pages.shared.widgets import CHART_CONFIG, answer, chart, plain

T = TypeVar("T")
_MEASURES: dict[levers.Measure, str] = {"cost": "Cost", "stock_value": "Stock"}


def show() -> None:
    current = state.current_plan()
    # Not tabs: a tab's sweep would run while another is in view.
    views = {
        "One more shift": _capacity,
        "Cycle limits": _limits,
        "Stability": _stability,
        "Service": _service,
        "Levers": _levers,
        "Goal seek": _goal_seek,
    }
    view = st.segmented_control(
        "Question",
        list(views),
        default="One more shift",
        required=True,
        key="trade_off",
        label_visibility="collapsed",
    )
    views[view or "One more shift"](current)


def _capacity(current: Plan) -> None:
    line, now = state.line(), Outcome.of(current)
    shift = _swept("shift", current.scenario, lambda _: levers.one_more_shift(current))
    answer(answers.shift_words(shift))
    caption = "The cost of the extra hours is not counted: this is the most that they are worth."
    if shift.after:
        caption += (
            f" Utilization would fall from {share(now.utilization)} to "
            f"{share(shift.after.utilization)}, with {answers.limits_words(shift.after)}."
        )
    st.caption(plain(caption))
    outcomes = _swept(
        "utilization",
        current.scenario,
        lambda progress: sweeps.utilization_sweep(line, current.scenario, progress),
    )
    for column, measure in zip(st.columns(2), _MEASURES, strict=True):
        with column:
            chart(charts.utilization_figure(outcomes, now, measure))
    st.caption(
        "The curves scale demand on the line as it is. Limits set as multiples grow with the "
        "natural cycle. Limits set in days stay put; the curves end where they are not stable.",
        help=plain(f"{TERMS['utilization']} {TERMS['natural_cycle']}"),
    )


def _limits(current: Plan) -> None:
    if not (limits := _limit_map(current)):
        return
    # The sentence quotes a full plan, which is what adopting the setting will show.
    best = Outcome.of(state.cached_plan(state.line(), limits.cheapest.scenario))
    answer(answers.cheapest_limits_words(best, Outcome.of(current)))
    main, side = st.columns([3.4, 1])
    with side:
        measure = _measure("Colour by")
        st.caption(
            "Click a cell to adopt its limits. Blank cells cannot run. The map's figures are "
            "quick estimates, good to about 2%.",
            help=plain(TERMS["limits"]),
        )
        _adopt_button("Adopt the cheapest", best.scenario, current)
    with main:
        figure = charts.limit_map_figure(limits, Outcome.of(current), measure)
        _clickable(figure, trace=1, outcomes=limits.outcomes)


def _stability(current: Plan) -> None:
    if limits := _limit_map(current):
        answer(answers.stability_words(limits))
        figure = charts.stability_figure(limits, Outcome.of(current))
        _clickable(figure, trace=0, outcomes=limits.frontier)
        st.caption("Each dot is a cell of the map of cycle limits. Click a blue one to adopt it.")


def _service(current: Plan) -> None:
    frontier = _swept("service", current.scenario, lambda _: sweeps.service_frontier(current))
    answer(answers.service_words(frontier))
    _clickable(charts.service_figure(frontier, Outcome.of(current)), trace=0, outcomes=frontier)
    st.caption("Click a point to make its fill rate every item's goal.", help=TERMS["fill_rate"])


def _levers(current: Plan) -> None:
    top = st.container()
    main, side = st.columns([3.4, 1])
    with side:
        measure = _measure("Effect on")
        step = st.radio("Move each lever by", (0.05, 0.1, 0.2), 1, share, key="lever_step")
        st.caption(
            "One lever moves at a time, and the targets are planned anew. Cycle limits set "
            "as multiples move with setups and rates."
        )
    with top:
        result = _swept(
            "levers",
            (current.scenario, step),
            lambda progress: levers.tornado(current, step, progress),
        )
        answer(answers.tornado_words(result, measure))
    with main:
        chart(charts.tornado_figure(result, measure))


def _goal_seek(current: Plan) -> None:
    goals = {
        "The highest utilization": (goal_seek.highest_utilization, answers.utilization_goal_words),
        "The tightest cycle limits": (goal_seek.tightest_limits, answers.limits_goal_words),
    }
    top = st.container()
    left, right, _ = st.columns(3)
    wanted = left.radio("Find", list(goals), key="goal")
    # The budget starts near today's stock, and then stays as typed while settings are adopted.
    if st.session_state.get("budget_line") != (shown := (state.line(), current.scenario.line_name)):
        st.session_state["budget_line"] = shown
        st.session_state.pop("budget", None)
    st.session_state.setdefault("budget", float(f"{1.2 * current.stock_value:.2g}"))
    budget = right.number_input(
        "Stock budget (\\$)",
        0.0,
        step=1000.0,
        format="%.0f",
        key="budget",
        help=plain(f"The most that the targets may be worth. Now: {money(current.stock_value)}."),
    )
    seek, words = goals[wanted]
    with top:
        goal = _swept(
            "goal",
            (current.scenario, wanted, budget),
            lambda progress: seek(state.line(), current, budget, progress),
        )
        answer(words(goal))
    if not (goal.met and goal.best):
        return
    figures = {
        "Value of the targets": money(goal.best.stock_value),
        "Average on the shelf": money(goal.best.shelf_value),
        "Expected cost a day": money(goal.best.cost),
        "Fill rate": share(goal.best.fill_rate),
    }
    for column, (label, value) in zip(st.columns(4), figures.items(), strict=True):
        column.metric(label, plain(value), border=True)
    beyond = f" One step further needs {money(goal.beyond.stock_value)}." if goal.beyond else ""
    st.caption(plain(f"Confirmed with a full plan.{beyond}"))
    if warning := answers.shelf_words(goal):
        st.warning(plain(warning), icon=":material/warning:")
    _adopt_button("Adopt this setting", goal.best.scenario, current)


def _limit_map(current: Plan) -> LimitMap | None:
    line, grid = state.line(), sweeps.limit_grid(current)
    rest = replace(current.scenario, min_cycle=None, max_cycle=None)
    limits = _swept(
        "limits", (rest, grid), lambda progress: sweeps.limit_sweep(line, rest, grid, progress)
    )
    if not limits.outcomes:
        answer("None of the cycle limits tried is stable. Let the line idle, or lower its load.")
        return None
    return limits


def _swept(name: str, inputs: object, sweep: Callable[[Progress], T]) -> T:
    return with_progress(name, (state.line(), inputs), sweep, "Planning each setting…")


def _measure(label: str) -> levers.Measure:
    return st.radio(label, list(_MEASURES), format_func=_MEASURES.__getitem__, key="measure")


def _clickable(figure: go.Figure, trace: int, outcomes: Sequence[Outcome]) -> None:
    """A chart in which a click on a point of this trace adopts its outcome's scenario."""
    # A new key after each click clears the selection, so that the same point can be chosen again.
    key = f"trade_off_chart_{st.session_state.setdefault('trade_off_clicks', 0)}"

    def clicked() -> None:
        points: list[dict[str, Any]] = st.session_state[key]["selection"]["points"]
        st.session_state["trade_off_clicks"] += 1
        for point in points[:1]:
            if point["curve_number"] == trace:
                _adopt(outcomes[point["point_index"]].scenario)

    st.plotly_chart(
        figure,
        key=key,
        on_select=clicked,
        selection_mode="points",
        config=CHART_CONFIG,
        alt=figure.layout.title.text,
    )


def _adopt_button(label: str, scenario: Scenario, current: Plan) -> None:
    st.button(
        label,
        type="primary",
        disabled=scenario == current.scenario,
        on_click=_adopt,
        args=(scenario,),
    )


def _adopt(scenario: Scenario) -> None:
    if changes := describe_changes(state.workspace().current, scenario):
        state.adopt(scenario)
        st.toast(plain(f"Adopted: {'; '.join(changes)}."), icon=":material/check:")
