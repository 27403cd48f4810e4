from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

from engine.analysis.next_cycle.planning import next_cycle
from engine.demand.laws import Demand
from engine.errors import InputError
from engine.line.item import Item
from engine.line.line import Line
from engine.line.scenario import PaperSettings
from engine.paper.losses import Losses
from engine.planning.plan import plan
from tests.lines import equal_line, limits, reference_line

POLICIES = [("idle", "1x", "2x"), ("stretch", "0.85x", "1.25x"), ("flex-hours", "0.85x", "1.25x")]
FIXED = ("idle", "10d", "10d")


def small_plan(policy=FIXED, **changes):
    """Three steady items that use 100 units a day each, with half a day's setup. C̄ = 3.75."""
    items = [replace(Item(code, 100, 0, 500, 12, 1, 9), **changes.get(code, {})) for code in "ABC"]
    planned = plan(Line(tuple(items)), limits(*policy), quick=True)
    return planned.with_targets({"A": 0, "B": 250, "C": 500})


def column(cycle, name):
    return np.array([getattr(run, name) for run in cycle.items], float)


def test_a_cycle_worked_by_hand():
    cycle = next_cycle(small_plan(), {"A": 0, "B": 150, "C": 700})
    assert column(cycle, "lot_size") == pytest.approx([1000, 1100, 800])
    assert column(cycle, "start") == pytest.approx([0.5, 3, 5.7])
    assert column(cycle, "setup_start") == pytest.approx([0, 2.5, 5.2])
    assert column(cycle, "closing_stock") == pytest.approx([0, 250, 500])
    assert (cycle.shortfall, cycle.elapsed, cycle.idle_time) == pytest.approx((-0.2, 10, 2.7))
    assert [run.likely_to_run_out for run in cycle.items] == [True, True, False]
    assert cycle.items[1].warnings == (
        "it is likely to run out: stock lasts about 1.5 days, and its run starts on day 3.0.",
        "this lot will likely be gone before its next run, on day 13.0.",
    )


def test_a_line_that_never_stops_does_the_first_items_setup_last():
    cycle = next_cycle(small_plan(("stretch", "3d", "6d")), {"A": 0, "B": 150, "C": 500})
    assert cycle.elapsed == pytest.approx((0.2 + 1.5) / 0.4)
    assert column(cycle, "lot_size") == pytest.approx([425, 525, 425])
    assert column(cycle, "start") == pytest.approx([0, 1.35, 2.9])
    assert column(cycle, "setup_start") == pytest.approx([3.75, 0.85, 2.4])


def test_the_rest_of_a_cycle_worked_by_hand():
    stocks = {"A": 700, "B": 50, "C": 300}
    cycle = next_cycle(small_plan(), stocks, up_next="B", days_gone=3)
    assert column(cycle, "lot_size") == pytest.approx([0, 900, 900])
    assert [run.start for run in cycle.items] == [None, pytest.approx(3.5), pytest.approx(5.8)]
    assert (cycle.elapsed, cycle.idle_time) == pytest.approx((10, 2.4))


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("penalty", [0, 3000])
def test_the_lowest_cost_lots_match_a_general_solver(policy, penalty):
    scenario = limits(*policy, paper=PaperSettings(penalty))
    planned = plan(reference_line("steady"), scenario, quick=True)
    line, rules = planned.line, planned.wheel.policy
    stocks = line.mean_demands * [-2, 30, 4, 0, 9, 1]
    on_hand = dict(zip(line.codes, stocks, strict=True))
    cycle = next_cycle(planned, on_hand, "lowest-cost")
    losses, law = Losses.apart(line, line.loads > 0), Demand(line).pooled

    def cost(x):
        days = rules.natural_cycle if policy[0] == "flex-hours" else x[-1]
        short = law.excess(x[:-1].sum() - cycle.shortfall, days)
        levels = stocks / line.production_rates + x[:-1]
        return (losses.costs(levels[:, None], days)[0].sum() + penalty * short / days) / 1000

    def room(x):
        return x[-1] - rules.setup_time - x[:-1].sum()

    bounds = [(0, None)] * 6 + [(rules.min_cycle, rules.max_cycle)]
    fits = {"type": "ineq" if policy[0] == "idle" else "eq", "fun": room}
    start = np.append(line.loads * rules.natural_cycle, rules.natural_cycle)
    best = optimize.minimize(cost, start, method="SLSQP", bounds=bounds, constraints=fits, tol=1e-9)
    ours = np.append(column(cycle, "lot_size") / line.production_rates, cycle.cycle_length)
    assert cost(ours) == pytest.approx(best.fun, rel=5e-4)


@pytest.mark.parametrize(
    ("rules", "on_hand", "lot"),
    [
        ({"lot_multiple": 100}, 249.9999999, 1000),
        ({"lot_multiple": 100}, 250.0000001, 1000),
        ({"lot_multiple": 100}, 240, 1100),
        ({"lot_multiple": 100}, 200, 1100),
        ({"min_lot": 1300}, 250, 1300),
        ({"min_lot": 1210, "lot_multiple": 100}, 250, 1300),
        ({"min_lot": 1200.0000001, "lot_multiple": 100}, 250, 1200),
        ({"min_lot": 1300}, 1200, 1300),
    ],
)
def test_a_lot_is_raised_to_the_next_allowed_one(rules, on_hand, lot):
    cycle = next_cycle(small_plan(B=rules), {"A": 0, "B": on_hand, "C": 500})
    assert column(cycle, "lot_size") == pytest.approx([1000, lot, 1000], abs=1e-3)


def test_an_item_without_a_need_gets_no_lot_and_no_setup():
    cycle = next_cycle(small_plan(), {"A": 0, "B": 1300, "C": 500})
    run = cycle.items[1]
    assert (run.lot_size, run.start, run.setup_start) == (0, None, None)
    assert (cycle.setup_time, cycle.items[2].start) == pytest.approx((1, 3))


def test_other_items_make_room_for_a_minimum_lot():
    cycle = next_cycle(small_plan(("idle", "8d", "8d"), B={"min_lot": 1700}))
    assert column(cycle, "lot_size") == pytest.approx([775, 1700, 775])
    assert cycle.run_time == pytest.approx(6.5)


def test_breakdowns_lengthen_the_runs_and_a_hold_puts_off_the_shipping():
    planned = small_plan(B={"availability": 0.8, "repair_hours": 2, "release_days": 2})
    run = next_cycle(planned, {"A": 0, "B": 400, "C": 500}).items[1]
    assert (run.start, run.end) == pytest.approx((3, 3 + 850 / 400))
    assert run.likely_to_run_out
    assert "to ship from day 5.0" in run.warnings[0]


@given(
    st.sampled_from(POLICIES),
    st.sampled_from(["equal-days", "lowest-cost"]),
    st.lists(st.floats(-15, 40), min_size=6, max_size=6),
    st.sampled_from([1e-9, 0.001, 1, 250]),
)
def test_any_stocks_give_allowed_lots_in_order_within_the_limits(policy, rule, cover, multiple):
    line = reference_line("steady")
    items = [replace(i, lot_multiple=multiple, min_lot=3 * i.mean_demand) for i in line.items]
    planned = plan(Line((*items, Item("dead", 0, 0, 9, 1, 1, 9))), limits(*policy), quick=True)
    on_hand = dict(zip(line.codes, line.mean_demands * cover, strict=True))
    cycle = next_cycle(planned, on_hand, rule)
    lots = column(cycle, "lot_size")
    assert lots / multiple == pytest.approx(np.rint(lots / multiple), rel=1e-12)
    assert ((lots == 0) | (lots >= 3 * planned.line.mean_demands * (1 - 1e-9))).all()
    assert lots[-1] == 0
    runs = [run for run in cycle.items if run.start is not None]
    setups = planned.line.setup_days @ [run.start is not None for run in cycle.items]
    busy = (lots / planned.line.production_rates).sum() + setups
    assert cycle.min_cycle - 1e-9 <= cycle.cycle_length <= cycle.max_cycle + 1e-6
    assert busy + cycle.idle_time == pytest.approx(cycle.cycle_length, rel=2e-6)
    assert [run.setup_start for run in runs[1:]] == pytest.approx([run.end for run in runs[:-1]])


@pytest.mark.parametrize("distribution", ["gamma", "negative-binomial"])
def test_the_chance_of_running_out_matches_sampled_demand(distribution):
    planned = plan(equal_line(0.9, 5, 5, distribution), limits(*POLICIES[1]), quick=True)
    run = next_cycle(planned, {"P4": 600}).items[4]
    random, mean = np.random.default_rng(0), 0.18 * run.start
    draws = random.gamma(mean / 5, 5, 200_000)
    if distribution != "gamma":
        draws = random.negative_binomial(mean / 4, 1 / 5, 200_000)
    assert run.run_out_chance == pytest.approx((480 * draws > 600).mean(), abs=0.003)


@pytest.mark.parametrize("rule", ["equal-days", "lowest-cost"])
def test_each_turn_of_a_rota_makes_only_its_own_items(rule):
    planned = small_plan(B={"interval": 2, "phase": 0}, C={"interval": 2, "phase": 1})
    first, second = (next_cycle(planned, {"C": 0}, rule, turn) for turn in (1, 2))
    assert [run.start is None for run in first.items] == [False, False, True]
    assert [run.start is None for run in second.items] == [False, True, False]
    assert second.items[1].lot_size == 0
    assert second.items[2].lot_size == pytest.approx(2500 if rule == "equal-days" else 2000, 1e-3)
    assert second.setup_time == 1


def test_an_item_that_is_not_due_must_last_until_its_own_turn():
    planned = small_plan(B={"interval": 4, "phase": 2, "production_rate": 5000})
    assert next_cycle(planned).items[1].on_hand == 2250
    on_plan, short = (next_cycle(planned, {"B": stock}).items[1] for stock in (2300, 2290))
    assert (on_plan.likely_to_run_out, short.likely_to_run_out) == (False, True)
    assert "its next run starts on day 23.0" in short.warnings[0]


def test_given_stock_comes_before_the_files_and_missing_stock_is_flagged():
    cycle = next_cycle(small_plan(A={"on_hand": 7}, B={"on_hand": 8}), {"B": 900})
    assert column(cycle, "on_hand").tolist() == [7, 900, 500]
    assert cycle.items[2].warnings[0] == "no stock on hand was given, so it is taken to be on plan."


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ({"on_hand": {"A": float("nan")}}, "Item A: on_hand is nan"),
        ({"turn": 2}, "only one turn"),
        ({"up_next": "Z"}, "not on this line"),
        ({"days_gone": 2}, "which item is up next"),
        ({"up_next": "B", "days_gone": -1}, "cannot have gone"),
        ({"rule": "cheap"}, "not one of equal-days, lowest-cost"),
    ],
)
def test_bad_input_gets_its_reason(arguments, reason):
    with pytest.raises(InputError, match=reason):
        next_cycle(small_plan(), **arguments)
