"""Split a text file with Arrow, which is many times faster than Python's `csv` module."""

import csv
import io
import re

import numpy as np
import pyarrow as pa
import pyarrow.csv

from .cells import Grid

_END = "\x03"
_BLOCK = 1 << 23
_MOST_COLUMNS = 1000


def split_quickly(data: bytes, separator: str, width: int) -> Grid | None:
    """The cells of UTF-8 text in which most rows have `width` of them.

    None where Arrow would read it otherwise than `csv` does, or finds a fault that `csv` can place.
    """
    spaced_quote = b' "' in data and re.search(
        rb"[\r\n%s] +\"" % re.escape(separator.encode()), b"\n" + data
    )
    if spaced_quote or not 1 < width <= _MOST_COLUMNS or not separator.isascii():
        return None
    ragged: dict[int, str] = {}

    def set_aside(row: pyarrow.csv.InvalidRow) -> str:
        ragged[row.number - 1] = row.text
        return "skip"

    # A last line of our own shows whether an open quotation mark swallowed the rest of the file.
    ending = ("" if data.endswith((b"\n", b"\r")) else "\n") + _END
    names = list(map(str, range(width)))
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(data + ending.encode()),
            pyarrow.csv.ReadOptions(use_threads=False, block_size=_BLOCK, column_names=names),
            pyarrow.csv.ParseOptions(
                delimiter=separator,
                newlines_in_values=True,
                ignore_empty_lines=False,
                invalid_row_handler=set_aside,
            ),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
        if not ragged or ragged.popitem()[1] != _END:
            return None
        lines = io.StringIO("\n".join(ragged.values()), newline="")
        others = Grid.of(csv.reader(lines, delimiter=separator), separator)
    except (pa.ArrowInvalid, csv.Error):
        return None
    return _joined(table, others, list(ragged)) if len(others) == len(ragged) else None


def _joined(table: pa.Table, others: Grid, other_rows: list[int]) -> Grid:
    """Arrow's columns and the rows of other widths, as one grid in the file's order."""
    count, width = table.shape
    usual = np.ones(count + len(others), bool)
    usual[other_rows] = False
    widths = np.full(len(usual), width, np.int32)
    widths[other_rows] = np.diff(others.offsets)
    in_table = np.repeat(usual, widths)
    order = np.empty(len(in_table), np.int32)
    order[in_table] = np.arange(count * width, dtype=np.int32).reshape(width, count).T.ravel()
    order[~in_table] = count * width + np.arange(len(others.cells))
    chunks = [chunk for column in table.columns for chunk in column.chunks]
    cells = pa.concat_arrays([*chunks, others.cells]).take(order)
    offsets = np.concatenate([[0], np.cumsum(widths)]).astype(np.int32)
    return Grid.of_cells(cells, offsets, others.separator)
