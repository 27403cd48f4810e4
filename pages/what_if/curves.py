"""The method's three curves: the cost of each target, where cycles start, and what that costs."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from engine.planning.comparison import Comparison
from engine.planning.plan import Plan
from engine.reports import words
from engine.reports.charts import curves
from pages.shared import state, stops, widgets

HEIGHT = 310


def show(comparison: Comparison, first_place: DeltaGenerator) -> None:
    """The cost curve goes in `first_place`, and the others in a row of their own."""
    after = comparison.after
    left, right = st.columns(2, gap="medium")
    tried = _tried_target(after)
    level = after.target_inventory if tried is None else tried
    with first_place:
        _chart(curves.cost_curve_figure(comparison, tried, HEIGHT), "cost_curve")
    with left:
        _chart(curves.shortfall_figure(comparison, HEIGHT), "shortfall")
    with right:
        _chart(curves.cost_by_shortfall_figure(comparison, level, HEIGHT), "cost_by_shortfall")


def _chart(figure: go.Figure, name: str) -> None:
    widgets.chart(figure, name)
    st.caption(widgets.plain(curves.CAPTIONS[name]))


def _tried_target(plan: Plan) -> float | None:
    """The TIL to try, or None for the plan's own. It starts again with each new plan."""
    wording = state.wording()
    grid, own = curves.target_inventory_grid(plan), plan.target_inventory
    options = stops.labelled((*stops.round_steps(grid[0], grid[-1]), own), wording.days)
    left, right = st.columns(2, gap="medium", vertical_alignment="center")
    chosen = left.select_slider(
        "Try another target inventory (TIL), in days of line time",
        list(options),
        wording.days(own),
        help=words.TERMS["target_inventory"],
    )
    if chosen == wording.days(own):
        return None
    daily, planned = float(plan.cost_curve(np.array([options[chosen]])).y[0]), plan.expected_cost
    change = daily / planned.total - 1 if planned.total else float(daily > 0)
    sentence = (
        f"A target of {chosen} costs {wording.money(daily * plan.line.days_a_year)} a year, "
        f"{wording.against(change, f'the planned {wording.days(own)}')}."
    )
    right.markdown(widgets.plain(sentence))
    return options[chosen]
