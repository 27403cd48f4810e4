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


def plan_days(wheel: Wheel) -> tuple[int, int]:
    """The line days of the first round, which do not count, and those of the plan's term."""
    round_days, term = wheel.nominal_cycle * wheel.turns, TERM_DAYS * wheel.line.days_a_year / 365
    return math.ceil(round_days), math.ceil(max(term, 2 * round_days))


def path_count(items: int, quick: bool = False) -> int:
    """A short line has time for more paths, and fewer items to even out their errors."""
    paths = 1024 if items <= 16 else 512 if items <= 100 else 256
    return 256 if quick else paths


def path_sampler(wheel: Wheel, paths: int = 512, seed: int = 0) -> PathSampler:
    """The line starts on plan, and is followed for its `plan_days`."""
    line, round_days = wheel.line, wheel.nominal_cycle * wheel.turns
    warm_up, counted = plan_days(wheel)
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
        """The curve that the targets were chosen on, which is for a line that starts on plan.

        It is moved to pass through the plan's own cost, which may include catching up.
        """
        own = self.line.line_time(targets)
        curve = super().cost_curve(targets, np.append(target_inventories, own))
        return curve[:-1] + self.expected_cost(targets).total - curve[-1]
