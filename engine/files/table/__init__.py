"""The table stage: a grid's heading row, the rows below it, and the columns that headings name."""

from .opening import read_table
from .table import Table

__all__ = ["Table", "read_table"]
