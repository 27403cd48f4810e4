"""How it works: the idea and its terms, on one screen."""

import streamlit as st

from engine.reports import words
from engine.reports.charts.wheel import wheel_figure
from pages.shared import state, widgets

_STEPS = """
1. **The line turns like a wheel.** It makes its items in a fixed order, with a setup before each.
2. **Demand is uneven,** so a cycle starts with more or less stock than planned. The gap is the
   *shortfall*.
3. **The line can catch up only so fast,** because its hours are shared and its cycle has limits.
   One item's busy week makes every item wait.
4. **steadywheel works out how often each shortfall occurs,** and what it costs in stock held and
   orders waiting. The targets are the stocks that cost least, or that meet your service goal.
"""
_TERMS = (
    "target_inventory",
    "safety_stock",
    "utilization",
    "vtmr",
    "natural_cycle",
    "limits",
    "shortfall",
    "fill_rate",
)


def show() -> None:
    widgets.answer("Items share one line, so their stock is planned together, not one by one.")
    left, right = st.columns([2, 3], gap="medium")
    with right:
        st.markdown(_STEPS)
        for column, names in zip(st.columns(2), (_TERMS[::2], _TERMS[1::2]), strict=True):
            terms = (words.TERMS[name].split(": ", 1) for name in names)
            column.caption(
                "\n\n".join(f"**{term}:** {widgets.plain(text)}" for term, text in terms)
            )
    with left:
        if plan := state.plan_or_reason():
            widgets.chart(wheel_figure(plan.wheel, "Your wheel"))
        st.caption(
            "The model is that of Rappold & Yoho (2014), “Setting safety stocks for stable "
            "rotation cycle schedules”, Int. J. Production Economics 156."
        )
