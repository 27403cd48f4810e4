"""The rows stage: which rows count, and with which sign."""

from .keeping import keep_rows, leave_out_other_items, no_items
from .records import Records
from .repeats import doubt_repeats, doubt_second_table
from .signs import signs_of_rows

__all__ = [
    "Records",
    "doubt_repeats",
    "doubt_second_table",
    "keep_rows",
    "leave_out_other_items",
    "no_items",
    "signs_of_rows",
]
