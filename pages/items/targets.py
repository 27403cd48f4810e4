"""Item targets: the table that goes to the planner, and its chart."""

from typing import Any

import pandas as pd
import streamlit as st

from engine.planning.comparison import Comparison
from engine.reports import tables, words
from engine.reports.charts.targets import targets_figure
from engine.reports.formats.csv_file import LOCALES, csv_bytes, locale_for
from pages.shared import state, widgets

_MEASURES: dict[tables.Measure, str] = {"units": "Units", "days": "Days", "money": "Money"}
_IN: dict[tables.Measure, str] = {"units": "", "days": " (days)", "money": " ($)"}
_STOCKS = {
    "target": ("Target", "Net stock to aim for at the start of a cycle in which the item runs."),
    "baseline_target": ("Baseline", "The target under the baseline."),
    "change": ("Change", "The target less the baseline's."),
    "safety_stock": ("Safety stock", words.TERMS["safety_stock"]),
    "baseline_safety_stock": ("Baseline safety", "The safety stock under the baseline."),
    "cycle_stock": ("Cycle stock", "The average stock that comes from making the item in lots."),
    "lot_size": ("Lot size", "What an average run makes."),
    "todays_target": ("Today's target", "The target that the items file gives or implies."),
}
_OTHERS = {
    "lead_time": ("Lead time (days)", "The mean time from one run of the item to the next."),
    "days_of_cover": ("Days of cover", "The target in days of the item's own demand."),
    "stock_value": ("Stock value ($)", "The value of the target."),
    "mean_demand": ("Demand a day", "The mean demand that the plan assumes, in units."),
}


def show() -> None:
    comparison = state.comparison()
    widgets.answer(_answer(comparison))
    with st.container(horizontal=True, vertical_alignment="center"):
        measure = st.segmented_control(
            "Show stocks in",
            list(_MEASURES),
            default="units",
            format_func=_MEASURES.__getitem__,
            required=True,
            label_visibility="collapsed",
            key="targets_measure",
            persist_state="session",
        )
        st.space("stretch")
        before = comparison.before if comparison.differs else None
        table = tables.rounded(tables.targets_table(comparison.after, before, measure))
        _download(table, measure)
    widgets.chart(targets_figure(table, measure))
    _table(table, measure)
    for warning in comparison.after.line_warnings:
        st.warning(widgets.plain(warning), icon=":material/warning:")


def _answer(comparison: Comparison) -> str:
    before, after = comparison.before, comparison.after
    count = len(after.items)
    total = f"{count:,} {'targets are' if count > 1 else 'target is'} worth "
    total += words.money(after.stock_value)
    movers = tables.movers_table({"before": before, "after": after}, "before", count=1).fillna(0)
    if movers.empty:
        return f"The {total}, and fill {words.share(after.fill_rate)} of demand from stock."
    old, new = map(words.number, movers.iloc[0])
    return f"The {total}. {movers.index[0]} moves most, from {old} to {new} units."


def _download(table: pd.DataFrame, measure: tables.Measure) -> None:
    locale = st.selectbox(
        "Spreadsheet language",
        list(LOCALES),
        index=list(LOCALES).index(locale_for(st.context.locale)),
        format_func=lambda code: f"For {LOCALES[code].title} Excel",
        label_visibility="collapsed",
        width=200,
        key="targets_locale",
        persist_state="session",
    )
    st.download_button(
        "Download CSV",
        csv_bytes(table, locale),
        f"item-targets-{measure}.csv",
        "text/csv",
        on_click="ignore",
        type="primary",
        icon=":material/download:",
    )


def _table(table: pd.DataFrame, measure: tables.Measure) -> None:
    suffix = tables.SUFFIXES[measure]
    titles = {name + suffix: (title + _IN[measure], tip) for name, (title, tip) in _STOCKS.items()}
    config: dict[str, Any] = {}
    for name, (title, tip) in (titles | _OTHERS).items():
        if name in table:
            # The format with thousands separators stops at three decimals.
            style = "localized" if table[name].round(3).equals(table[name]) else "plain"
            config[name] = st.column_config.NumberColumn(title, help=tip, format=style)
    config["item"] = st.column_config.TextColumn("Item", pinned=True)
    config["fill_rate"] = st.column_config.NumberColumn(
        "Fill rate", help=words.TERMS["fill_rate"], format="percent"
    )
    warned = bool(table["warnings"].any())
    config["warnings"] = st.column_config.TextColumn(
        "Warnings", help="Double-click a cell to read it all.", width="medium" if warned else None
    )
    # A warning stands beside its item, not at the far end of a wide table.
    order = list(dict.fromkeys(["item", f"target{suffix}", *["warnings"] * warned, *table]))
    st.dataframe(
        table,
        hide_index=True,
        column_config=config,
        column_order=order,
        placeholder="",
        row_height=28,
        height=28 * min(len(table), 20) + 38,
    )
