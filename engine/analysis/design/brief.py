"""What a planner asks of a design."""

import math
from dataclasses import dataclass

from ...errors import InputError

_WIDEST_STABILITY = 0.9
_LONGEST_TIME_LIMIT = 3600.0


@dataclass(frozen=True)
class Brief:
    """The limits of a design. Where one is None, the wheel stays as steady or frequent as today's.

    An item runs at least every `max_interval`-th cycle. Every cycle is within ±`stability` (a
    share) of the middle of the cycle limits. `shelf_life`, in days, is for items that have none
    of their own. `time_limit` is the seconds that the sequence solver may take.
    """

    max_interval: int | None = None
    stability: float | None = None
    shelf_life: float | None = None
    time_limit: float = 10.0
    keep_sequence: bool = False
    keep_policy: bool = False

    def __post_init__(self) -> None:
        problems = []
        if self.max_interval is not None and self.max_interval < 1:
            problems.append(f"The longest interval is {self.max_interval}; give 1, 2, 4 or 8.")
        if self.stability is not None and not 0 <= self.stability <= _WIDEST_STABILITY:
            problems.append(
                f"The stability limit is ±{self.stability:.0%}; give a share from 0 to "
                f"{_WIDEST_STABILITY:.0%}, such as 0.1 or 10%."
            )
        if self.shelf_life is not None and not 0 < self.shelf_life < math.inf:
            problems.append(f"The shelf life is {self.shelf_life:g} days; it must be above 0.")
        if not 0 < self.time_limit <= _LONGEST_TIME_LIMIT:
            problems.append(
                f"The time limit is {self.time_limit:g} seconds; it must be above 0 and at most "
                f"{_LONGEST_TIME_LIMIT:,.0f}."
            )
        if problems:
            raise InputError(*problems)
