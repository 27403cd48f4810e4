from dataclasses import replace
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.files.examples import example
from engine.line.events import Event
from engine.line.scenario import Change, CycleLimit, PaperSettings, Scenario
from pages.shared.links import carries_edits, from_parameters, to_parameters

CASE = example("paper")
LIMITS = st.none() | st.builds(CycleLimit, st.floats(0.01, 1000), st.sampled_from("xd"))
CHANGES = st.builds(
    Change,
    st.sampled_from(["setup_hours", "release_days", "min_lot", "lot_multiple", "lost_sale_cost"]),
    st.floats(0.1, 99),
    item=st.sampled_from([None, *CASE.line.codes]),
)


@given(
    st.builds(
        Scenario,
        utilization=st.none() | st.floats(0.01, 0.99),
        vtmr=st.none() | st.floats(0, 10),
        min_cycle=LIMITS,
        max_cycle=LIMITS,
        fill_rate=st.none() | st.floats(0.5, 0.999),
        policy=st.sampled_from(["idle", "stretch", "flex-hours"]),
        cost_model=st.sampled_from(["accrued", "paper"]),
        paper=st.builds(PaperSettings, st.floats(0, 99), st.floats(0, 99), st.booleans()),
        line_hours=st.none() | st.floats(1, 24),
        availability=st.none() | st.floats(0.5, 1),
        repair_hours=st.none() | st.floats(0, 99),
        lots_fixed=st.sampled_from([None, "cycle-start", "changeover"]),
        lost_sales=st.none() | st.booleans(),
        months=st.integers(1, 24),
        max_stock_value=st.none() | st.floats(1, 1e9),
        changes=st.lists(CHANGES, max_size=5).map(tuple),
        added=st.sampled_from([(), (replace(CASE.line.items[0], code="Né&w=?"),)]),
        dropped=st.sampled_from([(), CASE.line.codes[:1]]),
        sequence=st.sampled_from([(), CASE.line.codes[::-1]]),
        events=st.sampled_from([(), (Event("hours", date(2027, 8, 9), date(2027, 8, 22)),)]),
    )
)
def test_a_link_gives_back_the_settings_exactly(scenario):
    assert from_parameters(CASE, to_parameters(CASE, scenario)) == (scenario, [])


def test_a_link_has_only_what_differs_from_the_line_as_loaded():
    moved = replace(CASE.scenario, utilization=0.85, max_cycle=CycleLimit(10, "d"))
    assert to_parameters(CASE, moved) == {"utilization": "0.85", "max-cycle": "10d"}


@pytest.mark.parametrize(
    ("key", "text"),
    [
        ("utilization", "85"),
        ("utilization", "nan"),
        ("utilization", ""),
        ("utilization", "1e-300"),
        ("vtmr", "-1"),
        ("vtmr", "inf"),
        ("min-cycle", "soon"),
        ("max-cycle", "0d"),
        ("fill-rate", "1"),
        ("policy", "none"),
        ("pooled", "perhaps"),
        ("line-name", "Nowhere"),
        ("availability", "90"),
        ("lots-fixed", "never"),
        ("colour", "red"),
    ],
)
def test_a_bad_parameter_is_left_out_with_a_notice_and_the_rest_hold(key, text):
    scenario, notices = from_parameters(CASE, {key: text, "cost-model": "accrued"})
    assert scenario == replace(CASE.scenario, cost_model="accrued")
    assert [f"{key}={text}" in notice for notice in notices] == [True]


def edits_of(*changes):
    return to_parameters(CASE, replace(CASE.scenario, changes=changes))["edits"]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (edits_of(Change("vtmr", 2, True))[:-6], "cut short"),
        (edits_of(Change("vtmr", 2, True, item="Nobody")), "which the line does not have"),
        ("hello", "not a valid value"),
        ("éé", "not a valid value"),
        ("", "cut short"),
    ],
)
def test_edits_that_cannot_be_used_are_left_out_with_the_reason(text, reason):
    scenario, notices = from_parameters(CASE, {"vtmr": "2", "edits": text})
    assert scenario == replace(CASE.scenario, vtmr=2)
    assert [("item changes were left out" in n, reason in n) for n in notices] == [(True, True)]


def test_a_link_says_when_the_edits_are_too_many_for_it():
    changes = tuple(Change("setup_hours", 1 + 1 / count, True) for count in range(3, 500))
    many = replace(CASE.scenario, changes=changes)
    scenario, (notice,) = from_parameters(CASE, to_parameters(CASE, many))
    assert (scenario, carries_edits(many)) == (CASE.scenario, False)
    assert "too many for a link" in notice


def test_a_link_can_open_on_a_line_that_only_its_edits_make():
    change = Change("line", "New", item=CASE.line.codes[0])
    moved = replace(CASE.scenario, changes=(change,), line_name="New")
    assert from_parameters(CASE, to_parameters(CASE, moved)) == (moved, [])
