"""Random demand for the simulator: true gamma and Poisson draws, from a seeded generator."""

import numpy as np

from ..arrays import Array
from ..line.line import Line
from .laws import Demand
from .paths import NO_TABLE


class RandomDemand:
    """A `DemandSource` with the law that `Demand` describes. It draws afresh each time."""

    table = NO_TABLE

    def __init__(self, line: Line, paths: int, random: np.random.Generator) -> None:
        self._demand, self._random = Demand(line), random
        self._size = len(line.items), paths
        scales = self._demand.lump_days - self._demand.order_days
        self._steady = scales < 1e-9
        self._scales = np.where(self._steady, 1, scales).astype(np.float32)[:, None]

    def moments(self) -> Array:
        return self._random.random(self._size, np.float32)

    def until(self, days: Array) -> Array:
        return self._in_units(self._gamma(days / self._scales), days)

    def advance(self, days: Array) -> Array:
        share, order = self._demand.common_share, self._demand.sharing_order
        shapes = days.astype(np.float32) / self._scales
        draws = self._gamma(shapes * np.float32(1 - share))
        if share > 0:
            rises = np.diff(shapes[order], axis=0, prepend=np.float32(0)).clip(min=0)
            draws[order] += self._gamma(rises * np.float32(share)).cumsum(axis=0)
        return self._in_units(draws, days)

    def _gamma(self, shapes: Array) -> Array:
        return self._random.standard_gamma(shapes.astype(np.float32), dtype=np.float32)

    def _in_units(self, draws: Array, days: Array) -> Array:
        draws *= self._scales
        draws[self._steady] = np.broadcast_to(days, self._size)[self._steady]
        if (counted := np.flatnonzero(self._demand.order_days)).size:
            order_days = self._demand.order_days[counted, None]
            draws[counted] = order_days * self._random.poisson(draws[counted] / order_days)
        return draws * self._demand.line.mean_demands[:, None]
