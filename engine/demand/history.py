"""Demand by period: a sales history, or a forecast."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array, frozen


@dataclass(frozen=True, eq=False)
class History:
    """Consecutive periods (days, weeks or months) of demand.

    `starts` has each period's first date, and `days` the number of line days in it, which is
    above 0: days on which the plant is closed are no periods. `quantities` has a row a period
    and a column for each of `items`. It is never negative, and NaN where an item was not on sale.
    """

    starts: Array
    days: Array
    items: tuple[str, ...]
    quantities: Array

    def __post_init__(self) -> None:
        object.__setattr__(self, "starts", frozen(self.starts, "datetime64[D]"))
        object.__setattr__(self, "days", frozen(self.days))
        object.__setattr__(self, "items", tuple(self.items))
        object.__setattr__(self, "quantities", frozen(self.quantities))
        if self.quantities.shape != (len(self.starts), len(self.items)):
            raise ValueError("quantities needs a row for each period and a column for each item")
        if self.days.shape != self.starts.shape:
            raise ValueError("days needs one value for each period")

    @cached_property
    def _digest(self) -> bytes:
        digest = hashlib.sha256(repr(self.items).encode())
        for array in (self.starts, self.days, np.nan_to_num(self.quantities, nan=-1.0)):
            digest.update(array.tobytes())
        return digest.digest()

    def __hash__(self) -> int:
        return hash(self._digest)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, History) and self._digest == other._digest

    def periods(self, first: int, stop: int) -> "History":
        """The periods from `first` up to, and without, `stop`."""
        rows = slice(first, stop)
        return History(self.starts[rows], self.days[rows], self.items, self.quantities[rows])

    def of(self, codes: Sequence[str]) -> "History":
        """The same periods for these items. One that the history lacks was never on sale."""
        if tuple(codes) == self.items:
            return self
        place = {code: index for index, code in enumerate(self.items)}
        padded = np.column_stack([self.quantities, np.full(len(self.days), np.nan)])
        columns = [place.get(code, -1) for code in codes]
        return History(self.starts, self.days, tuple(codes), padded[:, columns])
