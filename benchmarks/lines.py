"""Generated lines and settings, for the accuracy study and the timings."""

from dataclasses import replace

import numpy as np

from engine.line.item import Item
from engine.line.line import Line
from engine.line.scenario import CycleLimit, Scenario
from engine.operate.limits import UnstableLine
from engine.operate.wheel import Wheel

SETTINGS = (
    ("flex-hours", 0.95, 1.05),
    ("flex-hours", 0.85, 1.15),
    ("flex-hours", 0.6, 1.6),
    ("stretch", 0.95, 1.05),
    ("stretch", 0.75, 1.25),
    ("stretch", 0.55, 2.0),
    ("idle", 1.1, 1.1),
    ("idle", 1.5, 1.5),
    ("idle", 1.0, 2.0),
    ("idle", 0.6, 3.0),
)


def generated_line(seed: int, items: int | None = None, utilization: float | None = None) -> Line:
    """2 to 40 items, ρ from 0.5 to 0.99 and daily CVs from 0.2 to 3.

    Volumes are lognormal, so most lines have a few large items and some slow movers, and the
    slow ones tend to be the lumpier.
    """
    random = np.random.default_rng(seed)
    count = items or round(np.exp(random.uniform(np.log(1.6), np.log(40.4))))
    load = utilization or random.uniform(0.5, 0.99)
    means = 200 * random.lognormal(0, random.uniform(0.3, 1.8), count)
    rates = random.lognormal(0, 0.4, count)
    rates *= (means / rates).sum() / load
    typical = np.exp(random.uniform(np.log(0.2), np.log(3)))
    cvs = np.clip(typical * (means / 200) ** -0.2 * random.lognormal(0, 0.3, count), 0.2, 3)
    holding = 0.1 * random.lognormal(0, 0.6, count)
    backorder = holding * random.choice([4, 9, 19, 49], count)
    setups = random.uniform(1, 8, count)
    columns = np.column_stack([means, cvs**2 * means, rates, setups, holding, backorder])
    return Line(tuple(Item(f"P{i + 1:02}", *row) for i, row in enumerate(columns.tolist())))


def generated_case(seed: int) -> tuple[Line, Scenario]:
    """A generated line, under each of `SETTINGS` in turn."""
    policy, low, high = SETTINGS[seed % len(SETTINGS)]
    scenario = Scenario(min_cycle=CycleLimit(low), max_cycle=CycleLimit(high))
    return generated_line(seed), replace(scenario, policy=policy)  # type: ignore[arg-type]


def generated_rota(seed: int) -> tuple[Line, Scenario]:
    """The same with the slower half of the items on intervals of 2, 4 or 8, if that is stable."""
    for attempt in range(100):
        line, scenario = generated_case(seed + 10_000 * (attempt + 1))
        random = np.random.default_rng(seed)
        slow = line.loads < np.median(line.loads)
        intervals = np.where(slow, random.choice([2, 4, 8], len(slow)), 1).tolist()
        pairs = zip(line.items, intervals, strict=True)
        line = replace(line, items=tuple(replace(item, interval=n) for item, n in pairs))
        try:
            Wheel.build(line, scenario)
        except UnstableLine:
            continue
        return line, scenario
    raise RuntimeError(f"no stable rota for seed {seed}")
