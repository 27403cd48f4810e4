"""The steps of the rows stage, in order."""

import numpy as np

from ...errors import InputError
from ..findings import counted, listed
from ..words.measures import is_money
from .blanks import fill_blanks, settle_blanks
from .copies import check_near_copies, skip_copies
from .markers import apply_markers
from .records import Records
from .sections import skip_other_sections
from .totals import skip_totals_of_groups, totals_of_runs


def keep_rows(records: Records, unit_column: int | None = None) -> None:
    """Leave out all rows that are no records of their own, or of the wrong kind.

    Those of other lines' items stay for now, since they show on which dates the file has records.
    """
    table, since = records.table, records.table.findings.count
    skip_other_sections(records)
    totals = totals_of_runs(records)
    fill_blanks(records, totals)
    table.skip(totals, "totals")
    if unit_column is not None:
        _skip_money(records, unit_column)
    records.match_items()
    _check_items(records)
    skip_copies(records)
    skip_totals_of_groups(records)
    apply_markers(records, unit_column)
    settle_blanks(records)
    check_near_copies(records)
    if not (records.items >= 0).any():
        table.findings.check(since)
        raise InputError(f"No row of the line's items is left. {table.tally}")


def leave_out_other_items(records: Records) -> None:
    table, others = records.table, records.items < 0
    if others.any():
        names = table.cells(table.place["item"], others).unique()[:10_000].to_pylist()
        rows = counted(int(others.sum()), "row")
        table.notice(f"ignored {rows} of items that are not on the line: {listed(names)}.")
        table.leave_out(others, "of items that are not on the line")


def no_items(name: str, codes: list[str], seen: list[str]) -> InputError:
    return InputError(
        f"{name} names none of the line's items ({listed(codes, 3)}). It has "
        f"{listed(filter(None, seen), 4) or 'no codes'}."
    )


def _skip_money(records: Records, unit_column: int) -> None:
    """A report may give each figure twice: in units, and in a currency."""
    texts, places = records.table.distinct(unit_column)
    money = np.array([is_money(text) for text in texts.to_pylist()], bool)
    if not money.all():
        records.table.skip(money[places], "amounts of money")


def _check_items(records: Records) -> None:
    table = records.table
    if not (records.items >= 0).any():
        seen = table.distinct(table.place["item"])[0][:10_000].to_pylist()
        raise no_items(table.name, list(records.codes), seen)
