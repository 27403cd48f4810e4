"""Long stretches in which a history has no row at all. They were not recorded."""

import numpy as np

from ...arrays import Array
from ..findings import OpenFile, listed

_LONG_DAYS = 28
_LONG_SHARE = 0.1
"""A stretch is long at `_LONG_DAYS`, or at a week or more that is this share of the history."""
_BY_CHANCE = 0.001


def unrecorded(file: OpenFile, starts: Array, ends: Array, has_rows: Array, sales: Array) -> Array:
    """Flags for the periods to leave out, of those from `starts` up to `ends`.

    `has_rows` flags the periods with a row for any item, and `sales` has the items' quantities.
    """
    missing = np.zeros(len(starts), bool)
    recorded = np.flatnonzero(has_rows)
    pauses = np.diff(recorded) - 1
    firsts, lengths = recorded[:-1][pauses > 0] + 1, pauses[pauses > 0]
    if file.options.gaps == "zero" or not lengths.size:
        return missing
    days = (ends[firsts + lengths - 1] - starts[firsts]).astype(int)
    whole = (ends[-1] - starts[0]).astype(int)
    chosen = (days >= _LONG_DAYS) | ((days >= 7) & (days >= _LONG_SHARE * whole))
    if file.options.gaps == "skip":
        chosen = days >= 7
    elif _comes_every_year(starts[firsts[chosen]]):
        return missing
    else:
        chosen &= _are_beyond_chance(lengths, chosen, sales[has_rows])
    for first, length in zip(firsts[chosen], lengths[chosen], strict=True):
        missing[first : first + length] = True
    if chosen.any():
        lasts = ends[(firsts + lengths - 1)[chosen]] - np.timedelta64(1, "D")
        spans = (f"{a} to {b}" for a, b in zip(starts[firsts[chosen]], lasts, strict=True))
        file.doubt(
            f"there is no row for any item from {listed(spans, 3)}. That stretch was left out as "
            "missing, not recorded. If nothing was sold then, count it as zero (--gaps zero)."
        )
    return missing


def _comes_every_year(starts: Array) -> bool:
    """A plant's summer break, or the end of a season, is real."""
    steps = np.diff(starts).astype(int)
    return bool(steps.size and (np.abs(steps - 365) <= 31).all())


def _are_beyond_chance(lengths: Array, long: Array, sales: Array) -> Array:
    """Slow movers have long pauses too, but then they have many."""
    idle = lengths[~long].sum() + (lengths[long].sum() - lengths[long].max(initial=0)) * (
        long.sum() > 3
    )
    if len(sales) < 4:
        return np.zeros(len(lengths), bool)
    # Where no other period is empty, the items' own pauses say how rare an empty one is.
    each_idle = ((np.nan_to_num(sales) <= 0).sum(axis=0) + 1) / (len(sales) + 2)
    chance = (idle + 1) / (idle + len(sales) + 2) if idle else each_idle.prod()
    stands_out = lengths > 2 * lengths[~long].max(initial=0)
    return np.asarray(stands_out & (chance**lengths < _BY_CHANCE))
