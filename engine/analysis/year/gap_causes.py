"""Why a plan falls short: the bounds that its targets have run into."""

from collections.abc import Iterator
from datetime import timedelta

from ...arrays import Array
from .search import TargetSearch
from .year_plan import GapCause, YearPlan

_NEARLY = 0.97
"""Stock of this share of its budget has reached it."""


def gap_causes(year: YearPlan, search: TargetSearch, budgets: Array | None) -> Iterator[GapCause]:
    """One line's. There is none where the shortages are simply cheaper than more stock."""
    line, steady = search.basis.dated.line, search.basis.steady
    shortfalls = [short for short in year.shortfalls if short.item in line.codes]
    if not shortfalls:
        return
    starts_low = dict(zip(line.codes, search.opening < search.floors[:, 0], strict=True))
    first_lots = year.start + timedelta(steady.wheel.policy.max_cycle + line.release_days.max())
    if any(starts_low[short.item] and short.month <= first_lots for short in shortfalls):
        yield "stock on hand"
    if budgets is not None and (search.stock_values >= _NEARLY * budgets).any():
        yield "budget"
    if search.is_held_by_shelf_life():
        yield "shelf life"
    if search.lacks_hours():
        yield "hours"
