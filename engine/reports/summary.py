"""A plan or a simulation as JSON and as text for a terminal. Days, costs a day, shares of 1."""

from dataclasses import asdict
from typing import Any

import pandas as pd

from ..analysis.simulation.simulator import SimulatedResult, Simulation
from ..operate.wheel import Wheel
from ..planning.plan import Plan
from ..pricing.costs import Cost


def plan_json(plan: Plan) -> dict[str, Any]:
    return {
        **_wheel_json(plan.wheel),
        "policy": plan.scenario.policy,
        "cost_model": plan.scenario.cost_model,
        "target_inventory": plan.target_inventory,
        "stock_value": plan.stock_value,
        "fill_rate": plan.fill_rate,
        "shortfall": {"mean": plan.shortfall.mean, "sd": plan.shortfall.sd},
        "cycle": asdict(plan.cycle),
        "expected_cost": _cost_json(plan.expected_cost),
        "items": [asdict(item) | {"warnings": list(item.warnings)} for item in plan.items],
        "warnings": list(plan.warnings),
    }


def simulation_json(simulation: Simulation, result: SimulatedResult) -> dict[str, Any]:
    """The keys that `plan_json` shares with it, and each `margin` of a 95% confidence interval."""
    mean, sd = simulation.shortfall_moments
    return {
        **_wheel_json(simulation.wheel),
        "target_inventory": result.target_inventory,
        "fill_rate": result.fill_rate.mean,
        "fill_rate_margin": result.fill_rate.margin,
        "shortfall": {"mean": mean, "sd": sd},
        "expected_cost": _cost_json(result.cost),
        "expected_cost_margin": result.margin,
        "items": [
            {
                "item": item.item,
                "mean_demand": given.mean_demand,
                "target": item.target,
                "safety_stock": item.safety_stock,
                "lot_size": item.lot_size,
                "fill_rate": item.fill_rate.mean,
                "fill_rate_margin": item.fill_rate.margin,
                "mean_on_hand": item.mean_on_hand,
            }
            for item, given in zip(result.items, simulation.wheel.line.items, strict=True)
        ],
        "warnings": [],
    }


def summary_text(data: dict[str, Any]) -> str:
    """Either JSON, for a reader."""
    cost, margin = data["expected_cost"], data.get("expected_cost_margin")
    parts = (f"{name} ${value:,.2f}" for name, value in cost.items() if value and name != "total")
    items = pd.DataFrame(data["items"])
    table = pd.DataFrame({"Item": items["item"]})
    for key, heading in (
        ("mean_demand", "Demand a day"),
        ("target", "Target"),
        ("safety_stock", "Safety stock"),
        ("lot_size", "Lot size"),
    ):
        table[heading] = items[key].map(_quantity)
    table["Fill rate"] = items["fill_rate"].map("{:.1%}".format)
    return "\n".join(
        [
            f"Hold {data['target_inventory']:,.2f} days of stock, counted in line time. "
            f"{data['fill_rate']:.1%} of demand is met from stock.",
            f"Expected cost is ${cost['total']:,.2f}{f' ± {margin:,.2f}' if margin else ''} a day: "
            f"{', '.join(parts)}.",
            f"Utilization {data['utilization']:.1%}, VTMR {data['vtmr']:.3g} days. Cycles of "
            f"{data['min_cycle']:,.2f} to {data['max_cycle']:,.2f} days; the natural cycle is "
            f"{data['natural_cycle']:,.2f}.",
            "",
            table.to_string(index=False),
            *(f"Warning: {warning}" for warning in data["warnings"]),
        ]
    )


def _quantity(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def _wheel_json(wheel: Wheel) -> dict[str, float]:
    return {
        "utilization": wheel.line.utilization,
        "vtmr": wheel.line.vtmr,
        "natural_cycle": wheel.line.natural_cycle,
        "min_cycle": wheel.policy.min_cycle,
        "max_cycle": wheel.policy.max_cycle,
    }


def _cost_json(cost: Cost) -> dict[str, float]:
    """The parts that add up to the total. Only the paper's penalties give a `deviation`."""
    parts = {name: value for name, value in asdict(cost).items() if value or name != "deviation"}
    return {"total": cost.total, **parts}
