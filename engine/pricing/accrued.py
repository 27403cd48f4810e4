"""The `accrued` cost model: costs averaged over time, as a line pays them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from ..arrays import Array, smooth_curve
from ..line.line import Line
from ..operate.wheel import Wheel
from ..shortfall.chain import shortfall_distribution
from ..shortfall.distribution import Shortfall
from .costs import Cost
from .experience import Experience, Looks
from .lost_sales.search import search_targets
from .sampling import ModelSampler, Sampler
from .totals import Performance, price

_LOOKS_USED = 4096
_RUNS_FOR_A_CURVE = 5


@dataclass(frozen=True, eq=False)
class AccruedCosts:
    """A `CostModel` on the runs of a sampler.

    One run prices all targets, unless items lose sales. Then each set of their targets has a run,
    and a `quick` model searches fewer of them.
    """

    sampler: Sampler
    quick: bool = field(default=False, kw_only=True)

    @property
    def line(self) -> Line:
        return self.sampler.wheel.line

    def experience(self, targets: Array, stand_in: Wheel | None = None) -> Experience:
        """A rough one, if a `stand_in` for the wheel is given."""
        if not self.line.loses_sales.any():
            return self._full_run((0.0,) * len(targets))
        losing = targets * self.line.loses_sales
        if stand_in:
            return self.sampler.run(losing, stand_in)
        return self._full_run(tuple(losing.tolist()))

    def performance(self, targets: Array) -> Performance:
        return price(self.line, self.experience(targets).totals(targets))

    def best_targets(self) -> Array:
        return self.targets_for(np.full(len(self.line.items), np.nan))

    def targets_for(self, fill_rates: Array) -> Array:
        """Each item's target for this fill rate, or its cheapest where that is NaN."""
        line, losing = self.line, np.zeros(len(fill_rates))
        if line.loses_sales.any():
            losing = search_targets(self.sampler.wheel, self.experience, fill_rates, self.quick)
        deficits = self.experience(losing).deficits
        targets = deficits.time_quantile(line.critical_ratios)
        if (has_goal := ~np.isnan(fill_rates)).any():
            targets[has_goal] = deficits.output_quantile(np.nan_to_num(fill_rates))[has_goal]
        return np.where(line.loses_sales, losing, targets)

    def shortfall(self, targets: Array) -> Shortfall:
        """The exact π(v) where the line has one, or else the spread of the paths' own."""
        if self.has_exact_shortfall:
            return self._exact_shortfall
        cycles = self.experience(targets).cycles
        return Shortfall.from_samples(cycles.shortfalls, cycles.weights)

    @property
    def has_exact_shortfall(self) -> bool:
        return isinstance(self.sampler, ModelSampler) and self.sampler.long_run.is_exact

    def expected_cost(self, targets: Array) -> Cost:
        return self.performance(targets).cost

    def cost_curve(self, targets: Array, target_inventories: Array) -> Array:
        if not self.line.loses_sales.any():
            sets = self._shifted(targets, target_inventories)
            return price(self.line, self.experience(targets).totals(sets)).total_cost
        # Each point is a run, so the curve is drawn through a few. They are rough runs, whose
        # shared error the full run at the plan's own targets takes out.
        own = self.line.line_time(targets)
        ends = np.min(target_inventories, initial=own), np.max(target_inventories, initial=own)
        if ends[0] == ends[1]:
            return np.full(len(target_inventories), self.expected_cost(targets).total)
        totals = np.linspace(*ends, _RUNS_FOR_A_CURVE + 1)
        nearest = np.abs(totals - own).argmin()
        totals[nearest] = own
        sets, wheel = self._shifted(targets, totals).T, self.sampler.wheel.rough
        rough = [price(self.line, self.experience(x, wheel).totals(x)).total_cost for x in sets]
        costs = np.array(rough) + self.expected_cost(targets).total - rough[nearest]
        return smooth_curve(totals, costs, target_inventories)

    def cost_by_shortfall(self, targets: Array, target_inventory: float, at: Array) -> Array:
        """From the cycles that began nearest to each shortfall, moved to it in equal days."""
        line = self.line
        levels = self._shifted(targets, np.array([target_inventory]))[:, 0]
        experience = self.experience(levels)
        began, deficits, lost_costs = _thinned(experience.looks)
        # Windows narrow towards the ends, so that each stays centred on its shortfall.
        widest = max(len(began) // 16, 1)
        ranks = began.searchsorted(at)
        halves = np.minimum(ranks, len(began) - ranks).clip(max(widest // 3, 1), widest)
        firsts = (ranks - halves).clip(0, len(began) - 2 * halves)

        shares = (line.mean_demands / line.utilization)[:, None]
        owed = (deficits - levels[:, None] - shares * began).astype(np.float32)
        holding, shares = line.holding_costs.astype(np.float32), shares.astype(np.float32)
        # What a move takes below zero is lost once, where it would otherwise wait all cycle.
        once = line.lost_sale_costs / self.sampler.wheel.nominal_cycle
        swing = holding + np.where(line.loses_sales, once, line.shortage_costs).astype(np.float32)
        costs = []
        for first, stop, shortfall in zip(firsts, firsts + 2 * halves, at.tolist(), strict=True):
            moved = owed[:, first:stop] + shares * shortfall
            each = swing @ np.maximum(moved, 0) - holding @ moved + lost_costs[first:stop]
            # A larger shortfall also changes the cycle. A straight-line fit allows for that.
            centre = began[first:stop].sum() / len(each)
            gaps = began[first:stop] - centre
            slope = gaps @ each / (gaps @ gaps + 1e-12)
            reach = min(max(shortfall - centre, gaps[0]), gaps[-1])
            costs.append(each.sum(dtype=float) / len(each) + slope * reach)
        on_hold = line.holding_costs @ (experience.throughputs * line.release_days)
        return np.maximum(costs, 0) + on_hold

    @cached_property
    def _full_run(self) -> Callable[[tuple[float, ...]], Experience]:
        """The sampler's runs, of which the last few are kept."""
        sampler = self.sampler
        return lru_cache(maxsize=4)(lambda targets: sampler.run(np.array(targets)))

    @cached_property
    def _exact_shortfall(self) -> Shortfall:
        wheel, line = self.sampler.wheel, self.line
        ideal = Wheel(line.ideal, wheel.policy)
        return shortfall_distribution(ideal).scaled(line.utilization / line.busy_share)

    def _shifted(self, targets: Array, target_inventories: Array) -> Array:
        days = (target_inventories - self.line.line_time(targets)) / self.line.utilization
        return targets[:, None] + self.line.mean_demands[:, None] * days


def _thinned(looks: Looks) -> Looks:
    """In order of shortfall. They are thinned most in the middle, so that rare ones all stay."""
    ranks = np.sin(np.linspace(0, np.pi / 2, _LOOKS_USED)) ** 2 * (len(looks.shortfalls) - 1)
    order = looks.shortfalls.argsort()[np.unique(ranks.round().astype(int))]
    return Looks(*(values.take(order, axis=-1) for values in looks))
