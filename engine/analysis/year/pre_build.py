"""The cheapest way to meet each item's floor within the line's hours: a linear programme.

An item's *floor* Fᵢ(t) is the target that it would get if line time were never short. To stay on
it, the item needs the cumulative output Qᵢ(t) = Fᵢ(t) + demand until t − opening stock. The
programme chooses each target's distance Eᵢ(t) from its floor, above it to build ahead and below
it to go short. With everything in days of line time, and for each period:

    minimise    Σ cᵢ(Eᵢ)·days             cᵢ is convex and piecewise linear
    such that   Δ(Qᵢ + Eᵢ) ≥ 0            stock falls no faster than it sells
                Σᵢ Δ(Qᵢ + Eᵢ) ≤ capacity + extra time
                Eᵢ ≤ what sells within the shelf life
                Σᵢ valueᵢ·Eᵢ ≤ what the stock budget leaves

Items that cost about the same to hold for a day of line time are pooled, so that the programme
stays small however many there are. A pool is so many days ahead, and each item in it gets its own
requirement for those days.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.special import expit, logit

from ...arrays import Array, ratio
from .days import at

_MOST_POOLS = 8
"""Of each kind: with a goal or without, with lost sales or without, short-lived or not."""
_STEPS = np.array([1.0, 1.0, -1.0, -1.0, -1.0])
_WIDTHS = np.array([1.3, np.inf, 1.2, 1.3, np.inf])
_MIDDLES = np.array([0.65, np.inf, -0.6, -1.85, -4.0])
"""The pieces of c: their directions, and their widths and typical distances in `tails`."""
_GOAL_WEIGHT = 300.0
"""A day below a goal weighs as much as this many days of holding the dearest item."""
_LAST_RESORT = 1e6


@dataclass(frozen=True, eq=False)
class Requirements:
    """Item arrays have a row an item, and a column an edge where they have dates. All quantities
    are in days of line time, and all costs and values are for such a day.

    Attributes:
        edges: The days between which the periods lie.
        output: Q, which may be negative and may fall.
        demand: Expected demand until each edge.
        tails: The rise in a target that cuts its item's shortages to 1/e.
        room: The most that shelf life lets a target lie above its floor.
        holding, values: The cost of holding for a day, and what the stock is worth.
        short_shares: The share of demand that is short when the target is on its floor.
        has_goal: Whether the floor is a goal to be met, and not just the cheapest level.
        lost_costs: The cost of a lost sale; 0 for an item whose demand waits.
        capacity: Each period's time for runs.
    """

    edges: Array
    output: Array
    demand: Array
    tails: Array
    room: Array
    holding: Array
    values: Array
    short_shares: Array
    has_goal: Array
    lost_costs: Array
    capacity: Array

    @cached_property
    def needed(self) -> Array:
        """The least cumulative output that stays on or above the floors."""
        return np.maximum.accumulate(np.maximum(self.output, 0), axis=1)

    @cached_property
    def pools(self) -> Array:
        """A row a pool, with a 1 for each of its items."""
        sizes = self.needed[:, -1]
        is_short_lived = self.room.mean(axis=1) < self.demand[:, -1] * 60 / self.edges[-1]
        kinds = self.has_goal + 2 * (self.lost_costs > 0) + 4 * is_short_lived
        numbers = np.zeros(len(sizes), int)
        for kind in np.unique(kinds):
            members = np.flatnonzero(kinds == kind)
            members = members[np.argsort(self.holding[members], kind="stable")]
            count = max(_MOST_POOLS // len(np.unique(kinds)), 3)
            numbers[members] = kind * _MOST_POOLS + np.arange(len(members)) * count // len(members)
        return (np.unique(numbers)[:, None] == numbers).astype(float)

    def pooled_mean(self, by_item: Array) -> Array:
        weights = self.pools * (self.demand[:, -1] + 1e-12)
        return weights @ by_item / weights.sum(axis=1)


@dataclass(frozen=True, eq=False)
class PreBuild:
    """`ahead` is E by item and edge. `run_times` and `extra_times` are by period."""

    ahead: Array
    run_times: Array
    extra_times: Array


def cheapest_pre_build(
    needs: Requirements, budget_left: Array | None = None, extra_offered: Array | None = None
) -> PreBuild:
    """`budget_left` is the value that each edge's stock may have above that of the floors.

    With `extra_offered`, each period may get up to so much extra time. All floors then count as
    goals, and the least extra time that meets them is taken.
    """
    needed, periods = needs.pools @ needs.needed, len(needs.capacity)
    made = np.diff(needed)
    made[:, 0] += needed[:, 0]
    if (made.sum(axis=0) <= needs.capacity).all() and (
        budget_left is None or budget_left.min() >= 0
    ):
        return PreBuild(0 * needs.output, made.sum(axis=0), np.zeros(periods))

    # Imported here because it is slow to import, and a line with time to spare never needs it.
    from scipy.optimize import Bounds, LinearConstraint, milp

    pools, cells = len(made), made.size
    costs, widths, lost_costs, extra_cost = _prices(needs, all_goals=extra_offered is not None)
    # The variables: each piece of E by pool and period end, lost sales by pool and period, and
    # for each period its extra time and the value by which it misses the budget.
    distance = sparse.kron(_STEPS[None], sparse.eye(cells))
    change = sparse.kron(sparse.eye(pools), sparse.eye(periods) - sparse.eye(periods, k=-1))
    over_pools, each = sparse.kron(np.ones((1, pools)), sparse.eye(periods)), sparse.eye(periods)
    values = needs.pooled_mean(needs.values)
    worth = sparse.kron(values[None] / values.max(), each)
    matrix = sparse.bmat(
        [
            [-change @ distance, sparse.eye(cells), None, None],
            [over_pools @ change @ distance, -over_pools, -each, None],
            [worth @ distance, None, None, -each],
        ],
        format="csc",
    )
    budget = np.full(periods, np.inf) if budget_left is None else budget_left[1:] / values.max()
    limits = np.concatenate([made.ravel(), needs.capacity - made.sum(axis=0), budget])
    offered = np.zeros(periods) if extra_offered is None else extra_offered
    most_lost = np.where(lost_costs > 0, np.inf, 0).repeat(periods)
    prices = [costs.ravel(), lost_costs.repeat(periods), np.full(periods, extra_cost)]
    result = milp(
        np.concatenate([*prices, np.full(periods, _LAST_RESORT)]),
        constraints=LinearConstraint(matrix, ub=limits),
        bounds=Bounds(0, np.concatenate([widths.ravel(), most_lost, offered, offered + np.inf])),
    )
    if result.x is None:
        raise RuntimeError(f"The capacity plan has no solution: {result.message}")
    pieces, lost, extra, _ = np.split(result.x, np.cumsum([widths.size, cells, periods]))
    ahead = np.hstack([-needed[:, :1], (distance @ pieces).reshape(made.shape)])
    run_times = np.diff(needed + ahead).sum(axis=0) - over_pools @ lost
    return PreBuild(_by_item(needs, ahead), run_times, extra)


def _prices(needs: Requirements, all_goals: bool) -> tuple[Array, Array, Array, float]:
    """The cost and the width of each piece of E by pool and period end, each pool's cost of a
    lost sale, and the cost of extra time. Costs count in days of holding the dearest pool.

    Where a share p of demand is short, one more unit of stock costs h·(1 − p/p₀). That is 0 on
    the floor, where the share is p₀. The share is taken to be logistic in the target.
    """
    holding, lost = needs.pooled_mean(needs.holding), needs.pooled_mean(needs.lost_costs)
    holding, lost = holding / holding.max(), lost / holding.max()
    on_floor = needs.pooled_mean(needs.short_shares)
    shares = expit(logit(on_floor) - _MIDDLES[:, None])
    slopes = holding * np.abs(1 - shares / on_floor)
    is_goal, loses = (needs.pooled_mean(needs.has_goal) > 0) | all_goals, lost > 0
    below = _STEPS < 0
    slopes[below] = np.where(is_goal, -_GOAL_WEIGHT * _MIDDLES[below, None], slopes[below])
    days = np.gradient(needs.edges.astype(float))[1:]
    lost = np.where(is_goal & loses, 10 * _GOAL_WEIGHT * days.mean(), lost)

    tails = np.maximum(needs.pools @ needs.tails[:, 1:], 1e-12)
    widths, room = _WIDTHS[:, None, None] * tails, needs.pools @ needs.room[:, 1:]
    widths[0] = np.minimum(widths[0], room)
    widths[1] = room - widths[0]
    widths[-1, loses] = 0
    return slopes[:, :, None] * days, widths, lost, _GOAL_WEIGHT * 2.0


def _by_item(needs: Requirements, pooled_ahead: Array) -> Array:
    """E for each item. Ahead, a pool's items make their requirements up to the same later day.
    Behind, they share the gap in proportion to their demand.
    """
    ahead, places = np.zeros(needs.output.shape), np.arange(len(needs.edges))
    for members, distance in zip(needs.pools > 0, pooled_ahead, strict=True):
        needed = needs.needed[members]
        total = needed.sum(axis=0) + 1e-12 * places
        reached = at(needed, np.interp(total + distance, total, places))
        rates = np.gradient(needs.demand[members], needs.edges, axis=1)
        behind = distance * ratio(rates, rates.sum(axis=0))
        # An item with stock to spare keeps its floor, unless more of it is to be made.
        more = np.where(reached > needed + 1e-9, reached - needs.output[members], 0)
        ahead[members] = np.where(distance > 0, np.minimum(more, needs.room[members]), behind)
    return ahead
