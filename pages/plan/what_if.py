"""What-if: the answer for the sliders' settings, and the two curves behind it."""

import streamlit as st

from engine.reports import words
from engine.reports.charts.curves import cost_curve_figure, shortfall_figure
from pages.shared import state, widgets


def show() -> None:
    comparison = state.comparison()
    widgets.answer(words.headline(comparison))
    left, right = st.columns(2)
    with left:
        widgets.chart(cost_curve_figure(comparison))
    with right:
        widgets.chart(shortfall_figure(comparison))
