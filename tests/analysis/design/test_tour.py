import math
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.analysis.design.tour import best_tour


def weight(weights, order):
    return sum(weights[a, b] for a, b in zip(order, (*order[1:], order[0]), strict=True))


def brute_force(weights, forbidden):
    barred = np.where(forbidden, np.inf, weights).tolist()
    return min(
        sum(barred[a][b] for a, b in zip((0, *rest), (*rest, 0), strict=True))
        for rest in permutations(range(1, len(weights)))
    )


def held_karp(weights):
    size = len(weights)
    best = np.full((1 << size, size), np.inf)
    best[1, 0] = 0
    for visited in range(3, 1 << size, 2):
        for last in range(1, size):
            if visited >> last & 1:
                best[visited, last] = (best[visited ^ 1 << last] + weights[:, last]).min()
    return (best[-1] + weights[:, 0]).min()


def plane(size, seed):
    points = np.random.default_rng(seed).random((size, 2))
    return np.linalg.norm(points[:, None] - points, axis=2)


@settings(max_examples=120)
@given(
    st.integers(2, 8),
    st.integers(0, 10**6),
    st.sampled_from([0, 0.3, 0.6]),
    st.sampled_from([1, 3, 1000]),
    st.booleans(),
)
def test_the_rotation_equals_brute_force(size, seed, barred, levels, symmetric):
    random = np.random.default_rng(seed)
    weights = random.integers(levels, size=(size, size)).astype(float)
    weights = weights + weights.T if symmetric else weights
    forbidden = random.random((size, size)) < barred
    tour, best = best_tour(weights, forbidden, 60), brute_force(weights, forbidden)
    if best == math.inf:
        assert (tour.order, tour.bound) == (None, math.inf)
    else:
        assert sorted(tour.order) == list(range(size))
        assert weight(forbidden, tour.order) == 0
        assert weight(weights, tour.order) == pytest.approx(best)
        assert tour.proven
        assert tour.gap == 0


@pytest.mark.parametrize("seed", range(8))
def test_thirteen_items_equal_dynamic_programming(seed):
    weights = plane(13, seed) + np.random.default_rng(seed).uniform(0, 0.1, (13, 13))
    assert best_tour(weights, weights < 0, 60).weight == pytest.approx(held_karp(weights))


def test_thirty_items_that_tie_within_families_visit_each_family_once():
    families = np.random.default_rng(1).permutation(30) % 6
    between = plane(6, 1) + 1 - 0.9 * np.eye(6)
    tour = best_tour(between[families][:, families], np.zeros((30, 30), bool), 60)
    assert tour.proven
    assert tour.weight == pytest.approx(brute_force(between, between < 0) + 24 * 0.1)


def test_a_graph_that_is_connected_but_has_no_rotation_is_proven_to_have_none():
    allowed = np.zeros((10, 10), bool)  # Petersen's.
    for a in range(5):
        allowed[a, (a + 1) % 5] = allowed[a, a + 5] = allowed[a + 5, (a + 2) % 5 + 5] = True
    tour = best_tour(np.ones((10, 10)), ~(allowed | allowed.T), 60)
    assert (tour.order, tour.bound) == (None, math.inf)


def test_without_time_the_gap_brackets_the_optimum():
    weights = plane(40, 3)
    hurried, best = (best_tour(weights, weights < 0, seconds) for seconds in (0, 120))
    assert best.proven
    assert hurried.proven is False
    assert hurried.weight * (1 - hurried.gap) <= best.weight <= hurried.weight + 1e-9
    assert sorted(hurried.order) == list(range(40))


def test_among_equals_the_order_stays():
    assert best_tour(np.ones((6, 6)), np.zeros((6, 6), bool), 60).order == tuple(range(6))
