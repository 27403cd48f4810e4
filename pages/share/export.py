"""Export: the files that leave the meeting."""

from functools import partial

import streamlit as st

from engine.files.findings import counted
from engine.reports.erp import LAYOUTS, erp_table
from engine.reports.formats.csv_file import LOCALES, locale_for
from engine.reports.render import export_notices, render_review
from engine.reports.scenario_review import Review
from engine.reports.tables import rounded
from engine.reports.words import money
from pages.shared import state
from pages.shared.widgets import answer, plain

_REPORTS = (
    ("PowerPoint deck", ".pptx", "Recommendation, evidence and targets. Charts can be edited."),
    ("HTML report", ".html", "The same story in one file, to mail or print. Works offline."),
    ("Excel workbook", ".xlsx", "Every scenario and every item, with unrounded numbers."),
)
_TIPS = {
    "MATNR": "Material",
    "WERKS": "Plant",
    "EISBE": "Safety stock",
    "MINBE": "Reorder point: the safety stock plus the demand between two runs",
    "BSTMI": "Minimum lot: the usual lot",
    "BSTMA": "Maximum lot: that of the longest cycle",
    "BSTRF": "Rounding value: the lot multiple",
    "MABST": "Maximum stock: only for reorder-point planning with lot-size key HB",
    "DZEIT": "Production time: the workdays between two runs",
    "product_min_qty": "The safety stock plus the demand between two runs",
    "product_max_qty": "The minimum plus one lot",
}


def show() -> None:
    top = st.container()
    review = _chosen_review()
    count = sum(len(plan.targets) for plan in review.after.plans)
    with top:
        answer(
            f"“{review.named.name}” is ready to export: targets for "
            f"{counted(count, 'item')}, worth {money(review.after.stock_value)}."
        )
    for column, (label, suffix, caption) in zip(st.columns(3), _REPORTS, strict=True):
        with column:
            _download(label, review, suffix)
            st.caption(caption)
    _targets(review)


def _chosen_review() -> Review:
    work = state.workspace()
    left, middle, _ = st.columns(3)
    name = left.selectbox(
        "Scenario",
        (None, work.as_loaded.name, *work.names),
        format_func=lambda name: name or "The sliders as they are",
    )
    line_name = None
    if work.current.line_name is not None:
        line_name = middle.selectbox(
            "Lines",
            (None, work.current.line_name),
            format_func=lambda name: "All lines" if name is None else f"Line {name}",
            help="With all lines, the scenario's utilization, VTMR and limits apply to each.",
        )
    if name is None and line_name == work.current.line_name:
        # Ends the page with the nearest setting that works, if these sliders do not.
        state.current_plan()
    return Review.of(work, name, line_name, state.cached_plan)


def _targets(review: Review) -> None:
    st.markdown("##### Item targets for your planning system")
    left, middle, right = st.columns(3, vertical_alignment="bottom")
    layout = left.selectbox(
        "Layout",
        (None, *LAYOUTS),
        format_func=lambda name: LAYOUTS[name].title if name else "Item targets",
        help="The ERP layouts follow the vendors' documentation, and were not tried on a live "
        "system. Load them into a test system first.",
    )
    locale = middle.selectbox(
        "Locale",
        list(LOCALES),
        index=list(LOCALES).index(locale_for(st.context.locale)),
        format_func=lambda name: f"{LOCALES[name].title} (1234{LOCALES[name].decimal}5)",
        help="The column separator and the decimal mark that your Excel or ERP expects.",
    )
    whole_units = layout is not None and right.toggle(
        "Whole units only", help="Without this, an item with a lot under 100 units has decimals."
    )
    with st.container(horizontal=True):
        _download("Download CSV", review, ".csv", layout, locale, whole_units)
        if layout:
            _download("Download as Excel", review, ".xlsx", layout, locale, whole_units)
    for notice in export_notices(review, ".csv", layout):
        st.warning(plain(notice), icon=":material/warning:")
    table = (
        erp_table(review.after.plans, layout, whole_units) if layout else rounded(review.targets)
    )
    if review.warnings:
        with st.expander(f"This plan has {counted(len(review.warnings), 'warning')}"):
            st.text("\n".join(review.warnings))
    tips = {field: st.column_config.Column(help=tip) for field, tip in _TIPS.items()}
    st.dataframe(table, hide_index=True, placeholder="", column_config=tips)


def _download(
    label: str,
    review: Review,
    suffix: str,
    layout: str | None = None,
    locale: str = "en",
    whole_units: bool = False,
) -> None:
    """The file is made when the button is pressed, and not on every run of the page."""
    st.download_button(
        label,
        partial(
            render_review, review, suffix, layout=layout, locale=locale, whole_units=whole_units
        ),
        file_name=review.file_name(layout or ("targets" if suffix == ".csv" else ""), suffix),
        on_click="ignore",
        type="primary" if suffix == ".csv" else "secondary",
        icon=":material/download:",
    )
