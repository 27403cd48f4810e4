"""The stock file: what is on hand of each item, which may lie in several places."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .columns import ITEM, Field, words
from .findings import Findings, listed
from .item_columns import ON_HAND
from .meaning.content import find_item_column
from .meaning.quantity import unit_column
from .options import AS_FOUND, FileOptions
from .periods.dates import read_dates
from .rows import Records, keep_rows, leave_out_other_items
from .rows.records import different, paired
from .source import Source
from .table import Table, read_table
from .units.quantities import quantities_in
from .values.dates import are_dates
from .words.vocabulary import BATCH, BATCH_DATE, heading_kind, says

_SNAPSHOT = Field(
    "date",
    "the date of the snapshot",
    words(
        "snapshot date, snapshot, as of, as of date, as at, stock date, inventory date, key date, "
        "report date, balance date, stichtag, bestandsdatum, datum, fecha, data"
    ),
    loose=words("day, week, month, period, timestamp"),
)
STOCK_FIELDS = (
    ITEM,
    replace(ON_HAND, needed=True, numeric=True, loose=(*ON_HAND.loose, "quantity", "qty", "menge")),
    _SNAPSHOT,
)


def read_stock(
    source: Source,
    codes: Sequence[str],
    findings: Findings | None = None,
    options: FileOptions = AS_FOUND,
    units: Sequence[str] = (),
) -> dict[str, float]:
    """Each item's net stock, in its one of `units`. Its rows of the latest snapshot add up."""
    findings = findings or Findings()

    def by_content(table: Table) -> None:
        find_item_column(table, codes)
        _find_snapshot_column(table)

    table = read_table(source, STOCK_FIELDS, findings, options, codes, "stock", None, by_content)
    if table.has("date") and not table.need("date"):
        findings.check()
    column = table.place["on_hand"]
    records, beside = Records(table, [column], codes), unit_column(table, column)
    keep_rows(records, beside)
    leave_out_other_items(records)
    if "date" in table.place:
        _keep_latest_snapshot(records)
    items = records.items
    found = quantities_in(table, [column], beside, items[:, None], list(units or [""] * len(codes)))
    findings.check()
    values = np.where(records.returns, -1, 1) * found.values[:, 0]
    given = ~np.isnan(values)
    sums = np.bincount(items[given], values[given], len(codes)).astype(float)
    sums[np.bincount(items[given], minlength=len(codes)) == 0] = np.nan
    if missing := [code for code, value in zip(codes, sums, strict=True) if np.isnan(value)]:
        table.notice(f"there is no figure for {listed(missing)}.")
    table.tally.add_up(sums[None, :], found.units)
    findings.reconciled(table.tally)
    return {code: float(value) for code, value in zip(codes, sums, strict=True) if value == value}


def _find_snapshot_column(table: Table) -> None:
    """A column of dates may date snapshots, unless it is headed as a batch's date."""
    if "date" not in table.chosen:
        columns = table.candidates("date") or table.spare_columns(numeric=False)[:30]
        dated = [
            column
            for column in columns
            if not says(table.headings[column], BATCH_DATE)
            and are_dates(table.sample(column)[:300]).mean() > 0.7
            and (table.has("date") or not table.sample(column)[0].as_py().isdigit())
        ]
        table.assign("date", dated)


def _keep_latest_snapshot(records: Records) -> None:
    """Rows on several dates are snapshots only if some item, place and batch occurs on several."""
    table, column = records.table, records.table.place["date"]
    dates = read_dates(table, table.cells(column), lambda at, why: table.complain(at, column, why))
    table.findings.check()
    named = [
        other
        for other in records.other_columns
        if heading_kind(table.headings[other]) or says(table.headings[other], BATCH)
    ]
    days, items = (dates - dates.min()).astype(int), records.items
    places = paired(items, records.numbered(named))
    if different(paired(places, days)) == different(places):
        if different(paired(items, days)) > different(items):
            table.doubt(
                f"an item's rows have several dates in '{table.labels[column]}'. Each is for "
                "another place or batch, so all were added up."
            )
        return
    latest = np.zeros(len(records.codes), int)
    np.maximum.at(latest, items, days)
    table.notice(
        f"'{table.labels[column]}' dates several snapshots, and only the latest, of {dates.max()}, "
        "was used. If the rows add up instead, say that no column is the date."
    )
    if stale := [records.codes[i] for i in np.unique(items) if latest[i] < days.max()]:
        table.doubt(
            f"the latest snapshot has no row for {listed(stale)}, so an older one was used."
        )
    table.leave_out(days < latest[items], "of older snapshots")
