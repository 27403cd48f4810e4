from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from engine.errors import InputError
from engine.line.item import Item
from engine.line.line import Line
from engine.line.scenario import Scenario
from engine.operate.capacity import flat_out, stable_wheel
from engine.operate.limits import UnstableLine
from engine.operate.wheel import Wheel
from tests.lines import equal_line, limits, with_items


def refusal(line, scenario):
    """The reason, once it is shown that the remedy works."""
    with pytest.raises(UnstableLine) as refused:
        stable_wheel(line, scenario)
    stable_wheel(line, refused.value.fix)
    return str(refused.value)


def test_breakdowns_that_take_all_the_spare_time_are_named_with_both_remedies():
    reason = refusal(replace(equal_line(0.9, 1), availability=0.85), Scenario())
    assert "90.0% of the line's time, or 105.9% at 85% availability" in reason
    assert "Lower utilization to 84% or less, or raise availability to 91% or more" in reason


def test_the_natural_cycle_counts_the_repairs():
    line = replace(equal_line(0.72, 1), availability=0.8)
    assert (line.utilization, line.natural_cycle) == pytest.approx((0.72, 6.25))


def test_a_smallest_lot_that_no_cycle_can_hold_names_its_item():
    line = with_items(equal_line(0.5, 1), lambda i: {"min_lot": 4800} if i.code == "P3" else {})
    reason = refusal(line, limits("idle", "7d", "7d"))
    assert "the 10.12 days that the smallest lot of item P3 (4,800) takes" in reason


def test_batches_that_leave_the_cycle_part_empty_are_found_by_trial():
    # A batch takes 4 days with its setup, so a week holds one, and demand needs 4.2 days of it.
    line = Line([Item(code, 30, 1, 100, 6, 1, 9, lot_multiple=375) for code in "AB"])
    week = limits("idle", "7d", "7d")
    assert flat_out(Wheel.build(line, week)).run_share == pytest.approx(3.75 / 7)
    assert "leave 53.6% of the time to run, and demand needs 60.0%" in refusal(line, week)


def test_the_time_that_repairs_waste_is_that_of_a_poisson_number_of_exponential_ones():
    # A week is planned as 5.6 days of running and 1.4 of repairs. Less leaves it idle.
    line = Line([Item("A", 70, 1, 100, 0, 1, 9)], availability=0.8, repair_hours=24)
    counts, late = np.arange(1, 60), np.linspace(1.4, 60, 20_000)
    beyond = stats.poisson.pmf(counts, 1.4) @ stats.gamma.sf(late, counts[:, None])
    found = flat_out(Wheel.build(line, limits("idle", "7d", "7d")), precision=0.003)
    assert found.run_share == pytest.approx(7 / (7 + np.trapezoid(beyond, late)), abs=0.001)


def test_time_that_only_a_small_last_item_can_use_is_no_capacity():
    # A week holds one batch of A, which is 4 days. B could fill the other 3, and needs 0.07.
    items = [Item("A", 50, 1, 100, 0, 1, 9, lot_multiple=400), Item("B", 1, 1, 100, 0, 1, 9)]
    wheel = Wheel.build(Line(items, lots_fixed="changeover"), limits("idle", "7d", "7d"))
    assert flat_out(wheel).run_share == pytest.approx(4.07 / 7, abs=0.005)


def test_long_repairs_can_cost_a_tight_wheel_its_spare_time():
    line, tight = replace(equal_line(0.72, 1), availability=0.8), limits("idle", "7d", "7d")
    stable_wheel(line, tight)
    assert "With breakdowns" in refusal(replace(line, repair_hours=16), tight)


def test_items_that_seldom_run_count_only_the_setups_that_they_bring():
    # Thirty setups take 10 days, but each lot lasts ten weeks, so a week has three of them.
    line = Line([Item(str(i), 10, 1, 1000, 8, 1, 9, min_lot=700) for i in range(30)])
    assert line.natural_cycle > 14
    assert stable_wheel(line, limits("idle", "7d", "7d")).policy.setup_time == pytest.approx(1)


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"release_days": -1}, "release_days is -1"),
        ({"release_days": float("nan")}, "release_days is nan"),
        ({"lost_sale_cost": 5}, "both a backorder_cost and a lost_sale_cost"),
        ({"backorder_cost": None, "lost_sale_cost": 0}, "lost_sale_cost is 0"),
        ({"availability": 90}, "availability is 90"),
        ({"repair_hours": -2}, "repair_hours is -2"),
    ],
)
def test_a_bad_fact_of_an_item_is_named(fields, reason):
    with pytest.raises(InputError, match=f"Item A: .*{reason}"):
        replace(Item("A", 10, 5, 100, 1, 1, 9), **fields)


@pytest.mark.parametrize("fields", [{"availability": 0}, {"repair_hours": -1}, {"lots_fixed": "x"}])
def test_a_bad_fact_of_a_line_or_scenario_is_refused(fields):
    with pytest.raises(InputError):
        replace(equal_line(0.9, 1), **fields)
    with pytest.raises(InputError):
        Scenario(**fields)


def test_a_remedy_that_brings_another_limit_into_play_names_both():
    items = [Item("A", 5, 1, 200, 3, 1, 9), Item("B", 1, 1, 200, 6, 1, 9, interval=2)]
    assert "Even then" in refusal(Line(items), limits("stretch", "0.5x", "2x"))
