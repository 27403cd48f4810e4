import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize

from engine.workspace.planning_line import planning_line
from engine.analysis.next_cycle.planning import next_cycle
from engine.analysis.next_cycle.rounding import LotRules, NoFit
from engine.demand.laws import Demand
from engine.errors import InputError
from engine.files.examples import example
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
    assert column(cycle, "start") == pytest.approx([0, 2.5, 5.2])
    assert column(cycle, "setup_start") == pytest.approx([6.8, 2, 4.7])
    assert column(cycle, "closing_stock") == pytest.approx([0, 250, 500])
    assert (cycle.shortfall, cycle.elapsed, cycle.idle_time) == pytest.approx((-0.2, 10, 2.7))
    assert [run.likely_to_run_out for run in cycle.items] == [False, True, False]
    assert cycle.warnings == (
        "Item B: it is likely to run out: stock lasts about 1.5 days, "
        "and its run starts on day 2.5.",
    )


@pytest.mark.parametrize("policy", POLICIES)
def test_without_lot_rules_the_cycle_is_the_one_that_the_plan_assumes(policy):
    planned = plan(reference_line("steady"), limits(*policy), quick=True)
    line, behind = planned.line, np.array([3.0, -20, 1, 0, 6, 2])
    stocks = np.array(planned.targets) - behind * line.mean_demands
    cycle = next_cycle(planned, dict(zip(line.codes, stocks, strict=True)))
    schedule = planned.wheel.schedule(behind[:, None])
    assert column(cycle, "start") == pytest.approx(schedule.starts[:, 0])
    assert column(cycle, "end") == pytest.approx((schedule.starts + schedule.durations)[:, 0])
    assert cycle.elapsed == pytest.approx(schedule.cycle.elapsed[0])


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
        days = rules.natural_cycle if rules.fixed_calendar else x[-1]
        short = law.excess(x[:-1].sum() - cycle.shortfall, days)
        levels = stocks / line.production_rates + x[:-1]
        return (losses.costs(levels[:, None], days)[0].sum() + penalty * short / days) / 1000

    def room(x):
        return x[-1] - rules.setup_time - x[:-1].sum()

    bounds = [(0, None)] * 6 + [(rules.min_cycle, rules.max_cycle)]
    fits = {"type": "ineq" if rules.may_stop else "eq", "fun": room}
    start = np.append(line.loads * rules.natural_cycle, rules.natural_cycle)
    best = optimize.minimize(cost, start, method="SLSQP", bounds=bounds, constraints=fits, tol=1e-9)
    ours = np.append(column(cycle, "lot_size") / line.production_rates, cycle.cycle_length)
    assert cost(ours) == pytest.approx(best.fun, rel=5e-4)


@pytest.mark.parametrize(
    ("rules", "on_hand", "lot"),
    [
        ({"lot_multiple": 100}, 249.9999999, 1000),
        ({"lot_multiple": 100}, 250.0000001, 1000),
        ({"lot_multiple": 100}, 240, 1000),
        ({"lot_multiple": 100}, 200, 1100),
        ({"min_lot": 1300}, 250, 1300),
        ({"min_lot": 1210, "lot_multiple": 100}, 250, 1300),
        ({"min_lot": 1200.0000001, "lot_multiple": 100}, 250, 1200),
        ({"min_lot": 1300}, 1200, 1300),
    ],
)
def test_a_lot_goes_to_the_nearest_allowed_one(rules, on_hand, lot):
    cycle = next_cycle(small_plan(B=rules), {"A": 0, "B": on_hand, "C": 500})
    assert column(cycle, "lot_size") == pytest.approx([1000, lot, 1000], abs=1e-3)


def test_a_small_need_is_put_off_if_stock_lasts_without_the_minimum_lot():
    planned = small_plan(B={"min_lot": 1300}).with_targets({"B": 400})
    run = next_cycle(planned, {"B": 1300}).items[1]
    assert (run.wanted_lot, run.lot_size, run.likely_to_run_out) == (pytest.approx(100), 0, False)
    assert run.warnings[0].startswith("it is not made: its smallest allowed lot (1,300)")


def test_other_items_make_room_for_a_minimum_lot():
    cycle = next_cycle(small_plan(("idle", "8d", "8d"), B={"min_lot": 1700}))
    lots = column(cycle, "lot_size")
    assert lots[1] == pytest.approx(1700)
    assert lots[[0, 2]] == pytest.approx([775, 775], abs=15)
    assert cycle.run_time == pytest.approx(6.5, rel=1e-5)


def test_a_minimum_lot_longer_than_the_cycle_gets_its_reason():
    run = next_cycle(small_plan(B={"min_lot": 5000})).items[1]
    assert run.lot_size == 0
    assert run.likely_to_run_out
    assert "needs a longest cycle of at least 11.50 days" in run.warnings[0]


def test_multiples_that_miss_the_limits_leave_the_lots_unrounded_and_say_so():
    coarse = {code: {"lot_multiple": 500} for code in "ABC"}
    cycle = next_cycle(small_plan(("stretch", "3.6d", "4.4d"), **coarse))
    assert not cycle.lot_rules_met
    assert column(cycle, "lot_size") == pytest.approx([375] * 3)
    assert "No minimum lots and lot multiples add up to a run time of 2.10 to 2.90" in str(
        cycle.warnings
    )


@settings(max_examples=60)
@given(
    st.lists(
        st.tuples(st.integers(8, 40), st.integers(0, 60), st.integers(0, 50)),
        min_size=3,
        max_size=3,
    ),
    st.integers(0, 100),
    st.integers(1, 12),
)
def test_rounding_agrees_with_trying_every_choice(rows, fewest, width):
    items = [
        Item(str(i), 2, 0, 10, 1, 1, 9, lot_multiple=multiple, min_lot=minimum)
        for i, (multiple, minimum, _) in enumerate(rows)
    ]
    wanted, most = np.array([row[2] for row in rows], float), fewest + width
    options = [[q for q in range(0, most + 1, m) if q == 0 or q >= low] for m, low, _ in rows]
    fitting = [lots for lots in itertools.product(*options) if fewest <= sum(lots) <= most]
    rules = LotRules(Line(tuple(items)), fewest / 10, most / 10)

    def distance(lots):
        gaps = np.array(lots) - wanted
        return np.where(gaps < 0, 9, 1) @ gaps**2

    if not fitting:
        with pytest.raises(NoFit):
            rules.allowed(wanted, np.ones(3, bool))
        return
    lots = tuple(rules.allowed(wanted, np.ones(3, bool)))
    assert lots in fitting
    # The tangents lie up to 2.1% below each square.
    assert distance(lots) <= 1.025 * min(map(distance, fitting))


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
    assert cycle.lot_rules_met
    assert lots / multiple == pytest.approx(np.rint(lots / multiple), rel=1e-12)
    assert ((lots == 0) | (lots >= 3 * planned.line.mean_demands * (1 - 1e-9))).all()
    assert lots[-1] == 0
    busy = planned.line.line_time(lots) + planned.line.setup_time
    assert cycle.min_cycle <= cycle.cycle_length <= cycle.max_cycle
    assert busy + cycle.idle_time == pytest.approx(cycle.cycle_length, rel=2e-6)
    assert cycle.idle_time == 0 or planned.wheel.policy.may_stop
    assert column(cycle, "setup_start")[1:] == pytest.approx(column(cycle, "end")[:-1])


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
    on_plan, short = (next_cycle(planned, {"B": stock}).items[1] for stock in (2250, 2240))
    assert (on_plan.likely_to_run_out, short.likely_to_run_out) == (False, True)
    assert "its next run starts on day 22.5" in short.warnings[0]


def test_cover_is_that_of_the_coming_demand_where_the_lots_assume_less():
    line = planning_line(example("plant"))
    lower = line.outlook.assuming(line, np.full(len(line.items), 0.8))
    cycle = next_cycle(plan(lower, limits(*FIXED), quick=True))
    assert column(cycle, "days_of_cover") == pytest.approx(
        line.column("on_hand") / line.mean_demands
    )


def test_given_stock_comes_before_the_files_and_missing_stock_is_flagged():
    cycle = next_cycle(small_plan(A={"on_hand": 7}, B={"on_hand": 8}), {"B": 900})
    assert column(cycle, "on_hand").tolist() == [7, 900, 500]
    assert cycle.warnings == ("Item C: no stock on hand was given, so it is taken to be on plan.",)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ({"on_hand": {"A": float("nan")}}, "Item A: on_hand is nan"),
        ({"turn": 2}, "only one turn"),
        ({"rule": "cheap"}, "not one of equal-days, lowest-cost"),
    ],
)
def test_bad_input_gets_its_reason(arguments, reason):
    with pytest.raises(InputError, match=reason):
        next_cycle(small_plan(), **arguments)


@pytest.mark.parametrize("window", [(0, 80), (140, 180)], ids=["too long", "too short"])
def test_a_long_line_is_rounded_nearly_as_well_as_the_solver_would(window, monkeypatch):
    random = np.random.default_rng(0)
    sizes = random.integers(1, 9, 120)
    items = [Item(str(i), 0.1, 0, 10, 1, 1, 9, lot_multiple=size) for i, size in enumerate(sizes)]
    rules, wanted = LotRules(Line(tuple(items)), *window), random.uniform(2, 16, 120)
    priced = rules.allowed(wanted, np.ones(120, bool))
    monkeypatch.setattr("engine.analysis.next_cycle.rounding._LONG_LINE", 120)
    solved = rules.allowed(wanted, np.ones(120, bool))
    gaps = np.array([priced, solved]) - wanted
    distances = (np.where(gaps < 0, 9, 1) * gaps**2).sum(axis=1)
    assert window[0] <= priced.sum() / 10 <= window[1]
    assert not (priced % sizes).any()
    assert distances[0] <= 1.05 * distances[1]
