from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from benchmarks.lines import generated_case
from engine.line.item import Item
from engine.line.line import Line
from engine.line.scenario import Scenario
from engine.planning.plan import plan
from tests.lines import PAPER_POLICY_CASES, equal_line, limits, reference_line, with_items

seeds = st.integers(0, 10_000)


@pytest.mark.parametrize("case", PAPER_POLICY_CASES, ids=lambda c: "-".join(c.values()))
def test_the_reference_cases_match_within_their_sampling_error(case):
    scenario = limits(case["policy"], case["min_cycle"], case["max_cycle"])
    found = plan(reference_line(case["line"]), scenario)
    assert found.expected_cost.total == pytest.approx(float(case["cost"]), rel=0.02)
    assert found.target_inventory == pytest.approx(float(case["target_inventory"]), rel=0.02)


def test_steady_demand_gives_the_sawtooth_with_planned_backorders():
    line = with_items(reference_line("steady"), lambda _: {"vtmr": 0, "setup_cost": 50})
    found = plan(line, limits("idle", "20d", "20d"))
    h, b = line.holding_costs, line.shortage_costs
    peak = line.mean_demands * 20 * (1 - line.loads)
    assert found.expected_cost.total == pytest.approx((peak / 2 * h * b / (h + b)).sum() + 15, 1e-4)
    assert [i.safety_stock for i in found.items] == pytest.approx(-peak * h / (h + b), rel=2e-3)
    assert [i.fill_rate for i in found.items] == pytest.approx(b / (h + b), abs=1e-3)
    assert [i.cycle_stock for i in found.items] == pytest.approx(peak / 2)
    assert [i.lot_size for i in found.items] == pytest.approx(line.mean_demands * 20)
    assert found.cycle.idle_share == pytest.approx(1 - line.utilization - line.setup_time / 20)


@pytest.mark.parametrize("vtmr", [5, 100, 900])
def test_instant_production_gives_periodic_review_in_closed_form(vtmr):
    item = Item("A", 100, vtmr, 1e8, 0, 1, 19)
    found = plan(Line((item,)), limits("idle", "7d", "7d"))
    # Each cycle starts by raising stock to the target plus a cycle's mean demand.
    level = found.targets[0] + 700

    def owed(days):
        shape = 100 * days / vtmr
        above = stats.gamma.sf(level, [shape + 1, shape], scale=vtmr)
        return 100 * days * above[0] - level * above[1]

    in_stock = integrate.quad(lambda t: stats.gamma.cdf(level, 100 * t / vtmr, scale=vtmr), 0, 7)
    backorders = integrate.quad(owed, 0, 7)[0] / 7
    assert in_stock[0] / 7 == pytest.approx(0.95, abs=0.002)
    assert found.expected_cost.total == pytest.approx(level - 350 + 20 * backorders, rel=0.01)
    assert found.fill_rate == pytest.approx(1 - owed(7) / 700, abs=0.003)


@given(seeds, st.floats(-3, 3))
def test_the_plan_is_the_same_in_any_units(seed, power):
    line, scenario = generated_case(seed)
    factors = {code: 10**power * (1 + i) for i, code in enumerate(line.codes)}

    def converted(item):
        # Other units of quantity, and half-days in place of days.
        factor = factors[item.code]
        return {
            "mean_demand": item.mean_demand * factor / 2,
            "vtmr": item.vtmr * factor,
            "production_rate": item.production_rate * factor / 2,
            "holding_cost": item.holding_cost / factor / 2,
            "backorder_cost": item.backorder_cost / factor / 2,
        }

    one = plan(line, scenario)
    other = plan(replace(with_items(line, converted), hours_per_day=12), scenario)
    assert 2 * other.expected_cost.total == pytest.approx(one.expected_cost.total, rel=1e-4)
    for ours, theirs in zip(one.items, other.items, strict=True):
        scale = abs(ours.target) + ours.lot_size
        assert theirs.target / factors[ours.item] == pytest.approx(ours.target, abs=1e-3 * scale)


@given(seeds)
def test_targets_add_up_to_the_lowest_point_of_the_cost_curve(seed):
    found = plan(*generated_case(seed))
    total = sum(t / i.production_rate for t, i in zip(found.targets, found.line.items, strict=True))
    assert found.target_inventory == pytest.approx(total)
    costs = found.cost_curve(total + found.shortfall.sd * np.array([-1, -0.02, 0, 0.02, 1])).y
    assert costs.argmin() == 2
    assert costs[2] == pytest.approx(found.expected_cost.total)


@given(seeds, st.floats(1.02, 3))
def test_more_variance_never_lowers_cost(seed, factor):
    line, scenario = generated_case(seed)
    wilder = plan(line, replace(scenario, vtmr=line.vtmr * factor))
    assert wilder.expected_cost.total > plan(line, scenario).expected_cost.total


@given(seeds, st.floats(0.5, 0.99), st.floats(1e-4, 0.009))
def test_a_higher_service_level_never_lowers_a_target(seed, goal, more):
    line, scenario = generated_case(seed)
    low, high = (plan(line, replace(scenario, fill_rate=f)) for f in (goal, goal + more))
    assert np.all(np.array(high.targets) >= low.targets)
    assert [item.fill_rate for item in low.items] == pytest.approx([goal] * len(line.items))


@settings(max_examples=60)
@given(
    st.sampled_from([0.3, 0.6, 0.9, 0.99]),
    st.sampled_from([0, 1e-12, 1e-4, 0.01, 1, 10, 1e4]),
    st.sampled_from(["idle", "stretch", "flex-hours"]),
    st.sampled_from([("0.71x", "1.001x"), ("0.999x", "1.001x"), ("0.999x", "50x")]),
    st.sampled_from(["gamma", "negative-binomial"]),
)
def test_no_slider_position_gives_a_nan(load, vtmr, policy, ends, distribution):
    line = replace(reference_line("lumpy"), distribution=distribution)
    found = plan(line, limits(policy, *ends, utilization=load, vtmr=vtmr))
    grid = found.shortfall.quantile(np.linspace(0.01, 0.99, 5))
    figures = [*found.targets, found.expected_cost.total, found.cycle.sd, found.shortfall.sd]
    assert np.isfinite([*figures, *found.cost_by_shortfall(grid).y]).all()
    assert all(0 <= item.fill_rate <= 1 for item in found.items)


def test_cost_by_shortfall_averages_to_the_expected_cost():
    found = plan(reference_line("lumpy"), limits("stretch", "0.5x", "2x"))
    values, weights = found.shortfall.nodes()
    time = weights * found.wheel.policy.cycle(values).elapsed
    average = time @ found.cost_by_shortfall(values).y / time.sum()
    assert average == pytest.approx(found.expected_cost.total, rel=0.03)


def test_cycle_figures_follow_from_the_shortfall():
    line = replace(equal_line(0.9, 0.5), overtime_cost=100)
    found = plan(line, limits("flex-hours", "5d", "8d"))
    below, under_max = found.shortfall.cdf(np.array([5 - 6.25, 8 - 6.25]))
    values, weights = found.shortfall.nodes()
    assert found.cycle.mean == pytest.approx(6.25, rel=1e-3)
    assert found.cycle.share_at_min == pytest.approx(below, abs=1e-3)
    assert found.cycle.share_at_max == pytest.approx(1 - under_max, abs=1e-3)
    hours = weights @ values.clip(0, 1.75) * 8 / 6.25
    assert found.expected_cost.overtime == pytest.approx(100 * hours, rel=2e-3)


def test_an_item_without_demand_gets_no_stock_and_a_warning():
    line = reference_line("steady")
    dead = Item("dead", 0, 0, 100, 0, 1, 9)
    found = plan(replace(line, items=(dead, *line.items)))
    assert (found.items[0].target, found.items[0].fill_rate) == (0, 1)
    assert found.warnings[0].startswith("Item dead: it has no demand")


@pytest.mark.parametrize(
    ("scenario", "doubt"),
    [
        (Scenario(fill_rate=0.99999), "service level is so high"),
        (Scenario(utilization=0.3, vtmr=30), "rare and large"),
    ],
)
def test_a_rough_target_says_so_beside_its_item(scenario, doubt):
    line = reference_line("lumpy")
    assert doubt in plan(line, scenario).items[0].warnings[-1]
    assert plan(line, Scenario(fill_rate=0.999)).warnings == ()


def test_todays_safety_stock_becomes_the_target_that_gives_it():
    line = with_items(reference_line("steady"), lambda _: {"current_safety_stock": 500})
    after = plan(line, Scenario(vtmr=0.1))
    today = after.with_targets(after.todays_targets)
    assert [item.safety_stock for item in today.items] == pytest.approx([500] * 6)


def test_plans_are_repeatable_values():
    one, other = plan(reference_line("lumpy")), plan(reference_line("lumpy"))
    assert one == other
    assert hash(one) == hash(other)
