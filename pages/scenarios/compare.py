"""Compare: up to six scenarios side by side."""

import pandas as pd
import streamlit as st

from engine.errors import InputError
from engine.line.scenario import Scenario
from engine.planning.plan import Plan
from engine.reports import tables, words
from engine.reports.charts.before_after import cost_parts_figure
from engine.workspace.workspace import Workspace
from pages.shared import state, widgets

_MOST = 6


def show() -> None:
    work = state.workspace()
    answer = st.empty()
    scenarios = _chosen(work)
    plans = _plans(scenarios)
    if not plans:
        with answer:
            widgets.answer("Choose a scenario that can run, to see its figures.")
        return
    reference = work.baseline.name if work.baseline.name in plans else next(iter(plans))
    with answer:
        widgets.answer(_answer(plans, reference))
    if len({plan.scenario.cost_model for plan in plans.values()}) > 1:
        st.warning("These scenarios use different cost models, so their costs do not compare.")
    if len({plan.scenario.line_name for plan in plans.values()}) > 1:
        st.warning("These scenarios are for different lines of the plant.")
    table = tables.figures_table(plans)
    table.loc["What it changes"] = [
        "; ".join(words.describe_changes(scenarios[reference], scenarios[name])) or "–"
        for name in plans
    ]
    widgets.table(table)
    widgets.chart(cost_parts_figure(plans))
    movers = tables.movers_table(plans, reference)
    if not movers.empty:
        st.markdown("**Items that moved most** (targets in units, ranked by the move's value)")
        widgets.table(movers.map(lambda units: "–" if pd.isna(units) else words.number(units)))


def _chosen(work: Workspace) -> dict[str, Scenario]:
    offered = {named.name: named.scenario for named in (work.as_loaded, *work.scenarios)}
    if work.current not in offered.values():
        offered[work.free_name("Sliders now")] = work.current
    newest = [name for name in offered if name != work.baseline.name][1 - _MOST :]
    names = st.multiselect(
        f"Scenarios to compare (up to {_MOST})",
        list(offered),
        default=[work.baseline.name, *newest],
        max_selections=_MOST,
    )
    return {name: offered[name] for name in names}


def _plans(scenarios: dict[str, Scenario]) -> dict[str, Plan]:
    plans = {}
    for name, scenario in scenarios.items():
        try:
            plans[name] = state.cached_plan(state.line(), scenario)
        except InputError as error:
            st.warning(widgets.plain(f"'{name}' cannot run, and is left out. {error}"))
    return plans


def _answer(plans: dict[str, Plan], reference: str) -> str:
    costs = {name: plan.expected_cost.total for name, plan in plans.items()}
    best = min(costs, key=lambda name: (costs[name], name != reference))
    cost = words.money(costs[best])
    if len(plans) == 1:
        return f"'{best}' costs {cost} a day. Move a slider or save a scenario to compare it with."
    if best == reference:
        return f"Nothing here costs less than '{reference}', at {cost} a day."
    change = words.against(costs[best] / costs[reference] - 1, f"'{reference}'")
    return f"'{best}' costs least: {cost} a day, {change}."
