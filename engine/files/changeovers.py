"""A changeover matrix from a file: square, or long with a row for each change."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..errors import InputError
from ..model.arrays import Array
from ..model.case import Case
from ..model.changeovers import Changeover, Matrix
from ..model.line import Line
from .codes import match_codes
from .columns import Field, key, words
from .findings import Findings, counted, listed
from .source import Source, too_large
from .table import Table, read_table

MAX_ENTRIES = 250_000


def _side(side: str, others: str) -> tuple[Field, ...]:
    names = (side, *words(others))
    items = tuple(f"{name} {kind}" for name in names for kind in ("item", "sku", "product"))
    families = tuple(f"{name} {kind}" for name in names for kind in ("family", "group"))
    return (
        Field(f"{side}_item", f"the item that the line changes {side}", items),
        Field(f"{side}_family", f"the family that the line changes {side}", families),
        Field(side, f"what the line changes {side}", names),
    )


_SIDES = {
    "from": _side("from", "previous, predecessor, before, source, von"),
    "to": _side("to", "next, successor, after, target, nach"),
}
_MEASURES = (
    Field(
        "hours",
        "the changeover's hours",
        words("setup hours, changeover hours"),
        loose=words("time, setup time, changeover time, duration"),
    ),
    Field(
        "minutes",
        "the changeover's minutes",
        words("min, mins, setup minutes, changeover minutes, setup min, time min, duration min"),
    ),
    Field("cost", "the changeover's cost", words("costs, setup cost, changeover cost")),
)
_FIELDS = (*_SIDES["from"], *_SIDES["to"], *_MEASURES, Field("measure", "what a row holds"))
_BARRED = re.compile(r"x+|forbidden|not allowed|no|never|blocked|inf(inity)?|∞", re.IGNORECASE)
_YES, _NO = words("yes, y, true, 1, 1.0, x, ja"), words("no, n, false, 0, 0.0, nein")


class _Cell(NamedTuple):
    """What one row says of one change. A `kind` is "item", "family", or "" for either."""

    row: int
    source: tuple[str, str]
    target: tuple[str, str]
    hours: float = math.nan
    cost: float = math.nan
    forbidden: bool = False


def with_changeovers(case: Case, source: Source) -> tuple[Case, tuple[str, ...]]:
    """The case with this file's matrix, and notices of what was assumed or left out."""
    line, findings = case.line, Findings()
    families = tuple(dict.fromkeys(item.family for item in line.items if item.family))

    def fits(table: Table) -> bool:
        return _is_long(table) or _is_square(table, line, families)

    table = read_table(source, _FIELDS, findings, known=(*line.codes, *families), fits=fits)
    if not fits(table):
        raise InputError(
            f"{table.name} is no changeover matrix for this line. Give it the columns from, to, "
            "and hours or cost; or put the line's items or families along its top and down its "
            f"first column. Its headings, in row {table.heading_row}, are "
            f"{listed(filter(None, table.headings))}."
        )
    if len(table.rows) * (1 if _is_long(table) else len(table.headings) - 1) > MAX_ENTRIES:
        raise too_large(table.name, "changes", MAX_ENTRIES)
    cells = list(_long(table) if _is_long(table) else _square(table))
    entries = _entries(table, cells, _Names(table, cells, line, families))
    findings.check()
    if not entries:
        raise InputError(f"{table.name} has no change between items or families of this line.")
    _tell_gaps(table, line, entries)
    return replace(case, changeovers=entries), tuple(findings.notices)


def template(case: Case) -> pd.DataFrame:
    """The case's matrix in the long form; or one to fill in, by family if there are families."""
    entries, families = case.changeovers, [item.family for item in case.line.items]
    if not entries:
        grouped = all(families) and len(set(families)) > 1
        names = list(dict.fromkeys(families)) if grouped else case.line.codes
        pairs = ((a, b) for a in names for b in names if grouped or a != b)
        entries = tuple(Changeover(a, b, None, None, False, grouped, grouped) for a, b in pairs)
    table = pd.DataFrame(
        {
            "from_family" if entry.source_is_family else "from_item": entry.source,
            "to_family" if entry.target_is_family else "to_item": entry.target,
            "hours": entry.hours,
            "cost": entry.cost,
            "forbidden": "yes" if entry.forbidden else "",
        }
        for entry in entries
    )
    order = ("from_item", "from_family", "to_item", "to_family", "hours", "cost", "forbidden")
    return table[[name for name in order if name in table]]


def _is_long(table: Table) -> bool:
    return all(any(field.name in table.place for field in side) for side in _SIDES.values())


def _is_square(table: Table, line: Line, families: tuple[str, ...]) -> bool:
    return any(
        (match_codes(table.headings[1:], known) >= 0).any() for known in (line.codes, families)
    )


def _long(table: Table) -> Iterator[_Cell]:
    sources, targets = (_side_names(table, side) for side in _SIDES)
    for field in _MEASURES:
        if table.has(field.name):
            table.need(field.name)
    places = {
        name: table.place[name] for name in ("hours", "minutes", "cost") if name in table.place
    }
    values, barred = _values(table, list(places.values()))
    used, barred = set(table.place.values()), barred.any(axis=1)
    # These two are no fields, since a square's cell that says "forbidden" would pass for a heading.
    for column, heading in enumerate(table.headings):
        if key(heading) in ("forbidden", "allowed"):
            barred |= _answers(table, column, _YES if key(heading) == "forbidden" else _NO)
            used.add(column)
    if unused := [text for at, text in enumerate(table.headings) if text and at not in used]:
        table.notice(f"left out the columns {listed(unused)}.")
    if not places and not barred.any():
        table.findings.fault(f"{table.name} needs a column of hours, minutes, cost or forbidden.")
    given = dict(zip(places, values.T, strict=True))
    hours, minutes, costs = (given.get(f.name, np.full(len(barred), np.nan)) for f in _MEASURES)
    hours = np.where(np.isnan(hours), minutes / 60, hours)
    for row, parts in enumerate(zip(sources, targets, hours, costs, barred.tolist(), strict=True)):
        yield _Cell(row, *parts)


def _side_names(table: Table, side: str) -> list[tuple[str, str]]:
    """Each row's name and kind, from the first of the side's columns that is filled."""
    names = [("", "")] * len(table.rows)
    fields = [field.name for field in _SIDES[side] if field.name in table.place]
    for field in reversed(fields):
        texts, kind = table.texts(table.place[field]), field.partition("_")[2]
        names = [(text, kind) if text else name for text, name in zip(texts, names, strict=True)]
    blank = (row for row, (text, _) in enumerate(names) if not text)
    table.complain(blank, table.place[fields[0]], "names no item or family.")
    return names


def _answers(table: Table, column: int, barring: tuple[str, ...]) -> Array:
    texts = [text.casefold() for text in table.texts(column)]
    unclear = (row for row, text in enumerate(texts) if text not in (*_YES, *_NO, "", "-"))
    table.complain(unclear, column, "is neither yes nor no.")
    return np.isin(texts, barring)


def _square(table: Table) -> Iterator[_Cell]:
    stated = table.place.get("measure")
    first, *columns = (at for at in range(len(table.headings)) if at != stated)
    columns = [column for column in columns if table.headings[column]]
    corner = _measure(table.headings[first]) or "hours"
    if stated is None:
        measures = [corner] * len(table.rows)
        table.notice(f"read as {corner}, from each row's item or family to each column's.")
    else:
        measures = list(map(_measure, table.texts(stated)))
        unclear = (row for row, measure in enumerate(measures) if not measure)
        table.complain(unclear, stated, "is not hours, minutes or cost.")
    sources = table.texts(first)
    blank = (row for row, text in enumerate(sources) if not text)
    table.complain(blank, first, "names no item or family.")
    for column in columns:
        target, (values, barred) = table.headings[column], _values(table, [column])
        for row, (source, measure) in enumerate(zip(sources, measures, strict=True)):
            # People cross out the diagonal to say that it is no change.
            forbidden = bool(barred[row, 0]) and key(source) != key(target)
            value = values[row, 0] / (60 if measure == "minutes" else 1)
            amounts = (math.nan, value) if measure == "cost" else (value, math.nan)
            if forbidden or not math.isnan(value):
                yield _Cell(row, (source, ""), (target, ""), *amounts, forbidden)


def _measure(text: str) -> str:
    patterns = {"cost": r"cost|\$|€|£", "minutes": r"(?<![a-z])min", "hours": r"hour|\bh(rs?)?\b"}
    return next((name for name, found in patterns.items() if re.search(found, text.casefold())), "")


def _values(table: Table, columns: list[int]) -> tuple[Array, Array]:
    """Numbers by row and column, and the cells that forbid the change in words."""
    values = np.full((len(table.rows), len(columns)), np.nan)
    barred = np.zeros(values.shape, bool)
    for at, column in enumerate(columns):
        barred[:, at] = [bool(_BARRED.fullmatch(text)) for text in table.texts(column)]
    if (rows := np.flatnonzero(~barred.any(axis=1))).size and columns:
        values[rows] = table.numbers(columns, rows)
    for wrong, why in ((values < 0, "cannot be negative."), (values > 1e12, "is too large.")):
        down, across = wrong.nonzero()
        table.complain(down, np.array(columns, int)[across], why)
        values[wrong] = np.nan
    return values, barred


class _Names(dict[tuple[str, str], tuple[str, bool]]):
    """For each name and kind in the file, the line's own name and whether it is a family."""

    def __init__(
        self, table: Table, cells: list[_Cell], line: Line, families: tuple[str, ...]
    ) -> None:
        named = list(dict.fromkeys(name for cell in cells for name in (cell.source, cell.target)))
        texts = [text for text, _ in named]
        items, groups = (match_codes(texts, known, table) for known in (line.codes, families))
        # A name may be both. If the file needs families and no item, it is by family.
        by_family = not ((items >= 0) & (groups < 0)).any()
        for (text, kind), item, group in zip(named, items, groups, strict=True):
            if group >= 0 and (kind == "family" or (not kind and (by_family or item < 0))):
                self[text, kind] = families[group], True
            elif item >= 0 and kind != "family":
                self[text, kind] = line.codes[item], False
        both = [
            t
            for (t, kind), i, g in zip(named, items, groups, strict=True)
            if not kind and min(i, g) >= 0
        ]
        if both:
            table.notice(
                f"{listed(both)} could be items or families, and were read as "
                f"{'families' if by_family else 'items'}. The headings from_item, from_family, "
                "to_item and to_family say which."
            )
        if unknown := dict.fromkeys(name[0] for name in named if name[0] and name not in self):
            table.notice(f"left out {listed(unknown)}: the line has no such item or family.")


def _entries(table: Table, cells: list[_Cell], names: _Names) -> tuple[Changeover, ...]:
    """One for each pair. Rows for the same pair may add to one another, but not disagree."""
    merged: dict[tuple[tuple[str, bool], tuple[str, bool]], _Cell] = {}
    for cell in cells:
        if cell.source not in names or cell.target not in names:
            continue
        pair = names[cell.source], names[cell.target]
        first = merged.setdefault(pair, cell)
        if first is cell:
            continue
        if abs(first.hours - cell.hours) > 0 or abs(first.cost - cell.cost) > 0:
            table.findings.fault(
                f"{table.where(cell.row)}: the change from {pair[0][0]} to {pair[1][0]} has "
                f"another value in row {table.rows[first.row]}. Keep one."
            )
        merged[pair] = first._replace(
            hours=np.fmax(first.hours, cell.hours),
            cost=np.fmax(first.cost, cell.cost),
            forbidden=first.forbidden or cell.forbidden,
        )
    return tuple(
        Changeover(a, b, _given(cell.hours), _given(cell.cost), cell.forbidden, a_family, b_family)
        for ((a, a_family), (b, b_family)), cell in sorted(merged.items(), key=lambda m: m[1].row)
        if a != b or a_family or b_family
    )


def _given(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def _tell_gaps(table: Table, line: Line, entries: tuple[Changeover, ...]) -> None:
    matrix, lines = Matrix.given(line, entries), np.array([item.line for item in line.items])
    changes = (lines[:, None] == lines) & ~np.eye(len(lines), dtype=bool) & ~matrix.forbidden
    for name, own, values in (
        ("hours", "setup_hours", matrix.hours),
        ("cost", "setup_cost", matrix.costs),
    ):
        if gaps := int(np.isnan(values[changes]).sum()):
            table.notice(
                f"no {name} for {gaps:,} of the {counted(int(changes.sum()), 'allowed change')} "
                f"between items. Those take the next item's own {own}."
            )
