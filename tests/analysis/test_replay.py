from dataclasses import replace

import numpy as np
import pytest

from engine.analysis.backtest.replay import Rule, replay
from engine.line.item import Item
from engine.line.line import Line
from engine.line.scenario import Scenario
from engine.operate.wheel import Wheel
from tests.histories import WHEEL, case_with, daily, noise


def test_one_item_with_steady_demand_follows_its_sawtooth():
    # The run takes 5 days, and lifts stock from -100 to 400. It is negative for 2 days in 10.
    wheel = Wheel.build(Line((Item("A", 100, 0, 200, 24, 1, 19),)), WHEEL)
    result = replay([Rule(0, wheel, np.array([-100.0]))], np.arange(101.0), np.full((100, 1), 100))
    assert result.short / result.demand == pytest.approx(0.2)
    assert result.held / 100 == pytest.approx(0.8 * 200)
    assert result.owed / 100 == pytest.approx(0.2 * 50)
    assert result.setups == pytest.approx(10)


def stepped(rules, demand, step=0.002):
    """The same line in small time steps and in units, with a lot rule found by bisection."""
    line = rules[0].wheel.line
    rates, setups = line.production_rates, line.setup_days
    times = np.arange(0, len(demand), step) + step / 2
    sold = demand[times.astype(int)] * step
    made, clock = np.zeros_like(sold), 0.0
    while clock < len(demand):
        _, wheel, targets = [rule for rule in rules if rule.start <= clock + 1e-9][-1]
        lacking = targets - rules[0].targets - (made - sold)[times < clock].sum(axis=0)
        cycle = wheel.policy.cycle(np.array([(lacking / rates).sum()]))
        low, high = -1e4, 1e4
        for _ in range(60):
            lots = np.maximum(lacking + wheel.line.mean_demands * (days := (low + high) / 2), 0)
            low, high = (days, high) if (lots / rates).sum() < cycle.run_time[0] else (low, days)
        start, pace = clock, cycle.pace[0]
        for index, lot in enumerate(lots):
            end = start + pace * lot / rates[index]
            running = np.minimum(times + step / 2, end) - np.maximum(times - step / 2, start)
            made[:, index] += running.clip(min=0) * rates[index] / pace
            start = end + pace * setups[(index + 1) % len(lots)]
        clock += cycle.elapsed[0]
    net = rules[0].targets + (made - sold).cumsum(axis=0)
    return (
        (sold * (net < 0)).sum(0),
        net.clip(min=0).sum(0) * step,
        (-net).clip(min=0).sum(0) * step,
    )


@pytest.mark.parametrize("policy", ["idle", "stretch", "flex-hours"])
def test_totals_match_a_stepped_simulation_across_a_change_of_targets(policy):
    demand = noise(60, 3, shape=1)
    wheel = Wheel.build(case_with(daily(demand)).line, Scenario(policy=policy))
    rules = [
        Rule(0, wheel, np.array([150.0, 300, 400])),
        Rule(25, wheel, np.array([400.0, 200, 350])),
    ]
    result = replay(rules, np.arange(61.0), demand)
    assert result.demand == pytest.approx(np.add.reduceat(demand, [0, 25]))
    totals = [part.sum(axis=0) for part in (result.short, result.held, result.owed)]
    assert np.array(totals) == pytest.approx(np.array(stepped(rules, demand)), rel=0.01, abs=2)


def test_an_item_that_was_not_expected_to_sell_is_still_made():
    line = case_with(daily(np.full((9, 2), 100.0)), 0.5).line
    line = replace(line, items=(line.items[0], replace(line.items[1], mean_demand=0)))
    demand = np.zeros((100, 2))
    demand[:, 0], demand[3, 1] = 100, 200
    result = replay(
        [Rule(0, Wheel.build(line, WHEEL), np.array([50.0, 0]))], np.arange(101.0), demand
    )
    assert result.short[0, 1] == pytest.approx(200)
    assert result.owed[0, 1] < 200 * 15
