import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

from engine.operate.lots import equal_days_lots
from engine.operate.wheel import Wheel
from tests.lines import equal_line, limits


@given(st.integers(0, 10_000), st.integers(1, 30))
def test_lots_match_a_root_search_for_the_level(seed, items):
    random = np.random.default_rng(seed)
    deficits = random.standard_cauchy((items, 20)) * 5
    loads, run_times = random.dirichlet(np.full(items, 0.5)) * 0.9, random.exponential(3, 20)
    lots = equal_days_lots(deficits, loads, run_times)
    for column, run_time, found in zip(deficits.T, run_times, lots.T, strict=True):

        def spare(level, column=column, run_time=run_time):
            return loads @ np.maximum(column - level, 0) - run_time

        level = optimize.brentq(spare, column.min() - 1e3, column.max())
        assert found == pytest.approx(np.maximum(column - level, 0), abs=1e-5)


def test_no_run_time_makes_nothing():
    lots = equal_days_lots(np.array([[3.0], [-1.0]]), np.array([0.2, 0.5]), np.zeros(1))
    assert lots.ravel() == pytest.approx([0, 0])


@pytest.mark.parametrize(
    ("policy", "shortfall", "elapsed", "run_time"),
    [
        ("stretch", 0.1, 7.25, 6.625),
        ("stretch", -9, 5, 4.375),
        ("stretch", 9, 8, 7.375),
        ("flex-hours", 0.1, 6.25, 5.725),
        ("flex-hours", 9, 6.25, 7.375),
        ("idle", -2, 5, 2.5),
        ("idle", -9, 5, 0),
        ("idle", 9, 8, 7.375),
    ],
)
def test_policies_give_the_cycles_worked_by_hand(policy, shortfall, elapsed, run_time):
    wheel = Wheel.build(equal_line(0.9, 1), limits(policy, "5d", "8d"))
    cycle, lots, starts, durations = wheel.schedule(np.full((5, 1), shortfall / 0.9))
    assert (cycle.elapsed[0], cycle.run_time[0]) == pytest.approx((elapsed, run_time))
    assert wheel.line.loads @ lots == pytest.approx([run_time])
    pace = elapsed / (0.625 + run_time) if policy == "flex-hours" else 1
    assert starts[:, 0] == pytest.approx(np.arange(5) * (run_time / 5 + 0.125) * pace)
    assert durations[:, 0] == pytest.approx(run_time / 5 * pace)
