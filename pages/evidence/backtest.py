"""Backtest: promised against achieved, on history that the plans have not seen."""

import streamlit as st

from engine.analysis.backtest.reviews import REVIEW_DAYS, Backtest, backtest
from engine.errors import InputError
from engine.reports import backtest as report
from engine.reports.charts import backtest as charts
from engine.reports.formats.csv_file import csv_bytes
from pages.shared import state, widgets
from pages.shared.progress import with_progress

_REVIEWS = {7: "Every week", 14: "Every 2 weeks", 28: "Every 4 weeks", 91: "Every quarter"}
_LEARNING = {0: "Automatic", 56: "8 weeks", 182: "Half a year", 365: "A year", 730: "Two years"}
_FILL_RATE = "The share of units demanded that was met from stock."


def show() -> None:
    work = state.workspace()
    if work.case.history is None:
        widgets.answer("A backtest needs a sales history, and this line has none.")
        st.write(
            "It plans from the past only, runs the demand that followed through the line, and "
            "shows whether the promised fill rate came true. Upload 12 weeks of sales or more "
            "under **Your line**, or open the sample plant there."
        )
        return
    state.current_plan()
    top, settings = st.container(), st.columns(3)
    review_days = settings[0].selectbox(
        "Plan again", _REVIEWS, list(_REVIEWS).index(REVIEW_DAYS), format_func=_REVIEWS.__getitem__
    )
    learn_days = settings[1].selectbox(
        "First plan after",
        _LEARNING,
        format_func=_LEARNING.__getitem__,
        help="Automatic is a year if the history has 18 months, so that the plans know the "
        "seasons, and otherwise 8 weeks.",
    )
    request = work.case, work.current, review_days, learn_days or None
    with top:
        try:
            result = with_progress(
                "backtest", request, lambda done: backtest(*request, done), "Replaying the history…"
            )
        except InputError as error:
            widgets.problems(error)
            return
        _summary(result)
    code = settings[2].selectbox(
        "Show", [None, *result.plan.by_item], format_func=lambda code: code or "The whole line"
    )
    for row in (
        (charts.fill_rate_figure(result, code), charts.cost_figure(result, code)),
        (charts.stock_figure(result, code), charts.load_figure(result)),
    ):
        for column, figure in zip(st.columns(2), row, strict=True):
            with column:
                widgets.chart(figure)
    widgets.chart(charts.items_figure(result))
    _items(result)


def _summary(result: Backtest) -> None:
    widgets.answer(report.verdict(result))
    st.caption(widgets.plain(" ".join((report.method_words(result), *result.notices))))
    widgets.table(report.methods_table(result))
    if doubts := report.doubts(result):
        tell = st.info if result.plan.total.kept else st.warning
        tell("\n\n".join(map(widgets.plain, doubts)))


def _items(result: Backtest) -> None:
    table, number = report.items_table(result), st.column_config.NumberColumn
    columns = {
        "item": st.column_config.TextColumn("Item", pinned=True),
        "promise_kept": st.column_config.TextColumn("Kept", help="Within 2 points of the promise."),
        "promised_fill_rate": number("Promised", format="percent", step=0.001),
        "promised_stock_value": number("Promised stock", format="dollar", step=1),
        "promised_cost": number("Promised cost", format="dollar"),
    }
    for prefix, name in (("", ""), ("textbook_", "Textbook: "), ("today_", "Today: ")):
        columns |= {
            f"{prefix}achieved_fill_rate": number(
                f"{name}achieved".capitalize(), format="percent", step=0.001, help=_FILL_RATE
            ),
            f"{prefix}stock_value": number(f"{name}stock".capitalize(), format="dollar", step=1),
            f"{prefix}cost": number(f"{name}cost a day".capitalize(), format="dollar"),
        }
    st.dataframe(table, hide_index=True, column_config=columns)
    st.download_button(
        "Download as CSV", csv_bytes(table), "backtest.csv", "text/csv", on_click="ignore"
    )
    st.caption(
        "The textbook rule gives each item a safety stock of z × its daily standard deviation × "
        "√(cycle), as most spreadsheets do. Today's targets are the items file's, held throughout; "
        "their promise is what steadywheel would have expected of them."
    )
