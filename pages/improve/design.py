"""Design: a better wheel than the one that the sliders describe."""

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from engine.analysis.design.brief import Brief
from engine.analysis.design.proposal import Design, design
from engine.errors import InputError
from engine.files.changeovers import template, with_changeovers
from engine.files.source import Upload
from engine.line.item import INTERVALS
from engine.reports import design as report
from engine.reports.charts.wheel import READING, wheel_figure
from engine.reports.design_file import ITEM_HEADINGS, design_bytes
from engine.reports.formats.csv_file import csv_bytes, locale_for
from engine.reports.tables import rounded
from engine.workspace.workspace import NamedScenario, Workspace
from pages.shared import state, widgets
from pages.shared.progress import with_progress

_MOST_ITEMS_UNASKED = 40
"""A longer line takes too long to design again at every move of a slider."""
_STABILITIES = (None, 0.0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.33, 0.5)
_FORMATS = {".xlsx": "Excel", ".pptx": "PowerPoint", ".html": "Web page", ".csv": "CSV"}


def show() -> None:
    answer = st.container()
    brief, work = _brief(), state.workspace()
    request = (state.line(), work.current, work.case.changeovers, brief)
    size = len(work.current.apply(state.line()).items)
    with answer:
        if size > _MOST_ITEMS_UNASKED and st.session_state.get("design_asked") != request:
            widgets.answer("Set the rules below, then design. A long line takes a minute or so.")
            ask = partial(st.session_state.update, design_asked=request)
            st.button("Design the wheel", type="primary", on_click=ask)
            return
        try:
            text = "Designing the wheel, and checking it by simulation…"
            result = with_progress("design", request, partial(design, *request), text)
        except InputError as error:
            widgets.answer("No wheel meets these rules.")
            widgets.problems(error)
            return
        widgets.answer(report.design_headline(result))
        for notice in result.notices:
            st.info(widgets.plain(notice), icon=":material/info:")
    _evidence(result)
    _items(result)


def _brief() -> Brief:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        stability = st.selectbox(
            "Cycle length within",
            range(len(_STABILITIES)),
            format_func=lambda at: _stability_words(_STABILITIES[at]),
            width=170,
            help="How far a cycle may be from the middle of the cycle limits. Today's wheel is "
            "the one that the sliders describe.",
        )
        interval = st.selectbox(
            "Slow movers run",
            (0, *INTERVALS),
            format_func=lambda n: {0: "As today", 1: "Every cycle"}.get(n, f"Up to 1 cycle in {n}"),
            width=190,
            help="Items that skip cycles need fewer setups, so the others can run more often.",
        )
        shelf_life = st.number_input(
            "Shelf life (days)",
            min_value=0.1,
            value=None,
            step=1.0,
            format="%g",
            placeholder="No limit",
            width=150,
            help="For items without a shelf life in the items file. An item must be made at "
            "least that often, and its peak stock must sell within that time.",
        )
        with st.popover("More rules"):
            keep_sequence = st.toggle("Keep today's sequence")
            keep_policy = st.toggle("Keep today's cycle policy")
            seconds = st.number_input(
                "Seconds to search for the sequence",
                1,
                120,
                int(Brief.time_limit),
            )
        loaded = state.workspace().case.changeovers
        with st.popover("Changeover matrix" if loaded else "Add a changeover matrix"):
            _matrix()
    return Brief(
        interval or None, _STABILITIES[stability], shelf_life, seconds, keep_sequence, keep_policy
    )


def _stability_words(stability: float | None) -> str:
    return "As today" if stability is None else f"±{stability:.0%}" if stability else "Fixed"


def _matrix() -> None:
    case, locale = state.workspace().case, locale_for(st.context.locale)
    st.caption(
        "Hours and cost of each change, from item or family to item or family. Write "
        "*forbidden* where a change is not allowed. Without an entry, an item's own setup holds."
    )
    st.file_uploader("Changeover matrix", key="design_matrix", on_change=_load_matrix)
    outcome = st.session_state.get("design_matrix_outcome", ())
    if isinstance(outcome, InputError):
        widgets.problems(outcome)
    else:
        for notice in outcome:
            st.info(widgets.plain(notice))
    st.download_button(
        "Download the matrix in use" if case.changeovers else "Download a template",
        lambda: csv_bytes(template(case), locale),
        "changeovers.csv",
        on_click="ignore",
    )
    if case.changeovers:
        st.button(f"Remove its {len(case.changeovers):,} entries", on_click=_remove_matrix)


def _load_matrix() -> None:
    st.session_state["design_matrix_outcome"] = ()
    if file := st.session_state["design_matrix"]:
        try:
            case, notices = with_changeovers(state.workspace().case, Upload(file.name, file.read()))
        except InputError as error:
            st.session_state["design_matrix_outcome"] = error
        else:
            st.session_state["design_matrix_outcome"] = notices
            state.change(lambda work: replace(work, case=case))


def _remove_matrix() -> None:
    st.session_state["design_matrix_outcome"] = ()
    state.change(lambda work: replace(work, case=replace(work.case, changeovers=())))


def _evidence(result: Design) -> None:
    plans = {"Today": result.today, "Proposal": result.proposal}
    for column, (name, plan) in zip(st.columns(2), plans.items(), strict=True):
        with column:
            widgets.chart(wheel_figure(plan.wheel, name), key=name)
    st.caption(READING)
    _actions(result)
    left, right = st.columns(2)
    left.table(report.wheels_table(result).map(widgets.plain), hide_index=True)
    with right:
        st.table(report.savings_table(result).map(widgets.plain), hide_index=True)
        st.caption("Each decision builds on those above it, with its own best cycle limits.")
        for point in report.evidence(result):
            st.markdown(widgets.plain(point))


def _actions(result: Design) -> None:
    name, note = "Designed wheel", report.design_headline(result)
    case, locale = state.workspace().case, locale_for(st.context.locale)
    with st.container(horizontal=True):
        st.button(
            "Use the proposal",
            type="primary",
            disabled=not result.whole.changed,
            on_click=_use,
            args=(result, NamedScenario(name, result.proposal.scenario, note)),
            help="Saves both wheels as scenarios, pins today's as the baseline and moves the "
            "sliders to the proposal, so every page shows before and after.",
        )
        st.button(
            "Save as a scenario",
            disabled=not result.whole.changed,
            on_click=state.save_scenario,
            args=(name, result.proposal.scenario, note),
        )
        with st.popover("Download"):
            for suffix, title in _FORMATS.items():
                content = partial(design_bytes, [result], suffix, case.name, locale)
                st.download_button(title, content, f"design{suffix}", on_click="ignore")


def _use(result: Design, proposal: NamedScenario) -> None:
    def used(work: Workspace) -> Workspace:
        # The baseline must have the matrix's setups too, or before and after would not compare.
        work = work.with_scenario(NamedScenario("Today's wheel", result.today.scenario))
        pinned = work.names[-1]
        return replace(work.with_scenario(proposal), pinned=pinned, current=proposal.scenario)

    if state.change(used):
        st.toast("The sliders now show the proposal. See it on **Before and after**.")


def _items(result: Design) -> None:
    for warning in result.proposal.line_warnings:
        st.warning(widgets.plain(warning))
    items, schedule = st.tabs(["Items, in the proposed order", "Schedule of each cycle"])
    table = rounded(report.items_table(result))
    headings = ITEM_HEADINGS | ({"warnings": "Warnings"} if table["warnings"].any() else {})
    with items:
        _table(table, headings)
    headings = {
        "cycle": "Cycle",
        "item": "Item",
        "follows": "Follows",
        "start": "Starts on day",
        "end": "Ends on day",
        "lot_size": "Lot size",
    }
    with schedule:
        _table(rounded(report.schedule_table(result.proposal)), headings)


def _table(table: pd.DataFrame, headings: dict[str, str]) -> None:
    numbers = table.select_dtypes("number").columns
    columns = {
        name: st.column_config.NumberColumn(text, format="localized") if name in numbers else text
        for name, text in headings.items()
    }
    st.dataframe(table[list(headings)], hide_index=True, column_config=columns)
