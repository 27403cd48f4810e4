"""A table from a planner's file: its columns by meaning, and its cells as text or numbers."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from ..arrays import Array
from ..errors import InputError
from .columns import Field, column_letters, key
from .findings import Findings, Question, counted, listed, shortened
from .grid import Grid
from .layout import rows_to_skip
from .measures import Dimension, Measure, name_and_measure, parse_measure
from .numbers import Readings, readings
from .options import DecimalMark, FileOptions, Role
from .source import too_large

MAX_COLUMNS = 16_384
_PEEK = 200
_LARGEST = 1e15
_GUARDED = re.compile(r"'('*(?:[\t\r]|\s*[=+\-@]).*)|=\"([^\"]*)\"", re.DOTALL)


class Numbers(NamedTuple):
    """Values by row and column, which cells could not be read, and the unit that each states."""

    values: Array
    unread: Array
    units: tuple[str, ...]
    unit_places: Array


class Table:
    """Headings and data rows. What is wrong with a cell goes to `findings`, with its place.

    `rows` has the number that a spreadsheet shows for each data row. `place` has the column of
    each field that was found. Methods take rows by their index among the data rows.
    """

    def __init__(
        self,
        name: str,
        grid: Grid,
        header: int,
        fields: Sequence[Field],
        findings: Findings,
        options: FileOptions,
        role: Role | None,
    ) -> None:
        self.name, self.findings, self.options, self._role = name, findings, options, role
        self._grid, self._fields = grid, {field.name: field for field in fields}
        self.heading_row = header + 1
        self.headings = [self.unguarded(cell) for cell in grid.row(header)]
        if len(self.headings) > MAX_COLUMNS:
            raise too_large(name, "columns", MAX_COLUMNS)
        self.labels = _labels(self.headings)
        self.rows = np.flatnonzero(grid.filled()[header + 1 :]) + header + 2
        self._units_row = self._take_units_row()
        self.place: dict[str, int] = {}
        self._rivals: dict[str, list[int]] = {}
        self._map_columns()

    def cells(self, column: int, rows: Array | slice = slice(None)) -> pa.StringArray:
        return self._grid.block(self.rows[rows] - 1, np.array([column]))[0]

    def texts(self, column: int) -> list[str]:
        return [self.unguarded(text) for text in self.cells(column).to_pylist()]

    def unguarded(self, text: str) -> str:
        """Text without the marks by which a CSV file keeps Excel from taking it for a formula."""
        guarded = self._grid.separator and _GUARDED.fullmatch(text)
        return (guarded[1] or guarded[2]) if guarded else text

    def row(self, row: int) -> list[str]:
        return self._grid.row(self.rows[row] - 1)

    def stores_numbers(self, column: int) -> bool:
        return bool(self._grid.block(self.rows - 1, np.array([column]))[1].any())

    def numbers(
        self, columns: Sequence[int], rows: Array | None = None, shares: Collection[int] = ()
    ) -> Array:
        """Values by row and column, with NaN for a blank. Only `shares` may be percentages."""
        rows = np.arange(len(self.rows)) if rows is None else rows
        found = self.measured_numbers(columns, rows, shares)
        tops = [measure and measure.top for measure in map(parse_measure, found.units)]
        plain = [
            not top or (top.kind in ("any", "piece", "money") and top.size == 1) for top in tops
        ]
        down, across = np.nonzero(~np.array(plain)[found.unit_places])
        self.complain(
            rows[down], np.array(columns, int)[across], "must be a number without a unit."
        )
        return found.values

    def measure_of(self, column: int, wanted: Dimension) -> Measure | None:
        """The unit that the heading, or a row of units below it, states for the column."""
        if below := parse_measure(self._units_row.get(column, "")):
            return below
        stated = [measure for _, measure in name_and_measure(self.headings[column])]
        fitting = next((measure for measure in stated if measure.fits(wanted)), None)
        bracketed = [m for m in stated if f"({m.text})" in self.headings[column]]
        return fitting or next(iter(bracketed), None)

    def measured_numbers(
        self, columns: Sequence[int], rows: Array, shares: Collection[int] = ()
    ) -> Numbers:
        """As `numbers`, for a caller that converts the units which cells state."""
        cells, exact = self._grid.block(self.rows[rows] - 1, np.array(columns, int))
        found, shape = readings(cells, exact), (len(rows), len(columns))
        mark = self.options.decimal or self._decimal_mark(found, cells, columns)
        values, other = (found.point, found.comma)[:: 1 if mark == "point" else -1]
        bad = np.isnan(values) & ~found.blank
        percent = found.percent.reshape(shape) & ~np.isin(columns, list(shares))
        for wrong, why in (
            (np.abs(values) > _LARGEST, "is too large."),
            (bad & np.isnan(other), "is not a number."),
            (bad & ~np.isnan(other), f"is not a number with the file's decimal {mark}."),
            (percent.ravel() & ~bad, "is a percentage, which this column cannot be."),
        ):
            down, across = np.nonzero(wrong.reshape(shape))
            self.complain(rows[down], np.array(columns, int)[across], why)
        bad |= np.abs(values) > _LARGEST
        values = np.where(bad, np.nan, values).reshape(shape)
        return Numbers(values, bad.reshape(shape), found.units, found.unit_places.reshape(shape))

    def complain(self, rows: Iterable[int], columns: int | Array, why: str) -> None:
        """Report these cells. `why` completes a sentence that starts with the cell's text."""
        down, across = np.broadcast_arrays(np.fromiter(rows, int), columns)

        def sentence(row: int, column: int) -> str:
            text = self._cell(row, column)
            return f"{self.where(row, column)}: {repr(text) if text else 'a blank'} {why}"

        self.findings.faults(map(sentence, down, across), len(down))

    def where(self, row: int, column: int | None = None) -> str:
        place = f"{self.name}, row {self.rows[row]}"
        if self.place.get("item", column) != column and (
            code := self._cell(row, self.place["item"])
        ):
            place += f" (item {code})"
        if column is None:
            return place
        heading = f" ({shortened(self.headings[column])})" if self.headings[column] else ""
        return f"{place}, column {column_letters(column)}{heading}"

    def notice(self, text: str) -> None:
        if (notice := f"{self.name}: {text}") not in self.findings.notices:
            self.findings.notices.append(notice)

    def ask(
        self, setting: Any, text: str, choices: Iterable[tuple[str, str]], field: str = ""
    ) -> None:
        text = f"{self.name}: {text}"
        self.findings.ask(Question(self._role, setting, text, tuple(choices), field))

    def need(self, name: str, otherwise: str = "", optional: bool = False) -> bool:
        """Whether the field has a column. If not, the planner is asked for one."""
        if name in self.place:
            return True
        field, rivals = self._fields[name], self._rivals.get(name)
        free = self.spare_columns(numeric=field.numeric)
        choices = [(self.labels[column],) * 2 for column in rivals or free]
        lead = f"{len(rivals)} columns could be {name}" if rivals else f"no column is named {name}"
        lead += (
            f"{otherwise}." if self.heading_row == 1 else f"{otherwise} in row {self.heading_row}."
        )
        if choices:
            choices += [("", "None of these")] * (optional or bool(rivals and not field.needed))
            self.ask("columns", f"{lead} Which holds {field.meaning}?", choices, name)
        else:
            self.findings.fault(f"{self.name}: {lead} Add one with {field.meaning}.")
        return False

    def spare_columns(self, numeric: bool) -> list[int]:
        """Headed columns that no field has; if `numeric`, only those with a number near the top."""
        spare = [c for c, text in enumerate(self.headings) if text and c not in self.place.values()]
        if not numeric or not spare:
            return spare
        found = readings(*self._grid.block(self.rows[:_PEEK] - 1, np.array(spare)))
        numbers = ~(np.isnan(found.point) & np.isnan(found.comma)).reshape(-1, len(spare))
        return [c for place, c in enumerate(spare) if numbers[:, place].any()]

    def has(self, name: str) -> bool:
        """Whether some column is this field, even if it is open which."""
        return name in self.place or name in self._rivals

    def take(self, name: str, column: int) -> None:
        self.place[name] = column
        if key(self.headings[column]) != key(name):
            self.notice(f"'{self.labels[column]}' was read as {self._fields[name].meaning}.")

    def skip(self, rows: Array, kind: str) -> None:
        """Leave out the flagged rows, and say so."""
        if rows.any():
            self.notice(f"skipped as {kind}: row {listed(self.rows[rows][:1000].tolist())}.")
            self.rows = self.rows[~rows]

    def _cell(self, row: int, column: int) -> str:
        return shortened(self.cells(column, np.array([row]))[0].as_py())

    def _take_units_row(self) -> dict[int, str]:
        """The units in a row below the headings that has no figures, and then holds no data."""
        cells = self.row(0)[: len(self.headings)] if len(self.rows) > 1 else []
        texts = {column: text for column, text in enumerate(cells) if text.strip("-–—")}
        units = {column: text for column, text in texts.items() if parse_measure(text)}
        figures = any(re.fullmatch(r"[-+]?[\d.,]+", text) for text in texts.values())
        if (
            figures
            or 2 * len(units) < max(len(texts), 1)
            or any(t[0].isdigit() for t in units.values())
        ):
            return {}
        self.notice(f"row {self.rows[0]} was read as the columns' units.")
        self.rows = self.rows[1:]
        return units

    def _map_columns(self) -> None:
        chosen = {name: text for name, text in self.options.columns if name in self._fields}
        for name, text in list(chosen.items()):
            found = [c for c, label in enumerate(self.labels) if label == text]
            found = found or [c for c, label in enumerate(self.labels) if key(label) == key(text)]
            if text and found:
                self.take(name, found[0])
            elif text:
                self.notice(f"no column is headed '{text}', which was given for {name}.")
                del chosen[name]
        for name, field in self._fields.items():
            taken = set(self.place.values())
            free = ["" if c in taken else text for c, text in enumerate(self.headings)]
            found = [] if name in chosen else field.candidates(free)
            if len(found) == 1:
                self.take(name, found[0])
            elif found:
                self._rivals[name] = found

    def _decimal_mark(
        self, found: Readings, cells: pa.StringArray, columns: Sequence[int]
    ) -> DecimalMark:
        mark = found.proven_mark
        if not found.ambiguous.any():
            return mark or "point"
        first = int(found.ambiguous.argmax())
        text, values = cells[first].as_py(), {"point": found.point, "comma": found.comma}
        meanings = {name: f"{value[first]:.15g}" for name, value in values.items()}
        if mark is None and self._grid.separator == ",":
            mark = "point"
        if mark is None:
            others = set(range(len(self.headings))) - {*columns, *self.place.values()}
            block = self._grid.block(self.rows[:_PEEK] - 1, np.array(sorted(others), int))
            mark = readings(*block).proven_mark
        if mark is None:
            choices = [(name, f"decimal {name}: {value}") for name, value in meanings.items()]
            self.ask("decimal", f"does {text} mean {' or '.join(meanings.values())}?", choices)
        elif mark == "comma" or "," in text or self._grid.separator != ",":
            self.notice(f"numbers were read with a decimal {mark}, so {text} is {meanings[mark]}.")
        return mark or "point"

    def keep_data_rows(self, known: Collection[str]) -> None:
        """Skip totals, notes and the like. An item in `known` is no total, whatever its name."""
        grid, header = self._grid, self.heading_row - 1
        if above := int(np.count_nonzero(grid.filled()[:header])):
            self.notice(f"skipped {counted(above, 'row')} above the headings in row {header + 1}.")
        rows, label = self.rows, self.place.get("date", self.place.get("item", 0))
        for kind, flagged in rows_to_skip(grid, header, rows - 1, self.place):
            if (few := np.flatnonzero(flagged)).size and kind == "totals":
                names = grid.block(rows[few] - 1, np.array([label]))[0].to_pylist()
                flagged[few] = [name not in known for name in names]
            self.skip(flagged[np.searchsorted(rows, self.rows)], kind)
        if not self.rows.size:
            raise InputError(f"{self.name} has no rows below its headings in row {header + 1}.")
        if grid.separator:
            long = np.flatnonzero(grid.filled(len(self.headings))[self.rows - 1])
            why = (
                f"has more cells than there are headings. Put any text or number that holds "
                f"{grid.separator!r} in quotation marks."
            )
            self.findings.faults((f"{self.where(row)} {why}" for row in long.tolist()), len(long))
            self.rows = np.delete(self.rows, long)
            if not self.rows.size:
                self.findings.check()


def _labels(headings: list[str]) -> list[str]:
    """A name for each column that no other has."""
    counts = Counter(headings)
    return [
        text if text and counts[text] == 1 else f"{text} (column {column_letters(column)})".strip()
        for column, text in enumerate(headings)
    ]
