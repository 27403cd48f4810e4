"""A ladder: three attempts a step apart, and each item's curves through them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Array, ratio
from .attempts import Attempt, Attempts

MOVES = np.linspace(-2.5, 2.5, 101)
"""Where the curves are drawn, in steps from the middle attempt."""
NO_MOVE = len(MOVES) // 2
FEWEST_LOST = 1e-7
"""A share of demand. It keeps the logarithm finite where an attempt loses nothing."""
_LEAST_ROOM = 0.2
"""A lower attempt that is less than this share of a step away says too little about the slope."""


@dataclass(frozen=True, eq=False)
class Ladder:
    """Curves have a row an item and a column for each of the `MOVES`.

    `room` is how many steps each item can go down before it meets its floor.
    """

    below: Attempt
    middle: Attempt
    above: Attempt
    steps: Array
    room: Array

    @classmethod
    def around(cls, attempts: Attempts, middle: Attempt, steps: Array) -> "Ladder":
        """An item whose step is 0 stays where it is."""
        room = np.maximum(ratio(middle.targets - attempts.floors, steps, otherwise=0.0), 0)
        below = attempts.at(middle.targets - np.minimum(room, 1) * steps)
        return cls(below, middle, attempts.at(middle.targets + steps), steps, room)

    @cached_property
    def allowed(self) -> Array:
        return -self.room[:, None] - 1e-9 <= MOVES

    @cached_property
    def log_lost_shares(self) -> Array:
        """Two straight lines, since lost sales fall about exponentially as a target rises."""
        logs = self._through(
            lambda attempt: np.log(attempt.short_shares + FEWEST_LOST), np.abs(MOVES)
        )
        return np.minimum(logs, 0)

    def curve(self, figure: Callable[[Attempt], Array]) -> Array:
        """A parabola that goes straight on beyond the outer attempts."""
        distance = np.abs(MOVES)
        return self._through(figure, np.where(distance < 1, distance**2, 2 * distance - 1))

    def targets_after(self, moves: Array) -> Array:
        return self.middle.targets + moves * self.steps

    def _through(self, figure: Callable[[Attempt], Array], shape: Array) -> Array:
        middle = figure(self.middle)
        up, down = figure(self.above) - middle, figure(self.below) - middle
        down = np.where(self.room > _LEAST_ROOM, down / self.room.clip(_LEAST_ROOM, 1), -up)
        return middle[:, None] + np.outer((up - down) / 2, MOVES) + np.outer((up + down) / 2, shape)
