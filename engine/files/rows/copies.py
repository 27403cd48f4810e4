"""Rows that were pasted or exported twice. Two orders can also be alike, so it takes evidence."""

import numpy as np
import pandas as pd

from ...arrays import Array
from ..findings import counted
from ..words.vocabulary import IDENTIFIER, LINE_NUMBER, heading_kind, says
from .records import Records, different, paired

_BY_CHANCE = 0.001
_LONG_RUN = 10


def skip_copies(records: Records) -> None:
    table, choice = records.table, records.table.options.copies
    if choice == "keep":
        return
    originals = _originals(records)
    copies = (originals != np.arange(len(originals))) & (records.items >= 0) & (records.values != 0)
    if not copies.any():
        return
    if choice is None and not _cannot_be_alike(records, originals, copies):
        pasted = copies & _in_pasted_run(records, originals)
        if (alike := copies & ~pasted).any():
            table.notice(
                f"counted {counted(int(alike.sum()), 'row')} with an exact copy above, since "
                f"orders can be alike: row {table.row_numbers(alike)}. If they are duplicates, "
                "leave them out (--copies skip)."
            )
        copies = pasted
    if choice is None and copies.any():
        table.doubt(
            f"{counted(int(copies.sum()), 'row')} seem to have been pasted or exported twice, and "
            "were counted once. If each is demand of its own, keep them (--copies keep)."
        )
    table.skip(copies, "exact copies of earlier rows")


def _originals(records: Records) -> Array:
    """For each row, the first that is the same in every column."""
    table = records.table
    numbers = paired(records.groups, pd.factorize(records.values)[0])
    originals = rows = np.arange(len(numbers))
    for column in (*records.other_columns, *records.figure_columns[:-1][:100], None):
        repeated = np.bincount(numbers)[numbers] > 1
        rows, numbers = rows[repeated], pd.factorize(numbers[repeated])[0]
        if not rows.size:
            return originals
        if column is not None:
            numbers = paired(
                numbers, table.cells(column, rows).dictionary_encode().indices.to_numpy()
            )
    originals = originals.copy()
    originals[rows] = rows[np.unique(numbers, return_index=True)[1]][numbers]
    return originals


def _cannot_be_alike(records: Records, originals: Array, copies: Array) -> bool:
    """Whether the file otherwise has one row for each order line, or for each item and date."""
    table, single = records.table, (originals == np.arange(len(copies))) & (records.items >= 0)
    numbering = [
        column
        for column in records.other_columns
        if says(table.headings[column], IDENTIFIER) and not heading_kind(table.headings[column])
    ]
    ids, count = records.numbered(numbering), int(single.sum())
    if different(paired(records.groups, ids)[single]) < count:
        dimensions = [c for c in records.other_columns if heading_kind(table.headings[c])]
        if (
            numbering
            or different(paired(records.groups, records.numbered(dimensions))[single]) < count
        ):
            return False
    by_line = any(says(table.headings[column], LINE_NUMBER) for column in numbering)
    if numbering and count > 1 and (by_line or different(ids[single]) == count):
        return True
    # Where an item always sells one pallet, a second row for the day is alike by nature.
    sizes = paired(records.items, pd.factorize(records.values)[0])
    alike = np.bincount(sizes, single)[sizes[copies]]
    of_item = np.bincount(records.items[single], minlength=len(records.codes))
    chances = alike / of_item[records.items[copies]]
    return bool(np.log(chances).sum() < np.log(_BY_CHANCE))


def _in_pasted_run(records: Records, originals: Array) -> Array:
    """Flags for runs of copies that follow their originals' order, too far to do so by chance."""
    is_copy = originals != np.arange(len(originals))
    follows = is_copy & np.append(False, is_copy[:-1] & (np.diff(originals) == 1))
    runs = np.cumsum(~follows)
    lengths, spans_dates = np.bincount(runs)[runs], np.zeros(len(runs), bool)
    if "date" in records.table.place:
        dates = records.table.distinct(records.table.place["date"])[1]
        in_order = (np.diff(dates) != 0).sum() < 3 * different(dates)
        steps = follows & (np.diff(dates, prepend=0) != 0)
        spans_dates = in_order & (np.bincount(runs, steps)[runs] > 0)
    return np.asarray(is_copy & ((lengths >= _LONG_RUN) | (spans_dates & (lengths >= 4))))
