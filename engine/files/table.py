"""Open a file of any kind as a `Table`: the one way in for every reader."""

from collections.abc import Callable, Collection, Sequence
from functools import partial

from ..errors import InputError
from .cells import Table
from .columns import Field, key
from .delimited import read_delimited
from .excel import Workbook, is_workbook
from .findings import Findings, Question, Reading
from .grid import Grid
from .layout import HEAD_ROWS, heading_row, known_headings
from .options import AS_FOUND, FileOptions, Role
from .source import Source, fetch


def read_table(
    source: Source,
    fields: Sequence[Field],
    findings: Findings,
    options: FileOptions = AS_FOUND,
    known: Collection[str] = (),
    role: Role | None = None,
    fits: Callable[[Table], bool] | None = None,
) -> Table:
    """The table in a CSV, TSV or Excel file, with a column for every needed field.

    `known` are item codes that may stand in it. In a workbook, `fits` tells whether a sheet is of
    the right kind; by default, one is if it has the needed fields.
    """
    upload, known = fetch(source), frozenset(known)
    name, needed = upload.name, [field.name for field in fields if field.needed]

    def table_in(grid: Grid, findings: Findings) -> Table | None:
        row = heading_row(grid, fields, known)
        return None if row is None else Table(name, grid, row, fields, findings, options, role)

    sheets, notices = list[str](), list[str]()
    if is_workbook(upload):
        book = Workbook(upload)
        sheets, likely = book.sheets, book.visible or book.sheets
        if options.sheet is not None:
            likely = [sheet for sheet in sheets if sheet.casefold() == options.sheet.casefold()]
        elif len(likely) > 1:
            heads = {sheet: table_in(book.grid(sheet, HEAD_ROWS), Findings()) for sheet in likely}
            filled = {sheet: table for sheet, table in heads.items() if table}
            suits = fits or (lambda table: all(map(table.has, needed)))
            likely = [sheet for sheet, table in filled.items() if suits(table)] or list(filled)
            likely = [sheet for sheet in likely if key(sheet) == role] or likely or sheets[:1]
        if len(likely) != 1:
            lead = "has several sheets" if likely else f"has no sheet '{options.sheet}'"
            choices = tuple((sheet, sheet) for sheet in likely or sheets)
            findings.ask(Question(role, "sheet", f"{name} {lead}. Which is to be read?", choices))
            findings.check()
        if len(sheets) > 1:
            name, notices = f"{name}, sheet '{likely[0]}'", ["this sheet was read, and no other."]
        grid = book.grid(likely[0])
    else:
        grid, notices = read_delimited(upload, options.encoding, partial(known_headings, fields))
    table = table_in(grid, findings)
    if table is None:
        raise InputError(f"{name} is empty.")
    findings.readings[role] = Reading(sheets, fields, table.labels, table.place)
    for notice in notices:
        table.notice(notice)
    if [name for name in needed if not table.need(name)]:
        findings.check()
    table.keep_data_rows(known)
    return table
