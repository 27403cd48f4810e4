import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.lines import generated_rota
from engine.line.item import Item
from engine.line.line import Line
from engine.operate.limits import UnstableLine
from engine.operate.wheel import Wheel
from tests.lines import limits
from tests.operate.cycles import cycle_from

LINE = Line(
    (
        Item("fast", 40, 10, 100, 6, 1, 9),
        Item("odd", 10, 10, 100, 12, 1, 9, interval=2),
        Item("even", 15, 10, 100, 12, 1, 9, interval=2),
    )
)


def test_on_plan_each_lot_covers_the_days_to_its_next_run():
    wheel = Wheel.build(LINE, limits("idle", "10d", "10d"))
    lots = [
        cycle_from(wheel, np.zeros(3), turn).runs.lot[:, 0] / LINE.mean_demands for turn in (0, 1)
    ]
    assert np.array(lots) == pytest.approx(np.array([[10, 0, 20], [10, 20, 0]]))


def test_an_item_that_is_not_due_does_not_swell_the_others_lots():
    wheel = Wheel.build(LINE, limits("idle", "10d", "14d"))
    assert cycle_from(wheel, [1, 30, 0]).runs.lot[:, 0] / LINE.mean_demands == pytest.approx(
        [11, 0, 20]
    )


def test_the_fullest_cycle_must_fit_and_the_offered_limit_does():
    with pytest.raises(UnstableLine, match="fullest cycle") as refused:
        Wheel.build(LINE, limits("idle", "2.3d", "2.3d"))
    assert Wheel.build(LINE, refused.value.fix).policy.max_cycle == pytest.approx(2.5, rel=0.02)


@given(st.integers(0, 1000))
def test_runs_never_overlap_and_every_cycle_keeps_its_limits(seed):
    wheel = Wheel.build(*generated_rota(seed))
    shape = len(wheel.line.items), 50
    deficits = np.random.default_rng(seed).normal(0, wheel.nominal_cycle, shape)
    for turn in range(wheel.turns):
        cycle, due = cycle_from(wheel, deficits, turn), wheel.waits[turn] == 0
        runs, line = cycle.runs, wheel.line
        assert not runs.lot[~due].any()
        assert np.all(runs.start[due][1:] >= (runs.start + runs.duration)[due][:-1] - 1e-9)
        work = (1 / line.production_rates) @ runs.lot + line.setup_days @ runs.set_up
        assert np.all(work <= cycle.length * (1 + 1e-9))
        assert wheel.policy.min_cycle <= cycle.length.min()
        assert cycle.length.max() <= wheel.policy.max_cycle * (1 + 1e-9)
