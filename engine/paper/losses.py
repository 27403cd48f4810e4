"""The paper's costs of a stock s that must last T days, with everything in days of line time.

    G = h·E[s − d(T)]⁺ + b·E[d(T) − s]⁺                                   (4.12)
    Q = h·∫ E[s − d(t)]⁺ dt over t > T                                    (4.13)

The paper sums Q over whole days. We take the integral, since a sum depends on what a day is.

Q needs no long sum. In the time that adds 1 to its shape, gamma demand grows by an exponential
amount and negative binomial demand by a geometric one. Both are memoryless, so the sum over all
such steps has a closed form, which leaves an integral over a single step.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ..arrays import Array
from ..demand.laws import Demand, NegativeBinomial
from ..line.line import Line

_STEADY_SHAPE = 1e9
"""Beyond this shape, rounding errors exceed the variation, so demand is taken as steady."""
_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(3)


@dataclass(frozen=True, eq=False)
class Losses:
    """Columns with a row an item: demand a day, its VTMR and order size (0 for gamma), h and b."""

    means: Array
    vtmrs: Array
    units: Array
    holding: Array
    backorder: Array

    @classmethod
    def apart(cls, line: Line, chosen: Array) -> "Losses":
        """The chosen items, all of which must have some demand."""
        demand, rates = Demand(line), line.production_rates
        columns = (
            line.loads,
            demand.lump_days * line.loads,
            demand.order_days * line.loads,
            line.holding_costs * rates,
            line.shortage_costs * rates,
        )
        return cls(*(column[chosen, None] for column in columns))

    @classmethod
    def pooled(cls, line: Line) -> "Losses":
        """All items as one, whose stock is shared in equal days of supply."""
        law, mix = Demand(line).pooled, line.mean_demands / line.utilization
        unit = law.unit if isinstance(law, NegativeBinomial) else 0.0
        values = (law.mean, law.vtmr, unit, line.holding_costs @ mix, line.shortage_costs @ mix)
        return cls(*(np.array([[value]]) for value in values))

    def spread(self, days: Array | float) -> Array:
        """The SD of demand, or a small share of its mean where it is steady."""
        means = self.means * days
        return np.maximum(np.sqrt(means * self.vtmrs), 1e-4 * means)

    def costs(self, stocks: Array, days: Array | float) -> tuple[Array, Array]:
        """G + Q/T for each stock, and the part of it that is for backorders."""
        left = self._left_over(stocks, self.means * days)[0]
        owed = self.backorder * np.maximum(left - stocks + self.means * days, 0)
        step = self.vtmrs - self.units
        later = np.zeros_like(left)
        for point, weight in zip(_GAUSS_POINTS, _GAUSS_WEIGHTS, strict=True):
            once, twice = self._left_over(stocks, self.means * days + step * (point + 1) / 2)
            later += weight / 2 * (step * once + twice)
        return self.holding * (left + later / (self.means * days)) + owed, owed

    def _left_over(self, stocks: Array, means: Array) -> tuple[Array, Array]:
        """E[s − d]⁺ for a demand with these means, and its integral (or sum) over lower stocks."""
        stocks, means, vtmrs, units = np.broadcast_arrays(stocks, means, self.vtmrs, self.units)
        gap, variance = stocks - means, means * vtmrs
        reach = np.where(means < _STEADY_SHAPE * vtmrs, 7 * np.sqrt(variance) + 25 * vtmrs, 0)
        unsure = (np.abs(gap) < reach) & (stocks > 0)
        # The chance that d ≤ s, and E[mean − d] over those cases.
        below, slack = (gap > 0).astype(float), np.zeros(gap.shape)
        odd = np.mod(stocks, units, out=np.zeros(gap.shape), where=units > 0)

        some = unsure & (units == 0)
        shape, level = means[some] / vtmrs[some], stocks[some] / vtmrs[some]
        below[some] = special.gammainc(shape, level)
        slack[some] = vtmrs[some] * np.exp(shape * np.log(level) - level - special.gammaln(shape))

        some = unsure & (units > 0)
        size, chance = means[some] / (vtmrs - units)[some], units[some] / vtmrs[some]
        orders = np.rint((stocks - odd)[some] / units[some]) + 1
        below[some] = special.betainc(size, orders, chance)
        mass = size * np.log(chance) + orders * np.log1p(-chance) - special.betaln(size, orders)
        slack[some] = vtmrs[some] * np.exp(mass)

        once = np.maximum(gap * below + slack, 0)
        squares = (gap**2 + variance + odd * (units - odd)) * below + (gap + odd - vtmrs) * slack
        return once, np.maximum(squares + units * once, 0) / 2
