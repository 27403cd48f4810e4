"""The law of demand: each item's, and the line's sum D(T) in days of line time.

Item demand is a gamma process: over T days, in line time, it has scale βᵢ = VTMRᵢ/rᵢ and shape
aᵢT, with aᵢ = μᵢ/VTMRᵢ. Items move together by taking a share c of their shape from one common
gamma process, which keeps each one gamma and gives Cov(Dᵢ, Dⱼ) = c·βᵢβⱼ·min(aᵢ, aⱼ)·T.

The model's π(v) takes D(T) as one gamma (`pooled`). The items' true sum is gamma only if their
scales agree, and is otherwise more skewed. Item costs feel that, so they take D(T) as two gammas
with the same first four cumulants (`parts`): exact for one or two scales, and close for more.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from ..arrays import Array, ratio
from ..line.line import Line

_NORMAL_SHAPE = 2e5
"""Above this shape a gamma is normal to 0.1% of its SD, and its own formula loses digits."""
_ROOT_TWO_PI = math.sqrt(2 * math.pi)


class Law(ABC):
    """A demand with independent increments, by its mean and variance a day."""

    mean: float
    vtmr: float

    @abstractmethod
    def excess(self, level: Array, days: Array | float) -> Array:
        """E[D(days) − level]⁺."""

    @property
    @abstractmethod
    def tail_scale(self) -> float:
        """The distance over which the far tail falls by a factor e."""


@dataclass(frozen=True)
class Gamma(Law):
    mean: float
    vtmr: float

    def excess(self, level: Array, days: Array | float) -> Array:
        mean = self.mean * np.asarray(days)
        if self.vtmr == 0:
            return np.maximum(mean - level, 0)
        shape, scaled = mean / self.vtmr, np.maximum(level, 0) / self.vtmr
        if np.min(shape) > _NORMAL_SHAPE:
            sd = np.sqrt(mean * self.vtmr)
            score = (mean - level) / sd
            return sd * (score * special.ndtr(score) + np.exp(-(score**2) / 2) / _ROOT_TWO_PI)
        edge = np.exp(special.xlogy(shape, scaled) - scaled - special.gammaln(shape + 1))
        return (mean - level) * special.gammaincc(shape, scaled) + mean * edge

    @property
    def tail_scale(self) -> float:
        return self.vtmr


@dataclass(frozen=True)
class NegativeBinomial(Law):
    """Whole multiples of `unit`, which must be below the VTMR."""

    mean: float
    vtmr: float
    unit: float = 1.0

    def excess(self, level: Array, days: Array | float) -> Array:
        mean, failure = self.mean * np.asarray(days), 1 - self.unit / self.vtmr
        size = mean / (self.vtmr - self.unit)
        count = np.floor(np.maximum(level, 0) / self.unit)
        above = special.betainc(count + 1, size, failure)
        biased = np.where(count > 0, special.betainc(np.maximum(count, 1), size + 1, failure), 1)
        return mean * biased - level * np.where(level < 0, 1, above)

    @property
    def tail_scale(self) -> float:
        return -self.unit / math.log1p(-self.unit / self.vtmr)


@dataclass(frozen=True)
class Demand:
    """What a line's means, variances and co-movement imply."""

    line: Line

    @cached_property
    def lump_days(self) -> Array:
        """Each item's VTMR in days of supply, 1/aᵢ: the square of its daily CV."""
        return ratio(self.line.column("vtmr"), self.line.mean_demands)

    @cached_property
    def order_days(self) -> Array:
        """Each item's order size in days of supply, and 0 where its demand is gamma."""
        line = self.line
        sizes = line.column("order_size")
        counted = (line.distribution == "negative-binomial") & (line.column("vtmr") > sizes)
        return ratio(sizes * counted, line.mean_demands)

    @cached_property
    def sharing_order(self) -> Array:
        """The items whose demand varies, by rising shape aᵢ."""
        varying = np.flatnonzero(self.lump_days > 0)
        return varying[np.argsort(-self.lump_days[varying], kind="stable")]

    @cached_property
    def common_share(self) -> float:
        """The share c that gives the line's variance, or the nearest one from 0 to 1."""
        (own_shapes, own_scales), (shapes, scales) = self._own_and_common
        apart, together = own_shapes @ own_scales**2, shapes @ scales**2
        if together <= apart:
            return 0.0
        return float(np.clip((self.line.co_movement - 1) * apart / (together - apart), 0, 1))

    @cached_property
    def _own_and_common(self) -> tuple[tuple[Array, Array], tuple[Array, Array]]:
        """Shapes and scales of the gammas that D(1) is the sum of, at c = 0 and at c = 1."""
        lumps = self.lump_days[self.sharing_order]
        shapes, scales = 1 / lumps, lumps * self.line.loads[self.sharing_order]
        return (shapes, scales), (np.diff(shapes, prepend=0), scales[::-1].cumsum()[::-1])

    @cached_property
    def pooled(self) -> Law:
        """D as one law with the line's mean and VTMR."""
        line = self.line
        units = (self.order_days * line.loads)[line.loads > 0]
        if 0 < units[0] < line.vtmr and np.allclose(units, units[0], rtol=1e-9, atol=0):
            return NegativeBinomial(line.utilization, line.vtmr, float(units[0]))
        return Gamma(line.utilization, line.vtmr)

    @cached_property
    def parts(self) -> tuple[Law, ...]:
        """Independent laws whose sum is the sum of the items' own demands."""
        line = self.line
        load, vtmr = line.utilization, line.vtmr
        if vtmr == 0 or not isinstance(self.pooled, Gamma):
            return (self.pooled,)
        (own_shapes, own_scales), (shapes, scales) = self._own_and_common
        share = self.common_share
        means = np.concatenate([(1 - share) * own_shapes * own_scales, share * shapes * scales])
        means = np.append(means, line.loads[self.lump_days == 0].sum()) / load
        scales = np.concatenate([own_scales, scales, [0.0]])
        # Two-point Gauss quadrature over the scales, each weighted by the mean that it carries.
        gaps = scales / (means @ scales) - 1
        spread = float(means @ gaps**2)
        if spread < 1e-10:
            return (self.pooled,)
        skew = float(means @ gaps**3) / spread
        root = math.sqrt(skew**2 + 4 * spread)
        low, high = (skew - root) / 2, (skew + root) / 2
        return (
            Gamma(load * -low / root, vtmr * (1 + high)),
            Gamma(load * high / root, vtmr * (1 + low) if 1 + low > 1e-9 else 0.0),
        )
