"""Fixed, evenly spread draws of demand, so that a plan is the same every time it is made.

A gamma draw is a look-up in one unit-free table: a row for each squared CV, a column for each
of `STRATA` equally likely outcomes. Every item gets the same well-spread set of points, in an
order of its own, so each cycle's demand has the right mean and a full tail. Since the points do
not change with the line, results move smoothly with the sliders.
"""

from functools import cache, cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from ..arrays import Array, running_sums
from ..compiled import compiled, inner, unsigned
from .laws import Demand
from .paths import NO_TABLE

STRATA = 4096
_STRATUM_BITS = 12
_ROW_BITS = 21
"""A float32's leading bits count quarter octaves, linearly within each: they index the rows."""
_LOWEST, _HIGHEST = np.float32(2.0**-22), np.float32(2.0**12)
_FIRST_ROW = int(_LOWEST.view(np.int32)) >> _ROW_BITS
_SPARE_ROWS = 61


@cache
def gamma_table() -> Array:
    """Outcomes with mean 1, flattened."""
    rows = np.arange(_FIRST_ROW, (int(_HIGHEST.view(np.int32)) >> _ROW_BITS) + 2, dtype=np.int32)
    shapes = 1 / (rows << _ROW_BITS).view(np.float32).astype(float)[:, None]
    scores = special.ndtri((np.arange(STRATA) + 0.5) / STRATA)
    knots = np.linspace(scores[0], scores[-1], 96)
    logs = np.log(np.maximum(special.gammaincinv(shapes, special.ndtr(knots)), 1e-30))
    table = np.exp([np.interp(scores, knots, row) for row in logs]) / shapes
    # The last outcomes carry much of a lumpy demand, so they are their slices' exact means.
    bounds = special.gammainccinv(shapes, np.arange(16, 0, -1) / STRATA)
    table[:, -16:] = -np.diff(special.gammaincc(shapes + 1, bounds), append=0) * STRATA
    table /= table.mean(axis=1, keepdims=True)
    table[0] = 1
    table[table < 1e-20] = 0
    return table.astype(np.float32).ravel()


class Points(NamedTuple):
    """Points for each item (rows) and case (columns), written twice along a row."""

    whole: Array
    part: Array
    dither: Array
    moment: Array
    other: Array


@lru_cache(maxsize=4)
def _points(rows: int, cases: int) -> Points:
    """A rank-1 lattice over five dimensions, shifted at random and shuffled for each row."""
    random = np.random.default_rng(2014)
    order = random.permuted(np.tile(np.arange(cases, dtype=np.int32), (rows, 1)), axis=1)

    def dimension(step: float) -> Array:
        multiplier = int(step * cases) | 1
        cells = (order * multiplier + random.integers(cases, size=(rows, 1))) % cases
        return (cells + random.random(cells.shape)) / cases

    def strata(step: float) -> Array:
        return (dimension(step) * STRATA).astype(np.int32)

    points = Points(
        whole=strata(0.0),
        part=strata(0.381966),
        dither=(dimension(0.1547) * 2**_ROW_BITS).astype(np.int32),
        moment=dimension(0.414214).astype(np.float32),
        other=strata(0.2929),
    )
    return Points(*(np.tile(values, 2) for values in points))


class EvenPoints:
    """A fresh window on the points for each cycle. `cases` must be a power of two."""

    def __init__(self, items: int, cases: int) -> None:
        self._all = _points(-(-items // 64) * 64 + _SPARE_ROWS, cases)
        self._items, self._cases, self._cycle = items, cases, 0
        self.now = self.step()

    def step(self) -> Points:
        self._cycle += 1
        row = self._cycle * 23 % _SPARE_ROWS
        column = int(self._cycle * 0.618034 % 1 * self._cases)
        window = slice(row, row + self._items), slice(column, column + self._cases)
        self.now = Points(*(points[window] for points in self._all))
        return self.now


class ModelDemand:
    """A `DemandSource` with the law of `Demand`, on fixed points. It draws afresh each time, so
    its answers within one cycle are each right, but do not lie on one path.
    """

    table = NO_TABLE

    def __init__(self, demand: Demand, cases: int) -> None:
        self._demand, self._means = demand, demand.line.mean_demands[:, None]
        self._points = EvenPoints(len(demand.line.items), cases)
        self._lumps = demand.lump_days - demand.order_days
        self._counted = np.flatnonzero(demand.order_days)
        self._random = np.random.default_rng(2014)

    @cached_property
    def _shape_rises(self) -> Array:
        shapes = 1 / self._lumps[self._demand.sharing_order, None]
        return np.maximum(np.diff(shapes, axis=0, prepend=0), 0)

    def moments(self) -> Array:
        return self._points.now.moment

    def until(self, days: Array) -> Array:
        # One item at a time is all that counts here, so co-movement does not enter.
        now = self._points.now
        return self._in_units(_gamma(days, self._lumps, now.part, now.dither))

    def advance(self, days: Array) -> Array:
        # The window moves first, so that this demand is spread evenly against the next moments.
        now, share = self._points.step(), self._demand.common_share
        if share == 0:
            return self._in_units(_gamma(days, self._lumps, now.whole, now.dither))
        order = self._demand.sharing_order
        demand = _gamma(days * (1 - share), self._lumps, now.whole, now.dither)
        rises = self._shape_rises * (days * share)
        rows = slice(len(order))
        shared = _gamma(rises, np.ones(len(order)), now.other[rows], now.dither[rows])
        demand[order] += running_sums(shared) * self._lumps[order, None]
        demand[self._demand.lump_days == 0] = days
        return self._in_units(demand)

    def _in_units(self, demand: Array) -> Array:
        """From days of supply. A negative binomial is a Poisson count whose mean is gamma."""
        if self._counted.size:
            size = self._demand.order_days[self._counted, None]
            demand[self._counted] = size * self._random.poisson(demand[self._counted] / size)
        demand *= self._means
        return demand


def gamma_draws(means: Array, scale: float, random: np.random.Generator) -> Array:
    """A table of gamma draws that take one random number each, whatever their shape.

    So two runs with slightly different figures see the same luck, which NumPy's own rejection
    sampler would not give them.
    """
    bits = random.integers(2**31, size=means.shape, dtype=np.int32)
    return _gamma(means, np.full(len(means), float(scale)), *stratum_and_dither(bits))


@inner
def stratum_and_dither(bits: Any) -> tuple[Any, Any]:
    """What a draw needs, out of the lowest 31 of its random bits."""
    return (bits >> (31 - _STRATUM_BITS)) & (STRATA - 1), (bits << 2) & (2**_ROW_BITS - 1)


@inner
def gamma_draw(table: Array, mean: float, scale: float, stratum: int, dither: int) -> float:
    """The dither picks one of two rows, so that the variance is right on average."""
    squared_cv = min(max(np.float32(scale / (mean + 1e-20)), _LOWEST), _HIGHEST)
    row = ((np.float32(squared_cv).view(np.int32) + dither) >> _ROW_BITS) - _FIRST_ROW
    return table[unsigned((row << _STRATUM_BITS) + stratum)] * mean


def _gamma(means: Array, scales: Array, strata: Array, dither: Array) -> Array:
    """A draw for each of the `strata`, with one of the `scales` for each row."""
    draws = np.empty(strata.shape)
    draws[:] = means
    _draw_each(gamma_table(), draws, scales, *map(np.ascontiguousarray, (strata, dither)))
    return draws


@compiled
def _draw_each(table: Array, means: Array, scales: Array, strata: Array, dither: Array) -> None:
    """Turn each of the means into a draw."""
    for row in range(means.shape[0]):
        scale = scales[row]
        for column in range(means.shape[1]):
            at = row, column
            means[at] = gamma_draw(table, means[at], scale, strata[at], dither[at])
