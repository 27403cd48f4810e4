"""Three ways to count time, for a line whose hours change from day to day.

    days        pass whether or not the line works. Demand and holds follow them.
    line time   is days at the usual hours. Setups and runs take it.
    open days   are those with any hours at all. The cycle limits count them.

All three are 0 at the start of the first day.
"""

import numpy as np

from ..arrays import Array

_FAR = 1e15
_LONG_BEFORE = 2.0**20
"""Days before the first. From a knot as far away as `_FAR`, times would lose their digits."""


class UsualHours:
    """The line works its usual hours every day, so the three counts agree."""

    def line_time(self, days: Array) -> Array:
        """The line time that has passed by these days."""
        return days

    def day_of(self, line_time: Array) -> Array:
        """The day on which this much line time has passed."""
        return line_time

    def line_time_in(self, open_days: float, start: Array) -> Array | float:
        """The line time in so many open days, from the line time `start`."""
        return open_days

    def share_at(self, line_time: Array) -> Array | float:
        """The hours of the day on which this line time falls, over the usual ones."""
        return 1.0


class DatedHours(UsualHours):
    """`shares` are each day's hours over the usual ones; 0 is a shutdown. Before the first day
    and after the last, the line works its usual hours.
    """

    def __init__(self, shares: Array) -> None:
        # Only the days on which the hours change are knots, which keeps the look-ups quick.
        shares = np.concatenate([[1.0], shares, [1.0]])
        changes = np.union1d([0], np.flatnonzero(np.diff(shares)))
        self._days = np.concatenate([[-_LONG_BEFORE], changes, [_FAR]])
        self._shares = np.append(1.0, shares[changes + 1])

        def counted(rates: Array) -> Array:
            after_zero = (rates * np.diff(self._days))[1:].cumsum()
            return np.concatenate([[-_LONG_BEFORE, 0], after_zero])

        self._line_times, self._open_days = counted(self._shares), counted(self._shares > 0)

    def line_time(self, days: Array) -> Array:
        return np.interp(days, self._days, self._line_times)

    def day_of(self, line_time: Array) -> Array:
        return np.interp(line_time, self._line_times, self._days)

    def line_time_in(self, open_days: float, start: Array) -> Array:
        end = np.interp(start, self._line_times, self._open_days) + open_days
        return np.interp(end, self._open_days, self._line_times) - start

    def share_at(self, line_time: Array) -> Array:
        after = self._line_times.searchsorted(line_time, side="right")
        return self._shares.take(after - 1, mode="clip")


USUAL_HOURS = UsualHours()
