import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.analysis.trade_offs.sweeps import (
    LimitGrid,
    limit_grid,
    limit_sweep,
    service_frontier,
    utilization_sweep,
)
from engine.line.item import Item
from engine.line.line import Line
from engine.line.scenario import CycleLimit, Scenario
from engine.operate.wheel import Wheel
from engine.planning.plan import plan
from tests.lines import equal_line, limits

LINE = equal_line(0.8, 0.3, items=3)


def grid(lows, highs):
    return LimitGrid(*(tuple(map(CycleLimit.parse, axis.split())) for axis in (lows, highs)))


def test_the_map_of_steady_demand_follows_the_economic_cycle():
    line = Line(tuple(Item(code, 100, 0, 400, 2, 0.01, 0.09, setup_cost=54) for code in "AB"))
    cycles = "6d 9d 12.6d 17d 24d"
    found = limit_sweep(line, Scenario(), grid(cycles, cycles))
    # With planned backorders, stock costs μ(1 − μ/r)·hb/(h + b)·T/2 a day.
    slope = 100 * 0.75 * 0.009 / 2
    assert len(found.outcomes) == 15
    for each in found.outcomes:
        cycle = each.min_cycle
        assert each.annual_cost == pytest.approx(365 * 2 * (54 / cycle + slope * cycle), rel=0.002)
    assert found.cheapest.min_cycle == round(math.sqrt(54 / slope), 1)


def test_unstable_cells_are_blank_and_the_others_are_close_to_full_plans():
    shares = []
    cells = grid("0.1x 0.6x 0.9x 1.1x", "0.95x 1.1x 1.5x")
    found = limit_sweep(LINE, Scenario(policy="stretch"), cells, shares.append)
    pairs = [(o.scenario.min_cycle.value, o.scenario.max_cycle.value) for o in found.outcomes]
    assert pairs == [(0.6, 1.1), (0.6, 1.5), (0.9, 1.1), (0.9, 1.5)]
    for each in found.outcomes:
        assert each.annual_cost == pytest.approx(plan(LINE, each.scenario).annual_cost, rel=0.02)
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_the_frontier_is_exactly_the_settings_that_none_beats():
    cells = grid("0.4x 0.7x 0.9x 0.97x", "1.03x 1.1x 1.4x 2x")
    found = limit_sweep(LINE, Scenario(policy="stretch"), cells)
    unbeaten = {
        each
        for each in found.outcomes
        if not any(
            o.annual_cost < each.annual_cost and o.cycle_spread <= each.cycle_spread
            for o in found.outcomes
        )
    }
    assert set(found.frontier) == unbeaten
    assert 1 < len(unbeaten) < len(found.outcomes)


@settings(max_examples=20)
@given(
    st.floats(0.1, 0.99),
    st.sampled_from(["idle", "stretch", "flex-hours"]),
    st.floats(1.05, 20),
    st.sampled_from("xd"),
)
def test_a_grid_reaches_the_present_limit_and_has_only_stable_pairs(load, policy, high, unit):
    line = equal_line(load, 0.1, items=2)
    longest = CycleLimit(high * (line.natural_cycle if unit == "d" else 1), unit)
    scenario = Scenario(policy=policy, max_cycle=longest)
    cells = limit_grid(plan(line, scenario, quick=True))
    assert {limit.unit for limit in cells.min_cycles + cells.max_cycles} == {unit}
    assert cells.max_cycles[-1].value > 0.98 * longest.value
    for low in cells.min_cycles:
        for top in (top for top in cells.max_cycles if top.value >= low.value):
            Wheel.build(line, replace(scenario, min_cycle=low, max_cycle=top))


def test_adopting_a_cell_keeps_the_grid():
    cells = limit_grid(plan(LINE))
    adopted = Scenario(min_cycle=cells.min_cycles[-1], max_cycle=cells.max_cycles[-1])
    assert (len(cells.min_cycles), len(cells.max_cycles)) == (15, 15)
    assert limit_grid(plan(LINE, adopted)) == cells


def test_stock_rises_with_utilization_until_limits_in_days_stop_being_stable():
    found = utilization_sweep(LINE, limits("idle", "5d", "10d"))
    stocks = [each.average_stock for each in found]
    assert stocks == sorted(stocks)
    assert 0.92 < found[-1].utilization < 1 - 0.625 / 10


def test_each_point_of_the_service_frontier_meets_its_goal_with_more_stock_than_the_last():
    frontier = service_frontier(LINE, Scenario())
    goals = [each.scenario.fill_rate for each in frontier]
    assert [each.fill_rate for each in frontier] == pytest.approx(goals, abs=1e-4)
    stocks = [each.average_stock for each in frontier]
    assert stocks == sorted(set(stocks))
