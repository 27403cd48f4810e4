"""What workbooks of either format share: a sheet's typed values as a grid."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

import numpy as np

from ...errors import InputError
from .cells import EXACT, Grid


def sheet_grid(
    rows: list[list[Any]], merged: Iterable[tuple[int, int, int]], hidden: Iterable[int]
) -> Grid:
    """`merged` has the top row, bottom row and column of each merged range, counted from 0.

    A merged cell's value holds for all of its rows.
    """
    repeats = []
    for top, bottom, column in merged:
        if top < len(rows) and column < len(rows[top]):
            for row in range(top + 1, min(bottom + 1, len(rows))):
                put(rows, row, column, rows[top][column])
                repeats.append((row, column))
    grid = Grid.of([_text(value) for value in row] for row in rows)
    return replace(grid, hidden=np.fromiter(hidden, int), repeats=tuple(repeats))


def put(rows: list[list[Any]], row: int, column: int, value: Any) -> None:
    rows += [[] for _ in range(row + 1 - len(rows))]
    rows[row] += [""] * (column + 1 - len(rows[row]))
    rows[row][column] = value


def damaged(name: str) -> InputError:
    return InputError(
        f"{name} cannot be opened as an Excel workbook. It may be damaged, locked by a password "
        "or of another kind. Save it again as .xlsx or .csv."
    )


def _text(value: Any) -> str:
    if type(value) is str:
        return value
    if type(value) in (float, int):
        return EXACT + repr(value).removesuffix(".0")
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return value.isoformat() if isinstance(value, date) else str(value)
