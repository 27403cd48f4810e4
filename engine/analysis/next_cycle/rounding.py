"""Lots that respect minimum lots and lot multiples, and still fit the cycle limits.

An allowed lot is zero, or a multiple that is at least the minimum. The allowed lots chosen are the
nearest to the wanted ones: they minimise Σ(μᵢ/rᵢ)·gᵢ², where gᵢ is the gap in days of supply. That
is the measure under which sharing in equal days is best. Falling short counts b/h times as much
as making too much. Where each item's nearest lot breaks a cycle limit, this is an integer program.
A long line first tries a price on line time, which is far quicker and comes close.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import optimize, sparse

from ...arrays import Array, ratio
from ...line.line import Line

TOLERANCE = 1e-6
"""A lot within this share of a multiple, or a run time within it of a limit, counts as on it."""
_SECONDS = 10
_LONG_LINE = 100
_TANGENTS = np.geomspace(2e-3, 50, 36)
"""The program sees each square through its tangents at these gaps, in longest run times."""


class NoFit(Exception):
    """No allowed lots fit. `proven` is false if the search only ran out of time."""

    def __init__(self, proven: bool) -> None:
        self.proven = proven


@dataclass(frozen=True, eq=False)
class LotRules:
    """The line's rules, for a cycle whose run time must be from `fewest` to `most` days."""

    line: Line
    fewest: float
    most: float

    @cached_property
    def multiples(self) -> Array:
        """0 for an item without one."""
        return np.nan_to_num(self.line.column("lot_multiple"))

    @cached_property
    def smallest(self) -> Array:
        """Each item's smallest allowed lot above zero, or 0 if any lot is allowed."""
        minimum = np.maximum(np.nan_to_num(self.line.column("min_lot")), self.multiples)
        steps = np.ceil(ratio(minimum, self.multiples) - TOLERANCE)
        return np.where(self.multiples > 0, steps * self.multiples, minimum)

    @cached_property
    def too_long(self) -> Array:
        """Items whose smallest lot takes more than the whole run time."""
        return self.smallest / self.line.production_rates > self.most * (1 + TOLERANCE)

    def allowed(self, wanted: Array, due: Array) -> Array:
        """The allowed lots nearest to `wanted`, in units; `NoFit` if there are none."""
        usable = due & (self.line.loads > 0) & ~self.too_long
        nearest = self._nearest(wanted) * usable
        if self._fits(self.line.line_time(nearest)):
            return nearest
        if not usable.any():
            raise NoFit(proven=True)
        lots = self._priced(wanted, usable) if usable.sum() > _LONG_LINE else nearest
        if not self._fits(self.line.line_time(lots)):
            lots = np.zeros(len(wanted))
            lots[usable] = self._solved(wanted, usable)
        # Either way leaves a little room, so an item gets its own nearest lot if that fits.
        run_time = self.line.line_time(lots)
        for index, change in enumerate((nearest - lots) / self.line.production_rates):
            if self._fits(run_time + change):
                lots[index], run_time = nearest[index], run_time + change
        if not self._fits(run_time):
            raise NoFit(proven=False)
        return lots

    @cached_property
    def _short_weights(self) -> Array:
        return self.line.shortage_costs / self.line.holding_costs

    def _fits(self, run_time: float) -> bool:
        slack = TOLERANCE * self.most
        return self.fewest - slack <= run_time <= self.most + slack

    def _nearest(self, wanted: Array, price: float = 0.0) -> Array:
        """Each item's best lot if its gap g also costs 2·`price`·g, with `price` in days."""
        tilt = price * self.line.mean_demands
        ideal = np.maximum(wanted - tilt / (self._short_weights if price > 0 else 1), 0)
        steps = np.floor(ratio(ideal, self.multiples) + TOLERANCE)
        below = np.where(self.multiples > 0, steps * self.multiples, ideal)
        above = np.maximum(below + self.multiples, self.smallest)
        below = np.where(below >= self.smallest * (1 - TOLERANCE), below.clip(self.smallest), 0)
        gaps = np.array([below, above]) - wanted
        costs = gaps * (np.where(gaps < 0, self._short_weights, 1) * gaps + 2 * tilt)
        return np.where(costs[0] <= costs[1], below, above)

    def _priced(self, wanted: Array, usable: Array) -> Array:
        """The lots at the smallest price that gets their run time across the broken limit."""

        def lots(price: float) -> Array:
            return self._nearest(wanted, price) * usable

        too_long = self.line.line_time(lots(0)) > self.most
        side, limit = (1, self.most) if too_long else (-1, self.fewest)
        low, high = 1e-9 * self.most, 1e12 * self.most
        for _ in range(50):
            middle = (low * high) ** 0.5
            across = side * (self.line.line_time(lots(side * middle)) - limit) <= 0
            low, high = (low, middle) if across else (middle, high)
        return lots(side * high)

    def _solved(self, wanted: Array, usable: Array) -> Array:
        """Each item has a count of steps, a switch for running at all, and its squared gap."""
        line, count = self.line, int(usable.sum())
        whole_runs = (line.production_rates * self.most)[usable]
        usual = (line.mean_demands * self.most)[usable]
        multiples, smallest = self.multiples[usable], self.smallest[usable]
        # A multiple too fine for the solver's tolerances is rounded to afterwards.
        counted = multiples > 0.1 * TOLERANCE / count * whole_runs
        step = np.where(counted, multiples, usual)
        largest = np.where(counted, np.floor(whole_runs / step + TOLERANCE), whole_runs / step)

        diagonal, one = sparse.diags_array, sparse.eye_array(count)
        blocks = [
            [sparse.coo_array((step / whole_runs)[None]), None, None],
            [one, diagonal(-smallest / step), None],
            [-one, diagonal(largest), None],
        ]
        lower = [np.array([self.fewest / self.most]), np.zeros(2 * count)]
        for gap in (*_TANGENTS, *-_TANGENTS):
            weight = self._short_weights[usable] if gap < 0 else np.ones(count)
            blocks.append([diagonal(-2 * weight * gap * step / usual), None, one])
            lower.append(-weight * gap * (gap + 2 * wanted[usable] / usual))
        lows = np.concatenate(lower)
        highs = np.append(1, np.full(len(lows) - 1, np.inf))
        result = optimize.milp(
            np.append(np.zeros(2 * count), 1e3 * line.loads[usable]),
            constraints=optimize.LinearConstraint(sparse.block_array(blocks), lows, highs),
            integrality=np.concatenate([counted, np.ones(count), np.zeros(count)]),
            bounds=optimize.Bounds(0, np.concatenate([largest, np.ones(count), [np.inf] * count])),
            options={"time_limit": _SECONDS, "mip_rel_gap": 1e-3},
        )
        if result.x is None:
            raise NoFit(proven=result.status == 2)
        lots = result.x[:count] * step
        lots = np.where(multiples > 0, np.rint(ratio(lots, multiples)) * multiples, lots)
        return np.where(result.x[count : 2 * count] > 0.5, np.maximum(lots, smallest), 0)
