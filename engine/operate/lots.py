"""The second phase of a cycle: from needs to lots, and the two searches that policies make.

An item gets no lot if its need is 0 or less. Otherwise it gets its need, raised to its minimum
lot and then to a whole multiple. For a horizon T, the lots of the needs nᵢ(T) take the work

    W(T) = Σ (kᵢ + lotᵢ/(Aᵢ·rᵢ)),    over the items that have a lot.

All items share one horizon, so they share a shortage or a surplus in equal days of supply. Each
search leaves the items with the needs and lots of its answer.
"""

from typing import NamedTuple

import numpy as np

from ..compiled import Record, inner
from ..line.line import LOT_TOLERANCE
from .needs import Needs, draw_at

_TOLERANCE = 1e-10
"""Work within this share of the time that it has counts as filling it exactly."""
_MOST_ROUNDS = 400


class Work(NamedTuple):
    """What some lots take.

    Attributes:
        days: Of their runs, and of their setups if those count.
        growth: How fast that grows with the horizon, going by the needs.
        sure_growth: The same without lots that are rounded up, which may stay as they are.
    """

    days: float
    growth: float
    sure_growth: float


class Filling(NamedTuple):
    """The time that lots are to fill.

    Attributes:
        days: 0 or more.
        counts_setups: False for a policy that does every setup, lot or no lot.
        has_batches: Whether any of the items has a minimum lot or a multiple.
        precision: The days to which the horizon is found where the work jumps there.
    """

    days: float
    counts_setups: bool
    has_batches: bool
    precision: float


@inner
def lot_for(item: Record, need: float) -> float:
    whole_multiples = np.ceil(need * item.per_multiple - LOT_TOLERANCE) * item.multiple
    lot = max(whole_multiples if item.multiple > 0 else need, item.smallest)
    return lot if need > item.negligible else 0.0


@inner
def size_lots(needs: Needs, horizon: float, counts_setups: bool) -> Work:
    """Give each item its need and its lot for this horizon."""
    draw_at(needs, horizon)
    runs = setups = growth = sure_growth = 0.0
    for item in needs.items:
        item.need = need = item.base_need + item.rate * horizon
        item.lot = lot = lot_for(item, need)
        # Products take the place of branches, which the processor could not foresee.
        runs += item.unit_time * lot
        setups += item.setup * (lot > 0)
        load = item.unit_time * item.rate * (lot > 0)
        growth += load
        sure_growth += load * ((lot == need) & (item.multiple == 0))
    return Work(runs + setups * counts_setups, growth, sure_growth)


@inner
def shortest_cycle_that_fits(needs: Needs, shortest: float, longest: float) -> tuple[float, bool]:
    """The least T from `shortest` (0 or more) to `longest` with W(T) ≤ T, and whether there is
    one. Without one, T is `longest`.

    T ← W(T) never passes the answer. Nor does a step that allows for the work's sure growth on
    the way, which is far quicker on a busy line.
    """
    horizon = shortest
    for _ in range(_MOST_ROUNDS):
        work = size_lots(needs, horizon, True)
        excess = work.days - horizon
        if excess <= _TOLERANCE * horizon:
            return horizon, True
        if horizon >= longest:
            break
        horizon = min(horizon + excess / max(1 - work.sure_growth, 1e-3), longest)
    return horizon, False


@inner
def fill(needs: Needs, time: Filling, start: float) -> float:
    """Size the lots that fill the time, and return their horizon. The search begins at `start`,
    which should not be below the answer.

    Several items may want their next batch at the same horizon, with time for only some of them.
    They get it in wheel order, or the line would stand for ever while two like items are out.
    """
    horizon, spare = _longest_horizon_that_fits(needs, time, start)
    if not time.has_batches:
        return horizon
    just_beyond = horizon + time.precision
    draw_at(needs, just_beyond)
    for item in needs.items:
        larger = lot_for(item, item.base_need + item.rate * just_beyond)
        spare -= item.unit_time * (larger - item.lot)
        spare -= item.setup * (time.counts_setups & (larger > 0) & (item.lot == 0))
        if spare >= 0:
            item.lot = larger
    return horizon


@inner
def _longest_horizon_that_fits(needs: Needs, time: Filling, start: float) -> tuple[float, float]:
    """The greatest horizon whose work takes no more than the time, and the days that it leaves.

    Without batches the work is piecewise linear, so Newton's method ends exactly. Where the work
    jumps, at a setup or a batch, the answer is closed in by halving.
    """
    low, high, horizon, boldness = -np.inf, np.inf, start, 1.0
    for attempt in range(_MOST_ROUNDS):
        work = size_lots(needs, horizon, time.counts_setups)
        spare = time.days - work.days
        tolerance = _TOLERANCE * time.days + 1e-14 * abs(horizon) * work.growth
        if spare >= -tolerance:
            low = horizon
        else:
            high = horizon
        if abs(spare) <= tolerance or high - low <= time.precision + 1e-12 * abs(horizon):
            break
        step = spare / work.growth if work.growth > 0 else spare
        if high - low == np.inf:
            # Steps that have not yet crossed the answer grow, since a batch may lie far ahead.
            horizon += step * boldness
            if attempt >= (0 if time.has_batches else 6):
                boldness = min(2 * boldness, 2.0**60)
        elif not time.has_batches and low < horizon + step < high:
            horizon += step
        else:
            horizon = low + (high - low) / 2
    if horizon != low:
        spare = time.days - size_lots(needs, low, time.counts_setups).days
    return low, spare
