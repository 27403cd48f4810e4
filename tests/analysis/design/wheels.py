"""Lines, matrices and an independent audit of schedules, for the design tests."""

import math
from dataclasses import replace

import numpy as np
import pytest

from engine.files.examples import example
from engine.line.changeovers import Changeover
from engine.line.item import Item
from engine.line.line import Line


def steady_bomberger():
    """As published: steady demand, and nothing backordered."""
    line = example("bomberger").line
    return replace(line, items=tuple(replace(i, vtmr=0, fill_rate=1) for i in line.items))


def generated_line(size, seed=0, families=3, steady=False, utilization=0.7):
    random = np.random.default_rng(seed)
    shares = random.lognormal(0, 1.2, size)
    means = 1000 * utilization * shares / shares.sum()
    return Line(
        tuple(
            Item(
                f"I{index}",
                float(mean),
                0.0 if steady else float(0.2 * mean),
                1000,
                2,
                0.01,
                0.19,
                fill_rate=1 if steady else None,
                setup_cost=60,
                family=f"F{index % families}",
            )
            for index, mean in enumerate(means)
        )
    )


def item_matrix(line, seed=0, forbidden=0.0):
    random = np.random.default_rng(seed)
    return tuple(
        Changeover(
            a, b, random.uniform(0.5, 6), random.uniform(10, 200), random.random() < forbidden
        )
        for a in line.codes
        for b in line.codes
        if a != b
    )


def family_matrix(line, within=0.5, between=5.0):
    families = sorted({item.family for item in line.items})
    return tuple(
        Changeover(a, b, hours, 30 * hours, source_is_family=True, target_is_family=True)
        for a in families
        for b in families
        for hours in [within if a == b else between]
    )


def audit(data, line, changeovers=()):
    """Walk a design's JSON schedule by the clock, and return what it costs a day.

    It asserts that nothing overlaps, each changeover is allowed and has its time, and each lot
    fits its run and meets demand. Stock is the least that never runs out, at steady demand.
    """
    items = {item.code: item for item in line.items}
    entries = {(entry.source, entry.target): entry for entry in changeovers}
    runs, clock = [], 0.0
    for cycle in data["schedule"]:
        assert data["min_cycle"] - 1e-9 <= cycle["length"] <= data["max_cycle"] + 1e-9
        runs += [(clock + r["start"], clock + r["end"], items[r["item"]], r) for r in cycle["runs"]]
        clock += cycle["length"]
    cost, free_from, before = 0.0, runs[-1][1] - clock, runs[-1][2]
    for start, end, item, run in runs:
        entry = entries.get((before.code, item.code)) or entries.get((before.family, item.family))
        entry = entry if before is not item else None
        assert run["follows"] == before.code
        assert not (entry and entry.forbidden)
        hours = entry.hours if entry else item.setup_hours
        assert start - free_from >= hours / line.hours_per_day - 1e-9
        assert run["lot_size"] == pytest.approx((end - start) * item.production_rate)
        cost += (entry.cost if entry else item.setup_cost) / clock
        free_from, before = end, item
    times = np.linspace(0, clock, 40_001)
    for item in items.values():
        own = [(start, end) for start, end, other, _ in runs if other is item]
        made = sum(np.clip(times - start, 0, end - start) for start, end in own)
        stock = made * item.production_rate - item.mean_demand * times
        assert math.isclose(made[-1] * item.production_rate, item.mean_demand * clock, rel_tol=1e-6)
        cost += item.holding_cost * (stock.mean() - stock.min())
    return cost
