"""Paths of coming demand, against the law that generated the history."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.demand.future import demand_paths, expected_demand
from engine.line.item import Item
from engine.line.scenario import Change, Scenario
from engine.workspace.planning_line import planning_line
from tests.histories import case_with, daily, day, in_periods, noise


def fortnight_sd(line, first=0):
    return demand_paths(line, first + 14, 2048)[:, :, first:].sum(axis=2).std(axis=1)


@pytest.fixture(scope="module")
def line():
    return planning_line(case_with(daily(noise(1000))))


def test_paths_have_the_expected_mean_and_a_little_more_than_the_true_spread(line):
    paths = demand_paths(line, 84, 512)
    assert (paths.dtype, paths.shape) == (np.float32, (4, 512, 84))
    assert paths.mean(axis=(1, 2)) == pytest.approx(expected_demand(line, 84).mean(axis=1), 0.005)
    assert 1 < fortnight_sd(line).mean() / (50 * np.sqrt(14)) < 1.25


def test_paths_widen_with_the_horizon(line):
    spreads = [fortnight_sd(line, first).mean() for first in (0, 336, 714)]
    assert spreads == sorted(spreads)


@pytest.mark.parametrize(("unit", "days"), [("W", 1092), ("M", 1093)])
def test_totals_by_period_give_about_the_spread_that_their_days_had(unit, days):
    line = planning_line(case_with(in_periods(daily(noise(days, 8)), unit)))
    assert fortnight_sd(line).mean() == pytest.approx(50 * np.sqrt(14), rel=0.25)


def test_items_that_have_moved_together_do_so_on_the_paths():
    demand = noise(700) * [1, 1, 1, 1]
    demand[:, :2] *= noise(700, 1, seed=5, shape=1) / 100
    sums = demand_paths(planning_line(case_with(daily(demand))), 14, 512).sum(axis=2)
    assert np.corrcoef(sums)[0, 1] > 0.5
    assert abs(np.corrcoef(sums)[2, 3]) < 0.25


def test_a_good_forecast_of_promotions_narrows_the_paths():
    weeks = 1 + 2 * (np.random.default_rng(1).random((70, 4)) < 0.2).repeat(7, axis=0)
    weeks[420:] = 1
    case = case_with(daily(noise(420) * weeks[:420]))
    told = replace(case, forecast=daily(100.0 * weeks[280:], day(280)))
    assert (fortnight_sd(planning_line(told)) < 0.5 * fortnight_sd(planning_line(case))).all()


@pytest.mark.parametrize("factor", [0.25, 4])
def test_the_vtmr_slider_scales_the_variance(line, factor):
    moved = Scenario(vtmr=line.vtmr * factor).apply(line)
    assert fortnight_sd(moved) == pytest.approx(fortnight_sd(line) * factor**0.5, rel=0.06)


@pytest.mark.parametrize("factor", [0.5, 1.3])
def test_the_utilization_slider_scales_the_mean_at_a_constant_vtmr(line, factor):
    moved = Scenario(utilization=line.utilization * factor).apply(line)
    assert expected_demand(moved, 60) == pytest.approx(expected_demand(line, 60) * factor)
    assert fortnight_sd(moved) == pytest.approx(fortnight_sd(line) * factor**0.5, rel=0.06)


def test_items_are_found_by_code_and_a_new_one_is_gamma(line):
    new = Item("new", 40, 10, 500, 1, 1, 19)
    more = Change("mean_demand", 2, relative=True, item="B")
    edited = Scenario(added=(new,), dropped=("A",), sequence=("D", "new"), changes=(more,))
    before, after = demand_paths(line, 50, 512), demand_paths(edited.apply(line), 50, 512)
    assert (after[0] == before[3]).all()
    assert (after[1].mean(), after[1].var()) == pytest.approx((40, 400), rel=0.04)
    assert after[2].mean() == pytest.approx(2 * before[1].mean(), rel=1e-3)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    days=st.sampled_from([1, 2, 5, 20, 70, 366, 400, 760]),
    unit=st.sampled_from(["D", "W", "M"]),
    selling=st.sampled_from([0, 0.01, 0.3, 1]),
    known=st.sampled_from([0.02, 0.9, 1]),
    forecast_from=st.sampled_from([None, 0, 0.8, 1.5]),
    seed=st.integers(0, 99),
)
def test_any_history_gives_finite_paths_that_are_never_negative(
    days, unit, selling, known, forecast_from, seed
):
    random = np.random.default_rng(seed)
    demand = noise(days, 3, seed, shape=0.5) * (random.random((days, 3)) < [selling, selling, 1])
    demand[random.random((days, 3)) > [known, 1, 1]] = np.nan
    history = daily(demand) if unit == "D" else in_periods(daily(demand), unit)
    forecast = None
    if forecast_from is not None:
        stated = noise(days + 30, 2, seed) * (random.random((days + 30, 2)) < selling)
        forecast = daily(stated, day(round(forecast_from * days)))
    line = planning_line(case_with(history, forecast=forecast))
    paths = demand_paths(line, 100, 16)
    assert np.isfinite(paths).all()
    assert paths.min() >= 0
    assert all(str(mark) for mark in line.outlook.marks)
