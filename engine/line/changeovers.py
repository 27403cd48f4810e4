"""Setups that depend on which item ran before."""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, frozen
from ..errors import InputError
from .line import Line

_LARGEST = 1e12


@dataclass(frozen=True)
class Changeover:
    """One entry of a changeover matrix: from `source` to `target`, each an item or a family.

    Where `hours` or `cost` is None, a less specific entry or the item's own setup gives it.
    """

    source: str
    target: str
    hours: float | None = None
    cost: float | None = None
    forbidden: bool = False
    source_is_family: bool = False
    target_is_family: bool = False

    def __post_init__(self) -> None:
        for name, value in (("hours", self.hours), ("cost", self.cost)):
            if value is not None and not 0 <= value <= _LARGEST:
                raise InputError(
                    f"The change from {self.source} to {self.target} has {name} of {value:g}; "
                    f"that must be from 0 to {_LARGEST:g}."
                )


@dataclass(frozen=True, eq=False)
class Matrix:
    """Changeovers between a line's items: a row for the item before, a column for the next."""

    hours: Array
    costs: Array
    forbidden: Array

    @classmethod
    def given(cls, line: Line, changeovers: tuple[Changeover, ...]) -> "Matrix":
        """What the entries say, with NaN where they say nothing.

        The most specific entry holds: item to item, then family to item, item to family, and
        family to family. An item that follows itself is no change, so the diagonal is left open.
        """
        members: dict[tuple[str, bool], list[int]] = {}
        for index, item in enumerate(line.items):
            members[item.code, False] = [index]
            members.setdefault((item.family, True), []).append(index)
        hours, costs, forbidden = np.full((3, len(line.items), len(line.items)), math.nan)
        for entry in sorted(changeovers, key=_breadth, reverse=True):
            rows = members.get((entry.source, entry.source_is_family))
            columns = members.get((entry.target, entry.target_is_family))
            if rows and columns:
                cells = np.ix_(rows, columns)
                forbidden[cells] = entry.forbidden
                for values, value in ((hours, entry.hours), (costs, entry.cost)):
                    if value is not None:
                        values[cells] = value
        for values in (hours, costs, forbidden):
            np.fill_diagonal(values, math.nan)
        return cls(frozen(hours), frozen(costs), frozen(forbidden == 1, bool))

    def filled(self, line: Line) -> "Matrix":
        """With each item's own setup wherever no entry gives one."""
        hours = np.where(np.isnan(self.hours), line.column("setup_hours"), self.hours)
        costs = np.where(np.isnan(self.costs), line.column("setup_cost"), self.costs)
        return Matrix(frozen(hours), frozen(costs), self.forbidden)


def _breadth(entry: Changeover) -> tuple[bool, bool]:
    return entry.target_is_family, entry.source_is_family
