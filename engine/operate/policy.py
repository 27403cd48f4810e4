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

All that differs between the policies is here, or in `decision.py`, which has their part in a cycle.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from ..arrays import Array, ratio
from ..line.line import Line
from ..line.scenario import CycleLimit, PolicyName
from .decision import (
    FLEX_HOURS,
    IDLE,
    STRETCH,
    TimeLeft,
    flexed_length,
    flexed_pace,
    restoring_length,
)


class Cycle(NamedTuple):
    """The chain's cycle for each shortfall, in days.

    `length` is the line time that the limits bound. `pace` turns it into the `elapsed` time, and
    differs from 1 only where the line works overtime or short time.
    """

    elapsed: Array
    run_time: Array
    length: Array
    pace: Array


@dataclass(frozen=True)
class Policy(ABC):
    """All times are in days. `utilization` is the line's busy share, and `setup_time` is K."""

    utilization: float
    setup_time: float
    natural_cycle: float
    min_cycle: float
    max_cycle: float

    kind: ClassVar[int]
    follows_its_chain: ClassVar[bool]
    """Whether an ideal line's shortfall is exactly the Markov chain of `cycle`."""
    lives_on_overtime: ClassVar[bool] = False

    @abstractmethod
    def cycle(self, shortfall: Array) -> Cycle:
        """The chain's cycle after each shortfall, which may be infinite."""

    @property
    def _limits(self) -> TimeLeft:
        return TimeLeft(self.min_cycle, self.max_cycle, self.natural_cycle)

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
    kind = IDLE
    follows_its_chain = False

    def cycle(self, shortfall: Array) -> Cycle:
        length = restoring_length(shortfall, self.utilization, self.setup_time, self._limits)
        most = np.maximum(length - self.setup_time, 0)
        run_time = np.clip(shortfall + self.utilization * length, 0, most)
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
    """The paper's rule, which does every setup in every cycle."""

    follows_its_chain = True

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
    kind = STRETCH

    def cycle(self, shortfall: Array) -> Cycle:
        length = restoring_length(shortfall, self.utilization, self.setup_time, self._limits)
        return Cycle(length, np.maximum(length - self.setup_time, 0), length, np.ones_like(length))

    def run_times(self, elapsed: Array | float) -> tuple[Array, Array]:
        run_time = np.asarray(elapsed - self.setup_time)
        return run_time, run_time


class FlexHours(_NeverStops):
    kind = FLEX_HOURS
    lives_on_overtime = True

    def cycle(self, shortfall: Array) -> Cycle:
        length = flexed_length(shortfall, self.utilization, self.setup_time, self._limits)
        pace = flexed_pace(length, self.natural_cycle, self.natural_cycle / self.max_cycle)
        run_time = np.maximum(length - self.setup_time, 0)
        return Cycle(self.natural_cycle + 0 * length, run_time, length, pace)

    def run_times(self, elapsed: Array | float) -> tuple[Array, Array]:
        fewest, most = self.cycle(np.array([-np.inf, np.inf])).run_time
        return fewest, most

    @classmethod
    def highest_max_cycle(cls, natural_cycle: float, days: float, overtime: float) -> float:
        return natural_cycle * overtime


POLICIES: dict[PolicyName, type[Policy]] = {
    "idle": Idle,
    "stretch": Stretch,
    "flex-hours": FlexHours,
}
