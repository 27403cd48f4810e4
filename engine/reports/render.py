"""Tables and reports as files. Each format's library is imported only when it is asked for."""

from collections.abc import Iterator

import pandas as pd

from ..errors import InputError
from ..files.findings import listed
from ..planning.plan import Plan
from ..workspace.workspace import Workspace
from .briefing import briefing
from .erp import LAYOUTS, erp_notices, erp_table
from .formats.csv_file import csv_bytes, looks_like_formula
from .formats.document import Document, Section
from .scenario_review import Review
from .tables import rounded
from .wording import Wording
from .workbook import workbook_sheets


def render_table(
    frame: pd.DataFrame,
    suffix: str,
    title: str,
    *,
    locale: str = "en",
    wording: Wording | None = None,
) -> bytes:
    """Any table, without its index, as a .csv, .xlsx, .pptx or .html file.

    `locale` is that of a CSV file; `wording` sets the number format of a deck or a report.
    """
    if suffix == ".csv":
        return csv_bytes(frame, locale)
    if suffix == ".xlsx":
        return _workbook({title: frame})
    readable = frame.rename(columns=lambda name: _in_words(str(name)))
    section = Section(title, title, table=readable)
    return _document(Document(title, "", (section,), wording or Wording()), suffix)


def render_report(
    workspace: Workspace, suffix: str, *, plan: Plan | None = None, locale: str = "en"
) -> bytes:
    """`workspace.current` against Today: the item targets (.csv), a workbook with all
    scenarios (.xlsx), a deck (.pptx) or a report (.html). `plan` stands in for its plan."""
    return render_review(Review(workspace, plan), suffix, locale=locale)


def render_review(
    review: Review,
    suffix: str,
    *,
    layout: str | None = None,
    locale: str = "en",
    whole_units: bool = False,
) -> bytes:
    """As `render_report`; or, with one of `LAYOUTS`, the ERP file."""
    if layout is not None:
        if suffix not in (".csv", ".xlsx"):
            raise InputError(f"The {LAYOUTS[layout].title} layout is a .csv or .xlsx file.")
        table = erp_table(review.after.plans, layout, whole_units)
        return render_table(table, suffix, LAYOUTS[layout].title, locale=locale)
    if suffix == ".csv":
        return csv_bytes(rounded(review.targets), locale)
    if suffix == ".xlsx":
        return _workbook(workbook_sheets(review))
    return _document(briefing(review), suffix)


def export_notices(review: Review, suffix: str, layout: str | None) -> Iterator[str]:
    """What to know before loading these targets into another system."""
    if suffix != ".csv" and layout is None:
        return
    scenario = review.workspace.current
    if scenario.utilization is not None or any(c.field == "mean_demand" for c in scenario.changes):
        yield "This scenario changes demand. Its targets are for that demand, not the loaded one."
    if dropped := scenario.dropped:
        yield f"This scenario drops {listed(dropped)}, for which the file has no target."
    if layout is None:
        return
    yield from erp_notices(review.after.plans, layout)
    codes = [c for plan in review.after.plans for c in plan.line.codes if looks_like_formula(c)]
    if suffix == ".csv" and codes:
        yield (
            f"In a CSV file, an apostrophe keeps the code of {listed(codes)} from running as a "
            "formula, and the ERP will not match it. Use the Excel file."
        )


def _workbook(sheets: dict[str, pd.DataFrame]) -> bytes:
    from .formats.workbook_file import workbook_bytes

    return workbook_bytes(sheets)


def _document(document: Document, suffix: str) -> bytes:
    if suffix == ".pptx":
        from .formats.deck import deck_bytes

        return deck_bytes(document)
    if suffix == ".html":
        from .formats.html_report import html_bytes

        return html_bytes(document)
    raise InputError(f"'{suffix}' is not a format. Choose .csv, .xlsx, .pptx or .html.")


def _in_words(heading: str) -> str:
    return heading[:1].upper() + heading[1:].replace("_", " ")
