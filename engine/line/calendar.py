"""When the line runs: its working week, its holidays, and spans of dates with other hours.

A *working day* is a day of the working week that is no holiday. Demand comes on working days,
and every "per day" counts them. Spans change only the line's hours: demand goes on through a
shutdown, and an extra Saturday brings none.
"""

from dataclasses import dataclass
from datetime import date

import numpy as np

from ..arrays import Array
from ..errors import InputError

WHOLE_WEEK = (0, 1, 2, 3, 4, 5, 6)
EARLIEST, LATEST = date(1900, 1, 1), date(2200, 1, 1)
ONE_DAY = np.timedelta64(1, "D")


@dataclass(frozen=True)
class Span:
    """The line's `hours` a day from `first` to `last`, both included. 0 hours is a shutdown.

    Attributes:
        weekdays: The days that it concerns, with 0 for Monday. Empty for the working week.
        line: The line of a plant that it concerns. Empty for all of them.
    """

    first: date
    last: date
    hours: float
    weekdays: tuple[int, ...] = ()
    line: str = ""
    note: str = ""

    def __post_init__(self) -> None:
        check_dates(self.first, self.last)
        if not 0 <= self.hours <= 24:
            raise InputError(f"A line runs 0 to 24 hours a day, not {self.hours:g}.")
        if not set(self.weekdays) <= set(WHOLE_WEEK):
            raise InputError("Weekdays are numbered from 0 for Monday to 6 for Sunday.")


@dataclass(frozen=True)
class LineCalendar:
    """A later span holds over an earlier one, with one exception.

    Longer hours that reach into a shutdown or a holiday leave it standing. Only a span that lies
    wholly on closed days opens them.

    >>> shutdown = Span(date(2027, 8, 3), date(2027, 8, 4), 0)
    >>> longer = Span(date(2027, 8, 4), date(2027, 8, 8), 20)
    >>> calendar = LineCalendar((shutdown, longer), working_week=(0, 1, 2, 3, 4))
    >>> calendar.hours(days_between(date(2027, 8, 2), date(2027, 8, 7)), usual_hours=16).tolist()
    [16.0, 0.0, 0.0, 20.0, 20.0, 0.0]
    """

    spans: tuple[Span, ...] = ()
    working_week: tuple[int, ...] = WHOLE_WEEK
    holidays: tuple[date, ...] = ()

    def __post_init__(self) -> None:
        if not self.working_week or not set(self.working_week) <= set(WHOLE_WEEK):
            raise InputError("A working week has 1 to 7 days, numbered from 0 for Monday.")

    def is_working_day(self, dates: Array) -> Array:
        return np.isin(weekday_of(dates), self.working_week) & ~self._is_holiday(dates)

    def hours(self, dates: Array, usual_hours: float, line_name: str = "") -> Array:
        """The hours of one line on each of `dates`."""
        spans = [span for span in self.spans if span.line in ("", line_name)]
        # What a span does depends on all of its days, and not only on those that are asked for.
        first = min([dates.min().item(), *(span.first for span in spans)])
        last = max([dates.max().item(), *(span.last for span in spans)])
        days = days_between(first, last)
        weekdays, closed = weekday_of(days), self._is_holiday(days)
        hours = np.where(self.is_working_day(days), float(usual_hours), 0.0)
        for span in spans:
            chosen = np.arange((span.first - first).days, (span.last - first).days + 1)
            if span.weekdays:
                chosen = chosen[np.isin(weekdays[chosen], span.weekdays)]
            elif span.hours > 0:
                chosen = _if_any(chosen, np.isin(weekdays[chosen], self.working_week))
            if span.hours > 0:
                chosen = _if_any(chosen, ~closed[chosen])
            hours[chosen], closed[chosen] = span.hours, span.hours == 0
        return hours[(dates - days[0]).astype(int)]

    def _is_holiday(self, dates: Array) -> Array:
        return np.isin(dates, np.array(self.holidays, "datetime64[D]"))


EVERY_DAY_ALIKE = LineCalendar()


def days_between(first: date, last: date) -> Array:
    """Every date from `first` to `last`, both included."""
    return np.arange(np.datetime64(first, "D"), np.datetime64(last, "D") + ONE_DAY)


def weekday_of(dates: Array) -> Array:
    """0 for Monday."""
    return (dates.astype("datetime64[D]").astype(np.int64) + 3) % 7


def check_dates(first: date, last: date) -> None:
    for day in (first, last):
        if not EARLIEST <= day <= LATEST:
            raise InputError(f"The date {day} is not between the years 1900 and 2200.")
    if last < first:
        raise InputError(f"It ends on {last}, before it starts on {first}. Swap the dates.")


def _if_any(days: Array, preferred: Array) -> Array:
    """The preferred days, or all of them if there is none."""
    return days[preferred] if preferred.any() else days
