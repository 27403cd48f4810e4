"""A long simulation on random demand, with confidence intervals, to check a plan against.

It runs the same cycle as the planner does, and differs in how it samples. Its demand is truly
random, nothing steadies it, and it runs far more cycles, in independent batches. Replications
start from π(v), since the shortfall can take millions of cycles to get there alone.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special

from ...arrays import Array, ratio
from ...demand.calibrated import CalibratedLine
from ...demand.laws import Demand
from ...demand.paths import DemandSource
from ...demand.random_draws import RandomDemand
from ...demand.steady_state import demand_on_paths, follows_paths
from ...errors import InputError
from ...operate.capacity import longest_elapsed
from ...operate.cycle import run_cycles
from ...operate.ledger import Ledger
from ...operate.wheel import Wheel
from ...planning.calibrated import path_sampler
from ...pricing.accrued import AccruedCosts
from ...pricing.costs import Cost
from ...pricing.deficits import Bins
from ...pricing.experience import Experience, observe
from ...pricing.sampling import cycles_on_hold
from ...pricing.totals import Totals, price
from ...shortfall.distribution import Shortfall
from ...shortfall.long_run import LongRun

BATCHES = 16
"""Replications run in independent batches, whose spread gives the confidence intervals."""


class Estimate(NamedTuple):
    """A mean, and the half-width of its 95% confidence interval."""

    mean: float
    margin: float

    @classmethod
    def of(cls, mean: float, by_batch: Array) -> "Estimate":
        error = np.std(by_batch, ddof=1) / math.sqrt(len(by_batch))
        return cls(float(mean), float(error * special.stdtrit(len(by_batch) - 1, 0.975)))


@dataclass(frozen=True)
class SimulatedItem:
    item: str
    target: float
    safety_stock: float
    lot_size: float
    mean_on_hand: float
    fill_rate: Estimate


@dataclass(frozen=True)
class SimulatedResult:
    """What one set of targets cost and delivered. `margin` is that of `cost.total`."""

    cost: Cost
    margin: float
    fill_rate: Estimate
    target_inventory: float
    items: tuple[SimulatedItem, ...]
    shortfall_mean: float
    shortfall_sd: float


@dataclass(frozen=True, eq=False)
class _BatchSampler:
    """A `Sampler` that pools independent batches. A rough run is one batch of more paths."""

    wheel: Wheel
    seed: int
    paths: int
    progress: Callable[[float], None] | None = field(repr=False)

    def run(self, targets: Array, stand_in: Wheel | None = None) -> Experience:
        if stand_in:
            few = replace(self, wheel=stand_in, paths=2 * self.paths)
            return few._batch(targets, np.random.default_rng([self.seed, BATCHES]), None)
        batches: list[Experience] = []
        for random in np.random.default_rng(self.seed).spawn(BATCHES):
            batches.append(self._batch(targets, random, batches[0].tally.bins if batches else None))
            if self.progress:
                self.progress(len(batches) / BATCHES)
        return Experience.pooled(batches)

    def _batch(self, targets: Array, random: np.random.Generator, bins: Bins | None) -> Experience:
        wheel, line = self.wheel, self.wheel.line
        if isinstance(line, CalibratedLine):
            sampler = path_sampler(wheel, self.paths, int(random.integers(2**31)))
            return sampler.run(targets, bins=bins)
        shares = (np.arange(self.paths) + random.uniform(1e-9, 1, self.paths)) / self.paths
        ledger = Ledger(line, self._long_run.opening_positions(targets, shares, random))
        warm_up, counted = self._warm_up, self._counted
        demand: DemandSource = RandomDemand(line, self.paths, random)
        if follows_paths(line):
            days = wheel.nominal_cycle, longest_elapsed(wheel)
            demand = demand_on_paths(line, self.paths, days[0], counted, random, days[1])
        aim = wheel.aiming_at(targets)
        cycles = run_cycles(wheel, aim, ledger, demand, random, cycles=warm_up + counted)
        return observe(wheel, targets, cycles, ledger, demand, lambda c: c.turn >= warm_up, bins)

    @cached_property
    def _long_run(self) -> LongRun:
        return LongRun(self.wheel)

    @property
    def _counted(self) -> int:
        cycles = min(max(240 / len(self.wheel.line.items), 12), 48)
        return self.wheel.turns * math.ceil(cycles / self.wheel.turns)

    @cached_property
    def _warm_up(self) -> int:
        """Until the items have forgotten their even start, and the shortfall too if it can."""
        wheel, line, long_run = self.wheel, self.wheel.line, self._long_run
        variance = line.vtmr * line.utilization * wheel.nominal_cycle
        mixing = float(ratio(long_run.opening_law.sd**2, variance, otherwise=0.0))
        settling = 4 * mixing if mixing < 30 else 10 if long_run.is_exact else 120
        lumps = Demand(line).lump_days.max() / wheel.nominal_cycle
        return math.ceil(8 * wheel.turns + min(6 * lumps, 300) + settling) + cycles_on_hold(wheel)


@dataclass(frozen=True, eq=False)
class Simulation:
    """Made by `simulate`. It runs when it is first asked, and again only for other targets of
    items that lose sales.
    """

    wheel: Wheel
    _costs: AccruedCosts

    def best_targets(self) -> Array:
        """The cheapest targets in this run; for an item with a fill-rate goal, what met it."""
        return self._costs.targets_for(self.wheel.line.column("fill_rate"))

    def shortfall(self, targets: Array) -> Shortfall:
        return self._costs.shortfall(np.asarray(targets, float))

    def days_simulated(self, targets: Array) -> float:
        """Days that count, over all replications."""
        cycles = self._costs.experience(np.asarray(targets, float)).cycles
        return float(cycles.elapsed @ (cycles.weights > 0))

    def price(self, targets: Array) -> SimulatedResult:
        line, targets = self.wheel.line, np.asarray(targets, float)
        whole, pooled = self._costs.performance(targets), self._costs.experience(targets)
        batches = price(line, Totals.stacked([part.totals(targets) for part in pooled.parts]))
        lots = ratio(pooled.throughputs, pooled.runs_a_day, otherwise=0.0)
        fill_rates, by_batch = whole.fill_rates, batches.fill_rates
        items = tuple(
            SimulatedItem(
                item=code,
                target=float(targets[index]),
                safety_stock=float(targets[index] - pooled.stock_used_before_run[index]),
                lot_size=float(lots[index]),
                mean_on_hand=float(whole.mean_on_hand[index]),
                fill_rate=Estimate.of(fill_rates[index], by_batch[index]),
            )
            for index, code in enumerate(line.codes)
        )
        weights, shortfalls = pooled.cycles.weights, pooled.cycles.shortfalls
        mean = np.average(shortfalls, weights=weights)
        return SimulatedResult(
            whole.cost,
            Estimate.of(whole.cost.total, batches.total_cost).margin,
            Estimate.of(float(whole.fill_rate), batches.fill_rate),
            line.line_time(targets),
            items,
            float(mean),
            math.sqrt(np.average((shortfalls - mean) ** 2, weights=weights)),
        )


def simulate(
    wheel: Wheel,
    seed: int = 0,
    effort: float = 1.0,
    progress: Callable[[float], None] | None = None,
) -> Simulation:
    """`effort` scales the replications. `progress` is told the share done of each full run."""
    if seed < 0:
        raise InputError(f"The seed is {seed}; it must be a whole number, 0 or more.")
    paths = effort * min(1024, max(40_000 / len(wheel.line.items), 64))
    paths = max(round(paths / 2 if follows_paths(wheel.line) else paths), 8)
    return Simulation(wheel, AccruedCosts(_BatchSampler(wheel, seed, paths, progress)))
