"""The level, season and forecast that calibration finds, against the demand that was generated."""

from dataclasses import replace

import numpy as np
import pytest

from engine.demand.future import expected_demand, line_dates
from engine.demand.history import History
from engine.errors import InputError
from engine.line.calendar import LineCalendar, weekday_of
from engine.workspace.planning_line import planning_line
from tests.histories import case_with, daily, day, in_periods, noise, with_items

LENGTHS = [*range(60, 350, 29), *range(350, 430, 3), *range(430, 801, 37), 729, 730, 731, 800]


def means(demand, **more):
    return planning_line(case_with(daily(demand), **more)).mean_demands


def season(days, first=0, swing=0.4):
    return 1 + swing * np.sin(2 * np.pi * np.arange(first, first + days) / 365.25)[:, None]


@pytest.mark.parametrize("share_before", [0.25, 0.5])
def test_a_step_is_never_read_as_a_season(share_before):
    for length in LENGTHS:
        level = np.where(np.arange(length) < share_before * length, 1, 1.5)[:, None]
        line = planning_line(case_with(daily(noise(length, seed=length, shape=100) * level)))
        assert line.mean_demands.mean() == pytest.approx(150, rel=0.06), length
        months = expected_demand(line, 360).mean(axis=0).reshape(12, 30).mean(axis=1)
        assert months == pytest.approx(150, rel=0.08), length


@pytest.mark.parametrize("growth", [-0.25, 0.4])
def test_a_trend_is_never_read_as_a_season(growth):
    for length in LENGTHS:
        level = 1 + growth * np.arange(length + 42)[:, None] / 365
        planned = means(noise(length, seed=length, shape=25) * level[:length]).mean()
        assert planned == pytest.approx(100 * level[length:].mean(), rel=0.08), length


@pytest.mark.parametrize("kind", ["step", "trend", "season"])
def test_a_day_more_of_history_never_flips_the_mean(kind):
    days = np.arange(802)[:, None]
    level = {"step": np.where(days < 30, 1, 1.5), "trend": 1 + days / 900, "season": season(802)}
    demand = noise(802, shape=400) * level[kind]
    for length in sorted({*LENGTHS, *range(354, 372)}):
        today, tomorrow = means(demand[:length]), means(demand[: length + 1])
        assert tomorrow == pytest.approx(today, rel=0.03), length


@pytest.mark.parametrize("length", [600, 700, 800, 1100])
def test_a_season_that_has_repeated_is_expected_again(length):
    line = planning_line(case_with(daily(noise(length, shape=25) * season(length))))
    months = expected_demand(line, 360).mean(axis=0).reshape(12, 30).mean(axis=1)
    assert months == pytest.approx(100 * season(360, length).reshape(12, 30).mean(axis=1), rel=0.12)


def test_a_peak_counts_once_it_has_repeated_and_promotions_do_not():
    demand = noise(1000, shape=25)
    for year in range(3):
        demand[year * 365 + 10 : year * 365 + 24, 0] *= 3
    for first in (50, 230, 480, 660, 900):
        demand[first : first + 14, 1] *= 3
    expected = expected_demand(planning_line(case_with(daily(demand))), 365)
    assert expected[0, 108:116].mean() == pytest.approx(300, rel=0.2)
    assert expected[1].max() < 1.5 * expected[1].mean()


@pytest.mark.parametrize("unit", ["W", "M"])
def test_weekly_and_monthly_totals_give_the_level_and_the_season(unit):
    days = 1092 if unit == "W" else 1096
    history = daily(noise(days) * season(days), np.datetime64("2020-01-01"))
    line = planning_line(case_with(in_periods(history, unit)))
    quarters = expected_demand(line, 360).mean(axis=0).reshape(4, 90).mean(axis=1)
    assert quarters == pytest.approx(100 * season(360, days).reshape(4, 90).mean(axis=1), rel=0.1)
    assert line.outlook.start == np.datetime64("2020-01-01") + np.timedelta64(days, "D")


def test_a_launch_is_planned_on_its_own_days_and_a_slow_mover_on_all():
    demand = noise(200)
    demand[:198, 0], demand[198:, 0] = 0, 30
    demand[:, 1] = 0
    demand[[60, 110, 150, 190], 1] = 50
    launched, slow = means(demand)[:2]
    assert launched == pytest.approx(30)
    assert slow == pytest.approx(1, rel=0.5)


def test_an_item_that_has_ended_is_planned_at_next_to_nothing():
    demand = noise(400)
    demand[340:, 0] = 0
    assert means(demand)[0] < 2


def test_a_stretch_that_is_missing_is_not_taken_for_no_demand():
    demand = noise(500)
    demand[430:490] = np.nan
    assert means(demand) == pytest.approx(100, rel=0.12)


def successors(case, **by_code):
    items = tuple(replace(item, successor=by_code.get(item.code, "")) for item in case.line.items)
    return replace(case, line=replace(case.line, items=items))


def test_a_successor_inherits_the_history_through_a_chain():
    whole = noise(800, 2) * season(800)
    split = np.zeros((800, 4))
    split[:300, 0], split[300:790, 1], split[790:, 2] = np.split(whole[:, 0], [300, 790])
    split[:, 3] = whole[:, 1]
    line = planning_line(successors(case_with(daily(split)), A="B", B="C"))
    assert line.mean_demands[:2].tolist() == [0, 0]
    assert line.mean_demands[2] == pytest.approx(means(whole)[0], rel=0.03)


def test_successors_in_a_circle_are_refused():
    with pytest.raises(InputError, match="circle: A → B → A"):
        planning_line(successors(case_with(daily(noise(90))), A="B", B="A"))


def forecast(level, first, days):
    return daily(np.full((days, 4), float(level)), day(first))


@pytest.mark.parametrize(("stated", "planned"), [(130, 100), (75, 100), (101, 101)])
def test_a_forecast_is_corrected_for_a_clear_bias_only(stated, planned):
    found = means(noise(365, shape=25), forecast=forecast(stated, 0, 500))
    assert found == pytest.approx(planned, rel=0.035)


def test_a_forecast_with_no_past_is_taken_as_it_is_and_carried_on():
    case = case_with(daily(noise(200)), forecast=forecast(180, 200, 30))
    assert expected_demand(planning_line(case), 100) == pytest.approx(180)


def test_a_forecast_alone_is_spread_evenly_over_each_months_working_days():
    starts = np.array(["2027-01-01", "2027-02-01"], "datetime64[D]")
    months = History(starts, [21, 20], ("A",), [[2100], [4000]])
    case = with_items(case_with(daily(noise(9, 1))), vtmr=20)
    week = LineCalendar(working_week=(0, 1, 2, 3, 4))
    line = planning_line(replace(case, history=None, forecast=months, calendar=week))
    dates = line_dates(line, 2)
    assert len(np.unique(dates)) == 41
    assert weekday_of(dates).max() == 4
    assert expected_demand(line, 41)[0].tolist() == [100] * 21 + [200] * 20


def test_calibration_is_the_same_in_any_unit():
    demand = noise(500) * season(500)
    assert means(demand * 1e-4) == pytest.approx(means(demand) * 1e-4, rel=1e-4)


def test_equal_cases_give_equal_lines_and_no_history_gives_the_line_itself():
    case = case_with(daily(noise(90)))
    assert len({planning_line(case), planning_line(case_with(daily(noise(90))))}) == 1
    assert planning_line(case) != planning_line(case_with(daily(noise(90, seed=1))))
    assert planning_line(replace(case, calibrate=False)) is case.line
