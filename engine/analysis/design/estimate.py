"""A closed-form guess at a layout's cost, to choose the few layouts that are worth a plan.

Over a cycle of T days, an item that runs every n-th cycle swings through w = nT(1 − ρᵢ) days of
supply, and more if its runs are unevenly spaced. Its noise σ, in days, comes from its own demand
and from the line's queue (the corrected diffusion approximation). With f its share of time in
stock, z = Φ⁻¹(f) and L the normal loss, its stock costs about

    μ·√((w·(hf² + b(1 − f)²)/2)² + (σ·(hz + (h + b)L(z)))²)

a day, which is exact for steady demand. No figure that a user sees comes from here.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from ...arrays import Array
from ...demand.laws import Demand
from ...line.changeovers import Matrix
from .layout import Layout
from .problem import Problem

SHORTEST_CYCLE = 0.05
"""Days. Without any setup, the cheapest cycle would have no length."""
LEAST_SLACK = 1.5e-3
"""The share by which a cycle is longer than it must be, so that it still fits when rounded."""
_NEARBY = np.geomspace(0.7, 1 / 0.7, 15)
_ANYWHERE = np.geomspace(1e-3, 1e4, 72)
_BREACH_WEIGHT = 100
_LEVELLING_WEIGHT = 1e-3


class Guess(NamedTuple):
    """Lower is better. `cost` includes penalties for shelf life, minimum lots and uneven load.

    `cycle` is the best nominal cycle, and `floor` the shortest that holds the fullest turn.
    """

    forbidden: int
    cost: float
    cycle: float
    floor: float


class Estimator:
    def __init__(self, problem: Problem, matrix: Matrix | None = None) -> None:
        line = problem.today.line
        self._problem, self._line, self._matrix = problem, line, matrix or problem.matrix
        holding, shortage = line.holding_costs, line.shortage_costs
        goals = line.column("fill_rate")
        self._shares = np.where(np.isnan(goals), shortage / (shortage + holding), goals)
        self._scores = special.ndtri(self._shares.clip(1e-9, 1 - 1e-9))
        loss = np.exp(-(self._scores**2) / 2) / math.sqrt(2 * math.pi)
        loss -= self._scores * special.ndtr(-self._scores)
        swing = (holding * self._shares**2 + shortage * (1 - self._shares) ** 2) / 2
        self._swing_costs = line.mean_demands * swing
        self._noise_costs = line.mean_demands * (
            holding * self._scores + (holding + shortage) * loss
        )
        self._lumps = Demand(line).lump_days
        self._perishable = np.isfinite(problem.shelf_lives).any()

    def best(self, layout: Layout) -> Guess:
        """The guess at the best cycle of any length."""
        floor = self.near(layout, 1.0).floor
        guess = self._lowest(layout, floor * (1 + _ANYWHERE))
        for power in (1, 0.15, 0.02, 0.003):
            guess = self._lowest(layout, guess.cycle * _NEARBY**power)
        return guess

    def near(self, layout: Layout, cycle: float) -> Guess:
        """The guess at the best cycle within about a third of this one."""
        return self._lowest(layout, cycle * _NEARBY)

    def best_intervals(self, layout: Layout, cycle: float, hour_price: float) -> Array:
        """Each item's cheapest interval, were it alone, with the layout's setups."""
        problem, (hours, costs, _) = self._problem, layout.setups(self._matrix)
        choices = 2 ** np.arange(problem.max_interval.bit_length())
        days = choices[:, None] * cycle
        swings, noises = (
            days * (1 - self._line.busy_shares),
            np.sqrt(self._lumps * (days + cycle / 2)),
        )
        totals = self._stock_costs(swings, noises) + (costs + hour_price * hours) / days
        breaches = self._staleness(swings, noises, days)
        return choices[(totals * (1 + _BREACH_WEIGHT * breaches)).argmin(axis=0)]

    def _lowest(self, layout: Layout, cycles: Array) -> Guess:
        line, problem, intervals, due = self._line, self._problem, layout.intervals, layout.due
        hours, costs, forbidden = layout.setups(self._matrix)
        setups, loads = hours / line.hours_per_day, line.busy_shares * intervals
        turn_loads = due @ loads
        if turn_loads.max() >= 1 or turn_loads.min() == 0:
            # Ranked by how overloaded it is, so that a search can find its way back.
            return Guess(len(forbidden), 1e200 * (1 + (turn_loads**2).mean()), cycles.mean(), 1.0)
        floor = max((due @ setups / (1 - turn_loads)).max(), SHORTEST_CYCLE)
        cycle = np.maximum(cycles, floor * (1 + LEAST_SLACK))[:, None]
        cap = (problem.shelf_lives / intervals).min()
        longest = np.maximum(np.minimum(cycle * problem.widest_ratio, cap), cycle)

        middle = cycle[len(cycle) // 2]
        ends = (due * (setups + loads * middle))[:, layout.order].cumsum(axis=1)
        ends = ends[:, layout.order.argsort()] * due
        uneven = (ends.max(axis=0) - ends.mean(axis=0) * intervals) / middle
        swings = cycle * (intervals * (1 - line.busy_shares) + 2 * uneven)
        queue = self._queue_variance(longest, (setups / intervals).sum())
        noises = np.sqrt(self._lumps * (intervals + 0.5) * cycle + queue)

        totals = self._stock_costs(swings, noises).sum(axis=1)
        totals += (costs / intervals).sum() / cycle[:, 0]
        breaches = self._staleness(swings, noises, intervals * longest)
        totals *= 1 + _BREACH_WEIGHT * breaches.sum(axis=1)
        at = totals.argmin()
        levelling = 1 + _LEVELLING_WEIGHT * (turn_loads.max() / line.busy_share - 1)
        return Guess(len(forbidden), totals[at] * levelling, float(cycle[at, 0]), float(floor))

    def _stock_costs(self, swings: Array, noises: Array) -> Array:
        return np.sqrt((self._swing_costs * swings) ** 2 + (self._noise_costs * noises) ** 2)

    def _queue_variance(self, longest: Array, setup_time: float) -> Array | float:
        """Of the shortfall that even the longest cycle leaves, in days of supply."""
        load = self._line.busy_share
        if self._line.vtmr == 0:
            return 0.0
        variance, slack = self._line.vtmr * load * longest, longest * (1 - load) - setup_time
        chance = np.exp(-1.17 * slack / np.sqrt(variance))
        return chance * (2 - chance) * (variance / (2 * slack * load)) ** 2

    def _staleness(self, swings: Array, noises: Array, longest: Array) -> Array:
        """How far each item's oldest stock would be past its shelf life, as a share of that."""
        if not self._perishable:
            return np.zeros_like(swings)
        ages = np.maximum(self._shares * swings + self._scores * noises, longest)
        return np.maximum(ages / self._problem.shelf_lives - 1, 0)
