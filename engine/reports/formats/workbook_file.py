"""Tables as an Excel workbook: numbers stay numbers, and text stays text whatever it looks like."""

import io
import re
from collections.abc import Mapping
from datetime import date
from functools import cache
from textwrap import wrap
from typing import Any

import pandas as pd
from xlsxwriter import Workbook

from .document import as_text, decimals, is_number, printable

_SHARE = re.compile(r"fill_rate|share|^utilization$")
_WIDEST = 60


def workbook_bytes(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    """A sheet for each table, with its headings in row 1. Cells hold the unrounded numbers."""
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True, "remove_timezone": True}) as book:
        for name, table in sheets.items():
            _add_sheet(book, name, table)
    return file.getvalue()


def _add_sheet(book: Workbook, name: str, table: pd.DataFrame) -> None:
    sheet = book.add_worksheet(re.sub(r"[\[\]:*?/\\']", " ", printable(name))[:31].strip() or None)
    look = {"bold": True, "bg_color": "#1F3147", "font_color": "#FFFFFF"}
    # The indent keeps a heading clear of its filter button.
    left, right = book.add_format(look), book.add_format({**look, "align": "right", "indent": 2})
    lines: dict[int, int] = {}

    @cache
    def style(pattern: str, wrapped: bool = False) -> Any:
        return book.add_format({"num_format": pattern, "valign": "top", "text_wrap": wrapped})

    for column, (label, values) in enumerate(table.items()):
        heading, places = printable(str(label)), decimals(values)
        shares = _SHARE.search(heading) and all(abs(v) <= 2 for v in values if is_number(v))
        number = "0.0%" if shares else f"#,##0.{'0' * places}".rstrip(".")
        sheet.write_string(0, column, heading, right if any(map(is_number, values)) else left)
        width = len(heading) + 3
        for row, value in enumerate(values, 1):
            if is_number(value):
                sheet.write_number(row, column, value, style(number))
                width = max(width, len(f"{value:,.{places}f}"))
            elif pd.isna(value) is True or isinstance(value, float) or value == "":
                continue
            elif isinstance(value, date):
                timed = " " in as_text(value)
                sheet.write_datetime(row, column, value, style("yyyy-mm-dd" + " hh:mm" * timed))
                width = max(width, 16)
            else:
                text = printable(as_text(value))
                # Excel shows #### for a long text in a cell that is formatted as text.
                pattern = "@" if len(text) < 256 else "General"
                sheet.write_string(row, column, text, style(pattern, len(text) > _WIDEST))
                width = max(width, len(text))
                if len(text) > _WIDEST:
                    lines[row] = max(lines.get(row, 1), len(wrap(text, _WIDEST - 5)))
        sheet.set_column(column, column, min(width, _WIDEST) + 2)
    for row, count in lines.items():
        sheet.set_row(row, 15 * min(count, 25))
    sheet.freeze_panes(1, 1)
    if table.size:
        sheet.autofilter(0, 0, len(table), len(table.columns) - 1)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
