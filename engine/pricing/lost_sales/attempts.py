"""Attempts: rough runs of the line to given targets, all on the same luck."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...operate.wheel import Wheel
from ..experience import Experience
from ..totals import price

Runner = Callable[[Array, Wheel | None], Experience]
"""Runs the line to these targets: roughly on a stand-in for its wheel, or in full without one."""


class Attempt(NamedTuple):
    """A value for each item. Those whose demand waits are at their cheapest targets for this run.

    Attributes:
        costs: A day. `other_costs` is the part for holding and setups.
        short_shares: Of its demand, not met from stock.
        setup_shares, run_shares: Of the line's time.
        spreads: The range in which its stock lies eight tenths of the time.
        guesses: The cheapest target, if a lost sale were a backorder that costs as much.
    """

    targets: Array
    costs: Array
    other_costs: Array
    short_shares: Array
    setup_shares: Array
    run_shares: Array
    spreads: Array
    guesses: Array

    @property
    def cost(self) -> float:
        return float(self.costs.sum())

    @property
    def time_shares(self) -> Array:
        return self.setup_shares + self.run_shares


def cheapest_of(*attempts: Attempt) -> Attempt:
    return min(attempts, key=lambda attempt: attempt.cost)


@dataclass(frozen=True, eq=False)
class Attempts:
    """Makes the attempts of one search, on a `stand_in` for the wheel, and none of them twice."""

    wheel: Wheel
    stand_in: Wheel
    run: Runner
    _made: dict[bytes, Attempt] = field(default_factory=dict, init=False, repr=False)

    def at(self, targets: Array) -> Attempt:
        if (key := targets.tobytes()) not in self._made:
            self._made[key] = self.on(self.stand_in, targets)
        return self._made[key]

    def on(self, stand_in: Wheel, targets: Array) -> Attempt:
        experience, line = self.run(targets, stand_in), stand_in.line
        deficits = experience.deficits
        levels = np.where(line.loses_sales, targets, deficits.time_quantile(line.critical_ratios))
        totals = experience.totals(levels)
        priced = price(line, totals)
        return Attempt(
            targets,
            costs=priced.item_costs,
            other_costs=priced.holding_costs + priced.changeover_costs,
            short_shares=1 - priced.fill_rates,
            setup_shares=totals.setups * line.setup_days / totals.days,
            run_shares=totals.made / line.effective_rates / totals.days,
            spreads=deficits.time_quantile(0.9) - deficits.time_quantile(0.1),
            guesses=_as_if_backordered(experience),
        )

    @cached_property
    def floors(self) -> Array:
        """Any lower, and an item that is out of stock would not be made in the shortest cycle."""
        line = self.wheel.line
        days = self.wheel.policy.min_cycle * line.intervals
        return -0.95 * line.mean_demands * days * line.loses_sales

    @cached_property
    def first_steps(self) -> Array:
        """Over such a step, an item's lost sales fall by a half to two thirds."""
        deficits = self._with_plenty.deficits
        return 0.4 * (deficits.time_quantile(0.99) - deficits.time_quantile(0.9))

    def first_guesses(self, goals: Array) -> Array:
        """For these fill rates, or for the least cost where they are NaN."""
        plenty = self._with_plenty
        on_goal = plenty.deficits.output_quantile(np.nan_to_num(goals))
        guesses = np.where(np.isnan(goals), _as_if_backordered(plenty), on_goal)
        # A lost sale is not made up later, so an item needs less stock than with backorders.
        return np.maximum(guesses - 0.7 * self.first_steps, self.floors + self.first_steps)

    def narrowed(self, steps: Array, attempt: Attempt) -> Array:
        """Losses keep stock in a narrower range than backorders, so first steps can be too wide."""
        a_cycle = self.wheel.line.mean_demands * self.wheel.nominal_cycle
        return np.minimum(steps, np.maximum(attempt.spreads / 4, a_cycle / 10))

    @cached_property
    def _with_plenty(self) -> Experience:
        """A run with so much stock that nothing is lost."""
        line, days = self.wheel.line, 1e4 * self.wheel.policy.max_cycle
        return self.run(line.mean_demands * line.loses_sales * days, self.stand_in)


def _as_if_backordered(experience: Experience) -> Array:
    line = experience.wheel.line
    # A customer who finds no stock would have waited for about a seventh of the time between runs.
    backorder_costs = 7 * line.lost_sale_costs * experience.runs_a_day
    shares = backorder_costs / (backorder_costs + line.holding_costs)
    return experience.deficits.time_quantile(shares)
