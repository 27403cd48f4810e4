from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.analysis.backtest.replay import Rule, replay
from engine.analysis.calibration import planning_line
from engine.demand.history import History
from engine.line.item import Item
from engine.line.scenario import Change, Scenario
from engine.operate.limits import UnstableLine
from engine.planning.plan import plan
from engine.workspace.case import Case
from tests.histories import FIRST, WHEEL, case_with, daily, in_periods, noise, with_items
from tests.lines import limits


def planned(case, scenario=WHEEL):
    return plan(planning_line(case), scenario)


def safety(case, scenario=WHEEL):
    return sum(item.safety_stock for item in planned(case, scenario).items)


def says(result, words):
    return any(words in warning for warning in result.warnings)


def season(days, swing, peak):
    return 1 + swing * np.cos(2 * np.pi * (np.arange(days)[:, None] - peak) / 365.25)


def test_a_line_without_history_or_with_calibration_off_is_left_alone():
    case = case_with(daily(noise(100)))
    assert planning_line(replace(case, calibrate=False)) is case.line
    assert planning_line(replace(case, history=None)) is case.line


def test_the_same_history_gives_an_equal_line_and_the_same_plan():
    first, second = (case_with(daily(noise(400))) for _ in range(2))
    assert len({planning_line(first), planning_line(second)}) == 1
    assert planned(first).targets == planned(second).targets


@pytest.mark.parametrize("scenario", [WHEEL, Scenario(policy="flex-hours")])
def test_long_independent_demand_gets_about_the_plain_models_plan(scenario):
    case = case_with(daily(noise(1500)))
    ours, plain = planned(case, scenario), plan(case.line, scenario)
    assert ours.line.mean_demands == pytest.approx(100, rel=0.05)
    assert ours.fill_rate == pytest.approx(plain.fill_rate, abs=0.02)
    assert ours.expected_cost.total == pytest.approx(plain.expected_cost.total, rel=0.2)


def test_steady_demand_needs_no_safety_stock():
    case = case_with(daily(np.full((500, 4), 100.0)))
    assert planned(case).targets == pytest.approx(plan(case.line, WHEEL).targets, abs=1)


def test_busy_spells_need_more_stock_than_the_same_days_shuffled():
    spells = noise(700) * np.random.default_rng(1).choice([0.7, 1.3], (50, 1)).repeat(14, axis=0)
    shuffled = np.random.default_rng(2).permutation(spells)
    assert safety(case_with(daily(spells))) > 1.5 * safety(case_with(daily(shuffled)))


def test_items_that_move_together_need_more_stock_on_a_busy_line():
    one = noise(700, 1, shape=1)
    apart = np.hstack([np.roll(one, 170 * index) for index in range(4)])
    together = safety(case_with(daily(one.repeat(4, axis=1)), 0.8))
    assert together > 1.2 * safety(case_with(daily(apart), 0.8))


def test_a_level_shift_is_followed_and_not_taken_for_noise():
    shifted = case_with(daily(noise(330) * np.repeat([1.0, 0.5], [200, 130])[:, None]))
    result = planned(shifted)
    assert result.line.mean_demands.mean() == pytest.approx(50, rel=0.15)
    assert result.target_inventory < 0.75 * plan(shifted.line, WHEEL).target_inventory
    assert says(result, "below the history's average")


def test_a_short_history_holds_more_for_the_error_in_its_mean():
    year = noise(56, 8)
    assert safety(case_with(daily(year))) > safety(case_with(daily(np.tile(year, (6, 1)))))


@pytest.mark.parametrize("unit", ["D", "W", "M"])
@pytest.mark.parametrize(("peak", "mean"), [(40, 127), (222, 73)])
def test_the_coming_season_sets_the_mean_whatever_the_periods(unit, peak, mean):
    history = daily(noise(1096) * season(1096, 0.3, peak), np.datetime64("2022-01-01"))
    case = case_with(history if unit == "D" else in_periods(history, unit), 0.6)
    assert planning_line(case).mean_demands.mean() == pytest.approx(mean, rel=0.06)


def test_a_five_day_week_keeps_its_season_and_its_mean_a_line_day():
    history = daily(noise(1096) * season(1096, 0.3, 50))
    days = np.is_busday(history.starts)
    week = History(
        history.starts[days], history.days[days], history.items, history.quantities[days]
    )
    assert planning_line(case_with(week, 0.6)).mean_demands.mean() == pytest.approx(125, rel=0.06)


@pytest.mark.parametrize("unit", ["W", "M"])
def test_totals_by_period_still_allow_for_the_noise_inside_them(unit):
    history = daily(noise(1064, 8, shape=1), np.datetime64("2022-01-01"))
    by_period = planned(case_with(in_periods(history, unit))).expected_cost.total
    assert by_period == pytest.approx(planned(case_with(history)).expected_cost.total, rel=0.15)


def test_a_peak_over_capacity_gets_stock_for_it_and_a_warning():
    demand = 100 * season(1096 + 200, 0.4, 60).repeat(4, axis=1)
    result = planned(case_with(daily(demand[:1096]), 0.75))
    assert result.line.utilization < 0.9
    assert says(result, "does not suit this wheel")
    assert says(result, "over the line's capacity in January 2025")
    rule = Rule(0, result.wheel, np.array(result.targets))
    replayed = replay([rule], np.arange(201.0), demand[1096:])
    assert 1 - replayed.short.sum() / replayed.demand.sum() > result.fill_rate - 0.02


def test_a_line_that_cannot_keep_up_in_the_long_run_is_refused():
    with pytest.raises(UnstableLine, match="never catch up"):
        planned(case_with(daily(noise(700)), 0.95))
    with pytest.raises(UnstableLine, match="none for setups"):
        planned(case_with(daily(noise(700)), 1.2), Scenario())


def test_a_recent_rise_past_capacity_gets_targets_and_says_not_to_rely_on_them():
    case = case_with(daily(noise(330) * np.repeat([1.0, 1.6], [260, 70])[:, None]))
    for scenario in (WHEEL, Scenario()):
        assert says(planned(case, scenario), "Do not rely on the fill rate")
    assert says(planned(case), "line is behind")


def test_other_units_give_the_same_plan():
    history, scale = daily(noise(500) * season(500, 0.2, 0)), np.array([1e-3, 1, 1e3, 1e6])
    case, other = case_with(history), case_with(daily(history.quantities * scale))
    items = tuple(
        replace(
            item,
            production_rate=item.production_rate * by,
            holding_cost=1 / by,
            backorder_cost=19 / by,
        )
        for item, by in zip(other.line.items, scale, strict=True)
    )
    other = replace(other, line=replace(other.line, items=items))
    assert planned(other).targets / scale == pytest.approx(planned(case).targets, rel=2e-3)


@pytest.mark.parametrize("policy", ["idle", "stretch", "flex-hours"])
def test_sliders_raise_the_cost_of_a_calibrated_line(policy):
    line = planning_line(case_with(daily(noise(500) * season(500, 0.1, 0))))

    def costs(name, values):
        scenarios = (Scenario(policy=policy, **{name: value}) for value in values)
        return np.array([plan(line, scenario).expected_cost.total for scenario in scenarios])

    assert (np.diff(costs("vtmr", line.vtmr * np.array([0, 0.5, 0.9, 1, 1.1, 2, 8, 50]))) > 0).all()
    assert (np.diff(costs("utilization", [0.3, 0.6, 0.7, 0.8, 0.9, 0.99])) > 0).all()


def test_a_fill_rate_goal_is_promised():
    result = planned(case_with(daily(noise(300))), replace(WHEEL, fill_rate=0.99))
    assert [item.fill_rate for item in result.items] == pytest.approx([0.99] * 4, abs=1e-4)


def test_items_keep_their_own_paths_when_a_scenario_drops_adds_and_reorders_them():
    demand = np.hstack([noise(300, 1, shape=0.3), np.full((300, 1), 100.0), noise(300, 1)])
    new = Item("N", 100, 100, 500, 2, 1, 19)
    scenario = replace(WHEEL, dropped=("C",), added=(new,), sequence=("N", "B", "A"))
    stocks = {
        i.item: i.safety_stock for i in planned(case_with(daily(demand), 0.5), scenario).items
    }
    assert stocks["A"] > stocks["N"] > 100 > abs(stocks["B"])


def test_rotas_and_very_short_cycles_can_be_planned():
    case = case_with(daily(noise(300)), 0.5)
    rota = planned(case, replace(WHEEL, changes=(Change("interval", 2, item="A"),)))
    assert rota.items[0].lot_size == pytest.approx(2 * rota.items[1].lot_size, rel=0.1)
    short = planned(with_items(case, setup_hours=0.1), limits("idle", "0.1d", "0.2d"))
    assert 0 < short.target_inventory < planned(case).target_inventory / 4


def test_odd_items_each_get_their_warning():
    demand = noise(200, 6)
    demand[:, 1], demand[:190, 2], demand[:, 3], demand[80:, 4] = 0, np.nan, 0, 0
    demand[[20, 90, 170], 3] = 500
    items = planned(case_with(daily(demand))).items
    assert not items[0].warnings
    assert items[1].target == 0
    assert "only 10 days of history" in items[2].warnings[0]
    assert "sold only 3 times" in items[3].warnings[0]
    assert items[4].mean_demand < 10


def test_the_lines_of_a_plant_are_planned_apart():
    case = case_with(daily(noise(300)), 1.4)
    items = tuple(replace(i, line="east" if i.code in "AB" else "west") for i in case.line.items)
    plant = replace(case, line=replace(case.line, items=items))
    west = planned(plant, replace(WHEEL, line_name="west"))
    assert west.line.codes == ("C", "D")
    assert west.line.utilization == pytest.approx(0.7, abs=0.04)


@settings(max_examples=25)
@given(
    days=st.sampled_from([1, 2, 5, 20, 30, 100, 360, 400]),
    unit=st.sampled_from("DWM"),
    policy=st.sampled_from(["idle", "stretch", "flex-hours"]),
    kinds=st.lists(st.sampled_from(["zero", "new", "dead", "once", "gaps", "none"]), max_size=3),
    forecast_start=st.sampled_from([None, -500, -80, 0, 40]),
)
def test_any_history_gives_a_finite_plan(days, unit, policy, kinds, forecast_start):
    demand, day = noise(days, 4, seed=days), np.arange(days)
    for column, kind in zip(demand.T[1:], kinds, strict=False):
        blank = {"new": day < 0.9 * days, "dead": day > 0.1 * days, "once": day != days // 2}
        blank["gaps"] = day // 30 % 2 == 1
        column[blank.get(kind, day >= 0)] = np.nan if kind in ("new", "gaps", "none") else 0
    case = case_with(daily(demand) if unit == "D" else in_periods(daily(demand), unit), 0.3)
    if forecast_start is not None:
        told = daily(noise(200, 3) * [1, 1, 0], FIRST + days + forecast_start)
        case = replace(case, forecast=in_periods(told, "M"))
    result = planned(case, Scenario(policy=policy))
    assert np.isfinite([*result.targets, result.expected_cost.total]).all()
    assert 0 < result.fill_rate <= 1 + 1e-9
    assert not says(result, "nan")


class TestForecast:
    promoted = 100 * np.random.default_rng(3).choice([0.7, 1.3], (40, 4)).repeat(14, axis=0)

    def test_its_level_is_planned_on(self):
        told = in_periods(daily(np.full((200, 3), 80.0), FIRST + 300), "M")
        result = planned(case_with(daily(noise(300)), forecast=told))
        assert result.line.mean_demands[:3] == pytest.approx(80)
        assert "not in the forecast" in result.items[3].warnings[0]
        assert says(result, "errors are unknown")

    def test_one_that_has_been_right_needs_less_stock_than_one_that_has_not(self):
        history = daily(self.promoted[:420] * noise(420, shape=50) / 100)
        right = np.vstack([self.promoted[:420], np.full((140, 4), 100)])
        flat = safety(case_with(history, forecast=daily(np.full((560, 4), 100))))
        assert safety(case_with(history, forecast=daily(right))) < flat / 2

    def test_a_biased_one_keeps_its_level_with_more_stock_and_a_warning(self):
        fair, low = (
            planned(case_with(daily(noise(300)), forecast=daily(np.full((450, 4), level))))
            for level in (100.0, 80.0)
        )
        assert low.line.mean_demands == pytest.approx(80)
        assert sum(low.targets) > sum(fair.targets)
        assert "above its forecast" in low.items[0].warnings[0]

    def test_months_over_capacity_are_named(self):
        told = np.full((365, 4), 100.0)
        told[181:212] = 150
        line = case_with(daily(noise(300))).line
        case = Case("ahead", line, forecast=daily(told, np.datetime64("2025-01-01")))
        assert says(planned(case), "over the line's capacity in July 2025 (105%): ")

    def test_an_item_that_launches_later_counts_towards_those_months(self):
        told = np.full((365, 4), 100.0)
        told[:, 3] = np.repeat([0, 300], [334, 31])
        line = case_with(daily(noise(300))).line
        case = Case("ahead", line, forecast=daily(told, np.datetime64("2025-01-01")))
        assert says(planned(case), "capacity in December 2025 (105%)")

    def test_without_a_history_it_has_the_items_own_variance(self):
        line = with_items(case_with(daily(noise(9))), mean_demand=50, vtmr=25).line
        ours = planned(Case("ahead", line, forecast=daily(np.full((200, 4), 100.0))))
        model = plan(line, replace(WHEEL, utilization=0.7))
        assert ours.target_inventory == pytest.approx(model.target_inventory, rel=0.03)
        assert ours.expected_cost.total == pytest.approx(model.expected_cost.total, rel=0.03)

    def test_one_of_the_past_alone_is_not_used(self):
        case = case_with(daily(noise(300)))
        result = planned(replace(case, forecast=daily(np.full((100, 4), 50.0))))
        assert result.targets == planned(case).targets
        assert says(result, "is not used")
