"""What was read and assumed, with the choice of period and of items."""

from collections.abc import Iterator
from datetime import date
from typing import Any

import streamlit as st

from engine.reports import words
from engine.reports.charts.history_load import history_load_figure
from engine.reports.reading import review_table
from engine.workspace.case import Case
from pages.shared import state, widgets

from . import draft

_DATES: dict[str, Any] = {
    "min_value": date(1950, 1, 1),
    "max_value": date(2100, 12, 31),
    "format": "YYYY-MM-DD",
}


def show() -> None:
    now = draft.current()
    case = now.case
    _choices(now)
    if now.error is not None:
        return
    with st.expander("What was read and assumed", expanded=True):
        st.markdown("\n".join(f"- {widgets.plain(notice)}" for notice in _assumptions(case)))
    if case.history is not None:
        widgets.chart(history_load_figure(case.line, case.history))
    columns = st.column_config
    table = review_table(case)
    st.dataframe(
        table.round({"mean_demand": 1 if table["mean_demand"].min() >= 1 else 3}),
        hide_index=True,
        row_height=35,
        height=35 * min(len(table), 15) + 38,
        column_config={
            "item": columns.TextColumn("Item", pinned=True),
            "line": "Line",
            "demand": columns.AreaChartColumn("Demand over time", width="medium", y_min=0),
            "mean_demand": columns.NumberColumn(
                "Mean a day", format="localized", help="Units a line day, as read."
            ),
            "variation": columns.NumberColumn(
                "Variation",
                format="%.2f",
                help="The standard deviation of one day's demand over its mean.",
            ),
            "load": columns.NumberColumn(
                "Load", format="percent", step=0.001, help="The item's share of the line's time."
            ),
            "note": "Note",
        },
    )


def _assumptions(case: Case) -> Iterator[str]:
    yield from case.notices
    yield f"A line day has {case.line.hours_per_day:g} hours, which turns setup hours into days."
    read, planned = (words.share(line.utilization, 0) for line in (case.line, state.line()))
    if read != planned and len(case.line.line_names) == 1:
        source = "forecast" if case.forecast else "history's latest level and season"
        yield f"Plans follow the {source}: demand takes {planned} of the line's time, not {read}."


def _choices(now: draft.Draft) -> None:
    options = now.inputs.options
    first, last, dropped = st.columns([1, 1, 2])
    if now.inputs.history is not None:
        first.date_input(
            "History from",
            options.first_date,
            help="Leave it empty to start where the history does.",
            **_DATES,
            **draft.bound("first", lambda day: draft.set_options(first_date=day)),
        )
        last.date_input(
            "History to",
            options.last_date,
            help="Empty or unfinished days at the end are left out, unless you give a date here.",
            **_DATES,
            **draft.bound("last", lambda day: draft.set_options(last_date=day)),
        )
    if now.error is None:
        (dropped if now.inputs.history is not None else st).multiselect(
            "Items to drop",
            now.whole.line.codes,
            options.dropped,
            placeholder="None",
            help="They are left out of every plan. After a refresh, upload again to get one back.",
            **draft.bound("dropped", draft.drop),
        )
