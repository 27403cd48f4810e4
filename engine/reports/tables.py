"""Results as tables, for the screen and for files alike."""

from collections.abc import Mapping
from typing import Literal

import numpy as np
import pandas as pd

from ..arrays import Array, ratio
from ..planning.comparison import Comparison
from ..planning.plan import Plan
from .wording import decimals
from .words import COST_PARTS, cycle_words, days, money, share

Measure = Literal["units", "days", "money"]
SUFFIXES: dict[Measure, str] = {"units": "", "days": "_days", "money": "_value"}
"""Only a column in units is called `target`, so no other can be imported as one by mistake."""
_OPTIONAL = ("baseline_target", "change", "baseline_safety_stock", "todays_target")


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
    taken = {"item", "warnings", *table.columns, *(name + suffix for name in _OPTIONAL)}
    for item in line.items:
        named = [(name, text) for name in ("family", "line") if (text := getattr(item, name))]
        for heading, text in (*named, *item.extra):
            column = f"{heading} (file)" if heading in taken else heading
            texts.setdefault(column, {})[item.code] = text
    for heading, by_item in texts.items():
        table[heading] = [by_item.get(code, "") for code in table.index]
    return table.rename_axis("item").reset_index()


def stages(comparison: Comparison) -> dict[str, Plan]:
    """The plans of a before-and-after, by name, without those that would be the same."""
    plans = {"Baseline": comparison.before, "Old targets": comparison.with_old_targets}
    plans = plans if comparison.differs else {}
    plans["New targets"] = comparison.after
    if comparison.with_todays_targets is not None:
        plans["Today's targets"] = comparison.with_todays_targets
    return plans


def cost_parts(plans: Mapping[str, Plan]) -> list[str]:
    """The parts of the cost that any of the plans has."""
    costs = [plan.expected_cost for plan in plans.values()]
    return [part for part in COST_PARTS if any(getattr(cost, part) for cost in costs)]


def figures_table(plans: Mapping[str, Plan]) -> pd.DataFrame:
    """A column a plan, and a row for each main figure, in words."""
    parts = cost_parts(plans)

    def figures(plan: Plan) -> dict[str, str]:
        cost, cycle = plan.expected_cost, plan.cycle
        return {
            "Expected cost a day": money(cost.total),
            **{f"– {COST_PARTS[part]}": money(getattr(cost, part)) for part in parts},
            "Stock value": money(plan.stock_value),
            "Target, in line time": days(plan.target_inventory),
            "Fill rate": share(plan.fill_rate),
            "Utilization": share(plan.line.utilization),
            "Cycle, mean ± spread": cycle_words(cycle),
            "Cycles at the shortest": share(cycle.share_at_min, 0),
            "Cycles at the longest": share(cycle.share_at_max, 0),
        }

    return pd.DataFrame({name: figures(plan) for name, plan in plans.items()})


def movers_table(plans: Mapping[str, Plan], reference: str, count: int = 8) -> pd.DataFrame:
    """Targets in units, a column a plan, of the items whose target moved most in money.

    An item that a plan does not have is NaN there. One that did not move is left out.
    """
    targets = pd.DataFrame({name: plan.targets_by_item for name, plan in plans.items()})
    values = {item.item: item.unit_value for plan in plans.values() for item in plan.items}
    held = targets.fillna(0)
    moves = held.sub(held[reference], axis=0).abs().max(axis=1) * pd.Series(values)
    return targets.loc[moves[moves > 0].nlargest(count).index]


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
