"""The two layouts of a changeover matrix: long, with a row for each change, and square."""

import math
import re
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import InputError
from . import item_columns
from .columns import Field, key, words
from .findings import listed
from .table import Table
from .units.conversion import Figures, WorkingTime, column_of_units, converted, figures_by_column
from .values.codes import match_codes
from .words.measures import Dimension, parse_measure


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
_ITEM_FIELDS = {field.name: field for field in item_columns.FIELDS}
_MEASURES = (
    Field(
        "hours",
        "the changeover's hours",
        words("setup hours, changeover hours"),
        loose=(*words("time, duration"), *_ITEM_FIELDS["setup_hours"].loose),
        dimension="hours",
    ),
    Field(
        "minutes",
        "the changeover's minutes",
        words("min, mins, setup minutes, changeover minutes, setup min, time min, duration min"),
    ),
    Field(
        "cost",
        "the changeover's cost",
        (*words("costs, setup cost"), *_ITEM_FIELDS["setup_cost"].synonyms),
        dimension="money",
    ),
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


def long_cells(table: Table, time: WorkingTime) -> Iterator[Cell]:
    sources, targets = (_side_names(table, side) for side in _SIDES)
    for field in _MEASURES:
        if table.has(field.name):
            table.need(field.name)
    places = {
        name: table.place[name] for name in ("hours", "minutes", "cost") if name in table.place
    }
    wanted: dict[int, Dimension] = {
        column: "money" if name == "cost" else "hours" for name, column in places.items()
    }
    barred = np.asarray(_barred(table, list(wanted)).any(axis=1))
    values, rows = np.full((len(barred), len(wanted)), np.nan), np.flatnonzero(~barred)
    for at, figures in enumerate(figures_by_column(table, wanted, rows) if wanted else []):
        values[rows, at] = _checked(table, figures, list(wanted.values())[at], time)
    used = {*table.place.values(), *(column_of_units(table, *pair) for pair in wanted.items())}
    # These two are no fields, since a square's cell that says "forbidden" would pass for a heading.
    for column, heading in enumerate(table.headings):
        if key(heading) in ("forbidden", "allowed"):
            barred |= _answers(table, column, _YES if key(heading) == "forbidden" else _NO)
            used.add(column)
    _tell_unused(table, used)
    if not places and not barred.any():
        table.findings.fault(f"{table.name} needs a column of hours, minutes, cost or forbidden.")
    given: dict[str, Array] = dict(zip(places, values.T, strict=True))
    hours, other, costs = (given.get(f.name, np.full(len(barred), np.nan)) for f in _MEASURES)
    hours = np.where(np.isnan(hours), other, hours)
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


def square_cells(table: Table, columns: list[int], time: WorkingTime) -> Iterator[Cell]:
    stated = table.place.get("measure")
    others = [at for at in range(len(table.headings)) if at not in (stated, *columns)]
    first = next((at for at in others if any(table.texts(at))), None)
    if first is None:
        raise InputError(f"{table.name} needs a first column that says what each row changes from.")
    _tell_unused(table, {first, stated, *columns})
    corner = _measure(table.headings[first]) or _measure(table.title) or "hours"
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
    barred = _barred(table, columns)
    values = np.full(barred.shape, np.nan)
    for measure in set(measures):
        cells = ~barred & (np.array(measures) == measure)[:, None]
        figures = _square_figures(table, columns, cells, measure)
        values.T[cells.T] = _checked(
            table, figures, "money" if measure == "cost" else "hours", time
        )
    for at, column in enumerate(columns):
        target = table.headings[column]
        for row, (source, measure) in enumerate(zip(sources, measures, strict=True)):
            # People cross out the diagonal to say that it is no change.
            forbidden = bool(barred[row, at]) and key(source) != key(target)
            value = values[row, at]
            hours, cost = (math.nan, value) if measure == "cost" else (value, math.nan)
            if forbidden or not math.isnan(value):
                yield Cell(row, (source, ""), (target, ""), hours, cost, forbidden)


def _square_figures(table: Table, columns: list[int], cells: Array, measure: str) -> Figures:
    """The flagged cells, column by column. Those that state no unit are in `measure`."""
    values, units = [], list[str]()
    for column, flags in zip(columns, cells.T, strict=True):
        if flags.any():
            found = table.measured_numbers([column], np.flatnonzero(flags))
            values += found.values[:, 0].tolist()
            units += [found.units[place] or measure for place in found.unit_places[:, 0]]
    (across, rows), (names, places) = cells.T.nonzero(), np.unique(units, return_inverse=True)
    numbers, measures = np.array(values), list(map(parse_measure, names.tolist()))
    in_columns = np.array(columns, int)[across]
    return Figures("the matrix", in_columns, rows, numbers, np.isnan(numbers), measures, places)


def _measure(text: str) -> str:
    patterns = {
        "cost": r"cost|\$|€|£",
        "minutes": r"(?<![a-z])min(s|ut\w+)?(?![a-z])",
        "hours": r"hour|\bh(rs?)?\b",
    }
    return next((name for name, found in patterns.items() if re.search(found, text.casefold())), "")


def _barred(table: Table, columns: list[int]) -> Array:
    """By row and column, the cells that forbid the change in words."""
    flags = [[bool(_BARRED.fullmatch(text)) for text in table.texts(column)] for column in columns]
    return np.array(flags, bool).reshape(len(columns), len(table.rows)).T


def _checked(table: Table, figures: Figures, wanted: Dimension, time: WorkingTime) -> Array:
    """The figures as hours or money, with NaN for those that are reported as wrong."""
    values = converted(table, figures, wanted, time)
    for wrong, why in ((values < 0, "cannot be negative."), (values > 1e12, "is too large.")):
        table.complain(figures.rows[wrong], figures.columns[wrong], why)
        values = np.where(wrong, np.nan, values)
    return values


def _tell_unused(table: Table, used: Container[int | None]) -> None:
    if unused := [text for at, text in enumerate(table.headings) if text and at not in used]:
        table.notice(f"left out the columns {listed(unused)}.")
