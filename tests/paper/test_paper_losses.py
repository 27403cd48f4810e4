import numpy as np
import pytest
from scipy import integrate, stats

from engine.paper.losses import Losses


def losses(mean, vtmr, unit=0.0, holding=1.0, backorder=9.0):
    return Losses(*(np.array([[value]]) for value in (mean, vtmr, unit, holding, backorder)))


def gamma_left(stock, mean, vtmr):
    return integrate.quad(stats.gamma(mean / vtmr, scale=vtmr).cdf, 0, stock)[0]


def counted_left(stock, mean, vtmr, unit):
    orders = np.arange(stock // unit + 1)
    chances = stats.nbinom.pmf(orders, mean / (vtmr - unit), unit / vtmr)
    return chances @ (stock - unit * orders)


@pytest.mark.parametrize(
    ("mean", "vtmr", "unit", "stock"),
    [
        (0.9, 0.05, 0, 6.0),
        (0.9, 5.0, 0, 20.0),
        (0.02, 1.0, 0, 0.5),
        (0.9, 5.0, 1, 13.6),
        (0.9, 1.01, 1, 5.0),
        (0.18, 2.0, 0.5, 0.2),
    ],
)
def test_g_and_q_equal_their_definitions(mean, vtmr, unit, stock):
    def left(days):
        if unit:
            return counted_left(stock, mean * days, vtmr, unit)
        return gamma_left(stock, mean * days, vtmr)

    days, horizon = 6.25, (3 * stock + 15 * vtmr) / mean
    later = integrate.fixed_quad(np.vectorize(left), days, horizon, n=60)[0]
    owed = 9 * (left(days) - stock + mean * days)
    total, backorder = losses(mean, vtmr, unit).costs(np.array([[stock]]), days)
    assert backorder.item() == pytest.approx(owed, rel=1e-6)
    assert total.item() == pytest.approx(left(days) + owed + later / days, rel=5e-4)


def test_steady_demand_costs_a_triangle_of_stock_or_its_backlog():
    total, owed = losses(2.0, 0.0).costs(np.array([[-1.0, 10.0, 16.0]]), 5.0)
    assert owed.ravel() == pytest.approx([99, 0, 0])
    assert total.ravel() == pytest.approx([99, 0, 6 + 6 * 3 / 2 / 5])
