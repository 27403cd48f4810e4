"""Lines that many tests share."""

import csv
from dataclasses import replace
from pathlib import Path

import pytest

from engine.line.item import Item
from engine.line.line import Line
from engine.line.scenario import CycleLimit, Scenario

ROOT = Path(__file__).resolve().parent.parent
REFERENCE = ROOT / "tests" / "reference"
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(
    not SHARED.is_dir(), reason="the outside data in ../shared is not here"
)


def rows(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


# The `idle` rows are for the chain that adds all items up, which the line itself does not follow.
PAPER_POLICY_CASES = [case for case in rows(REFERENCE / "cases.csv") if case["policy"] != "idle"]
FLOOR_CASES = rows(REFERENCE / "floor" / "cases.csv")


def floor_case(case):
    """The line and scenario of a row of `FLOOR_CASES`, or of the row with this name."""
    case = next(row for row in FLOOR_CASES if case in (row, row["case"]))
    line = replace(
        reference_line(f"floor/{case['items'].removesuffix('.csv')}"),
        availability=float(case["availability"]),
        repair_hours=float(case["repair_hours"]),
        lots_fixed=case["lots_fixed"],
    )
    return line, limits("idle", case["min_cycle"], case["max_cycle"])


def with_items(line, change):
    """Each item with the fields that `change` gives for it."""
    return replace(line, items=tuple(replace(item, **change(item)) for item in line.items))


def reference_line(name):
    """The generated line `steady` (6 items) or `lumpy` (10 items)."""
    items = []
    for row in rows(REFERENCE / f"{name}.csv"):
        code = row.pop("item")
        values = {key: float(text) for key, text in row.items()}
        vtmr = values.pop("demand_sd") ** 2 / values["mean_demand"]
        items.append(Item(code, vtmr=vtmr, **values))
    return Line(tuple(items))


def equal_line(utilization, vtmr, items=5, distribution="gamma"):
    """Equal items with the paper's rates and costs, and K = 0.625 days."""
    return Line(
        tuple(
            Item(
                f"P{i}", 480 * utilization / items, 480 * vtmr, 480, 5 / items, 1, 9, order_size=480
            )
            for i in range(items)
        ),
        hours_per_day=8,
        distribution=distribution,
    )


def limits(policy, low, high, **more):
    return Scenario(
        policy=policy, min_cycle=CycleLimit.parse(low), max_cycle=CycleLimit.parse(high), **more
    )
