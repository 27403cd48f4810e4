"""The rows stage: which rows count, and with which sign."""

from .keeping import keep_rows, leave_out_other_items, no_items
from .records import Records
from .signs import signs_of_rows

__all__ = ["Records", "keep_rows", "leave_out_other_items", "no_items", "signs_of_rows"]
