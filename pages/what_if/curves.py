"""Curves: where cycles start, what that costs, and the target that costs least."""

import numpy as np
import streamlit as st

from engine.planning.plan import Plan
from engine.reports import words
from engine.reports.charts import curves
from pages.shared import state, stops, widgets

_HEIGHT = 330


def show() -> None:
    comparison = state.comparison()
    after = comparison.after
    answer = st.empty()
    tried = _target_control(after)
    level = after.target_inventory if tried is None else tried
    with answer:
        widgets.answer(_answer(after, tried))
    left, right = st.columns(2)
    with left:
        widgets.chart(curves.cost_by_shortfall_figure(comparison, level))
        st.caption(
            "The line is the cost of a cycle that starts with each shortfall: stock piles up on "
            "the left, and orders wait on the right. The shaded area shows how often that "
            "happens. A good target puts the low part of the line over the area."
        )
    with right:
        widgets.chart(curves.cost_curve_figure(comparison, tried))
        st.caption(
            "Weighting the line on the left by its area gives one point of this curve, once any "
            "changeovers and overtime are added. TIL\\* is the target inventory that costs least."
        )
    widgets.chart(curves.shortfall_figure(comparison).update_layout(height=_HEIGHT))
    shortfall = after.shortfall
    st.caption(
        f"The shortfall has a mean of {words.days(shortfall.mean)} and a standard deviation of "
        f"{words.days(shortfall.sd)}. It does not depend on the target.",
        help=words.TERMS["shortfall"],
    )


def _target_control(plan: Plan) -> float | None:
    """The TIL to try, or None for the plan's own. It starts again with each new plan."""
    grid, own = curves.target_inventory_grid(plan), plan.target_inventory
    options = stops.labelled((*stops.round_steps(grid[0], grid[-1]), own), words.days)
    chosen = st.select_slider(
        "Try another target inventory (TIL), in days of line time",
        list(options),
        words.days(own),
        help=words.TERMS["target_inventory"],
    )
    return None if chosen == words.days(own) else options[chosen]


def _answer(plan: Plan, tried: float | None) -> str:
    level, own = tried or 0.0, plan.expected_cost.total
    cost = float(plan.cost_curve(np.array([level])).y[0])
    target = f"the planned {words.days(plan.target_inventory)}"
    if tried is None:
        return (
            f"With {target} of stock, cost is {words.money(own)} a day. With a target of "
            f"zero it is {words.money(cost)}."
        )
    change = cost / own - 1 if own else float(cost > 0)
    return (
        f"A target of {words.days(level)} costs {words.money(cost)} a day, "
        f"{words.against(change, target)}."
    )
