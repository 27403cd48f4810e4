"""The two layouts of a changeover matrix: long, with a row for each change, and square."""

import math
import re
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ..columns import Field, key, words
from ..findings import listed
from ..table import Table
from ..values.codes import match_codes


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
FIELDS = (*_SIDES["from"], *_SIDES["to"], *_MEASURES, Field("measure", "what a row holds"))
_BARRED = re.compile(r"x+|forbidden|not allowed|no|never|blocked|inf(inity)?|∞", re.IGNORECASE)
_YES, _NO = words("yes, y, true, 1, 1.0, x, ja"), words("no, n, false, 0, 0.0, nein")


class Cell(NamedTuple):
    """What one row says of one change. A `kind` is "item", "family", or "" for either."""

    row: int
    source: tuple[str, str]
    target: tuple[str, str]
    hours: float = math.nan
    cost: float = math.nan
    forbidden: bool = False


def is_long(table: Table) -> bool:
    return all(any(field.name in table.place for field in side) for side in _SIDES.values())


def named_columns(table: Table, names: tuple[Sequence[str], ...]) -> list[int]:
    """The columns of a square: those headed by one of any list of names."""
    found = [match_codes(table.headings, known) >= 0 for known in names]
    return np.flatnonzero(np.any(found, axis=0)).tolist()


def long_cells(table: Table) -> Iterator[Cell]:
    sources, targets = (_side_names(table, side) for side in _SIDES)
    for field in _MEASURES:
        if table.has(field.name):
            table.need(field.name)
    places = {
        name: table.place[name] for name in ("hours", "minutes", "cost") if name in table.place
    }
    values, in_words = _values(table, list(places.values()))
    used, barred = set(table.place.values()), np.asarray(in_words.any(axis=1))
    # These two are no fields, since a square's cell that says "forbidden" would pass for a heading.
    for column, heading in enumerate(table.headings):
        if key(heading) in ("forbidden", "allowed"):
            barred |= _answers(table, column, _YES if key(heading) == "forbidden" else _NO)
            used.add(column)
    _tell_unused(table, used)
    if not places and not barred.any():
        table.findings.fault(f"{table.name} needs a column of hours, minutes, cost or forbidden.")
    given = dict(zip(places, values.T, strict=True))
    hours, minutes, costs = (given.get(f.name, np.full(len(barred), np.nan)) for f in _MEASURES)
    hours = np.where(np.isnan(hours), minutes / 60, hours)
    for row, parts in enumerate(zip(sources, targets, hours, costs, barred.tolist(), strict=True)):
        yield Cell(row, *parts)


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


def square_cells(table: Table, columns: list[int]) -> Iterator[Cell]:
    stated = table.place.get("measure")
    others = [at for at in range(len(table.headings)) if at not in (stated, *columns)]
    first = next((at for at in others if any(table.texts(at))), None)
    if first is None:
        raise InputError(f"{table.name} needs a first column that says what each row changes from.")
    _tell_unused(table, {first, stated, *columns})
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
            hours, cost = (math.nan, value) if measure == "cost" else (value, math.nan)
            if forbidden or not math.isnan(value):
                yield Cell(row, (source, ""), (target, ""), hours, cost, forbidden)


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


def _tell_unused(table: Table, used: Container[int | None]) -> None:
    if unused := [text for at, text in enumerate(table.headings) if text and at not in used]:
        table.notice(f"left out the columns {listed(unused)}.")
