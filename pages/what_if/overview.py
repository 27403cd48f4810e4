"""What-if: what to do, what it is worth against today, and the charts behind that."""

import streamlit as st

from engine.files.findings import counted
from engine.planning.comparison import Comparison
from engine.reports import story, tables, words
from engine.reports.charts.before_after import cost_parts_figure, waterfall_figure
from engine.workspace.workspace import Workspace
from pages.shared import advice, saving, state, widgets

from . import curves


def show() -> None:
    # Containers keep each chart in its place on the page, so that it is redrawn and not rebuilt.
    with st.container():
        comparison = state.comparison()
        widgets.answer(story.headline(comparison))
        _reference(comparison)
        widgets.headline_figures(
            story.headline_figures(comparison), story.reference_words(comparison)
        )
        promise = st.container()
        advice.why_dearer(comparison.after)
        for warning in comparison.after.line_warnings[:1]:
            st.warning(widgets.plain(state.wording().localized(warning)), icon=":material/warning:")
    left, right = st.columns(2, gap="medium")
    with left:
        widgets.chart(waterfall_figure(comparison).update_layout(height=curves.HEIGHT), "waterfall")
        sentences = (story.bridge_words(comparison), story.lower_service_words(comparison))
        st.caption(widgets.plain(" ".join(sentences)))
    curves.show(comparison, right)
    # It takes a simulation of its own, so it comes after the charts.
    if likely := comparison.after.fill_rate_range:
        promise.caption(
            widgets.plain(story.range_words(likely, state.wording())), text_alignment="right"
        )
    _details(comparison)
    advice.offer_better_limits(comparison.after)


def _reference(comparison: Comparison) -> None:
    """What today is and what was changed, with the buttons that keep the change."""
    work = state.workspace()
    changes = words.describe_changes(work.baseline.scenario, work.current, state.wording())
    changed = (
        f"Changed: {words.changes_in_brief(changes)}."
        if changes
        else "Move a slider to ask what if."
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(widgets.plain(f"{story.today_words(comparison)} {changed}"))
        # The line's first warning stands in full under the headline figures.
        shown = len(comparison.after.line_warnings[:1])
        if warnings := story.warning_words(comparison.after)[shown:]:
            count = counted(len(warnings), "more warning" if shown else "warning")
            with st.popover(f":orange[:material/warning: {count}]"):
                widgets.listed(warnings)
        if work.pinned is not None:
            st.button("Unpin", icon=":material/keep_off:", on_click=state.pin, args=(None,))
        with st.popover("Save", icon=":material/bookmark_add:", type="primary"):
            saving.form()
            st.button(
                "Pin in place of today",
                icon=":material/keep:",
                help="Save the sliders as a scenario, and compare with it from now on.",
                disabled=work.pinned is not None and not changes,
                on_click=_pin_current,
            )


def _pin_current() -> None:
    state.change(Workspace.with_current_pinned)


def _details(comparison: Comparison) -> None:
    details = st.expander("Before and after, figure by figure", key="details", on_change="rerun")
    if not details.open:
        return
    plans = tables.stages(comparison)
    left, right = details.columns([3, 2], gap="medium")
    with left:
        widgets.table(tables.figures_table(plans))
    with right:
        widgets.chart(cost_parts_figure(plans))
