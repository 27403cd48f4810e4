"""Check: the plan's promises against a simulation of the line."""

import pandas as pd
import streamlit as st

from engine.analysis.simulation.check import BEST, TODAY, Check, check
from engine.demand.calibrated import CalibratedLine
from engine.reports import words
from engine.reports.charts import check as charts
from pages.shared import state, widgets
from pages.shared.progress import with_progress


def show() -> None:
    scenario = state.current_plan().scenario
    request = state.line(), scenario, st.session_state.get("check_seed", 0)
    result = with_progress(
        "check", request, lambda progress: check(*request, progress), "Simulating the line…"
    )
    widgets.answer(_verdict(result))
    st.caption(widgets.plain(_method(result)))
    if doubtful := list(result.fill_rates.query("not holds").index):
        names = ", ".join(doubtful[:10]) + (" and others" if len(doubtful) > 10 else "")
        st.warning(widgets.plain(f"The fill rate is more than a point off for {names}."))

    left, right = st.columns(2)
    with left:
        widgets.chart(charts.target_sets_figure(result))
    with right:
        widgets.table(_target_sets(result))
    if TODAY not in result.results:
        st.caption("Give the items file a `current_target` column to price today's targets too.")
    left, right = st.columns(2)
    with left:
        widgets.chart(charts.fill_rate_figure(result))
    with right:
        widgets.chart(charts.shortfall_figure(result))

    st.markdown("##### One run, cycle by cycle")
    left, right = st.columns(2)
    code = left.selectbox("Item", result.plan.line.codes)
    right.number_input(
        "Random seed", 0, 10**6, key="check_seed", help="Another seed gives other random demand."
    )
    with left:
        widgets.chart(charts.stock_figure(result, code))
    with right:
        widgets.chart(charts.cycle_length_figure(result))
    st.caption(
        "The run starts on target, with random demand of the line's means and variances. Cycle "
        "limits keep the schedule steady; the stock target pays for that."
    )


def _verdict(result: Check) -> str:
    holds = result.cost_holds and result.fill_rates["holds"].all()
    ours, plan = result.ours, result.plan
    return (
        f"The simulation {'confirms' if holds else 'does not fully confirm'} the plan: "
        f"{words.money(ours.cost.total)} a day against {words.money(plan.expected_cost.total)} "
        f"predicted, and a fill rate of {words.share(ours.fill_rate.mean)} against "
        f"{words.share(plan.fill_rate)}."
    )


def _method(result: Check) -> str:
    text = (
        f"{result.simulated_days / 365:,.0f} simulated years of setups, runs and backorders, item "
        f"by item; its cost is sure to ±{words.money(result.ours.margin)} (95%). This checks the "
        "arithmetic of the accrued cost. "
    )
    if not isinstance(result.plan.line, CalibratedLine):
        return text + "It takes demand to be as the model says: random, with no trend or season."
    return text + "Whether demand turns out as the history suggests is for the Backtest page."


def _target_sets(result: Check) -> pd.DataFrame:
    best = result.results[BEST].cost.total
    rows = {
        name: {
            "Cost a day": f"{words.money(one.cost.total)} ± {words.money(one.margin)}",
            "Against the best": f"{one.cost.total / best - 1 if best else 0:+z.1%}",
            "Fill rate": words.share(one.fill_rate.mean),
            "Days of stock": words.number(one.target_inventory),
        }
        for name, one in result.results.items()
    }
    return pd.DataFrame(rows).T
