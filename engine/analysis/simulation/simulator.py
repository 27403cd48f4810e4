"""An item-level simulation of the line in continuous time, to check the planner against.

Each replication runs the wheel cycle by cycle: setups, runs with gradual output, random demand
and backorders. In each cycle every item is looked at twice: at a random instant of the cycle,
which gives time averages without a time step, and at a random instant of its own run, which
gives the share of output that goes to backorders, and so the fill rate.

Stock is recorded against the target, which the lot rule ignores, so one run prices any targets.
Only the policy and the lot rule (`Wheel.schedule`) are shared with the planner. Replications
start from π(v), since the shortfall can take millions of cycles to get there alone.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import special

from ...arrays import Array, ratio
from ...demand.draws import DemandSource
from ...demand.laws import Demand
from ...errors import InputError
from ...operate.wheel import Wheel
from ...pricing.costs import Cost
from ...pricing.outlook_paths import PATHS
from ...shortfall.chain import shortfall_distribution
from ...shortfall.distribution import Shortfall
from .demand import RandomDemand

BATCHES = 16
"""Replications run in independent batches, whose spread gives the confidence intervals."""


class Estimate(NamedTuple):
    """A mean, and the half-width of its 95% confidence interval."""

    mean: float
    margin: float

    @classmethod
    def of(cls, totals: Array, weights: Array) -> "Estimate":
        """Σtotals/Σweights, from one pair of each batch."""
        mean = totals.sum() / weights.sum()
        error = np.std(totals - mean * weights, ddof=1) / weights.mean() / math.sqrt(len(totals))
        return cls(float(mean), float(error * special.stdtrit(len(totals) - 1, 0.975)))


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


class Record(NamedTuple):
    """Observations: a column each, and a row an item where there are rows.

    `gaps`, `run_gaps` and `start_gaps` are target less net stock, in days of supply: at a random
    instant, at a random instant of the run, and (summed over runs) when the run starts.
    """

    gaps: Array
    run_gaps: Array
    lots: Array
    start_gaps: Array
    runs: Array
    shortfalls: Array
    lengths: Array
    elapsed: Array
    weights: Array


@dataclass(frozen=True, eq=False)
class Simulation:
    wheel: Wheel
    batches: tuple[Record, ...]
    simulated_days: float
    """Calendar days over all replications, with their warm-up."""

    def joined(self, name: str) -> Array:
        """One field of the record, over all batches."""
        return np.concatenate([getattr(batch, name) for batch in self.batches], axis=-1)

    @property
    def shortfall_moments(self) -> tuple[float, float]:
        """Mean and standard deviation of the shortfall."""
        values, weights = self.joined("shortfalls"), self.joined("weights")
        mean = np.average(values, weights=weights)
        return float(mean), math.sqrt(np.average((values - mean) ** 2, weights=weights))

    def best_targets(self) -> Array:
        """The cheapest targets in this run; for an item with a fill-rate goal, what met it."""
        time, targets = self.joined("elapsed") * self.joined("weights"), []
        for index, item in enumerate(self.wheel.line.items):
            if item.fill_rate is None or item.mean_demand == 0:
                share = item.shortage_cost / (item.shortage_cost + item.holding_cost)
                gaps, weights = np.concatenate([b.gaps[index] for b in self.batches]), time
            else:
                share = item.fill_rate
                gaps = np.concatenate([batch.run_gaps[index] for batch in self.batches])
                weights = np.concatenate([b.lots[index] * b.weights for b in self.batches])
            level = np.quantile(gaps, share, weights=weights, method="inverted_cdf")
            targets.append(float(level) * item.mean_demand)
        return np.array(targets)

    def price(self, targets: Array) -> SimulatedResult:
        line, targets = self.wheel.line, np.asarray(targets, float)
        means = line.mean_demands
        levels = ratio(targets, means).astype(np.float32)[:, None]
        sums = [_sums(batch, levels) for batch in self.batches]
        held, owed, made, on_time, days, cycles, extra = map(np.array, zip(*sums, strict=True))
        held = np.where(means > 0, held * means, targets.clip(min=0) * days[:, None])
        costs = np.array(
            [
                held @ line.holding_costs,
                owed @ (means * line.shortage_costs),
                cycles * (line.column("setup_cost") / line.intervals).sum(),
                extra * line.hours_per_day * line.overtime_cost,
            ]
        )
        start_gaps = ratio(self.joined("start_gaps").sum(axis=1), self.joined("runs").sum(axis=1))
        lots = means * made.sum(axis=0) * line.intervals / cycles.sum()
        items = tuple(
            SimulatedItem(
                item=code,
                target=float(targets[i]),
                safety_stock=float(targets[i] - start_gaps[i] * means[i]),
                lot_size=float(lots[i]),
                mean_on_hand=float(held[:, i].sum() / days.sum()),
                fill_rate=Estimate.of(on_time[:, i], made[:, i]) if lots[i] else Estimate(1.0, 0.0),
            )
            for i, code in enumerate(line.codes)
        )
        return SimulatedResult(
            Cost(*(costs.sum(axis=1) / days.sum()).tolist()),
            Estimate.of(costs.sum(axis=0), days).margin,
            Estimate.of(on_time @ means, made @ means),
            line.line_time(targets),
            items,
        )


def _sums(batch: Record, levels: Array) -> tuple[Array, ...]:
    """Days held and owed, output in all and on time; then elapsed days, cycles and overtime."""
    time, net = batch.elapsed * batch.weights, levels - batch.gaps
    held = net.clip(min=0)
    on_time = batch.lots * (batch.run_gaps <= levels)
    return (
        held @ time,
        (held - net) @ time,
        batch.lots @ batch.weights,
        on_time @ batch.weights,
        time.sum(),
        batch.weights.sum(),
        (batch.lengths - batch.elapsed).clip(min=0) @ batch.weights,
    )


def simulate(
    wheel: Wheel,
    seed: int = 0,
    effort: float = 1.0,
    progress: Callable[[float], None] | None = None,
) -> Simulation:
    """Run the wheel. `effort` scales the replications; `progress` is told the share done."""
    if seed < 0:
        raise InputError(f"The seed is {seed}; it must be a whole number, 0 or more.")
    cases = max(round(effort * min(1024, max(40_000 / len(wheel.line.items), 64))), 8)
    prepare = partial(_on_the_outlook, wheel)
    if wheel.line.outlook is None:
        prepare = partial(_on_the_model, wheel, shortfall_distribution(wheel))
    batches, days = [], 0.0
    for number, random in enumerate(np.random.default_rng(seed).spawn(BATCHES)):
        shares = (np.arange(cases) + random.uniform(1e-9, 1, cases)) / cases
        record, elapsed = _run(wheel, *prepare(shares, random))
        batches.append(record)
        days += elapsed
        if progress:
            progress((number + 1) / BATCHES)
    return Simulation(wheel, tuple(batches), days)


class _Batch(NamedTuple):
    demand: DemandSource
    start: Array
    warm_up: int
    counted: int


def _on_the_model(
    wheel: Wheel, law: Shortfall, shares: Array, random: np.random.Generator
) -> _Batch:
    line = wheel.line
    counted = wheel.turns * math.ceil(min(max(240 / len(line.items), 12), 48) / wheel.turns)
    # Warm up until the items have forgotten their even start, and the shortfall too if it can.
    mixing = float(ratio(law.sd**2, line.vtmr * line.utilization * wheel.nominal_cycle))
    lumps = Demand(line).lump_days.max() / wheel.nominal_cycle
    warm_up = math.ceil(8 * wheel.turns + min(6 * lumps, 300) + (4 * mixing if mixing < 30 else 10))
    return _Batch(RandomDemand(line, len(shares), random), law.quantile(shares), warm_up, counted)


def _on_the_outlook(wheel: Wheel, shares: Array, random: np.random.Generator) -> _Batch:
    """A calibrated line runs on its own demand paths, picked at random."""
    outlook, cases = wheel.line.outlook, len(shares)
    assert outlook is not None
    chosen = random.integers(PATHS, size=cases)
    demand = outlook.source(wheel, chosen, lambda line: RandomDemand(line, cases, random))
    return _Batch(demand, outlook.start(wheel, shares), demand.warm_up, demand.counted)


def _run(
    wheel: Wheel, demand: DemandSource, start: Array, warm_up: int, counted: int
) -> tuple[Record, float]:
    """One batch of replications, and the days that they covered."""
    gaps = wheel.on_target()[:, None] + start / wheel.line.utilization
    records, days = [], 0.0
    for turn in range(warm_up + counted):
        shortfall = wheel.shortfall(gaps, turn)
        apart = (gaps - shortfall / wheel.line.utilization).astype(np.float32)
        cycle, lots, starts, durations = wheel.schedule(apart, turn, shortfall)
        if turn >= warm_up:
            weights = np.broadcast_to(demand.weights(), len(start)).astype(float)
            opening, share = gaps.astype(np.float32), demand.moments()
            instant = share * cycle.elapsed.astype(np.float32)
            made = np.minimum((instant - starts).clip(min=0), durations)
            made /= durations + np.float32(1e-20)
            due = (wheel.waits[turn % wheel.turns] == 0)[:, None]
            record = Record(
                gaps=opening + demand.within(instant) - made * lots,
                run_gaps=opening + demand.within(starts + share * durations) - share * lots,
                lots=lots,
                start_gaps=due * ((gaps + starts) @ weights)[:, None],
                runs=due * weights.sum(),
                shortfalls=shortfall,
                lengths=cycle.length,
                elapsed=cycle.elapsed,
                weights=weights,
            )
            records.append(record)
        gaps += demand.advance(cycle.elapsed) - lots
        days += float(cycle.elapsed.sum())
    return Record(*(np.concatenate(part, axis=-1) for part in zip(*records, strict=True))), days
