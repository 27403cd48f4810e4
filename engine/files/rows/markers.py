"""Columns with a few values, which may mark a row's kind, status or version.

Each is understood, asked about, or plainly only says who or where. The planner's filters beat
whatever is understood.
"""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...arrays import Array
from ..findings import Marker, counted, listed
from ..grid.cells import matching
from ..options import BLANK_VALUE, RowAction
from ..values.dates import are_dates
from ..words.vocabulary import (
    AMOUNT,
    BATCH_DATE,
    CHANGE_DATE,
    IDENTIFIER,
    MONEY,
    NOT_DEMAND,
    PERIOD,
    PLAN,
    QUANTITY_WORDS,
    HeadingKind,
    ValueKind,
    heading_kind,
    says,
    value_kind,
)
from .filters import chosen_actions
from .kinds import STAGES, is_flag, is_plainly_no_sale, kinds_of_values, usual_action
from .records import Records, different, is_function, paired, series_of

FEW_VALUES = 25
_FEW_TO_NAME = 6
_OVERLAP = 0.2
_NUMBER = re.compile(r"-?\d[\d.,:/ T-]*")
_CANCELLED = r"^\W*(?:cancell?ed|void(?:ed)?|storniert|annul[eé]+|credit (?:note|memo))(?:\PL|$)"
_CREDIT_SERIES = re.compile(r"(?:C|CR|R|RET|GS|AV|NC)\W?\*")
"""Letters with which the numbers of credit notes often start, although they prove nothing."""
_HEADINGS_OF_NUMBERS = (
    IDENTIFIER,
    MONEY,
    AMOUNT,
    QUANTITY_WORDS,
    NOT_DEMAND,
    PLAN,
    PERIOD,
    BATCH_DATE,
    CHANGE_DATE,
)


@dataclass
class _Column:
    """A column's values, what each says of its rows, and what is done with them; None if open."""

    index: int
    heading: HeadingKind | None
    kinds: dict[str, ValueKind | None]
    actions: dict[str, RowAction | None]
    is_chosen: bool
    marks_rows: bool
    is_series: bool


def apply_markers(records: Records, passed_over: int | None = None) -> None:
    """Leave out or mark the rows that are no plain demand, or stock. Ask about unknown values."""
    table = records.table
    filtered = {table.column_headed(rule.column) for rule in table.options.filters}
    indexes = [c for c in range(len(table.headings)) if c in filtered]
    indexes += [c for c in records.other_columns if c not in (*filtered, passed_over)]
    columns = []
    for index in indexes:
        if table.rows.size and (column := _judged(records, index, index in filtered)):
            _apply(records, column)
            columns.append(column)
    # Only now, since one column may have left out all the rows that another leaves open.
    for column in columns:
        if not column.is_chosen and table.rows.size:
            _ask_if_open(records, column, columns)


def _judged(records: Records, index: int, is_chosen: bool) -> _Column | None:
    table, heading = records.table, records.table.headings[index]
    sample, flag = pc.unique(table.sample(index)), is_flag(heading)
    if is_series := not flag and _is_series(records, index, sample):
        records.group_by_series(index)
    elif not is_chosen and not flag and len(sample) > FEW_VALUES:
        if heading_kind(heading) != "dimension":
            _doubt_remarks(records, index, sample)
        return None
    values, places = records.labels(index)
    if not is_chosen and not flag and len(values) > 4 * FEW_VALUES:
        return None
    on_line = records.items >= 0
    counts = np.bincount(places[on_line], minlength=len(values))
    by_item = "item" in table.place and is_function(places[on_line], records.items[on_line])
    kind = heading_kind(heading)
    kinds = kinds_of_values(table, index, dict(zip(values, counts.tolist(), strict=True)), by_item)
    signs = np.bincount(places, np.sign(records.values), len(values))
    against = dict(zip(values, (signs * signs.sum() < 0).tolist(), strict=True))
    actions = {
        value: usual_action(table.role, kinds[value], set(kinds.values()), against[value])
        for value in values
    }
    is_telling = any(action in ("skip", "subtract") for action in actions.values())
    marks_rows = (flag or is_telling or kind not in (None, "dimension")) and not by_item
    if is_chosen:
        actions = chosen_actions(table, index, actions)
    elif all(actions[value] in ("skip", "subtract") for value in np.array(values)[counts > 0]):
        if counts.any():
            table.doubt(f"every row has {listed(values)} in '{table.labels[index]}', and counted.")
        actions = dict.fromkeys(values, "keep")
    return _Column(index, kind, kinds, actions, is_chosen, marks_rows, is_series)


def _doubt_remarks(records: Records, index: int, sample: pa.StringArray) -> None:
    """Free text has too many values to ask about, but some may still call their row cancelled."""
    table = records.table
    if remarks := sample.filter(matching(sample, _CANCELLED)).to_pylist():
        label = table.labels[index]
        table.doubt(
            f"rows with {listed(remarks, 3)} in '{label}' were counted. If they are no sales, "
            f'leave them out (--skip "{table.role}:{label}=VALUE").'
        )


def _apply(records: Records, column: _Column) -> None:
    table, label = records.table, records.table.labels[column.index]
    values, places = records.labels(column.index)
    actions = [column.actions[value] or "keep" for value in values]
    counts = np.bincount(places, minlength=len(values))
    if len(values) <= FEW_VALUES and (len(values) > 1 or column.is_chosen):
        rows = dict(zip(values, counts.tolist(), strict=True))
        marker = Marker(rows, dict(zip(values, actions, strict=True)))
        table.findings.markers[table.role, label] = marker
    flags = {name: np.array(actions) == name for name in ("subtract", "skip")}
    named = {name: listed(np.array(values)[flag], 4) for name, flag in flags.items()}
    if (count := int(counts[flags["subtract"]].sum())) > 0:
        table.notice(
            f"took off {counted(count, 'row')} as returns: {label} is {named['subtract']}."
        )
        records.mark_returns(flags["subtract"][places])
    if (count := int(counts[flags["skip"]].sum())) > 0:
        table.notice(f"left out {counted(count, 'row')} in which {label} is {named['skip']}.")
        table.leave_out(flags["skip"][places], f"where {label} is {named['skip']}")


def _ask_if_open(records: Records, column: _Column, columns: list[_Column]) -> None:
    table, label = records.table, records.table.labels[column.index]
    values, places = records.labels(column.index)
    plain = (records.items >= 0) & ~records.returns & records.has_figure
    counts = np.bincount(places[plain], minlength=len(values))
    present = [value for value, count in zip(values, counts, strict=True) if count]
    if len(present) < 2 or len(present) > FEW_VALUES:
        return
    if column.heading == "dimension":
        _doubt_counted(records, column, [value for value in present if is_plainly_no_sale(value)])
        return
    # Rows that are few and all negative are returns, whatever they are called.
    sums = np.bincount(places[plain], records.values[plain], len(values))
    above_zero = np.bincount(places[plain], records.values[plain] > 0, len(values))
    netted = np.array(values)[(above_zero == 0) & (sums < 0) & (-sums < 0.3 * sums.sum())]
    present = [value for value in present if value not in netted]
    unknown = [value for value in present if column.actions[value] is None]
    if len(present) < 2 or (column.heading == "status" and not unknown):
        return
    overlap = _overlap(records.groups[plain], places[plain])
    what = "stock" if table.role == "stock" else "demand"
    if _are_versions(records, column, present, overlap):
        why = f"has {listed(present)}, which may count the same {what} more than once"
    elif unknown and column.marks_rows and not _follows_another(records, column, columns, plain):
        why = f"has {listed(unknown)}, and it is not known whether such rows are {what}"
    else:
        if unknown and _may_mark_rows(records, column, present, plain):
            _doubt_counted(records, column, present)
        return
    choices = [
        (value, f"{value} ({counted(int(count), 'row')})")
        for value, count in zip(values, counts, strict=True)
        if count
    ]
    table.ask("filters", f"'{label}' {why}. Which rows count?", choices, label)


def _doubt_counted(records: Records, column: _Column, values: list[str]) -> None:
    table, label = records.table, records.table.labels[column.index]
    if values:
        table.doubt(
            f"rows with {listed(values)} in '{label}' were all counted. If some are of another "
            f'kind, leave them out (--skip "{table.role}:{label}=VALUE").'
        )


def _are_versions(records: Records, column: _Column, present: list[str], overlap: float) -> bool:
    """Whether the values are versions of one figure, or steps of one sale."""
    table, heading = records.table, records.table.headings[column.index]
    dates_a_batch = table.role != "forecast" and says(heading, BATCH_DATE)
    if overlap > 0.5 and 2 * (overlap + 1) >= len(present) and not dates_a_batch:
        # The days on which a forecast or an extract was made, or the weeks of stock snapshots.
        if table.role == "stock" and says(heading, PERIOD):
            return "date" not in table.place
        if are_dates(pa.array(present)).all() and not says(heading, IDENTIFIER):
            return table.role != "stock"
    kinds = [column.kinds[value] for value in present]
    if len(set(kinds) & set(STAGES)) > 1 and column.heading != "status":
        return column.heading == "type" or overlap > _OVERLAP
    return (column.heading == "version" or kinds.count("plan") > 1) and overlap > _OVERLAP


def _follows_another(records: Records, column: _Column, others: list[_Column], rows: Array) -> bool:
    """Whether its values are only codes for those of a column that is settled."""
    own = records.labels(column.index)[1][rows]
    return any(
        is_function(own, records.labels(other.index)[1][rows])
        for other in others
        if other.is_chosen or (other.marks_rows and None not in other.actions.values())
    )


def _may_mark_rows(records: Records, column: _Column, present: list[str], rows: Array) -> bool:
    """A few values under an unknown heading, which neither the item nor the date explains."""
    table, places = records.table, records.labels(column.index)[1][rows]
    if len(present) > _FEW_TO_NAME or 2 * len(present) > rows.sum():
        return False
    if column.is_series:
        return any(column.kinds[v] in STAGES[1:] or _CREDIT_SERIES.match(v) for v in present)
    heading = table.headings[column.index]
    are_numbers = all(_NUMBER.fullmatch(value) for value in set(present) - {BLANK_VALUE})
    if are_numbers and any(says(heading, words) for words in _HEADINGS_OF_NUMBERS):
        return False
    return not any(is_function(places, table.distinct(c)[1][rows]) for c in records.key_columns)


def _is_series(records: Records, index: int, sample: pa.StringArray) -> bool:
    """Whether the column numbers documents of a few kinds, which a word in the number tells."""
    table, heading = records.table, records.table.headings[index]
    if not says(heading, IDENTIFIER) or heading_kind(heading) == "dimension":
        return False
    rules = [rule for rule in table.options.filters if table.column_headed(rule.column) == index]
    if any("*" not in value for rule in rules for value in rule.values):
        return False
    series = pc.unique(series_of(sample))
    is_known = len(series) <= _FEW_TO_NAME and any(
        value_kind(name) or _CREDIT_SERIES.match(name) for name in series.to_pylist()
    )
    return bool(rules) or (1 < len(series) < len(sample) and is_known)


def _overlap(groups: Array, places: Array) -> float:
    """Further values for each item and date, on average."""
    return different(paired(groups, places)) / max(different(groups), 1) - 1
