"""The briefing's tables, with headings and numbers for a reader."""

from collections.abc import Mapping

import pandas as pd

from ..analysis.plant import PlantPlan
from .scenario_review import Review
from .tables import figures_table
from .words import COST_PARTS, days, describe_changes, money, number, share

_ITEM_COLUMNS = {
    "line": "Line",
    "todays_target": "Today's target",
    "baseline_target": "Baseline target",
    "target": "Target",
    "safety_stock": "Safety stock",
    "lot_size": "Lot size",
    "lead_time": "Days between runs",
    "days_of_cover": "Days of cover",
    "fill_rate": "Fill rate",
    "stock_value": "Value",
}


def figures(columns: Mapping[str, PlantPlan]) -> pd.DataFrame:
    """Stock, service and the parts of the cost, with a column for each plan."""
    if all(len(plans.plans) == 1 for plans in columns.values()):
        table = figures_table({name: plans.plans[0] for name, plans in columns.items()})
    else:
        table = pd.DataFrame({name: _totals(plans) for name, plans in columns.items()})
        table = table[(table != money(0)).any(axis="columns")]
    return table.rename_axis("").reset_index()


def _totals(plant: PlantPlan) -> dict[str, str]:
    cost = plant.expected_cost
    return {
        "Expected cost a day": money(cost.total),
        **{f"– {name}": money(getattr(cost, part)) for part, name in COST_PARTS.items()},
        "Stock value": money(plant.stock_value),
        "Fill rate": share(plant.fill_rate),
    }


def lines(plant: PlantPlan) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Line": name,
            "Items": len(plan.targets),
            "Utilization": share(plan.line.utilization),
            "Shortest cycle": days(plan.wheel.policy.min_cycle),
            "Longest cycle": days(plan.wheel.policy.max_cycle),
            "Stock": days(plan.target_inventory),
            "Value": money(plan.stock_value),
            "Fill rate": share(plan.fill_rate),
            "Cost a day": money(plan.expected_cost.total),
        }
        for name, plan in plant.by_line.items()
    )


def scenarios(review: Review) -> pd.DataFrame:
    rows = []
    for entry in review.entries:
        plans, named = entry.plans, entry.named
        changes = "; ".join(describe_changes(review.baseline.named.scenario, named.scenario))
        remark = "The baseline" if entry is review.baseline else changes or "Nothing"
        rows.append(
            {
                "Scenario": named.name,
                "Cost a day": money(plans.expected_cost.total) if plans else "–",
                "Stock": money(plans.stock_value) if plans else "–",
                "Fill rate": share(plans.fill_rate) if plans else "–",
                "What it changes": remark if plans else f"{remark}. Cannot run: {entry.problem}",
            }
        )
    return pd.DataFrame(rows)


def items(review: Review) -> pd.DataFrame:
    """The targets CSV's main columns, with the same rounding."""
    targets = review.targets
    table = targets[["item"]].rename(columns={"item": "Item"})
    for name, heading in _ITEM_COLUMNS.items():
        if name in targets and (name != "line" or len(review.after.plans) > 1):
            words = {"line": str, "fill_rate": share, "stock_value": money}.get(name, number)
            table[heading] = targets[name].map(words, na_action="ignore").fillna("–")
    return table
