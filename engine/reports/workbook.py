"""The sheets of the Excel workbook. The first one imports again as today's targets."""

from dataclasses import asdict

import pandas as pd

from ..planning.plan import Plan
from .scenario_review import Entry, Review, all_targets
from .words import describe_changes

_INPUTS = (
    "mean_demand",
    "demand_sd",
    "production_rate",
    "setup_hours",
    "setup_cost",
    "holding_cost",
    "backorder_cost",
    "fill_rate",
    "unit_cost",
    "interval",
)
_HEADINGS = {
    "target": "Net stock to aim for at the start of a cycle in which the item runs, in its units.",
    "safety_stock": "Net stock expected when the item's run starts. Below 0: backorders.",
    "lot_size": "Units made in an average run.",
    "lead_time": "Days from one of the item's runs to the next.",
    "days_of_cover": "The target in days of the item's demand.",
    "fill_rate": "Share of demand met straight from stock.",
    "stock_value": "Value of the targets.",
    "expected_cost": "Holding, backorder, changeover and overtime cost a day.",
    "target_inventory": "All targets added up, in days of line time.",
    "vtmr": "Variance-to-mean ratio of the line's demand, in days of line time.",
    "natural_cycle, min_cycle, max_cycle, mean_cycle, cycle_sd": "In days.",
}


def workbook_sheets(review: Review) -> dict[str, pd.DataFrame]:
    planned = {entry.named.name: entry.plans for entry in review.entries if entry.plans}
    items = pd.concat({name: all_targets(plans) for name, plans in planned.items()})
    items = items.droplevel(1).rename_axis("scenario").reset_index(allow_duplicates=True)
    side_by_side = pd.DataFrame(
        {
            name: {code: x for plan in plans.plans for code, x in plan.targets_by_item.items()}
            for name, plans in planned.items()
        }
    )
    return {
        "Targets": review.targets,
        "Scenarios": pd.DataFrame(_scenario(review, entry) for entry in review.entries),
        "Side by side": side_by_side.rename_axis("item").reset_index(allow_duplicates=True),
        "Items by scenario": items,
        "Lines by scenario": pd.DataFrame(
            {"scenario": name, **_line(plan)}
            for name, plans in planned.items()
            for plan in plans.plans
        ),
        "Inputs": pd.DataFrame(
            {"item": item.code, **{name: getattr(item, name) for name in _INPUTS}}
            for plan in review.after.plans
            for item in plan.line.items
        ).dropna(axis="columns", how="all"),
        "Notes": _notes(review),
    }


def _scenario(review: Review, entry: Entry) -> dict[str, object]:
    names = ("expected_cost", "holding", "backorder", "changeover", "overtime", "deviation")
    figures: dict[str, float | None] = dict.fromkeys((*names, "stock_value", "fill_rate"))
    if plans := entry.plans:
        figures |= asdict(plans.expected_cost)
        figures["expected_cost"] = plans.expected_cost.total
        figures |= {"stock_value": plans.stock_value, "fill_rate": plans.fill_rate}
    return {
        "scenario": entry.named.name,
        **figures,
        "changes": "; ".join(
            describe_changes(review.baseline.named.scenario, entry.named.scenario)
        ),
        "note": entry.named.note,
        "problem": entry.problem,
    }


def _line(plan: Plan) -> dict[str, object]:
    line = plan.line
    return {
        "line": line.line_names[0],
        "policy": plan.scenario.policy,
        "cost_model": plan.scenario.cost_model,
        "hours_per_day": line.hours_per_day,
        "utilization": line.utilization,
        "vtmr": line.vtmr,
        "natural_cycle": line.natural_cycle,
        "min_cycle": plan.wheel.policy.min_cycle,
        "max_cycle": plan.wheel.policy.max_cycle,
        "mean_cycle": plan.cycle.mean,
        "cycle_sd": plan.cycle.sd,
        "target_inventory": plan.target_inventory,
        "stock_value": plan.stock_value,
        "fill_rate": plan.fill_rate,
        "expected_cost": plan.expected_cost.total,
    }


def _notes(review: Review) -> pd.DataFrame:
    case = review.workspace.case
    rows = [
        ("Line", case.name),
        ("Targets and Inputs are those of", review.named.name),
        ("Baseline", review.baseline.named.name),
        *(("Warning", text) for text in review.warnings),
        *(("Read from the files", text) for text in case.notices),
        *_HEADINGS.items(),
    ]
    return pd.DataFrame(rows, columns=["subject", "note"])
