"""Stretches of a history that may not be ordinary demand. They are marked, never dropped."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..arrays import Array
from ..line.calendar import ONE_DAY
from .days import period_ends
from .history import History
from .left_out import LeftOut

MarkKind = Literal["one-off", "stock-out", "stopped"]

_FEWEST_SALES = 8
_OUTSIZED = 3
"""A one-off is this many times the largest ordinary period, and at least a week's demand."""
_BY_CHANCE = 0.001
_WEEK, _YEAR = 7 * ONE_DAY, 365 * ONE_DAY


@dataclass(frozen=True)
class Mark:
    """A `one-off` order, a gap that may be a `stock-out`, or sales that have `stopped`.

    Attributes:
        stretch: What to leave out, if the planner agrees.
        days: Its line days.
        sold: Units sold in it.
        usual: Units that the item sells on a line day at other times.
    """

    kind: MarkKind
    stretch: LeftOut
    days: float
    sold: float
    usual: float

    def __str__(self) -> str:
        first, last, usual = self.stretch.first, self.stretch.last, _units(self.usual)
        if self.kind == "one-off":
            return (
                f"one order of {_units(self.sold)}, on {first}, drives its target: it otherwise "
                f"sells about {usual} a day. If that was a one-off, leave it out."
            )
        if self.kind == "stock-out":
            return (
                f"it otherwise sells about {usual} a day, but has {self.days:,.0f} days in a row "
                f"without a sale ({first} to {last}), which may be a stock-out. If so, leave "
                "them out."
            )
        return (
            f"it sold about {usual} a day, and nothing in the {self.days:,.0f} days since {first}, "
            "so its target is low. If it is out of stock, leave those days out. If it has ended, "
            "drop it or name its successor."
        )


def find_marks(history: History) -> tuple[Mark, ...]:
    """In the order of the history's items."""
    ends, marks = period_ends(history), list[Mark]()
    for code, sold in zip(history.items, history.quantities.T, strict=True):
        known = ~np.isnan(sold)
        if np.count_nonzero(sold > 0) < _FEWEST_SALES:
            continue
        periods = _Periods(
            code, history.starts[known], ends[known], history.days[known], sold[known]
        )
        marks += [*periods.one_offs(), *periods.gaps()]
    return tuple(marks)


@dataclass(frozen=True, eq=False)
class _Periods:
    """One item's periods with a known demand."""

    code: str
    starts: Array
    ends: Array
    days: Array
    sold: Array

    def one_offs(self) -> Iterator[Mark]:
        """Up to one a year and one more. Any more of them are how the item sells."""
        most = 1 + int((self.ends[-1] - self.starts[0]) // _YEAR)
        largest = np.argsort(-self.sold, kind="stable")[: most + 1]
        ordinary = max(self.sold[largest[-1]] * _OUTSIZED, 7 * self.sold.sum() / self.days.sum())
        found = np.sort(largest[self.sold[largest] > ordinary])
        for period in found:
            if not self._recurs(period, period, np.isin(np.arange(len(self.sold)), found)):
                yield self._mark("one-off", period, period)

    def gaps(self) -> Iterator[Mark]:
        """Runs without a sale that are too long for chance, going by the item's other periods."""
        empty = self.sold == 0
        edges = np.flatnonzero(np.diff(empty, prepend=False, append=False)).reshape(-1, 2)
        for first, stop in edges:
            if first == 0 or self.ends[stop - 1] - self.starts[first] < _WEEK:
                continue
            length, others = stop - first, len(empty) - (stop - first)
            empty_share = (empty.sum() - length + 1) / (others + 2)
            by_chance = others * (1 - empty_share) * empty_share**length
            if by_chance < _BY_CHANCE and not self._recurs(first, stop - 1, empty):
                yield self._mark("stopped" if stop == len(empty) else "stock-out", first, stop - 1)

    def _recurs(self, first: int, last: int, alike: Array) -> bool:
        """Whether about the same dates of another year were like these. That is a season."""
        for shift in (-_YEAR, _YEAR):
            near = (self.ends > self.starts[first] + shift - _WEEK) & (
                self.starts < self.ends[last] + shift + _WEEK
            )
            if alike[near].sum() > (last - first + 1) / 2:
                return True
        return False

    def _mark(self, kind: MarkKind, first: int, last: int) -> Mark:
        days, sold = self.days[first : last + 1].sum(), self.sold[first : last + 1].sum()
        usual = (self.sold.sum() - sold) / (self.days.sum() - days)
        stretch = LeftOut(self.code, self.starts[first].item(), (self.ends[last] - ONE_DAY).item())
        return Mark(kind, stretch, float(days), float(sold), float(usual))


def _units(quantity: float) -> str:
    return f"{quantity:,.0f}" if quantity >= 10 else f"{quantity:.2g}"
