"""A distribution on an even lattice, with a geometric tail on each side."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Array, frozen


class Nodes(NamedTuple):
    """Points and probabilities that stand for a distribution in a sum."""

    values: Array
    weights: Array


@dataclass(frozen=True, eq=False)
class Shortfall:
    """π(v), with v in days of line time.

    `masses[j]` is the probability at `first + j·step`. Beyond the ends the masses go on for ever,
    falling as exp(−θ|v|) with θ = `lower_decay` and `upper_decay`, which are infinite where there
    is no tail. `cdf`, `quantile` and `density` spread each mass over its step.
    """

    first: float
    step: float
    masses: Array
    lower_decay: float = math.inf
    upper_decay: float = math.inf

    @classmethod
    def from_samples(cls, samples: Array, weights: Array | None = None) -> "Shortfall":
        """The samples put on a lattice so that their mean is kept."""
        samples = np.asarray(samples, float).ravel()
        weights = np.ones_like(samples) if weights is None else np.ravel(weights)
        low, width = float(samples.min()), float(np.ptp(samples))
        if width < 1e-9:
            return cls(low, 1e-9, frozen([1.0]))
        step = max(float(samples.std()) / 24, width / 4000)
        below, share = np.divmod((samples - low) / step, 1)
        index, size = below.astype(int), int(below.max()) + 2
        masses = np.bincount(index, weights * (1 - share), size)
        masses += np.bincount(index + 1, weights * share, size)
        return cls(low, step, frozen(masses / masses.sum()))

    def scaled(self, factor: float) -> "Shortfall":
        """The distribution of the shortfall times this factor."""
        decays = self.lower_decay / factor, self.upper_decay / factor
        return Shortfall(self.first * factor, self.step * factor, self.masses, *decays)

    @cached_property
    def points(self) -> Array:
        return self.first + self.step * np.arange(len(self.masses))

    @cached_property
    def _tail_steps(self) -> tuple[float, float]:
        """q/(1 − q) for each tail's ratio q: its mass over that of the end point."""
        return tail_steps(self.lower_decay, self.step), tail_steps(self.upper_decay, self.step)

    @cached_property
    def _tail_masses(self) -> Array:
        return self.masses[[0, -1]] * self._tail_steps

    @cached_property
    def _tail_means(self) -> Array:
        return self.points[[0, -1]] + self.step * (1 + np.array(self._tail_steps)) * [-1, 1]

    @cached_property
    def mean(self) -> float:
        return float(self.masses @ self.points + self._tail_masses @ self._tail_means)

    @cached_property
    def sd(self) -> float:
        steps = np.array(self._tail_steps)
        tails = (self._tail_means - self.mean) ** 2 + self.step**2 * steps * (1 + steps)
        return math.sqrt(self.masses @ (self.points - self.mean) ** 2 + self._tail_masses @ tails)

    @cached_property
    def _knots(self) -> tuple[Array, Array]:
        edges = self.first + self.step * (np.arange(len(self.masses) + 1) - 0.5)
        return edges, self._tail_masses[0] + np.append(0, self.masses.cumsum())

    def cdf(self, shortfall: Array) -> Array:
        edges, below = self._knots
        result = np.interp(shortfall, edges, below)
        lower, upper = self._tail_masses
        if lower > 0:
            result += lower * np.expm1(self.lower_decay * np.minimum(shortfall - edges[0], 0))
        if upper > 0:
            result -= upper * np.expm1(-self.upper_decay * np.maximum(shortfall - edges[-1], 0))
        return result

    def quantile(self, share: Array) -> Array:
        """The shortfall that this share of cycles stays below, for shares strictly in (0, 1)."""
        edges, below = self._knots
        result = np.interp(share, below, edges)
        lower, upper = self._tail_masses
        if lower > 0:
            result += np.log(np.minimum(share, lower) / lower) / self.lower_decay
        if upper > 0:
            result -= np.log(np.minimum(1 - share, upper) / upper) / self.upper_decay
        return result

    def density(self, grid: Array) -> Array:
        """Probability per day of shortfall, averaged around each point of an even grid."""
        width = grid[1] - grid[0]
        return (self.cdf(grid + width / 2) - self.cdf(grid - width / 2)) / width

    def nodes(self, per_tail: int = 64) -> Nodes:
        """The lattice, and each tail in slices whose mass and mean are exact."""
        values, weights = [self.points], [self.masses]
        for end, side, decay in ((0, -1, self.lower_decay), (-1, 1, self.upper_decay)):
            if self._tail_masses[end] > 0:
                depth = 14 * np.linspace(0, 1, per_tail) ** 2
                mass = -np.diff(np.exp(-depth), append=0)
                moment = -np.diff((1 + depth) * np.exp(-depth), append=0)
                values.append(self._tail_means[end] + side * (moment / mass - 1) / decay)
                weights.append(self._tail_masses[end] * mass)
        joined = np.concatenate(values)
        order = joined.argsort()
        return Nodes(joined[order], np.concatenate(weights)[order])


def tail_steps(decay: float, step: float) -> float:
    """Σ exp(−decay·step·k) over k ≥ 1."""
    return 1 / math.expm1(decay * step) if decay * step < 700 else 0.0
