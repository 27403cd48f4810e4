from dataclasses import replace

from engine.analysis.simulation.check import BEST, OURS, PAPER, TEXTBOOK, check
from engine.line.scenario import Scenario
from engine.planning.plan import plan
from tests.lines import reference_line


def test_our_targets_beat_the_other_rules_and_a_wrong_prediction_is_caught():
    line, shares = reference_line("steady"), []
    result = check(line, Scenario(cost_model="paper"), progress=shares.append)
    costs = {name: priced.cost.total for name, priced in result.results.items()}
    assert costs[BEST] <= costs[OURS] < min(costs[PAPER], costs[TEXTBOOK])
    assert result.cost_holds
    assert result.fill_rates["holds"].all()
    assert shares == sorted(shares)
    assert shares[-1] == 1

    wrong = replace(result, plan=plan(line, Scenario(vtmr=2 * line.vtmr, fill_rate=0.99)))
    assert not wrong.cost_holds
    assert not wrong.fill_rates["holds"].any()
