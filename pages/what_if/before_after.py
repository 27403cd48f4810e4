"""Before and after: what new conditions cost, and what new targets win back."""

import streamlit as st

from engine.reports import tables, words
from engine.reports.charts.before_after import cost_parts_figure, today_figure, waterfall_figure
from engine.workspace.workspace import Workspace
from pages.shared import state, widgets


def show() -> None:
    comparison = state.comparison()
    today, today_words = comparison.with_todays_targets, words.today_words(comparison)
    if comparison.differs:
        widgets.answer(words.bridge_words(comparison))
    else:
        widgets.answer(today_words or words.headline(comparison))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(widgets.plain(state.baseline_words()))
        _pin_buttons(comparison.differs)
    plans = tables.stages(comparison)
    left, right = st.columns(2)
    with left:
        if comparison.differs or today is None:
            widgets.chart(waterfall_figure(comparison))
        else:
            widgets.chart(today_figure(today, comparison.after))
    with right:
        widgets.chart(cost_parts_figure(plans))
    if comparison.differs:
        if today_words:
            st.markdown(widgets.plain(today_words))
        st.caption("Old targets are the baseline's, run under the new conditions like the rest.")
    widgets.table(tables.figures_table(plans))


def _pin_current() -> None:
    state.change(Workspace.with_current_pinned)


def _pin_buttons(differs: bool) -> None:
    if differs:
        st.button(
            "Pin as baseline",
            icon=":material/keep:",
            help="Save the sliders as a scenario, and compare with it from now on.",
            on_click=_pin_current,
        )
    if state.workspace().pinned is not None:
        st.button("Unpin", icon=":material/keep_off:", on_click=state.pin, args=(None,))
