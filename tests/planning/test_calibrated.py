"""Plans of calibrated lines, against a plain simulation of the demand that was generated."""

from dataclasses import replace

import numpy as np
import pytest

from engine.demand.settings import DemandSettings
from engine.line.scenario import Scenario
from engine.operate.limits import UnstableLine
from engine.planning.careful_move import moved_targets, record_warnings
from engine.planning.plan import plan
from engine.planning.rules_of_thumb import careful_rule
from engine.planning.track_record import TrackRecord
from engine.workspace.planning_line import planning_line
from tests.histories import WHEEL, case_with, daily, day, noise, with_items
from tests.lines import limits

UNCORRECTED = DemandSettings(learns_from_misses=False)


def simulated_fill_rate(planned, stock, mean, shape=4.0, paths=300, steps=10):
    """Days 10 to 38 of a fixed 10-day wheel of equal items, whose lots are cut alike to fit."""
    line, targets = planned.line, np.array(planned.targets)
    size, rate = (paths, 40, len(targets)), line.production_rates[0]
    sold = np.random.default_rng(1).gamma(shape, mean / shape, size).repeat(steps, axis=1) / steps
    net, short = np.tile(stock, (paths, 1)).astype(float), np.zeros(40 * steps)
    for step in range(40 * steps):
        if step % (10 * steps) == 0:
            lots = np.maximum(targets - net + 10 * line.mean_demands, 0)
            over = np.maximum(lots.sum(axis=1, keepdims=True) - 9 * rate, 0)
            lots -= over / len(targets)
            starts = (line.setup_days + lots / rate).cumsum(axis=1) - lots / rate
        times = (step % (10 * steps) + np.array([0, 1])[:, None, None]) / steps
        change = np.diff(np.clip((times - starts) * rate, 0, lots), axis=0)[0] - sold[:, step]
        short[step] = (sold[:, step] * (net + change / 2 < 0)).sum()
        net += change
    counted = slice(10 * steps, 38 * steps)
    return 1 - short[counted].sum() / sold[:, counted].sum()


def with_forecast(level, history=True, **fields):
    case = case_with(daily(noise(400)), forecast=daily(np.full((200, 4), level), day(400)))
    return with_items(case if history else replace(case, history=None), **fields)


def test_the_promise_is_what_the_true_demand_delivers():
    planned = plan(planning_line(case_with(daily(noise(700)))), WHEEL)
    truth = simulated_fill_rate(planned, planned.targets, 100)
    assert planned.fill_rate == pytest.approx(truth, abs=0.025)
    assert planned.fill_rate_range.low < truth < planned.fill_rate_range.high
    assert not planned.is_behind


@pytest.mark.parametrize("days", [356, 357, 366, 400, 430])
def test_demand_that_has_stepped_gets_its_fill_rate_at_any_length_of_history(days):
    demand = noise(days, seed=days) * np.where(np.arange(days) < 180, 1, 1.5)[:, None]
    planned = plan(planning_line(case_with(daily(demand), 0.5)), WHEEL)
    assert simulated_fill_rate(planned, planned.targets, 150) > 0.9


@pytest.mark.parametrize("history", [True, False])
@pytest.mark.parametrize(("level", "utilization"), [(140.0, 0.98), (200.0, 1.4)])
def test_overload_is_reported_as_it_is(level, utilization, history):
    planned = plan(planning_line(with_forecast(level, history)), WHEEL)
    assert planned.line.utilization == pytest.approx(utilization)
    assert [item.mean_demand for item in planned.items] == pytest.approx([level] * 4)
    assert planned.fill_rate < (0.9 if utilization < 1 else 0.2)
    assert "cannot keep up" in planned.warnings[0]
    assert f"needs {utilization:.0%}" in planned.warnings[0]


@pytest.mark.parametrize(("level", "stock"), [(140.0, 500), (200.0, 2500), (120.0, -200)])
def test_a_line_that_is_behind_reports_what_it_delivers_from_its_stock(level, stock):
    line = planning_line(with_forecast(level, history=False, on_hand=stock, vtmr=level / 4))
    planned = plan(line, WHEEL)
    assert planned.is_behind
    truth = simulated_fill_rate(planned, [stock] * 4, level)
    assert planned.fill_rate == pytest.approx(truth, abs=0.03)


def test_higher_targets_promise_no_more_on_a_line_that_cannot_reach_them():
    planned = plan(planning_line(with_forecast(200.0, on_hand=500)), WHEEL)
    higher = planned.with_targets({code: x + 5000 for code, x in planned.targets_by_item.items()})
    assert higher.fill_rate == pytest.approx(planned.fill_rate, abs=0.005)


def test_the_cost_curve_of_a_line_that_is_behind_is_lowest_at_the_plan():
    planned = plan(planning_line(with_forecast(120.0, on_hand=-200), UNCORRECTED), WHEEL)
    less, own, more = planned.cost_curve(planned.target_inventory + np.array([-1, 0, 1])).y
    assert planned.is_behind
    assert own == pytest.approx(planned.expected_cost.total)
    assert own < min(less, more)


@pytest.mark.parametrize("policy", ["idle", "stretch", "flex-hours"])
def test_every_policy_plans_an_overloaded_line_within_its_usual_limits(policy):
    planned = plan(planning_line(with_forecast(200.0)), Scenario(policy=policy))
    assert planned.fill_rate < 0.2
    assert planned.cycle.mean < 10


def test_settings_that_not_even_the_usual_demand_fits_are_still_refused():
    line = planning_line(case_with(daily(noise(100))))
    for scenario in (limits("idle", "2d", "2d"), replace(WHEEL, utilization=0.95)):
        with pytest.raises(UnstableLine):
            plan(line, scenario)


@pytest.mark.parametrize(
    ("fields", "scenario", "direction"),
    [
        ({"release_days": 5}, WHEEL, 1),
        ({}, replace(WHEEL, availability=0.85, repair_hours=12), 1),
        ({"min_lot": 3000}, WHEEL, -1),
        ({}, replace(WHEEL, lots_fixed="changeover"), -1),
    ],
)
def test_the_facts_of_the_floor_act_on_a_calibrated_line(fields, scenario, direction):
    case = case_with(daily(noise(200)), 0.6)
    plain = plan(planning_line(case, UNCORRECTED), WHEEL)
    changed = plan(planning_line(with_items(case, **fields), UNCORRECTED), scenario)
    assert direction * (changed.target_inventory / plain.target_inventory - 1) > 0.03


def surprising_history():
    """Ever larger orders, so that each plan meets more than it has seen."""
    demand = noise(400)
    for number, first in enumerate(range(70, 400, 28)):
        demand[first, number % 4] += 400 * 1.2**number
    return case_with(daily(demand), 0.5)


def test_past_misses_lower_the_promise_and_are_reported():
    case = surprising_history()
    corrected, raw = plan(planning_line(case), WHEEL), plan(planning_line(case, UNCORRECTED), WHEEL)
    assert corrected.track_record.achieved < corrected.track_record.promised - 0.02
    assert corrected.with_targets(raw.targets_by_item).fill_rate < raw.fill_rate - 0.02
    assert any("In a trial of the last 13 monthly plans" in text for text in corrected.warnings)


def test_past_misses_raise_the_targets_that_a_goal_needs():
    case, goal = surprising_history(), replace(WHEEL, fill_rate=0.95)
    corrected, raw = plan(planning_line(case), goal), plan(planning_line(case, UNCORRECTED), goal)
    assert corrected.fill_rate == pytest.approx(0.95, abs=0.002)
    assert corrected.target_inventory > 1.1 * raw.target_inventory


def test_targets_move_towards_the_careful_rule_only_where_it_was_cheaper():
    weights = [TrackRecord(13, 0.9, 0.9, ratio).careful_weight for ratio in (0.9, 1.04, 1.5)]
    assert weights == pytest.approx([0, 0.2, 0.5])
    planned = plan(planning_line(case_with(daily(noise(300))), UNCORRECTED), WHEEL)
    line, own = planned.line, np.array(planned.targets)
    wheel, careful = careful_rule(planned.wheel, line.outlook.sales)
    # Both fill up to the same level: the target, and a cycle of the mean that the lots assume.
    halfway = (own + 10 * line.mean_demands + careful + 10 * wheel.line.mean_demands) / 2
    moved = moved_targets(planned.wheel, own, 0.5)
    assert moved + 10 * line.mean_demands == pytest.approx(halfway)
    assert "moved 50% of the way" in next(record_warnings(line, TrackRecord(13, 0.9, 0.9, 1.5)))


def test_a_day_more_of_history_hardly_moves_the_plan():
    demand = noise(400, shape=25) * np.where(np.arange(400) < 180, 1, 1.5)[:, None]
    lengths = [*range(362, 368), 392, 393]
    plans = [plan(planning_line(case_with(daily(demand[:n]), 0.5)), WHEEL) for n in lengths]
    for today, tomorrow in zip(plans[::2], plans[1::2], strict=True):
        assert tomorrow.target_inventory == pytest.approx(today.target_inventory, rel=0.05)
        assert tomorrow.fill_rate == pytest.approx(today.fill_rate, abs=0.01)


def test_a_long_line_is_judged_on_a_sample_of_its_items():
    record = plan(planning_line(case_with(daily(noise(200, 50)))), WHEEL).track_record
    assert record.plans == 6
    assert record.achieved == pytest.approx(record.promised, abs=0.02)
