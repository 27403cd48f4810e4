"""The cheapest rotation through all items: an asymmetric travelling salesman problem.

With xᵢⱼ = 1 where item j follows item i, HiGHS minimises Σwᵢⱼxᵢⱼ with one change into and one
out of each item, and at least one change out of each subset of items (Dantzig, Fulkerson and
Johnson). Those subsets are too many to list, so they are added as solutions break them: first in
the linear relaxation, then with whole numbers. Each solution is a lower bound.

Items of one family tie with one another, so the solver could split a family in ever new ways.
Two things stop that. Clusters of close items are among the subsets from the start, and every
solution is patched into one rotation, which is proven optimal as soon as it meets the bound.
"""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import optimize, sparse
from scipy.cluster import hierarchy
from scipy.sparse import csgraph

from ...arrays import Array
from .patching import improved, patched, total

_SCALE = 1e3
"""The largest weight, as the solver sees it. Its absolute tolerances are then negligible."""
_PROVEN = 1e-5
_FLOW_UNITS = 10**6
_INFEASIBLE = 2


@dataclass(frozen=True)
class Tour:
    """`order` is None where none was found. `bound` is infinite where none exists."""

    order: tuple[int, ...] | None
    weight: float
    bound: float

    @property
    def proven(self) -> bool:
        return self.weight <= self.bound

    @property
    def gap(self) -> float:
        """The share of its weight by which this rotation could, at most, be beaten."""
        return 0.0 if self.proven else 1 - self.bound / self.weight


def best_tour(weights: Array, forbidden: Array, time_limit: float) -> Tour:
    """The lightest rotation without a forbidden change, or the best found within the seconds.

    It starts with item 0. Among equals, the order 0, 1, 2, ... is kept.

    >>> weights = np.array([[0, 9, 1], [1, 0, 9], [9, 1, 0]])
    >>> best_tour(weights, weights < 0, time_limit=5)
    Tour(order=(0, 2, 1), weight=3.0, bound=3.0)
    """
    if len(weights) == 1:
        return Tour((0,), float(weights[0, 0]), float(weights[0, 0]))
    allowed = ~forbidden & ~np.eye(len(weights), dtype=bool)
    if csgraph.connected_components(allowed, connection="strong")[0] > 1:
        return Tour(None, math.inf, math.inf)
    scale = _SCALE / (weights[allowed].max() or 1)
    search = _TourSearch(weights * scale, allowed, time.monotonic() + time_limit)
    search.run()
    bound = float(search.lower / scale)
    if search.upper >= search.barred:
        return Tour(None, math.inf, bound)
    order = np.roll(search.order, -search.order.argmin())
    weight = total(weights, order)
    return Tour(tuple(order.tolist()), weight, weight if search.closed else bound)


class _TourSearch:
    """The best order so far with its weight `upper`, and the bound `lower`."""

    def __init__(self, weights: Array, allowed: Array, deadline: float) -> None:
        self.size, self.deadline = len(weights), deadline
        self.barred = 2 * _SCALE * self.size
        self.weights = np.where(allowed, weights, self.barred)
        self.sources, self.targets = np.nonzero(allowed)
        self.subsets: dict[bytes, Array] = {}
        self.order = np.arange(self.size)
        self.upper = total(self.weights, self.order)
        self.lower = 0.0

    @property
    def closed(self) -> bool:
        return self.lower >= self.upper - _PROVEN and self.upper < self.barred

    @property
    def _open(self) -> bool:
        return not self.closed and self.lower < math.inf and self._seconds > 0

    @property
    def _seconds(self) -> float:
        return max(self.deadline - time.monotonic(), 0.0)

    def run(self) -> None:
        self.lower = min(self._offer(self.weights), self.barred)
        self._add(_clusters(self.weights))
        while self._open and self._relaxed_round():
            pass
        while self._open and self._integer_round():
            pass

    def _offer(self, preferences: Array) -> float:
        """Make a rotation of the assignment that is cheapest in these. Returns its price."""
        own = np.diag(np.full(self.size, np.inf))
        rows, successors = optimize.linear_sum_assignment(preferences + own)
        order = improved(self.weights, patched(self.weights, successors))
        if (weight := total(self.weights, order)) < self.upper - _PROVEN:
            self.order, self.upper = order, weight
        return float(preferences[rows, successors].sum())

    def _add(self, subsets: Iterator[Array]) -> bool:
        """Whether any is new. A subset and its complement say the same; the smaller is kept."""
        before = len(self.subsets)
        for inside in subsets:
            if 1 < inside.sum() < self.size - 1:
                smaller = inside if 2 * inside.sum() <= self.size else ~inside
                self.subsets[(inside ^ inside[0]).tobytes()] = smaller
        return len(self.subsets) > before

    def _constraints(self) -> tuple[sparse.csr_array, sparse.csr_array, Array]:
        """Rows that sum to 1; and rows of the changes within each subset, with their limits."""
        count = len(self.sources)
        cells = np.append(self.sources, self.targets + self.size), np.tile(np.arange(count), 2)
        degrees = sparse.csr_array((np.ones(2 * count), cells), shape=(2 * self.size, count))
        inside = np.array(list(self.subsets.values()), bool).reshape(-1, self.size)
        within = sparse.csr_array(inside[:, self.sources] & inside[:, self.targets], dtype=float)
        return degrees, within, inside.sum(axis=1) - 1.0

    def _relaxed_round(self) -> bool:
        degrees, within, limits = self._constraints()
        result = optimize.linprog(
            self.weights[self.sources, self.targets],
            within,
            limits,
            degrees,
            np.ones(2 * self.size),
            options={"time_limit": self._seconds},
        )
        if result.status:
            self.lower = math.inf if result.status == _INFEASIBLE else self.lower
            return False
        self.lower = max(self.lower, result.fun)
        flows = self._learn(result.x)
        # A change whose reduced cost alone closes the gap is in no better rotation.
        useful = result.fun + result.lower.marginals <= self.upper + _PROVEN
        self.sources, self.targets = self.sources[useful], self.targets[useful]
        return self._open and (self._add(_components(flows)) or self._add(_thin_cuts(flows)))

    def _integer_round(self) -> bool:
        degrees, within, limits = self._constraints()
        result = optimize.milp(
            self.weights[self.sources, self.targets],
            constraints=[(degrees, 1, 1), (within, -np.inf, limits)],
            integrality=1,
            bounds=(0, 1),
            options={"time_limit": self._seconds, "mip_rel_gap": 0},
        )
        if result.x is None:
            self.lower = math.inf if result.status == _INFEASIBLE else self.lower
            return False
        self.lower = max(self.lower, result.fun if result.success else result.mip_dual_bound)
        flows = self._learn(result.x.round())
        return self._add(_components(flows))

    def _learn(self, solution: Array) -> Array:
        """Offer the rotation nearest to a solution, and return the solution as a matrix."""
        flows = np.zeros_like(self.weights)
        flows[self.sources, self.targets] = solution
        self._offer(self.weights - self.barred * flows)
        return flows


def _clusters(weights: Array) -> Iterator[Array]:
    """The groups that single linkage forms, without those that only break a tie."""
    size = len(weights)
    links = hierarchy.linkage(np.minimum(weights, weights.T)[np.triu_indices(size, 1)])
    groups = list(np.eye(size, dtype=bool))
    for left, right, height, _ in links:
        for part in (int(left), int(right)):
            if part >= size and links[part - size, 2] < height:
                yield groups[part]
        groups.append(groups[int(left)] | groups[int(right)])


def _components(flows: Array) -> Iterator[Array]:
    count, labels = csgraph.connected_components(flows > 1e-9, directed=False)
    return (labels == label for label in range(count))


def _thin_cuts(flows: Array) -> Iterator[Array]:
    """Subsets that less than one whole change leaves, by maximum flow from item 0."""
    capacity = sparse.csr_array((flows * _FLOW_UNITS).round().astype(np.int32))
    for sink in range(1, len(flows)):
        most = csgraph.maximum_flow(capacity, 0, sink)
        if most.flow_value < 0.999 * _FLOW_UNITS:
            reached = csgraph.breadth_first_order(capacity > most.flow, 0, True, False)
            yield np.isin(np.arange(len(flows)), reached)
