from dataclasses import replace

import numpy as np
import pytest

from engine.demand.doubts import demand_doubts
from engine.demand.left_out import LeftOut
from engine.demand.marks import find_marks
from engine.demand.picture import demand_picture
from engine.workspace.planning_line import planning_line
from tests.histories import case_with, daily, day, in_periods, noise


def odd_history():
    demand = noise(280)
    demand[100, 0] = 5000
    demand[140:175, 1] = 0
    demand[252:, 2] = 0
    return daily(demand)


def test_one_offs_gaps_and_stops_are_marked_with_their_dates():
    assert [(mark.kind, mark.stretch) for mark in find_marks(odd_history())] == [
        ("one-off", LeftOut("A", day(100), day(100))),
        ("stock-out", LeftOut("B", day(140), day(174))),
        ("stopped", LeftOut("C", day(252), day(279))),
    ]


def test_weekly_totals_are_marked_by_the_week():
    marks = find_marks(in_periods(odd_history(), "W"))
    assert [(mark.stretch.first, mark.days) for mark in marks[:2]] == [(day(98), 7), (day(140), 35)]


@pytest.mark.parametrize("selling", [0.03, 0.1, 0.3, 0.7])
def test_the_gaps_of_slow_movers_are_hardly_ever_marked(selling):
    demand = noise(730, 26) * (np.random.default_rng(0).random((730, 26)) < selling)
    assert len(find_marks(daily(demand))) <= 1


def test_what_comes_back_each_year_is_a_season_and_not_marked():
    demand = noise(900, 2)
    demand[[100, 465, 830], 0] = 5000
    demand[200:260, 1] = demand[565:625, 1] = 0
    assert find_marks(daily(demand)) == ()


def test_a_marked_stretch_counts_until_it_is_left_out_and_both_are_said():
    case = case_with(odd_history())
    kept = planning_line(case)
    cleaned = planning_line(replace(case, left_out=tuple(m.stretch for m in kept.outlook.marks)))
    assert kept.items[0].vtmr > 500
    assert kept.items[2].mean_demand < 30
    assert cleaned.column("vtmr") == pytest.approx(25, rel=0.25)
    assert cleaned.mean_demands == pytest.approx(100, rel=0.1)
    assert cleaned.outlook.marks == ()
    assert f"on {day(100)}, drives its target" in " ".join(demand_doubts(kept.outlook, "A"))
    assert list(demand_doubts(cleaned.outlook, "A")) == [
        f"its sales on {day(100)} are left out, as you chose."
    ]


def test_the_picture_of_a_family_adds_up_its_items_week_by_week():
    history = odd_history()
    picture = demand_picture(planning_line(case_with(history)), ["D", "A"], np.array([1, 0.5]))
    weekly = in_periods(history, "W").quantities / 7
    assert picture.sold == pytest.approx(weekly[:, 3] + weekly[:, 0] / 2)
    assert [mark.stretch.item for mark in picture.marks] == ["A"]
    assert len(picture.future_dates) == 52
    assert (picture.low < picture.expected).all()
    assert (picture.expected < picture.high).all()
