"""Stock for a coming peak, on a line that makes 5,143 units in each 10-day cycle."""

from dataclasses import replace

import numpy as np
import pytest

from engine.analysis.backtest.reviews import backtest
from engine.demand.settings import DemandSettings
from engine.line.calendar import LineCalendar, Span
from engine.planning.plan import plan
from engine.workspace.planning_line import planning_line
from tests.histories import WHEEL, case_with, daily, day, noise

ALONE = DemandSettings(learns_from_misses=False)
NEVER = replace(ALONE, peak_margin=None)


def with_peak(first, days=30, level=200.0, *spans):
    levels = np.full((365, 4), 100.0)
    levels[first : first + days] = level
    forecast = daily(levels, day(400))
    return case_with(daily(noise(400)), forecast=forecast, calendar=LineCalendar(spans))


def planned(case, settings=ALONE):
    return plan(planning_line(case, settings), WHEEL)


def units_ahead(case):
    return sum(planned(case).targets) - sum(planned(case, NEVER).targets)


def test_what_the_spare_time_before_a_peak_cannot_make_is_built_now():
    a_day = 0.9 * 400 / 0.7
    # The plan's term ends on day 38, which leaves 22 days before the peak.
    assert units_ahead(with_peak(60)) == pytest.approx(30 * (800 - a_day) - 22 * (a_day - 400))
    assert "10.6 days of line time built ahead" in " ".join(planned(with_peak(60)).warnings)


def test_a_distant_peak_is_named_and_nothing_is_built_for_it():
    case = with_peak(112, level=150)
    assert units_ahead(case) == 0
    assert "make in June 2023. These targets are for the next weeks" in planned(case).warnings[0]


def test_an_overload_that_never_ends_is_no_peak():
    assert units_ahead(with_peak(0, 365)) == 0


def test_the_calendar_decides_which_months_are_over_capacity():
    case = with_peak(112, 30, 150, Span(day(500), day(545), 24), Span(day(600), day(612), 0))
    case = replace(case, line=replace(case.line, hours_per_day=20))
    assert "make in September 2023. " in planned(case).warnings[0]


def test_building_ahead_pays_on_a_season_above_capacity():
    days = np.arange(1095)[:, None]
    season = 1 + 0.9 * np.exp(-(((days % 365 - 250) / 35) ** 2))
    case = case_with(daily(noise(1095) * season), 0.65)
    ahead, never = (backtest(case, WHEEL, 28, 730, settings=s).plan.total for s in (ALONE, NEVER))
    assert ahead.cost.total < 0.7 * never.cost.total
    assert ahead.achieved > never.achieved + 0.05
