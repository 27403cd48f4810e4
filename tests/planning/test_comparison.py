from dataclasses import replace

import pytest

from engine.line.scenario import Scenario
from engine.planning.comparison import Comparison
from engine.planning.plan import plan
from tests.lines import reference_line

LINE = reference_line("steady")


def test_the_two_steps_lead_from_the_baseline_to_the_scenario():
    before, after = plan(LINE), plan(LINE, Scenario(vtmr=4 * LINE.vtmr))
    comparison = Comparison(before, after)
    assert comparison.with_old_targets.targets == before.targets
    assert comparison.conditions_effect > 0 > comparison.targets_effect
    assert comparison.conditions_effect + comparison.targets_effect == pytest.approx(
        comparison.cost_change * before.expected_cost.total
    )


def test_a_new_item_has_its_new_target_among_the_old_ones():
    new = replace(LINE.items[0], code="new", mean_demand=LINE.items[0].mean_demand / 20)
    before, after = plan(LINE), plan(LINE, Scenario(added=(new,), dropped=(LINE.codes[0],)))
    assert Comparison(before, after).with_old_targets.targets == (
        *before.targets[1:],
        after.targets[-1],
    )


def test_the_same_settings_make_no_difference():
    comparison = Comparison(plan(LINE), plan(LINE))
    assert not comparison.differs
    assert comparison.cost_change == comparison.conditions_effect == 0
    assert comparison.with_todays_targets is None
