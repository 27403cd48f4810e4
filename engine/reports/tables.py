"""Results as tables, for the screen and for files alike."""

from typing import Literal

import numpy as np
import pandas as pd

from ..model.arrays import Array, ratio
from ..model.plan import Plan
from .words import decimals

Measure = Literal["units", "days", "money"]
SUFFIXES: dict[Measure, str] = {"units": "", "days": "_days", "money": "_value"}
"""Only a column in units is called `target`, so no other can be imported as one by mistake."""


def targets_table(
    plan: Plan, before: Plan | None = None, measure: Measure = "units"
) -> pd.DataFrame:
    """A row an item, in wheel order, unrounded, followed by the items file's other columns.

    Stocks are in units, in days of the item's own demand, or in money. With `before`, its target
    and safety stock stand beside the plan's, and an item that only it has comes last.
    """
    suffix, line = SUFFIXES[measure], plan.line
    table = _stocks(plan, measure)
    if before is not None:
        old = _stocks(before, measure)
        table = table.reindex(table.index.union(old.index, sort=False))
        table.insert(1, "baseline_target", old["target"])
        table.insert(2, "change", table["target"].fillna(0) - table["baseline_target"].fillna(0))
        table.insert(4, "baseline_safety_stock", old["safety_stock"])
    table = table.add_suffix(suffix)
    for name in ("lead_time", "days_of_cover", "fill_rate", "stock_value", "mean_demand"):
        table[name] = pd.Series([getattr(item, name) for item in plan.items], line.codes)
    texts = {"warnings": {item.item: " ".join(item.warnings) for item in plan.items}}
    taken = {"item", "warnings", *table.columns}
    for item in line.items:
        named = [(name, text) for name in ("family", "line") if (text := getattr(item, name))]
        for heading, text in (*named, *item.extra):
            column = f"{heading} (file)" if heading in taken else heading
            texts.setdefault(column, {})[item.code] = text
    for heading, by_item in texts.items():
        table[heading] = [by_item.get(code, "") for code in table.index]
    return table.rename_axis("item").reset_index()


def rounded(table: pd.DataFrame) -> pd.DataFrame:
    """Numbers as a screen shows them: three significant digits, and every whole one."""
    table = table.copy()
    for name in table.select_dtypes("float"):
        digits = 4 if name == "fill_rate" else 3
        table[name] = [round(value, decimals(value, digits)) + 0.0 for value in table[name]]
    return table


def _stocks(plan: Plan, measure: Measure) -> pd.DataFrame:
    line = plan.line
    names = ("target", "safety_stock", "cycle_stock", "lot_size")
    columns = {name: [getattr(item, name) for item in plan.items] for name in names}
    if today := plan.todays_targets:
        columns["todays_target"] = [today.get(code, np.nan) for code in line.codes]
    scales: dict[Measure, Array] = {
        "units": np.ones(len(line.items)),
        "days": ratio(1, line.mean_demands),
        "money": line.unit_values,
    }
    return pd.DataFrame(columns, index=list(line.codes), dtype=float).mul(scales[measure], axis=0)
