from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.files.examples import example
from engine.line.scenario import CycleLimit, PaperSettings, Scenario
from pages.shared.links import from_parameters, to_parameters

CASE = example("paper")
LIMITS = st.none() | st.builds(CycleLimit, st.floats(0.01, 1000), st.sampled_from("xd"))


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
        ("colour", "red"),
    ],
)
def test_a_bad_parameter_is_left_out_with_a_notice_and_the_rest_hold(key, text):
    scenario, notices = from_parameters(CASE, {key: text, "cost-model": "accrued"})
    assert scenario == replace(CASE.scenario, cost_model="accrued")
    assert [f"{key}={text}" in notice for notice in notices] == [True]
