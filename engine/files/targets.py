"""Files with one figure an item: targets, safety stocks from an ERP, or stock on hand."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..line.line import Line
from .cells import Table
from .codes import match_codes
from .columns import ITEM, Field, words
from .findings import Findings, listed
from .item_columns import ON_HAND
from .options import AS_FOUND, FileOptions
from .source import Source
from .table import read_table

_IN_UNITS = r"\bdays?\b|%|[$€£]"
_TARGET = Field(
    "target",
    "the target, in units",
    words("current target, todays target, target stock, stock target, order up to level"),
    refused=_IN_UNITS,
)
_SAFETY = Field(
    "safety_stock",
    "the safety stock, in units",
    words("current safety stock, eisbe, minimum on hand inventory quantity"),
    refused=_IN_UNITS,
)
_ODOO = (Field("product_min_qty", "Odoo's minimum"), Field("product_max_qty", "Odoo's maximum"))
TARGET_FIELDS = (_TARGET, _SAFETY, *_ODOO)
_STOCK = replace(ON_HAND, needed=True, loose=(*ON_HAND.loose, "quantity", "qty"))


def read_targets(
    source: Source,
    codes: Sequence[str],
    options: FileOptions = AS_FOUND,
    findings: Findings | None = None,
) -> dict[str, float]:
    """The targets of a file with the columns `item` and `target`. Notices go to `findings`."""
    findings = findings or Findings()
    fields = (ITEM, replace(_TARGET, needed=True))
    table = read_table(source, fields, findings, options, codes, "targets")
    return _by_item(table, codes, {"target": 1}, add=False)


def read_stock(
    source: Source, codes: Sequence[str], findings: Findings | None = None
) -> dict[str, float]:
    """The net stocks of a file with the columns `item` and `on_hand`. An item's rows add up."""
    table = read_table(source, (ITEM, _STOCK), findings or Findings(), known=codes)
    return _by_item(table, codes, {"on_hand": 1}, add=True)


def with_todays_targets(
    line: Line,
    source: Source,
    options: FileOptions = AS_FOUND,
    findings: Findings | None = None,
) -> Line:
    """The line with today's targets from a file of targets, or of an ERP's safety stocks."""

    def fits(table: Table) -> bool:
        return table.has("item") and any(map(table.has, ("target", "safety_stock", _ODOO[0].name)))

    findings, fields = findings or Findings(), (ITEM, *TARGET_FIELDS)
    table = read_table(source, fields, findings, options, line.codes, "targets", fits)
    if not table.has("target") and "safety_stock" in table.place:
        weights = {"safety_stock": 1}
    elif not table.has("target") and all(field.name in table.place for field in _ODOO):
        weights = {"product_min_qty": 2, "product_max_qty": -1}
        table.notice("safety stock was taken as the minimum less one lot, from minimum to maximum.")
    else:
        weights = {"target": 1}
        if not table.need("target", " or safety_stock"):
            findings.check()
    found = _by_item(table, line.codes, weights, add=False)
    items = list(line.items)
    for place, item in enumerate(items):
        if (value := found.get(item.code)) is not None:
            target, safety = (value, None) if "target" in weights else (None, value)
            items[place] = replace(item, current_target=target, current_safety_stock=safety)
    return replace(line, items=tuple(items))


def _by_item(
    table: Table, codes: Sequence[str], weights: dict[str, int], add: bool
) -> dict[str, float]:
    """Each item's weighted sum of these fields."""
    column = table.place["item"]
    texts = table.texts(column)
    places = match_codes(texts, codes, table)
    table.complain((row for row, text in enumerate(texts) if not text), column, "is no item code.")
    rows = np.flatnonzero(places >= 0)
    values: Array = table.numbers([table.place[name] for name in weights], rows)
    found, first = dict[str, float](), dict[str, int]()
    for row, value in zip(rows.tolist(), (values @ list(weights.values())).tolist(), strict=True):
        code = codes[places[row]]
        if np.isnan(value):
            continue
        if add:
            found[code] = found.get(code, 0.0) + value
        elif found.setdefault(code, value) != value:
            why = f"is also in row {table.rows[first[code]]}, with another value. Keep one."
            table.complain([row], column, why)
        first.setdefault(code, row)
    table.findings.check()
    if not found:
        raise InputError(
            f"{table.name} has no figure for any of the line's items ({listed(codes, 3)}). It "
            f"names {listed(dict.fromkeys(texts), 3)}."
        )
    if others := dict.fromkeys(texts[row] for row in np.flatnonzero(places < 0)):
        table.notice(f"ignored items that are not on the line: {listed(others)}.")
    if missing := [code for code in codes if code not in found]:
        table.notice(f"there is no figure for {listed(missing)}.")
    return found
