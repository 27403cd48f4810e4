"""Workbooks in the format of Excel 97 to 2003. xlrd sees their error values and hidden rows."""

import io
import struct
from typing import Any

import xlrd

from ..source import Upload
from .cells import Grid
from .sheets import damaged, sheet_grid


class XlsWorkbook:
    """`sheets` names every worksheet, and `visible` those that are not hidden."""

    def __init__(self, upload: Upload) -> None:
        try:
            self._book = xlrd.open_workbook(
                file_contents=upload.data,
                logfile=io.StringIO(),
                formatting_info=True,
                ragged_rows=True,
                ignore_workbook_corruption=True,
            )
        except (
            xlrd.XLRDError,
            xlrd.compdoc.CompDocError,
            struct.error,
            AssertionError,
            LookupError,
            ValueError,
        ) as error:
            raise damaged(upload.name) from error
        self.sheets: list[str] = self._book.sheet_names()
        self.visible = [sheet.name for sheet in self._book.sheets() if not sheet.visibility]

    def grid(self, sheet: str, most_rows: int | None = None) -> Grid:
        found = self._book.sheet_by_name(sheet)
        count = min(found.nrows, most_rows or found.nrows)
        rows = [[self._value(cell) for cell in found.row(row)] for row in range(count)]
        merged = [(top, bottom - 1, left) for top, bottom, left, _ in found.merged_cells]
        hidden = [row for row, info in found.rowinfo_map.items() if info.hidden]
        return sheet_grid(rows, merged, hidden)

    def _value(self, cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#ERROR")
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 1e6:
            moment = xlrd.xldate_as_datetime(cell.value, self._book.datemode)
            return moment.time() if cell.value < 1 else moment
        return cell.value
