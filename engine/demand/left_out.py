"""Stretches of a history that the planner has chosen not to learn from."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from ..errors import InputError
from .days import period_ends
from .history import History


@dataclass(frozen=True, order=True)
class LeftOut:
    """One item's periods that have any day from `first` to `last`, both included."""

    item: str
    first: date
    last: date

    def __post_init__(self) -> None:
        if self.last < self.first:
            raise InputError(
                f"Item {self.item}: {self.first} to {self.last} ends before it starts."
            )

    @property
    def when(self) -> str:
        return (
            f"on {self.first}" if self.first == self.last else f"from {self.first} to {self.last}"
        )

    def __str__(self) -> str:
        return f"{self.item} {self.when}"


def without(history: History, left_out: Iterable[LeftOut]) -> History:
    """The history with these stretches unknown, which is not the same as no demand."""
    quantities, ends = history.quantities.copy(), period_ends(history)
    for stretch in left_out:
        if stretch.item in history.items:
            first, last = np.datetime64(stretch.first), np.datetime64(stretch.last)
            periods = (ends > first) & (history.starts <= last)
            quantities[periods, history.items.index(stretch.item)] = np.nan
    return replace(history, quantities=quantities)
