"""Excel workbooks. An .xlsx file is a zip of XML, so its true size is checked before it is read."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from datetime import date
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ..errors import InputError
from .grid import EXACT, Grid
from .source import MAX_BYTES, Upload, too_large

MAX_SHEET_CELLS = 20_000_000
_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_BLOCK = 1 << 22
_LONG_TEXT = 100
_CELL = re.compile(rb"""\sr=["']([A-Za-z]+)(\d+)["'][^>]*(?<!/)>""")
_SHARED = re.compile(rb"""t=["']s["'][^>]*>\s*<(?:\w+:)?v>(\d+)<""")
# Calamine gives a blank for an error value, and for a formula that was never calculated.
_ERROR = re.compile(rb'<c r="([A-Z]+\d+)"[^>]* t="e"[^>]*>(?:<f[^>]*>[^<]*(?:</f>)?)?<v>([^<]*)')
_FORMULA = re.compile(
    rb'<c r="([A-Z]+\d+)"(?![^>]* t="str")[^>]*><f[^>]*>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>'
)


def is_workbook(upload: Upload) -> bool:
    """By content: ERP systems call text files .xls."""
    return upload.data.startswith((_ZIP, _XLS))


class Workbook:
    def __init__(self, upload: Upload) -> None:
        self._name = upload.name
        self._unread: dict[str, dict[tuple[int, int], str]] = {}
        try:
            if upload.data.startswith(_ZIP):
                self._inspect(zipfile.ZipFile(io.BytesIO(upload.data)))
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(upload.data))
        except (
            CalamineError,
            zipfile.BadZipFile,
            zlib.error,
            ElementTree.ParseError,
            EOFError,
            KeyError,
            RuntimeError,
        ) as error:
            raise self._damaged() from error
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self.sheets = [sheet.name for sheet in sheets]
        self.visible = [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible]

    def grid(self, sheet: str, most_rows: int | None = None) -> Grid:
        try:
            found = self._book.get_sheet_by_name(sheet)
            rows = found.to_python(skip_empty_area=False, nrows=most_rows)
        except CalamineError as error:
            raise self._damaged() from error
        for (row, column), text in self._unread.get(sheet, {}).items():
            if most_rows is None:
                rows += [[] for _ in range(row + 1 - len(rows))]
                rows[row] += [""] * (column + 1 - len(rows[row]))
                rows[row][column] = text
        return Grid.of([_text(value) for value in row] for row in rows)

    def _damaged(self) -> InputError:
        return InputError(
            f"{self._name} cannot be opened as an Excel workbook. It may be damaged, locked by a "
            "password or of another kind. Save it again as .xlsx or .csv."
        )

    def _inspect(self, archive: zipfile.ZipFile) -> None:
        """Refuse what would fill the memory: a huge part, a far-off cell, a long text repeated."""
        size = sum(member.file_size for member in archive.infolist())
        if size > MAX_BYTES:
            raise too_large(self._name, "bytes when unpacked", MAX_BYTES)
        sheets, long_texts = _sheet_parts(archive), _long_texts(archive)
        for member in archive.infolist():
            sheet, width, height = sheets.get(member.filename), 0, 0
            # Reading every part through also proves that none is larger than it claims.
            for block in _blocks(archive, member, b"row>"):
                if sheet is None:
                    continue
                if cells := _CELL.findall(block):
                    letters, numbers = map(set, zip(*cells, strict=True))
                    width = max(width, *map(_column_number, letters))
                    height = max(height, *(int(number[:12]) for number in numbers))
                if width * height > MAX_SHEET_CELLS:
                    what = f"cells between A1 and the last cell of sheet '{sheet}'"
                    raise too_large(self._name, what, MAX_SHEET_CELLS)
                if long_texts:
                    size += sum(long_texts.get(int(n[:12]), 0) for n in _SHARED.findall(block))
                if size > MAX_BYTES:
                    raise too_large(self._name, "bytes when unpacked", MAX_BYTES)
                self._unread.setdefault(sheet, {}).update(_unread_cells(block))


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """The name of the sheet in each part of the archive."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    parts = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        part = targets[link].lstrip("/").removeprefix("xl/")
        parts[f"xl/{part}"] = sheet.get("name", "")
    return parts


def _long_texts(archive: zipfile.ZipFile) -> dict[int, int]:
    """The length of each long entry in the table of shared texts, which cells refer to."""
    lengths: list[int] = []
    for member in archive.infolist():
        if member.filename.lower() == "xl/sharedstrings.xml":
            for block in _blocks(archive, member, b"</si>"):
                lengths += map(len, re.split(rb"<(?:\w+:)?si\b", block)[1:])
    return {index: length for index, length in enumerate(lengths) if length > _LONG_TEXT}


def _blocks(archive: zipfile.ZipFile, member: zipfile.ZipInfo, end: bytes) -> Iterator[bytes]:
    """A part's content in pieces, each cut after an `end`."""
    with archive.open(member) as file:
        rest = b""
        while block := file.read(_BLOCK):
            whole, found, after = block.rpartition(end)
            yield rest + whole + found if found else rest + after
            rest = after if found else after[-200:]
        yield rest


def _unread_cells(block: bytes) -> Iterator[tuple[tuple[int, int], str]]:
    found = _ERROR.findall(block) if b't="e"' in block else []
    if b"</f>" in block:
        found += [(cell, b"=" + formula) for cell, formula in _FORMULA.findall(block)]
    for cell, text in found:
        letters = cell.rstrip(b"0123456789")
        place = int(cell[len(letters) :]) - 1, _column_number(letters) - 1
        yield place, text.decode(errors="replace")


def _column_number(letters: bytes) -> int:
    return sum(26**power * (byte - 64) for power, byte in enumerate(letters[:8].upper()[::-1]))


def _text(value: Any) -> str:
    if type(value) is str:
        return value
    if type(value) in (float, int):
        return EXACT + repr(value).removesuffix(".0")
    return value.isoformat() if isinstance(value, date) else str(value)
