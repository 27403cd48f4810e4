"""What-if: the answer for the sliders' settings, and the two curves behind it."""

import streamlit as st

from engine.planning.comparison import Comparison
from engine.reports import words
from engine.reports.charts.curves import cost_curve_figure, shortfall_figure
from pages.shared import state, widgets

from . import before_after

_MOST_WARNINGS = 5


def show() -> None:
    comparison = state.comparison()
    after = comparison.after
    widgets.answer(words.headline(comparison))
    count = len(after.warnings)
    flag = f":orange-badge[{count:,} warning{'s' * (count > 1)} below] " if count else ""
    st.caption(
        flag + widgets.plain(f"{words.line_time_words(after)} {state.baseline_words()}"),
        help=widgets.plain(words.TERMS["target_inventory"]),
    )
    _metrics(comparison)
    left, right = st.columns(2)
    with left:
        widgets.chart(cost_curve_figure(comparison))
    with right:
        widgets.chart(shortfall_figure(comparison))
    parts = f"The cost a day is {words.cost_parts_words(after.expected_cost)}."
    st.markdown(widgets.plain(f"{parts} {words.today_words(comparison) or ''}"))
    for warning in after.warnings[:_MOST_WARNINGS]:
        st.warning(widgets.plain(warning), icon=":material/warning:")
    if (more := len(after.warnings) - _MOST_WARNINGS) > 0:
        st.caption(f"{more:,} more warnings stand beside their items, on the Item targets page.")
    before_after.show()


def _metrics(comparison: Comparison) -> None:
    before, after = comparison.before, comparison.after
    stock = after.stock_value - before.stock_value
    cost = after.expected_cost.total - before.expected_cost.total
    fill = 100 * (after.fill_rate - before.fill_rate)
    cycle = after.cycle
    limits = (
        f"{words.share(cycle.share_at_min, 0)} at shortest, "
        f"{words.share(cycle.share_at_max, 0)} at longest"
    )
    columns = st.columns(4)
    with columns[0]:
        tip = "The value of the item targets: the stock to aim for when a cycle starts."
        _metric(
            "Stock value", words.money(after.stock_value), tip, -stock, words.money(stock, True)
        )
    with columns[1]:
        total, tip = words.money(after.expected_cost.total), words.TERMS["expected_cost"]
        _metric("Expected cost a day", total, tip, -cost, words.money(cost, True))
    with columns[2]:
        points = f"{fill:+.1f} points".replace("-", "−")
        tip = words.TERMS["fill_rate"]
        _metric("Fill rate", words.share(after.fill_rate), tip, round(fill, 1), points)
    with columns[3]:
        _metric("Cycle", words.cycle_words(cycle), words.TERMS["cycle"], None, limits)


def _metric(label: str, value: str, tip: str, gain: float | None, note: str) -> None:
    """`gain` is above 0 for a change for the better, and None where `note` is no change."""
    if gain is not None:
        note = f"{note} on baseline" if abs(gain) >= 0.005 else "as baseline"
    st.metric(
        label,
        widgets.plain(value),
        widgets.plain(note),
        delta_color="off" if abs(gain or 0) < 0.005 else "green" if (gain or 0) > 0 else "orange",
        delta_arrow="off",
        help=tip,
        border=True,
    )
