from dataclasses import replace

import pytest

from engine.analysis.plant import plan_plant
from engine.analysis.today import compare, compare_plant
from engine.line.scenario import Change, Scenario
from engine.planning.plan import plan
from engine.planning.rules_of_thumb import rule_targets
from tests.lines import limits, reference_line
from tests.reports.workspaces import changed

BARE = replace(reference_line("steady"), days_a_year=250)
ENTERED = [300.0, 20.0, 150.0, 0.0, 75.0, 40.0]
LINE = changed(BARE, current_safety_stock=ENTERED)
OWN = limits("idle", "6d", "9d")


def against_today(line, scenario, pinned=None):
    return compare(plan(line, OWN), plan(line, scenario), pinned)


def safety_stocks(planned):
    return [item.safety_stock for item in planned.items]


def test_today_is_the_users_own_cycle_and_safety_stocks():
    comparison = against_today(LINE, limits("idle", "12d", "20d"))
    policy = comparison.before.wheel.policy
    assert (policy.min_cycle, policy.max_cycle) == (6, 9)
    assert safety_stocks(comparison.before) == pytest.approx(ENTERED, abs=1e-6)
    assert list(comparison.todays_safety_stocks.values()) == ENTERED
    assert comparison.by_rule == ()


def test_the_textbook_rule_stands_in_only_where_no_stock_was_given():
    line = changed(BARE, current_target=[500.0, *[None] * 5])
    comparison = against_today(line, OWN)
    rule = rule_targets(comparison.after.wheel)
    assert comparison.before.targets == pytest.approx((500, *rule[1:]))
    assert comparison.by_rule == line.codes[1:]


def test_the_users_own_cycle_is_no_saving():
    comparison = against_today(LINE, OWN)
    assert not comparison.conditions_differ
    assert comparison.annual_conditions_effect == 0
    assert comparison.annual_saving == -comparison.annual_targets_effect > 0


def test_the_two_steps_lead_from_today_to_the_proposal_over_the_open_days():
    comparison = against_today(LINE, replace(OWN, vtmr=4 * LINE.vtmr))
    conditions, targets = comparison.annual_conditions_effect, comparison.annual_targets_effect
    a_day = comparison.after.expected_cost.total - comparison.before.expected_cost.total
    assert conditions > 0 > targets
    assert conditions + targets == pytest.approx(250 * a_day) == -comparison.annual_saving


@pytest.mark.parametrize("line", [LINE, BARE])
def test_a_new_order_of_items_keeps_their_safety_stocks_and_costs_next_to_nothing(line):
    comparison = against_today(line, replace(OWN, sequence=line.codes[::-1]))
    kept = safety_stocks(comparison.with_old_targets)[::-1]
    assert kept == pytest.approx(safety_stocks(comparison.before), abs=1e-6)
    assert abs(comparison.annual_conditions_effect) < 0.1 * comparison.before.annual_cost


def test_a_new_item_has_its_proposed_target_among_the_old_stocks():
    first = BARE.items[0]
    new = replace(first, code="new", mean_demand=first.mean_demand / 20)
    comparison = against_today(LINE, replace(OWN, added=(new,), dropped=(first.code,)))
    assert comparison.with_old_targets.targets[-1] == comparison.after.targets[-1]
    assert safety_stocks(comparison.with_old_targets)[:-1] == pytest.approx(ENTERED[1:], abs=1e-6)


def test_a_pinned_scenario_takes_todays_place_with_its_own_targets():
    same = against_today(LINE, OWN, "Agreed")
    assert not same.differs
    assert same.annual_saving == same.stock_change == 0
    other = against_today(LINE, replace(OWN, utilization=0.6), "Agreed")
    assert safety_stocks(other.with_old_targets) == pytest.approx(safety_stocks(plan(LINE, OWN)))


def test_an_item_that_moves_to_another_line_takes_its_safety_stock_along():
    plant, code = changed(BARE, line="AAABBB"), BARE.codes[0]
    moved = Scenario(changes=(Change("line", "B", item=code),))
    comparison = compare_plant(plan_plant(plant, Scenario()), plan_plant(plant, moved))
    there = comparison.with_old_targets.by_line["B"].items[0]
    assert there.item == code
    assert there.safety_stock == pytest.approx(comparison.todays_safety_stocks[code])
    lines = [comparison.of_line(name).annual_saving for name in "AB"]
    assert sum(lines) == pytest.approx(comparison.annual_saving)


def test_a_plants_fill_rate_does_not_depend_on_the_unit_that_an_item_is_counted_in():
    plant = changed(BARE, line="AAABBB", unit=["t", *["kg"] * 5], fill_rate=[0.8, *[0.99] * 5])
    first = plant.items[0]
    in_kilos = replace(
        first,
        unit="kilos",
        mean_demand=1000 * first.mean_demand,
        vtmr=1000 * first.vtmr,
        production_rate=1000 * first.production_rate,
        holding_cost=first.holding_cost / 1000,
        backorder_cost=first.backorder_cost / 1000,
    )
    restated = replace(plant, items=(in_kilos, *plant.items[1:]))
    one, other = (plan_plant(line, Scenario()).fill_rate for line in (plant, restated))
    assert one == pytest.approx(other, abs=1e-4)
