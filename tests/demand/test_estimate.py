from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.demand.estimate import with_history
from engine.demand.history import History
from tests.lines import reference_line

LINE = reference_line("steady")


def history(quantities, days=1, codes=LINE.codes):
    days = np.broadcast_to(days, len(quantities))
    return History(np.datetime64("2024-01-01") + days.cumsum(), days, codes, quantities)


@given(st.integers(0, 1000))
def test_the_lines_vtmr_is_that_of_the_summed_series(seed):
    random = np.random.default_rng(seed)
    sales = random.gamma(2, 50, (40, 6)) * random.gamma(5, 0.2, (40, 1))
    line, summed = with_history(LINE, history(sales)), sales @ (1 / LINE.production_rates)
    assert line.mean_demands == pytest.approx(sales.mean(axis=0))
    assert line.column("demand_sd") == pytest.approx(sales.std(axis=0, ddof=1))
    assert line.vtmr == pytest.approx(summed.var(ddof=1) / summed.mean())


def test_periods_of_any_length_give_a_days_mean_and_vtmr():
    random = np.random.default_rng(0)
    days = random.integers(3, 32, 20_000)
    line = with_history(LINE, history(random.gamma(4 * days[:, None], 25, (20_000, 6)), days))
    assert line.mean_demands == pytest.approx(100, rel=0.005)
    assert line.column("vtmr") == pytest.approx(25, rel=0.04)
    assert line.co_movement == pytest.approx(1, abs=0.04)


def test_an_item_that_the_history_lacks_stays_as_it_is_and_adds_its_own_variance():
    line = replace(LINE, items=LINE.items[:3])
    sales = np.array([[10.0, 20], [30, 60], [20, 40]])
    found = with_history(line, history(sales, codes=line.codes[:2]))
    third, summed = line.items[2], sales @ (1 / line.production_rates[:2])
    assert found.items[2] == third
    assert found.vtmr * found.utilization == pytest.approx(
        summed.var(ddof=1) + (third.demand_sd / third.production_rate) ** 2
    )
