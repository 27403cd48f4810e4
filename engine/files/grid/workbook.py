"""Open a workbook by its content, since ERP systems call text files .xls."""

from typing import Protocol

from ..source import Upload
from .cells import Grid
from .xlsx import XlsxWorkbook

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class Workbook(Protocol):
    sheets: list[str]
    visible: list[str]

    def grid(self, sheet: str, most_rows: int | None = None) -> Grid: ...


def open_workbook(upload: Upload) -> Workbook | None:
    """None for a file that is no workbook."""
    if upload.data.startswith(_COMPOUND_FILE):
        from .xls import XlsWorkbook  # Seldom needed.

        return XlsWorkbook(upload)
    return XlsxWorkbook(upload) if upload.data.startswith(_ZIP) else None
