"""Tell the item's column by the codes in it."""

from collections.abc import Collection, Sequence

import numpy as np
import pyarrow.compute as pc

from ..columns import ITEM
from ..table import Table
from ..values.codes import match_codes

MOST_COLUMNS = 60
"""Only this many columns, from the left, are searched by content."""
_MOST_TEXTS = 100_000


def find_item_column(table: Table, codes: Sequence[str], passed_over: Collection[int] = ()) -> None:
    """Take the column that names most of the line's items.

    The heading decides between columns that name as many. In many exports "Item" is the line
    number of an order, and the code is under "Material".
    """
    if "item" in table.chosen:
        return
    named = table.candidates("item")
    taken = {*table.place.values(), *passed_over} - set(named)
    columns = [c for c in range(len(table.headings)) if c not in taken][:MOST_COLUMNS]
    likely = [c for c in columns if ITEM.rank(table.headings[c]) is not None]
    # A sample of rows can miss a small line's items in a large plant's file.
    for whole, searched in ((False, likely), (True, named), (False, columns), (True, columns)):
        counts = {c: _items_named(table, c, codes, whole) for c in searched}
        if most := max(counts.values(), default=0):
            best = [c for c in named if 2 * counts.get(c, 0) > most]
            best = best or [c for c in searched if counts[c] == most]
            if len(best) > 1 and _all_alike(table, best, codes):
                best = best[:1]
            table.assign("item", best)
            return


def pass_over_line_numbers(table: Table) -> None:
    """In an items file, take the codes beside an "Item" that only counts 1, 2, 3 or 10, 20, 30."""
    if "item" not in table.place or "item" in table.chosen:
        return
    column = table.place["item"]
    others = ITEM.candidates(["" if c == column else h for c, h in enumerate(table.headings)])
    numbers = table.sample_numbers([column]).point[:100]
    numbers = numbers[~np.isnan(numbers)]
    counting = np.arange(1, len(numbers) + 1)
    is_count = len(numbers) > 1 and any((numbers == step * counting).all() for step in (1, 10))
    if others and is_count and table.headings[column] != "item":
        table.assign("item", others)


def _items_named(table: Table, column: int, codes: Sequence[str], whole: bool) -> int:
    texts = table.distinct(column)[0] if whole else pc.unique(table.sample(column))
    names = [table.unguarded(text) for text in texts[:_MOST_TEXTS].to_pylist()]
    return len(set(match_codes(names, codes).tolist()) - {-1})


def _all_alike(table: Table, columns: Sequence[int], codes: Sequence[str]) -> bool:
    first, *others = (match_codes(table.sample(c).to_pylist(), codes) for c in columns)
    return all((first == other).all() for other in others)
