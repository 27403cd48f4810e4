"""Find the table in a grid: its heading row, and the rows below that hold no data."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence

import numpy as np
import pyarrow.compute as pc

from ...arrays import Array
from ..columns import Field
from ..grid.cells import Grid, distinct, flags, matching
from ..values.codes import CodeFinder
from ..words.measures import parse_measure

HEAD_ROWS = 100
TOTAL = (
    r"(?:(?:grand|sub|sous|overall)[ -]?)?(?:totals?|totale|totaal|totaux|totalt|sum|summe|summa|"
    r"suma|somme|gesamt\w*|result|ergebnis|zwischensumme|eindtotaal|razem|celkem|toplam)"
)
_AVERAGE = "average|mittelwert|moyenne|promedio"
_MOST_HEADINGS = 300
_FORMAT = re.compile(
    r"\W*(?:date|text|code|id|(?:(?:[yj]{2,4}|mm|dd|tt|ww)\W?)+)?\W*", re.IGNORECASE
)
_FIGURE = re.compile(r"[-+]?\d[\d.,/: T-]*")


def known_headings(fields: Sequence[Field], row: Sequence[str]) -> int:
    texts = [cell for cell in dict.fromkeys(row) if not cell[:1].isdigit()][:_MOST_HEADINGS]
    return sum(bool(field.candidates(texts)) for field in fields)


def units_in(row: Sequence[str]) -> dict[int, str]:
    """The units by column, if this is a row of units: mostly those, and no figures."""
    texts = {
        c: text for c, text in enumerate(row) if parse_measure(text) or not _FORMAT.fullmatch(text)
    }
    if any(map(_FIGURE.fullmatch, texts.values())):
        return {}
    units = {c: text for c, text in texts.items() if not text[0].isdigit() and parse_measure(text)}
    return units if 2 * len(units) >= len(texts) else {}


def heading_row(grid: Grid, fields: Sequence[Field], known: Collection[str]) -> int | None:
    """The row with most known headings, or else the first that is about as wide as the data.

    A block of settings above the table has headings too. They give way to the headings below
    them. None if the grid is blank.
    """
    filled = grid.filled()
    rows = np.flatnonzero(filled)[:HEAD_ROWS]
    if not rows.size:
        return None
    usual = np.median(filled[rows[len(rows) // 2 :]])
    wide = [int(row) for row in rows if filled[row] >= min(max(usual / 2, 2), filled[rows].max())]
    cells, finder = {row: grid.row(row) for row in wide}, CodeFinder(known)
    codes = {row: sum(map(finder.names_one, set(cells[row][:_MOST_HEADINGS]))) for row in wide}

    def merit(row: int) -> tuple[int, int]:
        count = known_headings(fields, cells[row])
        # Data is full of codes too, so they count only in a row that starts as headings do.
        named = codes[row] if count or not cells[row][0] else 0
        return count + 2 * (named > 1), filled[row] if count else filled[row] >= usual - 1

    merits = {row: merit(row) for row in wide}

    def starts_the_table(row: int, earlier: int) -> bool:
        """Whether `row` heads the data, and `earlier` only a few settings."""
        between = [other for other in wide if earlier < other < row]
        below = [other for other in wide if other > row]
        apart = not filled[row - 1] or (filled[row] != filled[earlier] and not codes[row])
        if not apart or filled[row] < usual or len(below) <= len(between):
            return False
        if cells[row] == cells[earlier] or (row == earlier + 1 and units_in(cells[row])):
            return False
        figures = [cell for cell in cells[row] if _FIGURE.fullmatch(cell)]
        if not merits[row][0] and (codes[row] or figures):
            return False
        if codes[row] and not all(map(finder.names_one, figures[:_MOST_HEADINGS])):
            return False
        items_follow = any(map(codes.get, below)) and sum(codes[r] > 0 for r in between) < 2
        return items_follow or merits[row][0] >= max(merits[earlier][0], 2)

    best = max(wide, key=merits.__getitem__)
    later = [row for row in wide if row > best and starts_the_table(row, best)]
    return max(later, key=lambda row: (merits[row][0], row), default=best)


def rows_to_skip(
    grid: Grid, header: int, rows: Array, place: Mapping[str, int], known: Collection[str]
) -> Iterator[tuple[str, Array]]:
    """Kinds of rows that hold no data, each with a flag for every one of `rows`.

    `place` has the column of each field. The date or the item says what a row is about.
    """
    headings, filled = grid.row(header), grid.filled()
    labels = [place[name] for name in ("date", "item") if name in place] or [0]
    first, label = grid.column(rows, 0), grid.column(rows, labels[0])
    for other in (*labels[1:], 0):
        if (blank := flags(pc.equal(label, ""))).any():
            label = pc.if_else(blank, grid.column(rows, other), label)
    worded = np.flatnonzero(flags(pc.match_substring_regex(label, "[A-Za-z]{3}")))
    texts, places = distinct(label.take(worded))
    total = np.zeros(len(rows), bool)
    whole = f"{TOTAL}|{_AVERAGE}" + "|avg|mean" * ("date" in place)  # Those may be an item's code.
    total[worded] = matching(texts, rf"^\W*(?:{whole})\W*$")[places]
    # "Total Care 500 ml" is a product, and "Sauces total" is not: only the product has its data.
    maybe = worded[matching(texts, rf"^\W*{TOTAL}\b|\b{TOTAL}\W*$")[places]]
    if "date" in place:
        total[maybe] |= matching(grid.column(rows[maybe], place["date"]), TOTAL)
    for column in {*labels, place.get("production_rate", labels[0])}:
        total[maybe] |= grid.blank(rows[maybe], column)
    yield "totals", total

    if len(rows) > 1:
        texts = grid.row(rows[0])
        is_wordy = not any(re.search(r"\d", text) or text in known for text in texts)
        second = "date" in place and is_wordy and filled[rows[0]] == filled[header] > 1
        second |= not "".join(texts).strip("-–—[]")
        yield "a second row of headings", (rows == rows[0]) & second

    again = flags(pc.equal(first, headings[0]))
    for column in range(1, min(len(headings), 4)):
        again[again] = flags(pc.equal(grid.column(rows[again], column), headings[column]))
    yield "repeated headings", again

    alone = (filled[rows] == 1) & (filled[header] > 1)
    last_full = rows[~alone].max(initial=header)
    apart = rows - last_full > np.cumsum(rows > last_full)
    notes = matching(first, "^(?:# |[-=_`]{3,}$)")
    lone = first.filter(alone)
    footnote = (rows > last_full)[alone] & (apart[alone] | matching(lone, r"\S \S+ \S|: "))
    notes[alone] |= matching(lone, "^(?:#|//)") | footnote
    yield "notes", notes
