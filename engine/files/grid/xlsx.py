"""Excel workbooks. An .xlsx file is a zip of XML, so its true size is checked before it is read."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import accumulate
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ..source import MAX_BYTES, Upload, too_large
from .cells import Grid
from .sheet_xml import SheetScan, cell_count
from .sheets import damaged, put, sheet_grid

MAX_SHEET_CELLS = 20_000_000
_BLOCK = 1 << 22
_SHORTEST_CELL = len("<c/>")
_LONG_TEXT = 100
_SHARED = re.compile(rb"""t=["']s["'][^>]*>\s*<(?:\w+:)?v>(\d+)<""")


class XlsxWorkbook:
    """`sheets` names every worksheet, and `visible` those that are not hidden.

    What would fill the memory is refused: a huge part, a far-off cell, a long text repeated.
    Only a sheet that is read counts towards those limits.
    """

    def __init__(self, upload: Upload) -> None:
        self._name = upload.name
        self._scans: dict[str, SheetScan] = {}
        with self._unless_damaged():
            self._archive = archive = zipfile.ZipFile(io.BytesIO(upload.data))
            shared = [m for m in archive.infolist() if "/worksheets/" not in m.filename]
            self._shared_size = sum(member.file_size for member in shared)
            self._check_size(0)
            # Reading a part through proves that it is no larger than it claims.
            for member in shared:
                sum(map(len, _blocks(archive, member, b">")))
            self._parts, self._long_texts = _sheet_parts(archive), _long_texts(archive)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(upload.data))
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self.sheets = [sheet.name for sheet in sheets]
        self.visible = [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible]

    def grid(self, sheet: str, most_rows: int | None = None) -> Grid:
        with self._unless_damaged():
            if sheet not in self._scans:
                self._scans[sheet] = self._scanned(sheet)
            found, scan = self._book.get_sheet_by_name(sheet), self._scans[sheet]
            rows = found.to_python(skip_empty_area=False, nrows=most_rows)
            ranges = found.merged_cell_ranges or []
        if most_rows is None:
            for (row, column), text in scan.unread.items():
                put(rows, row, column, text)
        merged = [(top, bottom, left) for (top, left), (bottom, _) in ranges]
        if sum(min(bottom, len(rows)) - top for top, bottom, _ in merged) > MAX_SHEET_CELLS:
            raise damaged(self._name)
        return sheet_grid(rows, merged, scan.hidden)

    def _scanned(self, sheet: str) -> SheetScan:
        member = self._archive.getinfo(self._parts[sheet])
        size, scan = member.file_size, SheetScan()
        self._check_size(size)
        what = f"cells between A1 and the last cell of sheet '{sheet}'"
        if size > _SHORTEST_CELL * MAX_SHEET_CELLS:
            counts = accumulate(map(cell_count, _blocks(self._archive, member, b">")))
            if any(count > MAX_SHEET_CELLS for count in counts):
                raise too_large(self._name, what, MAX_SHEET_CELLS)
        for block in _blocks(self._archive, member, b"row>"):
            if not scan.measure(block, MAX_SHEET_CELLS):
                raise too_large(self._name, what, MAX_SHEET_CELLS)
            if self._long_texts:
                size += sum(self._long_texts.get(int(n[:12]), 0) for n in _SHARED.findall(block))
                self._check_size(size)
        return scan

    def _check_size(self, sheet_bytes: int) -> None:
        if self._shared_size + sheet_bytes > MAX_BYTES:
            raise too_large(self._name, "bytes when unpacked", MAX_BYTES)

    @contextmanager
    def _unless_damaged(self) -> Iterator[None]:
        try:
            yield
        except (
            CalamineError,
            zipfile.BadZipFile,
            zlib.error,
            ElementTree.ParseError,
            EOFError,
            KeyError,
            RuntimeError,
        ) as error:
            raise damaged(self._name) from error


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """The part of the archive that holds each sheet."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    parts = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        part = targets[link].lstrip("/").removeprefix("xl/")
        parts[sheet.get("name", "")] = f"xl/{part}"
    return parts


def _long_texts(archive: zipfile.ZipFile) -> dict[int, int]:
    """The length of each long entry in the table of shared texts, which cells refer to."""
    lengths: list[int] = []
    for member in archive.infolist():
        if member.filename.lower() == "xl/sharedstrings.xml":
            for block in _blocks(archive, member, b"</si>"):
                carried, *entries = re.split(rb"<(?:\w+:)?si\b", block)
                if lengths:
                    lengths[-1] += len(carried)
                lengths += map(len, entries)
    return {index: length for index, length in enumerate(lengths) if length > _LONG_TEXT}


def _blocks(archive: zipfile.ZipFile, member: zipfile.ZipInfo, end: bytes) -> Iterator[bytes]:
    """A part's content in pieces, each cut after an `end` or else before a tag."""
    with archive.open(member) as file:
        rest = b""
        while block := file.read(_BLOCK):
            block = rest + block
            cut = block.rfind(end) + len(end) if end in block else block.rfind(b"<", -_BLOCK)
            cut = cut if cut > 0 else len(block)
            yield block[:cut]
            rest = block[cut:]
        yield rest
