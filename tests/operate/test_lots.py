from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize

from benchmarks import stepped_line
from engine.line.item import Item
from engine.line.line import Line
from engine.operate.lots import Filling, fill
from engine.operate.needs import Targets
from engine.operate.policy import POLICIES, Idle
from engine.operate.rest_of_cycle import RestOfCycle
from engine.operate.wheel import Wheel
from tests.lines import equal_line, limits
from tests.operate.cycles import cycle_from


@given(st.integers(0, 10_000), st.integers(1, 30))
def test_lots_that_fill_a_run_time_match_a_root_search(seed, items):
    random = np.random.default_rng(seed)
    deficits = random.standard_cauchy((items, 20)) * 5
    loads, run_times = random.dirichlet(np.full(items, 0.5)) * 0.9, random.exponential(3, 20)
    line = Line([Item(str(i), 1, 0, 1 / load, 0, 1, 9) for i, load in enumerate(loads.clip(1e-9))])
    cycle = RestOfCycle(Wheel.within(line, Idle, 1, 1), turn=0)
    for column, run_time in zip(deficits.T, run_times, strict=True):
        needs = cycle.needs(Targets.constant(np.zeros(items), np.ones(items)), -column)
        start = (run_time - line.loads @ column) / line.utilization
        fill(needs, Filling(run_time, False, False, 1e-10), start)

        def spare(level, column=column, run_time=run_time):
            return line.loads @ np.maximum(column - level, 0) - run_time

        level = optimize.brentq(spare, column.min() - 1e3, column.max())
        assert cycle.items.lot == pytest.approx(np.maximum(column - level, 0), abs=1e-5)


@pytest.mark.parametrize(
    ("policy", "shortfall", "elapsed", "run_time"),
    [
        ("stretch", 0.1, 7.25, 6.625),
        ("stretch", -9, 5, 4.375),
        ("stretch", 9, 8, 7.375),
        ("flex-hours", 0.1, 6.25, 5.725),
        ("flex-hours", 9, 6.25, 7.375),
        ("idle", 0.1, 7.25, 6.625),
        ("idle", -2, 5, 2.5),
        ("idle", 9, 8, 7.375),
    ],
)
def test_policies_give_the_cycles_worked_by_hand(policy, shortfall, elapsed, run_time):
    wheel = Wheel.build(equal_line(0.9, 1), limits(policy, "5d", "8d"))
    cycle = cycle_from(wheel, np.full(5, shortfall / 0.9))
    assert (cycle.elapsed[0], cycle.runs.lot.sum() / 480) == pytest.approx((elapsed, run_time))
    pace = elapsed / (0.625 + run_time) if policy == "flex-hours" else 1
    first_setup = 0.125 if policy == "idle" else 0
    starts = first_setup + np.arange(5) * (run_time / 5 + 0.125) * pace
    assert cycle.runs.start[:, 0] == pytest.approx(starts)
    assert cycle.runs.duration[:, 0] == pytest.approx(run_time / 5 * pace)


def test_an_idle_line_does_no_setup_for_nothing():
    wheel = Wheel.build(equal_line(0.9, 1), limits("idle", "5d", "8d"))
    cycle = cycle_from(wheel, [-5, 0, -9, 0, -5])
    assert cycle.runs.set_up[:, 0].tolist() == [0, 1, 0, 1, 0]
    assert cycle.runs.start[[1, 3], 0] == pytest.approx([0.125, 0.125 + 0.9 + 0.125])
    assert cycle.elapsed == pytest.approx([5])


def test_a_heap_of_one_item_does_not_stop_the_others():
    wheel = Wheel.build(equal_line(0.9, 1), limits("idle", "7d", "7d"))
    lots = cycle_from(wheel, [-1000, 0, 0, 0, 0]).runs.lot[:, 0]
    assert lots == pytest.approx([0, *[7 * 86.4] * 4])


@pytest.mark.parametrize(
    ("rules", "need", "lot"),
    [
        ({"lot_multiple": 100}, 100.0000001, 100),
        ({"lot_multiple": 100}, 101, 200),
        ({"lot_multiple": 100}, 0, 0),
        ({"min_lot": 130}, 1, 130),
        ({"min_lot": 130}, 131, 131),
        ({"min_lot": 121, "lot_multiple": 10}, 5, 130),
        ({"min_lot": 120.0000001, "lot_multiple": 10}, 5, 120),
    ],
)
def test_a_need_is_raised_to_the_minimum_and_then_to_a_multiple(rules, need, lot):
    line = Line([Item("A", 10, 0, 100, 1, 1, 9, **rules)])
    cycle = cycle_from(Wheel.build(line, limits("idle", "10d", "10d")), [need / 10 - 10])
    assert cycle.runs.lot[0, 0] == pytest.approx(lot)


def random_line(random, count):
    load = random.uniform(0.3, 0.99)
    items = [
        Item(
            str(i),
            100,
            0,
            100 / (load * share),
            random.uniform(0, 8),
            1,
            9,
            min_lot=random.choice([None, random.uniform(50, 900)]),
            lot_multiple=random.choice([None, random.uniform(10, 300)]),
        )
        for i, share in enumerate(random.dirichlet(np.full(count, 2)))
    ]
    return replace(Line(items), availability=random.uniform(load, 1))


@settings(max_examples=150)
@given(st.integers(0, 10**6), st.integers(1, 8))
def test_an_idle_cycle_is_the_one_that_the_rule_gives_step_by_step(seed, count):
    random = np.random.default_rng(seed)
    line = random_line(random, count)
    wheel = Wheel.within(line, Idle, *np.sort(random.uniform(2, 30, 2)))
    days_short, lots = random.normal(0, 6, count), np.zeros(count)
    length = stepped_line.plan_lots(stepped_line.facts_of(wheel), 100 * days_short, 0, 0.0, lots)
    cycle = cycle_from(wheel, days_short)
    assert cycle.elapsed[0] == pytest.approx(length, rel=1e-6)
    assert cycle.runs.lot[:, 0] == pytest.approx(lots, abs=1e-3)


@given(st.integers(0, 10**6), st.sampled_from(["idle", "stretch", "flex-hours"]), st.booleans())
def test_any_stocks_give_allowed_lots_in_order_within_the_limits(seed, policy, late):
    random = np.random.default_rng(seed)
    line = replace(random_line(random, 5), lots_fixed="changeover" if late else "cycle-start")
    kind, natural = POLICIES[policy], line.natural_cycle
    wheel = Wheel.within(line, kind, (natural + line.setup_time) / 2, 1.5 * natural)
    cycle = cycle_from(wheel, random.normal(0, natural, (5, 40)))
    lots, multiples = cycle.runs.lot, line.lot_multiples[:, None]
    assert np.all((lots == 0) | (lots >= line.smallest_lots[:, None] * (1 - 1e-9)))
    counts = (lots / np.where(multiples > 0, multiples, np.inf)).ravel()
    assert counts == pytest.approx(np.rint(counts))
    assert np.all(cycle.runs.start[1:] >= (cycle.runs.start + cycle.runs.duration)[:-1] - 1e-9)
    assert wheel.policy.min_cycle * (1 - 1e-9) <= cycle.length.min()
    assert cycle.length.max() <= wheel.policy.max_cycle * (1 + 1e-8)


@pytest.mark.parametrize("policy", ["idle", "stretch"])
def test_two_like_items_that_are_out_take_turns_where_only_one_batch_fits(policy):
    line = Line([Item(code, 20, 0, 100, 12, 1, 9, lot_multiple=375) for code in "AB"])
    wheel = Wheel.within(line, POLICIES[policy], 1.5, 7)
    assert cycle_from(wheel, [20, 20]).runs.lot[:, 0].tolist() == [375, 0]
