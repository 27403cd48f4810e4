"""Cycle policies: how long a cycle is, and which lots it makes.

`idle` works item by item. Its cycle is the shortest within the limits that holds the lots for
it. If none does, the cycle is the longest, and its lots are rationed. No lot, no setup.

The paper's two policies add the items up into the shortfall v, and do every setup in every cycle.
They turn v into the cycle's elapsed time T and its run time P, which the lots then fill:

    stretch     T = clip((v + K)/(1 − ρ), C_L, C_U)    P = T − K                  (3.2)–(3.4)
    flex-hours  T = C̄                                  P = clip(v + K + ρC̄, C_L, C_U) − K

On an ideal line, v' = v − P + D(T) (3.5) is then a Markov chain. `idle` has such a chain only as
an approximation, with T as under `stretch` and P = clip(v + ρT, 0, T − K). Here ρ is the line's
busy share, which counts repairs.

Everything that differs between the policies is in this file.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from ..arrays import Array, ratio
from ..line.line import Line
from ..line.scenario import CycleLimit, PolicyName
from .lots import LotRules, lots_that_fill, shortest_cycle_that_fits
from .needs import Needs


class Cycle(NamedTuple):
    """The chain's cycle for each shortfall, in days.

    `length` is the line time that the limits bound. `pace` turns it into the `elapsed` time, and
    differs from 1 only where the line works overtime or short time.
    """

    elapsed: Array
    run_time: Array
    length: Array
    pace: Array


class TimeLeft(NamedTuple):
    """On each path, the line time until the cycle reaches each limit, and its usual end."""

    shortest: Array
    longest: Array
    usual: Array


class ItemsToRun(NamedTuple):
    """The items that have yet to run in a cycle.

    Attributes:
        rules: Their lot rules.
        opens_cycle: Whether they are all of the cycle's items.
        first_setup: Days of the setup of the cycle's first item.
        cycle_setups: Days of all the cycle's setups.
        load: The line's busy share, less that of the items that have run.
    """

    rules: LotRules
    opens_cycle: bool
    first_setup: float
    cycle_setups: float
    load: float


class Decision(NamedTuple):
    """What a policy makes of the needs. Item arrays have a row an item and a column a path.

    Attributes:
        horizon: The time that the lots cover.
        lots: In units.
        set_up: Whether each item's setup is done.
        setups: Days of setup just before each run.
        closing_setup: Days of setup after the last run.
        least_length: The cycle goes on for this long even if the work is done sooner.
    """

    horizon: Array
    lots: Array
    set_up: Array
    setups: Array
    closing_setup: float
    least_length: Array


@dataclass(frozen=True)
class Policy(ABC):
    """All times are in days. `utilization` is the line's busy share, and `setup_time` is K."""

    utilization: float
    setup_time: float
    natural_cycle: float
    min_cycle: float
    max_cycle: float

    follows_its_chain: ClassVar[bool]
    """Whether an ideal line's shortfall is exactly the Markov chain of `cycle`."""
    lives_on_overtime: ClassVar[bool] = False

    @abstractmethod
    def decide(self, needs: Needs, items: ItemsToRun, left: TimeLeft) -> Decision:
        """The lots for the rest of a cycle."""

    @abstractmethod
    def with_lots(self, lots: Array, horizon: Array, items: ItemsToRun, left: TimeLeft) -> Decision:
        """The setups and the length that go with these lots."""

    def pace(self, length: Array, left: TimeLeft) -> Array:
        """Elapsed time over line time, for the rest of a cycle that will take `length`."""
        return np.ones_like(length)

    def cycle(self, shortfall: Array) -> Cycle:
        """The chain's cycle after each shortfall, which may be infinite."""
        whole = TimeLeft(*map(np.asarray, (self.min_cycle, self.max_cycle, self.natural_cycle)))
        return self._cycle(shortfall, self.utilization, self.setup_time, whole)

    @abstractmethod
    def _cycle(self, shortfall: Array, load: float, setups: float, left: TimeLeft) -> Cycle: ...

    @abstractmethod
    def run_times(self, elapsed: Array | float) -> tuple[Array, Array]:
        """The least and the most run time that the chain allows in a cycle that takes so long."""

    @property
    def highest_min_cycle(self) -> float:
        """The days that C_L must stay below."""
        return self.highest_min_cycle_for(self.natural_cycle)

    @classmethod
    @abstractmethod
    def highest_min_cycle_for(cls, natural_cycle: float) -> float: ...

    @classmethod
    def highest_max_cycle(cls, natural_cycle: float, days: float, overtime: float) -> float:
        """The highest C_U with which no cycle takes over `days` on the calendar, nor works more
        than `overtime` times the usual hours.
        """
        return days

    @classmethod
    @abstractmethod
    def usual_limits(cls, utilization: float) -> tuple[CycleLimit, CycleLimit]:
        """C_L and C_U where the user gives none."""

    @classmethod
    @abstractmethod
    def limits_to_try(cls, cycle: float, natural: float, width: float) -> list[tuple[float, float]]:
        """Limits to start a search from, given a good `cycle` and the widest C_U/C_L allowed."""

    @classmethod
    @abstractmethod
    def days_between_setups(cls, line: Line) -> Array:
        """The least mean time between each item's setups, however short the cycles are."""

    @classmethod
    @abstractmethod
    def setups_beside_one_lot(cls, line: Line) -> Array:
        """Days of setups in a cycle that makes only this item, for each item."""

    @abstractmethod
    def cycle_needed(self, setups: Array, loads: Array) -> Array:
        """The length of cycles with these setups, whose lots take these shares of a usual cycle."""


class Idle(Policy):
    follows_its_chain = False

    def decide(self, needs: Needs, items: ItemsToRun, left: TimeLeft) -> Decision:
        rules, longest = items.rules, np.maximum(left.longest, 0)
        shortest = np.maximum(left.shortest, 0)
        length, fits = shortest_cycle_that_fits(needs, rules, shortest, longest)
        horizon, lots = length.copy(), rules.lots(needs.at(length)[0])
        if (rationed := np.flatnonzero(~fits)).size:
            needs, time = needs.cut_back_from(length).on(rationed), length[rationed]
            horizon[rationed], lots[:, rationed] = lots_that_fill(needs, rules, time, time)
        return self.with_lots(lots, horizon, items, left)._replace(least_length=length)

    def with_lots(self, lots: Array, horizon: Array, items: ItemsToRun, left: TimeLeft) -> Decision:
        set_up = lots > 0
        length = np.clip(horizon, left.shortest, left.longest)
        return Decision(horizon, lots, set_up, items.rules.setups[:, None] * set_up, 0.0, length)

    def _cycle(self, shortfall: Array, load: float, setups: float, left: TimeLeft) -> Cycle:
        length = _restoring_length(shortfall, load, setups, left)
        run_time = np.clip(shortfall + load * length, 0, np.maximum(length - setups, 0))
        return Cycle(length, run_time, length, np.ones_like(length))

    def run_times(self, elapsed: Array | float) -> tuple[Array, Array]:
        most = np.asarray(elapsed - self.setup_time)
        return 0 * most, most

    @classmethod
    def highest_min_cycle_for(cls, natural_cycle: float) -> float:
        return math.inf

    @classmethod
    def usual_limits(cls, utilization: float) -> tuple[CycleLimit, CycleLimit]:
        return CycleLimit(1.0), CycleLimit(2.0)

    @classmethod
    def limits_to_try(cls, cycle: float, natural: float, width: float) -> list[tuple[float, float]]:
        return [(cycle, cycle), (cycle, cycle * width)]

    @classmethod
    def days_between_setups(cls, line: Line) -> Array:
        return ratio(line.smallest_lots, line.mean_demands, otherwise=math.inf)

    @classmethod
    def setups_beside_one_lot(cls, line: Line) -> Array:
        return line.setup_days

    def cycle_needed(self, setups: Array, loads: Array) -> Array:
        return ratio(setups, np.maximum(1 - loads, 0), otherwise=math.inf)


class _NeverStops(Policy):
    """The paper's rule. The first item starts at once, and its setup ends the cycle (4.8)."""

    follows_its_chain = True

    def decide(self, needs: Needs, items: ItemsToRun, left: TimeLeft) -> Decision:
        rules = items.rules.without_setups
        setups = items.rules.setups.sum() + (0 if items.opens_cycle else items.first_setup)
        usual_needs, rates = needs.at(left.usual)
        usual_work = rules.unit_times @ usual_needs
        limits = left if items.opens_cycle else self._own_part(left, items, setups)
        shortfall = usual_work - items.load * left.usual
        run_time = self._cycle(shortfall, items.load, setups, limits).run_time
        # The horizon at which the needs add up to the run time, if a surplus counts against them.
        growth = np.maximum(rules.unit_times @ rates, 1e-15)
        start = left.usual + (run_time - usual_work) / growth
        if rules.has_batches:
            # The run time is for exact lots. An item that needs a batch gets it while C_U allows.
            wanted = rules.work(needs, np.minimum(start, left.usual)).days
            run_time = np.maximum(run_time, np.minimum(wanted, left.longest - setups))
        horizon, lots = lots_that_fill(needs, rules, run_time, start)
        return self.with_lots(lots, horizon, items, left)

    def _own_part(self, left: TimeLeft, items: ItemsToRun, setups: float) -> TimeLeft:
        """Late in a cycle, the items left fill only their own part of the shortest cycle.

        Otherwise a slow mover at the end of the wheel would have to fill all the time that the
        others left over, with months of supply.
        """
        run_time = (self.min_cycle - items.cycle_setups) * items.load / self.utilization
        return left._replace(shortest=np.minimum(left.shortest, setups + run_time))

    def with_lots(self, lots: Array, horizon: Array, items: ItemsToRun, left: TimeLeft) -> Decision:
        setups = items.rules.setups[:, None].copy()
        if items.opens_cycle:
            setups[0] = 0
        set_up = np.broadcast_to(True, lots.shape)
        setups = np.broadcast_to(setups, lots.shape)
        return Decision(horizon, lots, set_up, setups, items.first_setup, left.shortest)

    @classmethod
    def highest_min_cycle_for(cls, natural_cycle: float) -> float:
        return natural_cycle

    @classmethod
    def usual_limits(cls, utilization: float) -> tuple[CycleLimit, CycleLimit]:
        return CycleLimit(max(0.75, 1 - min(utilization, 1) / 2)), CycleLimit(1.25)

    @classmethod
    def limits_to_try(cls, cycle: float, natural: float, width: float) -> list[tuple[float, float]]:
        return [(natural / math.sqrt(width), natural * math.sqrt(width))] if natural > 0 else []

    @classmethod
    def days_between_setups(cls, line: Line) -> Array:
        return np.zeros(len(line.items))

    @classmethod
    def setups_beside_one_lot(cls, line: Line) -> Array:
        return np.full(len(line.items), line.setup_time)

    def cycle_needed(self, setups: Array, loads: Array) -> Array:
        return setups + loads * self.natural_cycle


class Stretch(_NeverStops):
    def _cycle(self, shortfall: Array, load: float, setups: float, left: TimeLeft) -> Cycle:
        length = _restoring_length(shortfall, load, setups, left)
        return Cycle(length, np.maximum(length - setups, 0), length, np.ones_like(length))

    def run_times(self, elapsed: Array | float) -> tuple[Array, Array]:
        run_time = np.asarray(elapsed - self.setup_time)
        return run_time, run_time


class FlexHours(_NeverStops):
    lives_on_overtime = True

    def _cycle(self, shortfall: Array, load: float, setups: float, left: TimeLeft) -> Cycle:
        length = np.clip(shortfall + setups + load * left.usual, left.shortest, left.longest)
        return Cycle(
            left.usual + 0 * length, np.maximum(length - setups, 0), length, self.pace(length, left)
        )

    def pace(self, length: Array, left: TimeLeft) -> Array:
        """Overtime makes up for breakdowns too, as far as C_U allows. Then the cycle ends late."""
        quickest = self.natural_cycle / self.max_cycle
        return np.maximum(left.usual / np.maximum(length, 1e-12), quickest)

    def run_times(self, elapsed: Array | float) -> tuple[Array, Array]:
        fewest, most = self.cycle(np.array([-np.inf, np.inf])).run_time
        return fewest, most

    @classmethod
    def highest_max_cycle(cls, natural_cycle: float, days: float, overtime: float) -> float:
        return natural_cycle * overtime


def _restoring_length(shortfall: Array, load: float, setups: float, left: TimeLeft) -> Array:
    """The cycle that brings the shortfall back to 0 at mean demand, as far as the limits allow."""
    wanted = (shortfall + setups) / max(1 - load, 1e-9)
    return np.minimum(np.maximum(wanted, left.shortest), left.longest)


POLICIES: dict[PolicyName, type[Policy]] = {
    "idle": Idle,
    "stretch": Stretch,
    "flex-hours": FlexHours,
}
