import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from engine.demand.laws import Demand, Gamma, NegativeBinomial
from engine.line.item import Item
from engine.line.line import Line
from engine.operate.wheel import Wheel
from engine.shortfall.chain import shortfall_distribution
from engine.shortfall.distribution import Shortfall
from tests.lines import REFERENCE, equal_line, limits, reference_line, rows


def solve(line, *settings):
    return shortfall_distribution(Wheel.build(line, limits(*settings)))


@pytest.mark.parametrize(("load", "days"), [(0.5, 4), (0.8, 10), (0.9, 7), (0.98, 40)])
def test_a_fixed_wheel_with_exponential_demand_has_the_closed_form(load, days):
    mean, room = load * days, days - 0.625
    root = optimize.brentq(lambda s: s - math.exp(-(1 - s) * room / mean), 1e-9, 1 - 1e-9)
    scale = mean / (1 - root)
    law = solve(equal_line(load, mean), "idle", f"{days}d", f"{days}d")
    # A cycle makes up to ρT ahead of its demand, so it is v + ρT that is exponential.
    assert law.mean + mean == pytest.approx(scale, rel=1e-3)
    assert law.sd == pytest.approx(scale, rel=1e-3)
    shares = np.array([0.1, 0.5, 0.9, 0.999999])
    assert law.quantile(shares) + mean == pytest.approx(-scale * np.log1p(-shares), rel=5e-3)


@pytest.mark.parametrize(
    ("load", "vtmr", "policy", "mean", "sd"),
    [
        (0.99, 10, "flex-hours", 5.87, 141.4),
        (0.99, 1.01, "flex-hours", 0.26, 15.45),
        (0.90, 1.01, "flex-hours", 0.30, 12.98),
        (0.90, 5, "flex-hours", 2.89, 63.8),
        (0.90, 10, "flex-hours", 6.17, 127.6),
        (0.99, 10, "stretch", 501, 14_010),
        (0.99, 1.01, "stretch", 50.1, 1_415),
        (0.90, 1.01, "stretch", 4.8, 128.7),
        (0.90, 5, "stretch", 25.3, 637),
        (0.90, 10, "stretch", 51.1, 1_274),
    ],
)
def test_the_papers_line_matches_an_independent_prototype(load, vtmr, policy, mean, sd):
    law = solve(equal_line(load, vtmr, distribution="negative-binomial"), policy, "0.95x", "1.05x")
    assert law.sd == pytest.approx(sd, rel=0.002)
    assert law.mean == pytest.approx(mean, abs=0.001 * sd)


@pytest.mark.parametrize("case", rows(REFERENCE / "cases.csv"), ids=lambda c: "-".join(c.values()))
def test_the_reference_cases_match(case):
    law = solve(reference_line(case["line"]), case["policy"], case["min_cycle"], case["max_cycle"])
    assert law.sd == pytest.approx(float(case["shortfall_sd"]), rel=0.01)
    assert law.mean == pytest.approx(float(case["shortfall_mean"]), abs=0.01 * law.sd)


def brute_force(wheel, demand_cdf, grid):
    """A long, plainly cut chain whose demand is rounded to the nearest point."""
    cycle = wheel.policy.cycle(grid)
    cuts = (grid[1:] + grid[:-1]) / 2 - (grid - cycle.run_time)[:, None]
    moves = np.diff(demand_cdf(cuts, cycle.elapsed[:, None]), prepend=0, append=1)
    system = moves.T - np.eye(len(grid))
    system[0] = 1
    return np.linalg.solve(system, np.eye(len(grid))[0])


@pytest.mark.parametrize(
    "settings",
    [
        ("flex-hours", "0.7x", "1.4x"),
        ("stretch", "0.5x", "2x"),
        ("idle", "0.6x", "2.5x"),
        ("idle", "1.8x", "2.2x"),
    ],
)
def test_gamma_demand_matches_a_brute_force_chain(settings):
    wheel = Wheel.build(equal_line(0.7, 0.2), limits(*settings))
    grid = np.linspace(-8, 12, 1001)
    masses = brute_force(wheel, lambda x, t: stats.gamma.cdf(x, 3.5 * t, scale=0.2), grid)
    law, mean = shortfall_distribution(wheel), masses @ grid
    assert law.mean == pytest.approx(mean, abs=2e-3 * law.sd)
    assert law.sd == pytest.approx(math.sqrt(masses @ (grid - mean) ** 2), rel=2e-3)
    assert law.cdf(grid + 0.01) == pytest.approx(masses.cumsum(), abs=2e-3)


def test_counted_demand_matches_an_exact_chain_in_whole_days():
    line = equal_line(0.9375, 3, distribution="negative-binomial")
    wheel = Wheel.build(line, limits("flex-hours", "7.625d", "12.625d"))
    grid = np.arange(-300.0, 400) - 0.375
    masses = brute_force(wheel, lambda x, t: stats.nbinom.cdf(x, 0.9375 * t / 2, 1 / 3), grid)
    law, mean = shortfall_distribution(wheel), masses @ grid
    assert law.mean == pytest.approx(mean, abs=5e-3 * law.sd)
    assert law.sd == pytest.approx(math.sqrt(masses @ (grid - mean) ** 2), rel=5e-3)


def test_limits_many_sds_apart_leave_one_cycles_demand():
    law = solve(equal_line(0.8, 1e-6), "flex-hours", "0.5x", "2x")
    assert law.sd == pytest.approx(math.sqrt(1e-6 * 0.8 * 3.125), rel=1e-3)


def test_steady_demand_has_no_shortfall():
    law = solve(equal_line(0.8, 0), "stretch", "0.9x", "1.1x")
    assert (law.mean, law.sd) == (0, 0)


def test_a_line_that_may_stop_has_no_lower_tail():
    law = solve(equal_line(0.8, 2), "idle", "5d", "5d")
    assert law.cdf(np.array([-4.0 - 2 * law.step]))[0] == pytest.approx(0, abs=1e-12)


@given(
    st.floats(0.3, 0.99),
    st.floats(-3, 1),
    st.sampled_from(["idle", "stretch", "flex-hours"]),
    st.floats(0.75, 0.99),
    st.floats(1.01, 3),
)
def test_output_equals_demand_in_the_long_run(load, power, policy, low, high):
    wheel = Wheel.build(equal_line(load, 10**power), limits(policy, f"{low}x", f"{high}x"))
    law = shortfall_distribution(wheel)
    values, weights = law.nodes()
    cycle = wheel.policy.cycle(values)
    assert weights.sum() == pytest.approx(1)
    assert weights @ values == pytest.approx(law.mean, abs=1e-6 * law.sd)
    assert weights @ cycle.run_time == pytest.approx(load * weights @ cycle.elapsed, rel=2e-3)
    shares = np.array([1e-4, 0.3, 0.9999])
    assert law.cdf(law.quantile(shares)) == pytest.approx(shares)


@pytest.mark.parametrize("level", [-2.0, 0.0, 0.4, 3.0, 7.5])
def test_expected_excess_matches_a_direct_sum(level):
    counts = np.arange(400)
    direct = stats.nbinom.pmf(counts, 3.0, 0.25) @ np.maximum(counts / 2 - level, 0)
    assert NegativeBinomial(1.5, 2, 0.5).excess(np.array(level), 3) == pytest.approx(direct)
    direct = stats.gamma(2.25, scale=2).expect(lambda x: x - level, lb=max(level, 0))
    assert Gamma(1.5, 2).excess(np.array(level), 3) == pytest.approx(direct)


def test_two_gammas_keep_four_cumulants_of_the_items_sum():
    line = reference_line("lumpy")
    scales = line.column("vtmr") / line.production_rates
    for power in range(4):
        ours = sum(part.mean * part.vtmr**power for part in Demand(line).parts)
        assert ours == pytest.approx(line.loads @ scales**power)


def test_a_steady_item_beside_a_lumpy_one_only_takes_up_time():
    lumpy, steady = Item("A", 40, 100, 100, 12, 1, 9), Item("B", 30, 0, 100, 12, 1, 9)
    both = Wheel.build(Line((lumpy, steady)), limits("idle", "10d", "10d"))
    alone = solve(Line((Item("A", 40, 100, 100, 96, 1, 9),)), "idle", "10d", "10d")
    assert shortfall_distribution(both, Demand(both.line).parts).sd == pytest.approx(alone.sd, 1e-3)


def test_samples_keep_their_mean_on_the_lattice():
    samples = np.random.default_rng(1).gamma(2, 3, 500)
    law = Shortfall.from_samples(samples)
    assert law.mean == pytest.approx(samples.mean())
    assert law.sd == pytest.approx(samples.std(), rel=1e-3)
