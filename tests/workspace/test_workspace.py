from dataclasses import replace

import pytest

from engine.errors import InputError
from engine.line.scenario import Scenario
from engine.workspace.case import Case
from engine.workspace.workspace import LONGEST_NAME, MOST_SCENARIOS, NamedScenario, Workspace
from tests.lines import equal_line

PEAK = NamedScenario("Peak", Scenario(utilization=0.9))
WORK = Workspace(Case("line", equal_line(0.8, 1)), Scenario(vtmr=2), (PEAK,), "Peak")


def test_a_taken_name_is_numbered_and_nothing_is_overwritten():
    long = replace(PEAK, name="x" * LONGEST_NAME)
    work = WORK
    for named in (PEAK, PEAK, replace(PEAK, name="As loaded"), long, long):
        work = work.with_scenario(named)
    assert work.names[:4] == ("Peak", "Peak (2)", "Peak (3)", "As loaded (2)")
    assert len(set(work.names)) == 6


def test_the_pin_follows_a_new_name_and_goes_with_a_deleted_scenario():
    renamed = WORK.with_revised("Peak", replace(PEAK, name="Summer"))
    assert renamed.baseline == replace(PEAK, name="Summer")
    assert renamed.without("Summer").baseline == NamedScenario("As loaded", Scenario())


def test_pinning_the_sliders_saves_them_once():
    pinned = WORK.with_current_pinned()
    assert pinned.baseline.scenario == WORK.current
    assert pinned.with_current_pinned() == pinned


def test_the_baseline_is_for_the_line_shown_and_priced_by_the_same_model():
    work = replace(WORK, current=Scenario(line_name="B", cost_model="paper"))
    assert work.baseline.scenario == Scenario(utilization=0.9, line_name="B", cost_model="paper")
    assert work.as_loaded.scenario == Scenario(line_name="B")


@pytest.mark.parametrize(
    "names", [["A", "A"], [""], ["As loaded"], [str(n) for n in range(MOST_SCENARIOS + 1)]]
)
def test_names_that_cannot_be_told_apart_and_too_many_are_refused(names):
    with pytest.raises(InputError):
        replace(WORK, scenarios=tuple(replace(PEAK, name=name) for name in names))
