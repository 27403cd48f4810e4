"""A line that follows Next cycle for 300 cycles gets what the plan promised.

The line here shares no code with the engine. It reports its stock, is told lots and start times,
and counts every unit in ticks.
"""

from dataclasses import replace

import numpy as np
import pytest

from engine.analysis.next_cycle.planning import next_cycle
from engine.line.item import Item
from engine.line.line import Line
from engine.planning.plan import plan
from tests.lines import limits, with_items

CYCLES, RUNS, BATCHES, TICK = 300, 3, 10, 1 / 32
LINE = Line(
    (
        Item("A", 300, 12, 1200, 4, 0.05, 0.9, setup_cost=40),
        Item("B", 200, 10, 1000, 6, 0.08, 1.5, setup_cost=60),
        Item("C", 120, 6, 900, 5, 0.04, 0.8, setup_cost=30),
        Item("D", 60, 4, 800, 8, 0.10, 2.0, setup_cost=50),
    )
)
"""Its demand is steady enough for the runs to pin the cost to 2% and fill rates to a point."""
IDLE = limits("idle", "5d", "9d")


def held(line):
    return with_items(line, lambda item: {"release_days": 1 + "ABCD".index(item.code)})


def batched(line):
    return with_items(line, lambda item: {"min_lot": 600, "lot_multiple": 200})


class SteppedLine:
    def __init__(self, planned, seed):
        self.items = planned.line.items
        self.times = np.arange(0, CYCLES * planned.wheel.policy.max_cycle + 20, TICK)
        random = np.random.default_rng(seed)
        self.demand = np.array(
            [
                random.gamma(i.mean_demand * TICK / i.vtmr, i.vtmr, len(self.times))
                for i in self.items
            ]
        )
        self.sold = self.demand.cumsum(axis=1) - self.demand
        self.opening = np.array(planned.targets)
        self.runs, self.now = [[] for _ in self.items], 0.0

    def stock(self, time):
        """With what is on hold. No run is under way when the line is asked."""
        made = [sum(lot for _, lot in runs) for runs in self.runs]
        sold = [np.interp(time, self.times, row) for row in self.sold]
        return dict(zip("ABCD", self.opening + made - np.array(sold), strict=True))

    def make(self, place, run):
        """Returns the days into the cycle at which the run ends, or None without one."""
        if run.start is None:
            return None
        self.runs[place].append((self.now + run.start, run.lot_size))
        return run.start + run.lot_size / self.items[place].production_rate

    def made_by(self, place, times):
        starts, lots = np.array(self.runs[place]).T
        ends = starts + lots / self.items[place].production_rate
        knots, totals = np.column_stack([starts, ends]), np.append(0, lots.cumsum())
        return np.interp(times, knots.ravel(), np.column_stack([totals[:-1], totals[1:]]).ravel())

    def results(self):
        """For each of `BATCHES` stretches: the cost a day, and each item's fill rate."""
        ticks = int(self.now / TICK) // BATCHES * BATCHES
        times, costs, fill_rates = self.times[: ticks + 1], np.zeros(ticks), []
        for place, item in enumerate(self.items):
            released = self.made_by(place, times - item.release_days)
            net = self.opening[place] + released - self.sold[place, : ticks + 1]
            on_hold = self.made_by(place, times) - released
            costs += (item.holding_cost * (np.maximum(net, 0) + on_hold))[1:]
            costs += (item.backorder_cost * np.maximum(-net, 0))[1:]
            setups = np.histogram([start for start, _ in self.runs[place]], times)[0]
            costs += item.setup_cost * setups / TICK
            in_stock = np.clip(0.5 + (net[1:] + net[:-1]) / 2 / (np.abs(np.diff(net)) + 1e-9), 0, 1)
            demand = self.demand[place, :ticks].reshape(BATCHES, -1)
            fill_rates.append((demand * in_stock.reshape(BATCHES, -1)).sum(1) / demand.sum(1))
        return costs.reshape(BATCHES, -1).mean(axis=1), np.array(fill_rates)


def follow(planned, seed):
    line = SteppedLine(planned, seed)
    for _ in range(CYCLES):
        cycle, gone = next_cycle(planned, line.stock(line.now)), 0.0
        for place, code in enumerate(planned.line.codes):
            if place and planned.line.lots_fixed == "changeover":
                stock = line.stock(line.now + gone)
                cycle = next_cycle(planned, stock, up_next=code, days_gone=gone)
            gone = line.make(place, cycle.items[place]) or gone
        line.now += max(cycle.elapsed, gone)
    return line.results()


def standard_error(batches):
    return batches.std(axis=-1, ddof=1) / np.sqrt(batches.shape[-1])


@pytest.mark.parametrize(
    ("line", "scenario"),
    [
        (LINE, IDLE),
        (held(LINE), IDLE),
        (batched(LINE), IDLE),
        (replace(LINE, lots_fixed="changeover"), IDLE),
        (replace(held(batched(LINE)), lots_fixed="changeover"), IDLE),
        (held(LINE), limits("stretch", "0.7x", "2x")),
    ],
    ids=["plain", "holds", "batches", "changeover", "all three", "stretch"],
)
def test_following_next_cycle_delivers_the_plans_cost_and_fill_rates(line, scenario):
    planned = plan(line, scenario)
    costs, fill_rates = map(
        np.hstack, zip(*(follow(planned, run) for run in range(RUNS)), strict=True)
    )
    assert standard_error(costs) < 0.02 * costs.mean()
    assert costs.mean() == pytest.approx(planned.expected_cost.total, abs=3 * standard_error(costs))
    promised = np.array([item.fill_rate for item in planned.items])
    assert (standard_error(fill_rates) < 0.01).all()
    assert (np.abs(fill_rates.mean(axis=1) - promised) < 3 * standard_error(fill_rates)).all()
