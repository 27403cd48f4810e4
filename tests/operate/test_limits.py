from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.errors import InputError
from engine.line.item import Item
from engine.line.line import Line
from engine.line.scenario import Change, CycleLimit, Scenario
from engine.operate.limits import UnstableLine
from engine.operate.wheel import Wheel
from tests.lines import equal_line, limits, reference_line


@pytest.mark.parametrize(
    ("scenario", "reason"),
    [
        (Scenario(utilization=1.0), "leaves none for setups"),
        (limits("stretch", "0.8x", "1x"), "can never catch up"),
        (limits("idle", "5d", "5d"), "can never catch up"),
        (limits("flex-hours", "0.5d", "1.2x"), "that the setups take"),
        (limits("stretch", "1x", "1.2x"), "piles up stock"),
        (limits("idle", "3x", "2x"), "cannot be above the longest"),
    ],
)
def test_an_unstable_line_gets_its_reason(scenario, reason):
    with pytest.raises(UnstableLine, match=reason):
        Wheel.build(equal_line(0.9, 1), scenario)


some_limit = st.none() | st.builds(CycleLimit, st.floats(0.01, 30), st.sampled_from("xd"))


@settings(max_examples=300)
@given(
    st.floats(0.01, 1.5),
    some_limit,
    some_limit,
    st.sampled_from(["idle", "stretch", "flex-hours"]),
    st.sampled_from([0, 1]),
)
def test_the_offered_setting_is_stable(load, low, high, policy, setups):
    changes = (Change("setup_hours", setups, relative=True),)
    scenario = Scenario(load, None, low, high, policy=policy, changes=changes)
    try:
        wheel = Wheel.build(equal_line(0.9, 1), scenario)
    except UnstableLine as error:
        wheel = Wheel.build(equal_line(0.9, 1), error.fix)
    chosen = wheel.policy
    assert chosen.setup_time < chosen.min_cycle <= chosen.max_cycle
    assert chosen.natural_cycle < chosen.max_cycle
    assert chosen.min_cycle < chosen.highest_min_cycle


def test_multiples_move_with_utilization_and_days_stay():
    wheel = Wheel.build(equal_line(0.9, 1), limits("idle", "0.8x", "20d", utilization=0.95))
    assert (wheel.policy.min_cycle, wheel.policy.max_cycle) == pytest.approx((10, 20))


def test_sliders_scale_the_line_as_stated():
    line = reference_line("lumpy")
    busier = Scenario(utilization=0.95).apply(line)
    assert busier.mean_demands == pytest.approx(line.mean_demands * 0.95 / line.utilization)
    assert busier.column("vtmr") == pytest.approx(line.column("vtmr"))
    wilder = Scenario(vtmr=3).apply(line)
    assert wilder.column("vtmr") == pytest.approx(line.column("vtmr") * 3 / line.vtmr)
    assert Scenario(vtmr=3).apply(equal_line(0.9, 0)).vtmr == pytest.approx(3)


def test_a_second_shift_halves_utilization_and_setup_days():
    line = Scenario(line_hours=16).apply(equal_line(0.9, 1))
    assert (line.utilization, line.setup_time) == pytest.approx((0.45, 0.3125))


@pytest.mark.parametrize("text", ["", "x", "10", "1.2y", "nanx", "-1d", "0x", "infd"])
def test_a_limit_that_cannot_be_read_is_refused(text):
    with pytest.raises(InputError, match="cycle limit"):
        CycleLimit.parse(text)


@pytest.mark.parametrize(
    "fields",
    [
        {"mean_demand": -1},
        {"vtmr": float("nan")},
        {"production_rate": 0},
        {"holding_cost": float("inf")},
        {"backorder_cost": None},
        {"fill_rate": 1.0},
        {"fill_rate": 95},
        {"interval": 3},
        {"interval": 2, "phase": 2},
    ],
)
def test_an_impossible_item_is_named(fields):
    with pytest.raises(InputError, match="Item A"):
        replace(Item("A", 10, 5, 100, 1, 1, 9), **fields)


def test_a_code_is_on_the_line_once():
    with pytest.raises(InputError, match="A is on the line 2 times"):
        Line((Item("A", 10, 5, 100, 1, 1, 9),) * 2)
