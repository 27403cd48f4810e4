"""Find the table in a grid: its heading row, and the rows below that hold no data."""

from collections.abc import Collection, Iterator, Mapping, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..arrays import Array
from .columns import Field
from .grid import Grid, distinct, flags, matching

HEAD_ROWS = 60
_MOST_HEADINGS = 300
_TOTAL = r"(?:(?:grand|sub|overall)[ -]?)?(?:totals?|totale|totaal|sum|summe|gesamt\w*|result)"


def known_headings(fields: Sequence[Field], row: Sequence[str]) -> int:
    texts = [cell for cell in dict.fromkeys(row) if not cell[:1].isdigit()][:_MOST_HEADINGS]
    return sum(bool(field.candidates(texts)) for field in fields)


def heading_row(grid: Grid, fields: Sequence[Field], known: Collection[str]) -> int | None:
    """The row with most known headings, or else the first that is about as wide as the data.

    None if the grid is blank.
    """
    filled = grid.filled()
    rows = np.flatnonzero(filled)[:HEAD_ROWS]
    if not rows.size:
        return None
    usual = np.median(filled[rows[len(rows) // 2 :]])
    wide = [int(row) for row in rows if filled[row] >= min(max(usual / 2, 2), filled[rows].max())]

    def merit(row: int) -> tuple[int, int]:
        cells = grid.row(row)
        count = known_headings(fields, cells)
        # Data is full of codes too, so they count only in a row that starts as headings do.
        codes = sum(cell in known for cell in cells) if count or not cells[0] else 0
        return count + 2 * (codes > 1), filled[row] if count else filled[row] >= usual - 1

    return max(wide, key=merit)


def rows_to_skip(
    grid: Grid, header: int, rows: Array, place: Mapping[str, int]
) -> Iterator[tuple[str, Array]]:
    """Kinds of rows that hold no data, each with a flag for every one of `rows`.

    `place` has the column of each field. The date or the item says what a row is about.
    """
    headings, filled = grid.row(header), grid.filled()
    labels = [place[name] for name in ("date", "item") if name in place] or [0]
    first = _column(grid, rows, 0)
    label = _column(grid, rows, labels[0])
    for other in (*labels[1:], 0):
        label = pc.if_else(pc.equal(label, ""), _column(grid, rows, other), label)
    texts, places = distinct(label)
    total = matching(texts, rf"^\W*{_TOTAL}\W*$")[places]
    # "Total Care 500 ml" is a product, and "Sauces total" is not: only the product has its data.
    maybe = np.flatnonzero(matching(texts, rf"^\W*{_TOTAL}\b|\b{_TOTAL}\W*$")[places])
    if "date" in place:
        total[maybe] |= matching(_column(grid, rows[maybe], place["date"]), _TOTAL)
    for column in {*labels, place.get("production_rate", labels[0])}:
        total[maybe] |= flags(pc.equal(_column(grid, rows[maybe], column), ""))
    yield "totals", total

    again = flags(pc.equal(first, headings[0]))
    for column in range(1, min(len(headings), 4)):
        again[again] = flags(pc.equal(_column(grid, rows[again], column), headings[column]))
    yield "repeated headings", again

    alone = (filled[rows] == 1) & (filled[header] > 1)
    last_full = rows[~alone].max(initial=header)
    apart = rows - last_full > np.cumsum(rows > last_full)
    wordy = matching(first, r"\S \S+ \S|: ")
    yield (
        "notes",
        matching(first, "^(?:# |[-=_]{3,}$)")
        | alone & (matching(first, "^(?:#|//)") | (rows > last_full) & (apart | wordy)),
    )


def _column(grid: Grid, rows: Array, column: int) -> pa.StringArray:
    return grid.block(rows, np.array([column]))[0]
