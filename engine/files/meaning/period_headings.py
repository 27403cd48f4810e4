"""Headings that name periods, as in a pivot table: "Jan 2025", "202514", or "Jan" under "2025"."""

import re
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from ...arrays import Array
from ..table import Table
from ..values.dates import are_periods
from ..words.vocabulary import ACTUAL, AMOUNT, MONEY, PLAN, QUANTITY_WORDS, says

_YEAR = re.compile(r"(?:FY ?)?((?:19|20)\d\d)")
_WORD = re.compile(r"[^\W\d_]{2,}|[€$£]")
_FEWEST_BARE_NUMBERS = 4


class PeriodHeading(NamedTuple):
    """`band` tells the column from others of the same period, such as "Actual" or "Value"."""

    column: int
    label: str
    year: str = ""
    band: str = ""


def period_headings(table: Table) -> list[PeriodHeading]:
    """The periods in the heading row, or else in the row above it. The other row may add to it."""
    own, above = table.headings, _row_above(table)
    for texts, others in ((own, above), (above, own)):
        pairs = [_label_and_band(text) for text in texts]
        labels = [label for label, _ in pairs]
        dated = are_periods(pa.array(labels, pa.string())) | _count_on(labels)
        if len({labels[column] for column in np.flatnonzero(dated)}) > 1:
            return [
                _heading(column, *pairs[column], others[column])
                for column in np.flatnonzero(dated).tolist()
                if own[column]
            ]
    return []


def _heading(column: int, label: str, band: str, other: str) -> PeriodHeading:
    rest, other_band = _label_and_band(other)
    year = _YEAR.fullmatch(rest)
    return PeriodHeading(column, label, year[1] if year else "", band or other_band)


def _row_above(table: Table) -> list[str]:
    """A cell there holds for the columns on its right too, up to the next one."""
    cells = table.grid.row(table.heading_row - 2) if table.heading_row > 1 else []
    # What stands in the first column is a title.
    cells = ["", *cells[1:], *[""] * len(table.headings)][: len(table.headings)]
    for column in range(1, len(cells)):
        cells[column] = cells[column] or cells[column - 1]
    return cells


def _label_and_band(text: str) -> tuple[str, str]:
    """The text without the words that say what kind of figure it heads, and those words.

    >>> _label_and_band("Sum of Jan 2025 (Actual)")
    ('Jan 2025', 'Actual')
    """
    text = re.sub(r"(?i)^sum(?:me)? (?:of|von) ", "", text)
    kinds = (ACTUAL, PLAN, MONEY, QUANTITY_WORDS, AMOUNT)
    band = [
        word
        for word in _WORD.findall(text)
        if len(word) == 1 or (word.lower() != "total" and any(says(word, kind) for kind in kinds))
    ]
    if not band:
        return text, ""
    label = _WORD.sub(lambda found: "" if found[0] in band else found[0], text)
    return label.strip(" ()[]-_:/"), " ".join(band)


def _count_on(labels: list[str]) -> Array:
    """Flags for headings 1, 2, 3 and so on: numbers of months or weeks."""
    numbers = np.array([int(t) if re.fullmatch(r"[0-5]?\d", t) else 0 for t in labels], int)
    run = numbers[numbers > 0]
    steady = len(run) >= _FEWEST_BARE_NUMBERS and ((np.diff(run) == 1) | (run[1:] == 1)).all()
    return (numbers > 0) & steady
