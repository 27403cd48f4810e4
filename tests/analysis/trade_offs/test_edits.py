from dataclasses import replace

import pytest

from engine.analysis.trade_offs.edits import edited
from engine.analysis.trade_offs.swing import weekly_swing
from engine.line.item import Item
from engine.line.line import Line
from engine.line.scenario import Change, CycleLimit, Scenario
from engine.operate.wheel import Wheel
from tests.lines import equal_line, limits

LINE = equal_line(0.8, 0.3, items=3)
SHORTER_SETUPS = Change("setup_hours", 0.7, relative=True)


def days(scenario, line=LINE):
    policy = Wheel.build(line, scenario).policy
    return pytest.approx((policy.min_cycle, policy.max_cycle), rel=1e-3)


def test_open_limits_stay_where_they_were_through_any_number_of_edits():
    scenario = edited(LINE, Scenario(), SHORTER_SETUPS)
    scenario = edited(LINE, edited(LINE, scenario, utilization=0.7), line_hours=12)
    assert (scenario.min_cycle.value, scenario.max_cycle.value) == days(Scenario())
    assert (scenario.min_cycle.unit, scenario.max_cycle.unit) == ("d", "d")


def test_an_edit_that_is_taken_back_leaves_no_trace():
    assert edited(LINE, edited(LINE, Scenario(), utilization=0.7), utilization=None) == Scenario()
    sliders = Scenario(utilization=0.85, vtmr=0.4)
    faster = edited(LINE, sliders, Change("production_rate", 1.1, relative=True))
    assert edited(LINE, faster, changes=()) == sliders


def test_an_edit_that_leaves_the_natural_cycle_alone_leaves_the_limits_open():
    assert edited(LINE, Scenario(), vtmr=1.0) == Scenario(vtmr=1.0)


@pytest.mark.parametrize("scenario", [limits("idle", "1x", "2x"), Scenario(policy="stretch")])
def test_multiples_and_the_limits_of_a_line_that_never_stops_follow_the_natural_cycle(scenario):
    assert edited(LINE, scenario, SHORTER_SETUPS) == replace(scenario, changes=(SHORTER_SETUPS,))


def test_one_line_of_a_plant_does_not_put_its_days_on_the_others():
    plant = replace(LINE, items=tuple(replace(i, line=i.code) for i in LINE.items))
    scenario = edited(plant, Scenario(line_name=plant.codes[0]), SHORTER_SETUPS)
    assert (scenario.min_cycle, scenario.max_cycle) == (None, None)


def test_held_limits_give_way_to_a_new_policy_and_chosen_ones_do_not():
    held = edited(LINE, Scenario(), utilization=0.7)
    assert edited(LINE, held, policy="stretch") == Scenario(utilization=0.7, policy="stretch")
    chosen = limits("idle", "3d", "9d")
    assert edited(LINE, chosen, policy="stretch").max_cycle == CycleLimit(9, "d")


def test_the_sliders_do_not_undo_an_item_change():
    before = Scenario(utilization=0.9, vtmr=1.0)
    changes = Change("production_rate", 1.25, True), Change("vtmr", 0.5, True, item=LINE.codes[0])
    old, new = before.apply(LINE), edited(LINE, before, *changes).apply(LINE)
    assert new.mean_demands == pytest.approx(old.mean_demands)
    assert new.column("vtmr") == pytest.approx(old.column("vtmr") * [0.5, 1, 1])


@pytest.mark.parametrize(("days_a_year", "open_days"), [(365, 7), (260.9, 5), (250, 5)])
def test_the_weekly_swing_is_the_coefficient_of_variation_of_a_weeks_demand(days_a_year, open_days):
    line = Line((Item("A", 100, 36, 250, 4, 0.01, 0.09),), days_a_year=days_a_year)
    assert weekly_swing(line) == pytest.approx((3600 * open_days) ** 0.5 / (100 * open_days))
