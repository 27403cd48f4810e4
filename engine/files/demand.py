"""History and forecast files, in any of three layouts, as quantities by date and item.

long     a row an order line: date, item, quantity
wide     a row a date, and a column an item
across   a row an item, and a column a date
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..arrays import Array
from ..errors import InputError
from .cells import Table
from .codes import match_codes
from .columns import ITEM, Field, column_letters, words
from .dates import are_dates, read_dates
from .findings import Findings, counted, listed
from .grid import distinct, flags
from .options import FileOptions, Role
from .source import Source, too_large
from .table import read_table

MAX_ITEM_PERIODS = 20_000_000
_PEEK = slice(2000)
DATE = Field(
    "date",
    "the date",
    words(
        "order date, sales date, demand date, ship date, delivery date, requested date, "
        "posting date, invoice date, transaction date, forecast date, datetime, timestamp, "
        "week start, week starting, week commencing, week ending, week end, datum, fecha, ds"
    ),
    loose=words("day, week, month, period"),
)
QUANTITY = Field(
    "quantity",
    "the quantity",
    words(
        "qty, order qty, order quantity, ordered quantity, qty ordered, quantity ordered, "
        "sales qty, sales quantity, units sold, quantity sold, qty sold, demand qty, "
        "forecast qty, forecast quantity, menge, cantidad, quantite"
    ),
    loose=words("units, demand, sales, volume, forecast, cases, usage, orders"),
    refused=r"[$€£%]|usd|eur|gbp",
    numeric=True,
)
_FIELDS = (DATE, Field(ITEM.name, ITEM.meaning, ITEM.synonyms, loose=ITEM.loose), QUANTITY)


@dataclass(frozen=True)
class Dated:
    """Net quantities, with a row for each of the file's `dates` and a column for each of `codes`.

    They are NaN where the file says nothing. `where` tells the place of a date in the file.
    """

    table: Table
    codes: tuple[str, ...]
    dates: Array
    quantities: Array
    where: Callable[[np.datetime64], str]


def read_dated(
    source: Source, codes: tuple[str, ...], options: FileOptions, findings: Findings, role: Role
) -> Dated:
    since = findings.count
    table = read_table(source, _FIELDS, findings, options, codes, role, lambda t: _suits(t, codes))
    named = _item_headings(table, codes)
    dated = np.setdiff1d(_date_headings(table), named)  # A code such as 45210 is also a day number.
    if len(dated) > 1 and "date" not in table.place and _find_items(table, codes):
        result = _across(table, codes, dated)
    elif not (table.has("item") and table.has("quantity")) and named.size:
        result = _wide(table, codes)
    else:
        result = _long(table, codes)
    findings.check(since)
    return result


def read_holidays(source: Source) -> tuple[date, ...]:
    """The dates in a file's `date` column."""
    findings = Findings()
    table = read_table(source, (DATE,), findings)
    _find_dates(table, range(len(table.headings)))
    dates = _row_dates(table)
    findings.check()
    return tuple(dates.tolist())


def _suits(table: Table, codes: Sequence[str]) -> bool:
    if not table.has("date"):
        return table.has("item") and len(_date_headings(table)) > 1
    return (table.has("item") and table.has("quantity")) or bool(_item_headings(table, codes).size)


def _date_headings(table: Table) -> Array:
    return np.flatnonzero(are_dates(pa.array(table.headings, pa.string())))


def _item_headings(table: Table, codes: Sequence[str]) -> Array:
    return np.flatnonzero(match_codes(table.headings, codes) >= 0)


def _find(table: Table, name: str, columns: Sequence[int], test: Callable[[int], bool]) -> bool:
    """Give a field that no heading names the one column whose content fits."""
    if not table.has(name):
        fitting = [c for c in columns if c not in table.place.values() and test(c)]
        if len(fitting) == 1:
            table.take(name, fitting[0])
    return table.has(name)


def _find_items(table: Table, codes: Sequence[str]) -> bool:
    def has_codes(column: int) -> bool:
        texts = distinct(table.cells(column))[0][:100_000].to_pylist()
        return bool((match_codes(texts, codes) >= 0).any())

    others = set(range(len(table.headings))) - set(_date_headings(table))
    return _find(table, "item", sorted(others)[:30], has_codes)


def _find_dates(table: Table, columns: Sequence[int]) -> None:
    _find(table, "date", columns[:30], lambda c: are_dates(table.cells(c, _PEEK)).mean() > 0.9)


def _need(table: Table, *names: str) -> None:
    if [name for name in names if not table.need(name)]:
        table.findings.check()


def _row_dates(table: Table) -> Array:
    _need(table, "date")
    column = table.place["date"]
    if column in _date_headings(table):
        raise InputError(
            f"{table.name} has no headings. Add a first row, with one for each column."
        )
    return read_dates(table, table.cells(column), lambda at, why: table.complain(at, column, why))


def _row_items(table: Table, codes: Sequence[str]) -> Array:
    """Each row's place among the codes, or -1."""
    _need(table, "item")
    column = table.place["item"]
    cells = table.cells(column)
    texts, places = distinct(cells)
    names = [table.unguarded(text) for text in texts.to_pylist()]
    found = match_codes(names, codes, table)
    table.complain(np.flatnonzero(flags(pc.equal(cells, ""))), column, "is no item code.")
    others = [name for name, place in zip(names, found, strict=True) if name and place < 0]
    if found.max() < 0:
        raise _no_items(table, codes, others)
    if others:
        rows = counted(int((found[places] < 0).sum()), "row")
        table.notice(f"ignored {rows} of items that are not on the line: {listed(others)}.")
    return found[places]


def _long(table: Table, codes: tuple[str, ...]) -> Dated:
    columns = range(len(table.headings))
    _find_dates(table, columns)
    if not _find_items(table, codes) and not table.has("quantity"):
        raise _no_items(table, codes, [text for text in table.headings if text])
    if len(columns) == 3 and len(table.place) == 2:
        _find(table, "quantity", columns, lambda _: True)
    _need(table, "date", "item", "quantity")
    dates, items = _row_dates(table), _row_items(table, codes)
    rows = np.flatnonzero(items >= 0)
    values = table.numbers([table.place["quantity"]], rows)[:, 0]
    days, places = _distinct_days(dates)
    return _added(table, codes, days, places[rows], items[rows], values, _by_row(table, dates))


def _wide(table: Table, codes: tuple[str, ...]) -> Dated:
    items = match_codes(table.headings, codes, table)
    if "date" in table.place:
        items[table.place["date"]] = -1
    _find_dates(table, np.flatnonzero(items < 0).tolist())
    dates = _row_dates(table)
    columns, first = np.flatnonzero(items >= 0), dict[int, int]()
    for column in columns.tolist():
        if (other := first.setdefault(items[column], column)) != column:
            table.findings.fault(
                f"{table.name}, row {table.heading_row}: columns {column_letters(other)} and "
                f"{column_letters(column)} are both item {codes[items[column]]}. Keep one, or "
                "add them up."
            )
    _notice_ignored(table, {*columns, table.place["date"]}, "that name no item of the line")
    days, places = _distinct_days(dates)
    if len(days) < len(dates):
        table.notice(f"{counted(len(dates) - len(days), 'row')} repeated a date, and were added.")
    values = table.numbers(columns.tolist())
    return _added(
        table, codes, days, places[:, None], items[columns], values, _by_row(table, dates)
    )


def _across(table: Table, codes: tuple[str, ...], dated: Array) -> Dated:
    # A heading among the dates that is no date is more likely a slip than a subtotal.
    between = range(dated[0], dated[-1] + 1)
    columns = [c for c in between if c in dated or table.headings[c][:1].isdigit()]

    def where(column: int) -> str:
        return f"{table.name}, row {table.heading_row}, column {column_letters(column)}"

    def blame(places: Array, why: str) -> None:
        for column in np.array(columns)[places]:
            table.findings.fault(f"{where(column)}: '{table.headings[column]}' {why}")

    dates = read_dates(table, pa.array([table.headings[column] for column in columns]), blame)
    items = _row_items(table, codes)
    rows = np.flatnonzero(items >= 0)
    _notice_ignored(table, {*columns, table.place["item"]}, "that are not dates")
    if extra := len(rows) - len(set(items[rows])):
        table.notice(f"{counted(extra, 'row')} repeated an item, and were added.")
    days, places = _distinct_days(dates)
    values = table.numbers(columns, rows)
    return _added(
        table,
        codes,
        days,
        places,
        items[rows, None],
        values,
        lambda day: where(columns[(dates == day).argmax()]),
    )


def _by_row(table: Table, dates: Array) -> Callable[[np.datetime64], str]:
    return lambda day: table.where(int((dates == day).argmax()), table.place["date"])


def _distinct_days(dates: Array) -> tuple[Array, Array]:
    days = np.unique(dates.view(np.int64))
    return days.view("datetime64[D]"), np.searchsorted(days, dates.view(np.int64))


def _added(
    table: Table,
    codes: tuple[str, ...],
    days: Array,
    rows: Array,
    items: Array,
    values: Array,
    where: Callable[[np.datetime64], str],
) -> Dated:
    size = len(days) * len(codes)
    if size > MAX_ITEM_PERIODS:
        raise too_large(table.name, "dates times items", MAX_ITEM_PERIODS)
    given = ~np.isnan(values)
    if blanks := given.size - int(given.sum()):
        table.notice(f"there is no quantity in {counted(blanks, 'cell')}, so none was counted.")
    places = (rows * len(codes) + items)[given]
    sums = np.bincount(places, values[given], size).astype(float)
    sums[np.bincount(places, minlength=size) == 0] = np.nan
    return Dated(table, codes, days, sums.reshape(len(days), len(codes)), where)


def _notice_ignored(table: Table, used: set[int], why: str) -> None:
    if others := [text for c, text in enumerate(table.headings) if text and c not in used]:
        table.notice(f"ignored columns {why}: {listed(others)}.")


def _no_items(table: Table, codes: Sequence[str], seen: Sequence[str]) -> InputError:
    return InputError(
        f"{table.name} names none of the line's items ({listed(codes, 3)}). It has "
        f"{listed(seen, 4) or 'no codes'}. Give it the columns date, item and quantity, or a date "
        "column and a column for each item."
    )
