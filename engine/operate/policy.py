"""Cycle policies: from the shortfall v to the cycle's elapsed time T and its run time P.

    stretch     T = clip((v + K)/(1 − ρ), C_L, C_U)    P = T − K                  (3.2)–(3.4)
    flex-hours  T = C̄                                  P = clip(v + K + ρC̄, C_L, C_U) − K
    idle        T as under stretch                     P = clip(v + ρT, 0, T − K)

The next cycle starts with v' = v − P + D(T) (3.5). Line time becomes calendar time by the
factor `pace`, which differs from 1 only where the line works overtime or short time.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from ..arrays import Array
from ..line.scenario import PolicyName


class Cycle(NamedTuple):
    """Days for each shortfall. `length` is the one that the limits bound."""

    elapsed: Array
    run_time: Array
    length: Array
    pace: Array


@dataclass(frozen=True)
class Policy(ABC):
    """All times are in days. `setup_time` is that of the cycle to be planned."""

    utilization: float
    setup_time: float
    natural_cycle: float
    min_cycle: float
    max_cycle: float

    may_stop: ClassVar[bool] = False
    """Whether the line may stand still, so that its lots need not fill the shortest cycle."""
    fixed_calendar: ClassVar[bool] = False
    """Whether a cycle takes C̄ on the calendar, however many hours are worked in it."""

    @abstractmethod
    def cycle(self, shortfall: Array) -> Cycle:
        """The cycle that follows each shortfall, which may be infinite."""

    def _restoring_length(self, shortfall: Array) -> Array:
        wanted = (shortfall + self.setup_time) / (1 - self.utilization)
        return np.minimum(np.maximum(wanted, self.min_cycle), self.max_cycle)


class Stretch(Policy):
    def cycle(self, shortfall: Array) -> Cycle:
        length = self._restoring_length(shortfall)
        return Cycle(length, np.maximum(length - self.setup_time, 0), length, np.ones_like(length))


class FlexHours(Policy):
    fixed_calendar = True

    def cycle(self, shortfall: Array) -> Cycle:
        wanted = shortfall + self.setup_time + self.utilization * self.natural_cycle
        length = np.clip(wanted, self.min_cycle, self.max_cycle)
        elapsed = np.full_like(length, self.natural_cycle)
        return Cycle(elapsed, np.maximum(length - self.setup_time, 0), length, elapsed / length)


class Idle(Policy):
    may_stop = True

    def cycle(self, shortfall: Array) -> Cycle:
        length = self._restoring_length(shortfall)
        run_time = np.clip(shortfall + self.utilization * length, 0, length - self.setup_time)
        return Cycle(length, run_time, length, np.ones_like(length))


POLICIES: dict[PolicyName, type[Policy]] = {
    "idle": Idle,
    "stretch": Stretch,
    "flex-hours": FlexHours,
}
