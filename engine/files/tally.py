"""The reconciliation of one file: every row is either kept, or left out for a stated reason."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..arrays import Array
from .options import Role


@dataclass
class Tally:
    """Filled in as the file passes through the stages.

    Attributes:
        rows_read: The rows below the headings that are not blank.
        left_out: How many of them were left out, by reason.
        dates, rows_by_date: The file's dates, and the rows kept on each. A file with a column for
            each date has no rows by date.
        quantities: For each unit of measure, the net quantity on each date. Unlike units are
            never added. A file without dates has one figure for each unit.
    """

    file: str
    role: Role | None
    rows_read: int
    left_out: Counter[str] = field(default_factory=Counter)
    dates: Array = field(default_factory=lambda: np.zeros(0, "datetime64[D]"))
    rows_by_date: Array = field(default_factory=lambda: np.zeros(0, int))
    quantities: dict[str, Array] = field(default_factory=dict)

    @property
    def rows_kept(self) -> int:
        return self.rows_read - self.left_out.total()

    @property
    def totals(self) -> dict[str, float]:
        return {unit: float(values.sum()) for unit, values in self.quantities.items()}

    def add_up(self, quantities: Array, units: list[str]) -> None:
        """Take the quantities by date (rows) and item, where the items are in these `units`."""
        given = ~np.isnan(quantities).all(axis=0)
        for unit in dict.fromkeys(np.array(units)[given].tolist()):
            self.quantities[unit] = np.nansum(quantities[:, np.array(units) == unit], axis=1)

    def keep_dates(self, used: Array, reason: str) -> None:
        """Leave out the dates that are not flagged."""
        if count := int(self.rows_by_date[~used].sum()):
            self.left_out[reason] += count
        self.dates, self.rows_by_date = self.dates[used], self.rows_by_date[used]
        self.quantities = {unit: values[used] for unit, values in self.quantities.items()}

    def by_month(self) -> pd.DataFrame:
        """A row for each month from the first to the last, and a column for each unit."""
        return pd.DataFrame(self.quantities, pd.DatetimeIndex(self.dates)).resample("MS").sum()

    def __str__(self) -> str:
        reasons = "; ".join(f"{count:,} {reason}" for reason, count in self.left_out.items())
        rows = f"kept {self.rows_kept:,} of {self.rows_read:,} rows"
        totals = [
            f"{total:,.{0 if abs(total) >= 100 else 2}f} {unit or 'units'}"
            for unit, total in self.totals.items()
        ]
        text = f"{self.file}: {rows}, with {' and '.join(totals) or 'nothing'} in all"
        if self.dates.size:
            text += f", dated {self.dates[0]} to {self.dates[-1]}"
        return f"{text}. Left out: {reasons}." if reasons else f"{text}."
