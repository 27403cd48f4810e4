"""The costs and the promise of a calibrated line, on the paths that its demand may take.

A plan is for the four weeks after the line's first round, and is then made again. Its targets are
chosen for a line that starts on plan. Its figures are for the stock that the line really has,
where it cannot soon reach the targets from that.
"""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Array, ratio
from ..demand.future import demand_paths
from ..demand.paths import DemandPaths
from ..operate.wheel import Wheel
from ..pricing.accrued import AccruedCosts
from ..pricing.sampling import PathSampler
from ..pricing.totals import Performance, price
from .overload import stock_lacking

TERM_DAYS = 28
"""Calendar days from one plan to the next."""
_RUNS_FOR_A_CURVE = 5


def path_sampler(wheel: Wheel, paths: int = 512, seed: int = 0) -> PathSampler:
    """The line starts on plan. Its first round does not count, and the next four weeks do."""
    line, round_days = wheel.line, wheel.nominal_cycle * wheel.turns
    term = TERM_DAYS * line.days_a_year / 365
    warm_up, counted = math.ceil(round_days), math.ceil(max(term, 2 * round_days))
    beyond = math.ceil(2 * round_days + line.release_days.max())
    demand = DemandPaths(demand_paths(line, warm_up + counted + beyond, paths, seed))
    return PathSampler(wheel, demand, np.repeat([0.0, 1.0], [warm_up, counted]))


def corrected(unmet: Array, miss_factor: float) -> Array:
    """Shares of demand not met from stock, with their odds times `miss_factor`."""
    return unmet * miss_factor / (1 + unmet * (miss_factor - 1))


@dataclass(frozen=True, eq=False)
class CalibratedCosts(AccruedCosts):
    """A `CostModel` that allows for the opening `stock`, and for the method's past misses.

    `miss_factor` multiplies the odds that a unit is not met from stock.
    """

    sampler: PathSampler
    stock: Array
    miss_factor: float = 1.0
    _performances: dict[bytes, Performance] = field(default_factory=dict, init=False, repr=False)

    def targets_for(self, fill_rates: Array) -> Array:
        return super().targets_for(1 - corrected(1 - fill_rates, 1 / self.miss_factor))

    def performance(self, targets: Array) -> Performance:
        if (key := targets.tobytes()) not in self._performances:
            self._performances[key] = self.performance_from(self.stock, targets)
        return self._performances[key]

    def performance_from(self, stock: Array, targets: Array) -> Performance:
        wheel = self.sampler.wheel
        lacking = stock_lacking(wheel, targets, stock)
        if lacking is None:
            totals = self.experience(targets).totals(targets)
        else:
            opening = (wheel.on_plan(targets) - lacking)[:, None]
            totals = replace(self.sampler, opening=opening).run(targets).totals(targets)
        unmet = corrected(ratio(totals.short, totals.demand, 0.0), self.miss_factor)
        return price(self.line, replace(totals, short=unmet * totals.demand))

    def lacking(self, targets: Array) -> Array | None:
        """What each item starts below these targets, or None if the line soon reaches them."""
        return stock_lacking(self.sampler.wheel, targets, self.stock)

    def cost_curve(self, targets: Array, target_inventories: Array) -> Array:
        own = self.line.line_time(targets)
        if self.lacking(targets) is None:
            curve = super().cost_curve(targets, np.append(target_inventories, own))
            return curve[:-1] + self.expected_cost(targets).total - curve[-1]
        # Importing this takes 0.3 s, which most commands are spared.
        from scipy.interpolate import PchipInterpolator

        # A line that is behind needs a run for each point, so the curve is drawn through a few.
        ends = np.min(target_inventories, initial=own), np.max(target_inventories, initial=own)
        totals = np.union1d(np.linspace(ends[0] - 1e-6, ends[1] + 1e-6, _RUNS_FOR_A_CURVE), [own])
        costs = [self.expected_cost(each).total for each in self._shifted(targets, totals).T]
        return np.asarray(PchipInterpolator(totals, costs)(target_inventories))
