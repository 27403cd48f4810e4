"""A changeover matrix from a file: square, or long with a row for each change."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from ..errors import InputError
from ..line.changeovers import Changeover, Matrix
from ..line.line import Line
from ..workspace.case import Case
from .changeover_layouts import (
    FIELDS,
    Cell,
    is_long,
    long_cells,
    named_columns,
    square_cells,
)
from .findings import Findings, counted, listed
from .source import Source, too_large
from .table import Table, read_table
from .units import WorkingTime
from .values.codes import match_codes

_MOST_ENTRIES = 250_000


def with_changeovers(case: Case, source: Source) -> tuple[Case, tuple[str, ...]]:
    """The case with this file's matrix, and notices of what was assumed or left out."""
    line, findings = case.line, Findings()
    families = tuple(dict.fromkeys(item.family for item in line.items if item.family))

    def fits(table: Table) -> bool:
        return is_long(table) or bool(named_columns(table, (line.codes, families)))

    table = read_table(source, FIELDS, findings, known=(*line.codes, *families), fits=fits)
    if not fits(table):
        raise InputError(
            f"{table.name} is no changeover matrix for this line. Give it the columns from, to, "
            "and hours or cost; or put the line's items or families along its top and down its "
            f"first column. Its headings, in row {table.heading_row}, are "
            f"{listed(filter(None, table.headings))}."
        )
    if len(table.rows) * (1 if is_long(table) else len(table.headings) - 1) > _MOST_ENTRIES:
        raise too_large(table.name, "changes", _MOST_ENTRIES)
    columns = named_columns(table, (line.codes, families))
    time = WorkingTime(line.hours_per_day)
    cells = list(long_cells(table, time) if is_long(table) else square_cells(table, columns, time))
    entries = _entries(table, cells, _Names(table, cells, line, families))
    findings.check()
    if not entries:
        raise InputError(f"{table.name} has no change between items or families of this line.")
    _tell_gaps(table, line, entries)
    return replace(case, changeovers=entries), tuple(findings.notices)


def template(case: Case) -> pd.DataFrame:
    """The case's matrix in the long form; or one to fill in, by family if there are families."""
    entries, families = case.changeovers, [item.family for item in case.line.items]
    if not entries:
        grouped = all(families) and len(set(families)) > 1
        names = list(dict.fromkeys(families)) if grouped else case.line.codes
        pairs = ((a, b) for a in names for b in names if grouped or a != b)
        entries = tuple(Changeover(a, b, None, None, False, grouped, grouped) for a, b in pairs)
    table = pd.DataFrame(
        {
            "from_family" if entry.source_is_family else "from_item": entry.source,
            "to_family" if entry.target_is_family else "to_item": entry.target,
            "hours": entry.hours,
            "cost": entry.cost,
            "forbidden": "yes" if entry.forbidden else "",
        }
        for entry in entries
    )
    order = ("from_item", "from_family", "to_item", "to_family", "hours", "cost", "forbidden")
    return table[[name for name in order if name in table]]


class _Names(dict[tuple[str, str], tuple[str, bool]]):
    """For each name and kind in the file, the line's own name and whether it is a family."""

    def __init__(
        self, table: Table, cells: list[Cell], line: Line, families: tuple[str, ...]
    ) -> None:
        named = list(dict.fromkeys(name for cell in cells for name in (cell.source, cell.target)))
        texts = [text for text, _ in named]
        items, groups = (match_codes(texts, known, table) for known in (line.codes, families))
        # A name may be both. If the file needs families and no item, it is by family.
        by_family = not ((items >= 0) & (groups < 0)).any()
        for (text, kind), item, group in zip(named, items, groups, strict=True):
            if group >= 0 and (kind == "family" or (not kind and (by_family or item < 0))):
                self[text, kind] = families[group], True
            elif item >= 0 and kind != "family":
                self[text, kind] = line.codes[item], False
        both = [
            t
            for (t, kind), i, g in zip(named, items, groups, strict=True)
            if not kind and min(i, g) >= 0
        ]
        if both:
            table.notice(
                f"{listed(both)} could be items or families, and were read as "
                f"{'families' if by_family else 'items'}. The headings from_item, from_family, "
                "to_item and to_family say which."
            )
        if unknown := dict.fromkeys(name[0] for name in named if name[0] and name not in self):
            table.notice(f"left out {listed(unknown)}: the line has no such item or family.")


def _entries(table: Table, cells: list[Cell], names: _Names) -> tuple[Changeover, ...]:
    """One for each pair. Rows for the same pair may add to one another, but not disagree."""
    merged: dict[tuple[tuple[str, bool], tuple[str, bool]], Cell] = {}
    for cell in cells:
        if cell.source not in names or cell.target not in names:
            continue
        pair = names[cell.source], names[cell.target]
        first = merged.setdefault(pair, cell)
        if first is cell:
            continue
        if abs(first.hours - cell.hours) > 0 or abs(first.cost - cell.cost) > 0:
            table.findings.fault(
                f"{table.where(cell.row)}: the change from {pair[0][0]} to {pair[1][0]} has "
                f"another value in row {table.rows[first.row]}. Keep one."
            )
        merged[pair] = first._replace(
            hours=np.fmax(first.hours, cell.hours),
            cost=np.fmax(first.cost, cell.cost),
            forbidden=first.forbidden or cell.forbidden,
        )
    return tuple(
        Changeover(a, b, _given(cell.hours), _given(cell.cost), cell.forbidden, a_family, b_family)
        for ((a, a_family), (b, b_family)), cell in sorted(merged.items(), key=lambda m: m[1].row)
        if a != b or a_family or b_family
    )


def _given(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def _tell_gaps(table: Table, line: Line, entries: tuple[Changeover, ...]) -> None:
    matrix, lines = Matrix.given(line, entries), np.array([item.line for item in line.items])
    changes = (lines[:, None] == lines) & ~np.eye(len(lines), dtype=bool) & ~matrix.forbidden
    for name, own, values in (
        ("hours", "setup_hours", matrix.hours),
        ("cost", "setup_cost", matrix.costs),
    ):
        if gaps := int(np.isnan(values[changes]).sum()):
            table.notice(
                f"no {name} for {gaps:,} of the {counted(int(changes.sum()), 'allowed change')} "
                f"between items. Those take the next item's own {own}."
            )
