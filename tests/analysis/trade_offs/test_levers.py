from dataclasses import replace

import pytest

from engine.analysis.trade_offs.levers import one_more_shift, tornado
from engine.line.item import Item
from engine.line.line import Line
from engine.line.scenario import Change, Scenario
from engine.planning.plan import plan
from engine.reports.trade_off_words import shift_words, tornado_words
from tests.lines import equal_line, limits

LINE = equal_line(0.8, 0.3, items=3)


def steady(hours, setup_cost=0):
    items = (Item(code, 100, 0, 250, 4, 0.01, 0.09, setup_cost=setup_cost) for code in "AB")
    return Line(tuple(items), hours_per_day=hours)


def steady_cost(hours, gain):
    """At the natural cycle, with `gain` times the hours."""
    load = 0.4 / gain
    return 2 * 100 * (1 - load) * 0.009 / 2 * (8 / hours / gain) / (1 - 2 * load)


@pytest.mark.parametrize(
    ("hours", "added", "fits"), [(8, 8, True), (20, 4, True), (22, 8, False), (24, 8, False)]
)
def test_a_shift_is_worth_what_the_closed_form_says(hours, added, fits):
    shift = one_more_shift(plan(steady(hours)))
    assert (shift.added_hours, shift.fits) == (added, fits)
    assert shift.before.cost == pytest.approx(steady_cost(hours, 1), rel=0.002)
    assert shift.after.cost == pytest.approx(steady_cost(hours, 1 + added / hours), rel=0.002)
    assert ("already runs" in shift_words(shift)) != fits


def test_the_utilization_slider_does_not_undo_the_shift():
    shift = one_more_shift(plan(LINE, Scenario(utilization=0.9, vtmr=1)))
    assert shift.after.utilization == pytest.approx(0.45)


def test_a_shift_is_not_spent_on_changeovers_that_do_not_pay():
    shift = one_more_shift(plan(steady(16, setup_cost=500)))
    assert shift.after.min_cycle == pytest.approx(shift.before.min_cycle)


def test_limits_in_days_follow_the_natural_cycle_if_a_shift_would_leave_them_unstable():
    shift = one_more_shift(plan(LINE, limits("stretch", "2.5d", "4d")))
    assert shift.after.min_cycle / shift.after.max_cycle == pytest.approx(2.5 / 4)


def test_each_bar_is_what_the_same_change_gives_in_a_scenario():
    scenario = limits("idle", "1x", "1.5x")
    result = tornado(plan(LINE, scenario), step=0.1)
    levers = {lever.name: lever for lever in result.levers}
    expected = {
        "Setup time": replace(scenario, changes=(Change("setup_hours", 1.1, True),)),
        "Demand variance": replace(scenario, vtmr=1.1 * LINE.vtmr),
        "Production rate": replace(scenario, changes=(Change("production_rate", 1.1, True),)),
        "Shortest cycle": limits("idle", "1.1x", "1.5x"),
        "Longest cycle": limits("idle", "1x", "1.65x"),
    }
    for name, moved in expected.items():
        assert levers[name].up.outcome.cost == pytest.approx(
            plan(LINE, moved).expected_cost.total, rel=1e-3
        )
    assert levers["Fill rate"].up.outcome.fill_rate == pytest.approx(result.base.fill_rate + 0.01)
    assert result.ranked("cost")[0].name == "Production rate"
    assert "is the production rate: 10% lower adds $" in tornado_words(result, "cost")


def test_a_move_that_overloads_the_line_is_called_unstable():
    result = tornado(plan(LINE, Scenario(utilization=0.95)))
    assert "10% lower is not stable" in tornado_words(result, "stock_value")


def test_a_worse_line_keeps_its_limits_as_multiples_even_where_that_lowers_the_cost():
    line = steady(16, setup_cost=500)
    longer = tornado(plan(line)).levers[0].up.outcome
    assert longer.min_cycle == pytest.approx(1.1 * line.natural_cycle)
    assert longer.cost < plan(line).expected_cost.total


def test_a_fixed_wheel_moves_both_of_its_limits():
    levers = {lever.name: lever for lever in tornado(plan(LINE, limits("idle", "8d", "8d"))).levers}
    longer, shorter = levers["Shortest cycle"].up.outcome, levers["Longest cycle"].down.outcome
    assert (longer.min_cycle, longer.max_cycle) == pytest.approx((8.8, 8.8))
    assert (shorter.min_cycle, shorter.max_cycle) == pytest.approx((7.2, 7.2))
