"""The long-run distribution π(v) of the chain v' = v − P(v) + D(T(v)) (3.5), without truncation.

Beyond the cycle limits the chain is a random walk with a fixed step D − P, so each tail of π
falls as exp(−θ|v|), where θ > 0 solves E[exp(±θ(D − P))] = 1. Demand is put on a lattice with its
mean kept: the weights are second differences of E[D − x]⁺. The unknowns are the masses where
the policy is not clipped and one jump's reach on each side. Beyond them π is geometric, so each
whole tail is one more state of a small chain, which is solved directly.
"""

import math
from typing import NamedTuple

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import Array, frozen
from ..demand.laws import Demand, Law
from ..operate.policy import Policy
from ..operate.wheel import Wheel
from .distribution import Shortfall, tail_steps

_MOST_SDS = 17.5
"""A lattice that must span more SDs of demand than this gets a longer step, not more points."""
_LENGTH_RATIO, _MOST_LENGTHS = 1.25, 7
"""Between the limits, the law of D(T) is interpolated between cycle lengths this far apart."""


class _Step(NamedTuple):
    """A law on the lattice: `weights[j]` is the probability of moving `first + j` points."""

    first: int
    weights: Array


def shortfall_distribution(
    wheel: Wheel, parts: tuple[Law, ...] = (), steps_per_sd: int = 24
) -> Shortfall:
    """π(v) for the wheel's average cycle, with D the sum of `parts`, or the line's pooled law.

    The lattice adds about 1/(6·`steps_per_sd`²) to the variance of each part.
    """
    policy, parts = wheel.policy, parts or (Demand(wheel.line).pooled,)
    sd = math.sqrt(wheel.line.vtmr * policy.utilization * wheel.nominal_cycle)
    if sd < 1e-6 * policy.utilization * wheel.nominal_cycle:
        return Shortfall(0.0, 1e-9, frozen([1.0]))
    low, high = _span(policy, parts)
    step = max(sd, (high - low) / _MOST_SDS) / steps_per_sd
    points = step * np.arange(math.floor(low / step) - 1, math.ceil(high / step) + 2)
    size = len(points)

    # A row a state. The columns reach one point past each end, and collect all that lies beyond.
    moves = np.zeros((size, size + 2))
    cycle, ends = policy.cycle(points), policy.cycle(np.array([-np.inf, np.inf]))
    free, walks = np.ones(size, bool), []
    for days, run_time in zip(ends.elapsed, ends.run_time, strict=True):
        rows = np.flatnonzero((cycle.elapsed == days) & (cycle.run_time == run_time) & free)
        free[rows] = False
        walks.append(_lattice_step(parts, days, -run_time, step) if rows.size else None)
        if (walk := walks[-1]) is not None:
            moves[rows] = _placed(walk, rows, size)
    if free.any():
        moves[free] = _free_moves(policy, parts, points, free, step)

    lower, upper = walks
    lower_decay = _decay(lower, -1) / step if lower and not free[0] else math.inf
    upper_decay = _decay(upper, 1) / step if upper and not free[-1] else math.inf
    # Each end point and its geometric tail form one state.
    chain = moves[:, 1:-1]
    chain[:, 0] += moves[:, 0]
    chain[:, -1] += moves[:, -1]
    if lower and lower_decay < math.inf:
        chain[0] = _leaving_tail(_mirrored(lower), lower_decay * step, size)[::-1]
    if upper and upper_decay < math.inf:
        chain[-1] = _leaving_tail(upper, upper_decay * step, size)
    masses = _stationary(chain)
    masses[0] /= 1 + tail_steps(lower_decay, step)
    masses[-1] /= 1 + tail_steps(upper_decay, step)
    return Shortfall(float(points[0]), step, frozen(masses), lower_decay, upper_decay)


def _reach(parts: tuple[Law, ...], days: float) -> tuple[float, float]:
    """How far D(days) goes below and above its mean, for the purpose of the lattice's span."""
    sd = math.sqrt(days * sum(part.mean * part.vtmr for part in parts))
    mean = days * sum(part.mean for part in parts)
    return min(mean, 5 * sd), 4 * sd + 5 * max(part.tail_scale for part in parts)


def _span(policy: Policy, parts: tuple[Law, ...]) -> tuple[float, float]:
    """The shortfalls between which π is not yet geometric, or not yet negligible."""
    longest = policy.cycle(np.array([np.inf]))
    days = float(policy.cycle(np.zeros(1)).elapsed[0])
    for _ in range(4):
        days = float(policy.cycle(np.array([_reach(parts, days)[1]])).elapsed[0])
    down, up = _reach(parts, days)
    ends = policy.cycle(np.array([-np.inf, np.inf]))
    # Outside these two shortfalls the policy no longer restores the target in one cycle.
    clipped_below, clipped_above = ends.run_time - policy.utilization * ends.elapsed
    high = clipped_above + max(up, down) if clipped_above < up else 2 * up
    never_falls = ends.run_time[0] == 0 or clipped_below < -down
    low = -down if never_falls else clipped_below - 2 * down
    return low, min(high, max(clipped_above, 0) + _reach(parts, longest.elapsed[0])[1])


def _lattice_step(parts: tuple[Law, ...], days: float, shift: float, step: float) -> _Step:
    """The law of D(days) + shift on the lattice, with its mean kept."""
    first, weights = 0, np.ones(1)
    varying = [part for part in parts if part.vtmr > 0]
    shift += days * sum(part.mean for part in parts if part.vtmr == 0)
    for part in reversed(varying):
        mean = part.mean * days
        # A minor part is centred on a point, which adds the least variance.
        offset = shift if part is varying[0] else -mean
        shift -= offset
        sd = math.sqrt(mean * part.vtmr)
        start = math.floor((max(mean - 7 * sd, 0) + offset) / step) - 1
        stop = math.ceil((mean + 6 * sd + 18 * part.tail_scale + offset) / step) + 1
        excess = part.excess(step * np.arange(start - 1, stop + 2) - offset, days)
        first += start
        weights = np.convolve(
            weights, np.maximum((excess[2:] - 2 * excess[1:-1] + excess[:-2]) / step, 0)
        )
    return _Step(first, weights / weights.sum())


def _placed(law: _Step, origins: Array, size: int) -> Array:
    """A row for each origin: where the step leads, with a column for each side's overflow."""
    starts = -origins - law.first
    before = max(0, -int(starts.min()))
    after = max(0, int(starts.max()) + size - len(law.weights))
    padded = np.concatenate([np.zeros(before), law.weights, np.zeros(after)])
    starts = starts + before
    rows = np.empty((len(origins), size + 2))
    rows[:, 1:-1] = sliding_window_view(padded, size)[starts]
    rows[:, 0] = np.append(0, padded.cumsum())[starts]
    rows[:, -1] = np.append(padded[::-1].cumsum()[::-1], 0)[starts + size]
    return rows


def _free_moves(
    policy: Policy, parts: tuple[Law, ...], points: Array, free: Array, step: float
) -> Array:
    """Rows for the states from which a cycle restores the target: v' = D(T) − ρT."""
    elapsed = policy.cycle(points[free]).elapsed
    shortest, longest = elapsed.min(), elapsed.max()
    count = min(1 + math.ceil(math.log(longest / shortest, _LENGTH_RATIO)), _MOST_LENGTHS)
    lengths = np.geomspace(shortest, longest, count)
    zero, size = round(-points[0] / step), len(points)
    laws = [_lattice_step(parts, days, -policy.utilization * days, step) for days in lengths]
    shares = np.array([np.interp(elapsed, lengths, unit) for unit in np.eye(count)])
    columns = [
        (1 + zero + law.first + np.arange(len(law.weights))).clip(0, size + 1) for law in laws
    ]
    rows = [np.bincount(at, law.weights, size + 2) for at, law in zip(columns, laws, strict=True)]
    return shares.T @ np.array(rows)


def _mirrored(law: _Step) -> _Step:
    return _Step(1 - law.first - len(law.weights), law.weights[::-1])


def _decay(law: _Step, side: int) -> float:
    """θ per lattice point for the tail on this side; infinite if no step goes that way."""
    moves = side * (law.first + np.arange(len(law.weights)))
    moves, weights = moves[law.weights > 0], law.weights[law.weights > 0]
    if weights[moves > 0].sum() < 1e-14:
        return math.inf

    def growth(rate: float) -> float:
        return float(weights @ np.expm1(np.minimum(rate * moves, 600))) / rate

    high = 1 / moves.max()
    while growth(high) < 0:
        high *= 2
    return float(scipy.optimize.brentq(growth, 1e-15, high, xtol=1e-300, rtol=1e-10))


def _leaving_tail(law: _Step, decay: float, size: int) -> Array:
    """Where one step leads from the last point and the geometric tail above it, taken as one."""
    falls = law.weights[: max(-law.first, 0)][::-1]
    falls = np.pad(falls, (max(-law.first - len(law.weights), 0), 0))
    row = np.zeros(size)
    if falls.size:
        depth = -math.expm1(-decay) * np.exp(-decay * np.arange(len(falls)))
        landed = np.correlate(falls, depth, "full")[len(falls) - 1 :]
        np.add.at(row, np.maximum(size - 2 - np.arange(len(landed)), 0), landed)
    row[-1] = 1 - row.sum()
    return row


def _stationary(chain: Array) -> Array:
    """The probabilities that one step of the chain leaves as they are."""
    balance = chain.copy()
    np.fill_diagonal(balance, 0)
    # Outflow is summed, not taken from 1, since a long tail is left only very rarely.
    outflow = np.maximum(balance.sum(axis=1), 1e-300)
    balance /= outflow[:, None]
    np.fill_diagonal(balance, -1)
    balance[:, -1] = 1
    total = np.zeros(len(chain))
    total[-1] = 1
    factors = scipy.linalg.lu_factor(balance.T, overwrite_a=True, check_finite=False)
    masses = np.maximum(scipy.linalg.lu_solve(factors, total, check_finite=False), 0) / outflow
    return np.asarray(masses / masses.sum())
