"""The equal-days lot rule.

With deficits zᵢ = (Xᵢ − xᵢ)/μᵢ in days of supply, the lots are qᵢ = μᵢ·max(0, zᵢ − u), with the
one level u at which they take the run time: Σqᵢ/rᵢ = P. So the items that run share a shortage
or a surplus in equal days of supply. The lots depend on the targets through the deficits alone.
"""

import numpy as np

from ..arrays import Array


def equal_days_lots(deficits: Array, loads: Array, run_time: Array) -> Array:
    """Lots in days of supply. `deficits` has a row an item and a column a case.

    >>> equal_days_lots(np.array([[9.0], [5.0], [0.0]]), np.full(3, 0.25), np.array([2.0])).ravel()
    array([6., 2., 0.])
    """
    kind = deficits.dtype
    loads, run_time = loads.astype(kind), run_time.astype(kind)
    # Two levels that cannot be too high: every item runs, or a single one takes all the time.
    alone = deficits - np.outer(1 / (loads + 1e-20), run_time)
    level = np.maximum((loads @ deficits - run_time) / loads.sum(), alone.max(axis=0))
    tolerance = 16 * np.finfo(kind).eps * (np.abs(level) * loads.sum() + run_time)
    # The time that the lots take is convex and piecewise linear in the level, so Newton's
    # method from below drops at least one item a step, and ends exactly.
    lots = np.subtract(deficits, level, out=alone)
    zero = np.zeros_like(level)
    cases, part = np.arange(len(level)), np.maximum(lots, zero, out=lots)
    for _ in loads:
        excess = loads @ part - run_time
        (unsettled,) = (excess > tolerance).nonzero()
        if not unsettled.size:
            break
        if part is lots and 4 * unsettled.size < len(cases):
            cases, part = unsettled, lots.take(unsettled, axis=1)
            excess, run_time, tolerance = excess[cases], run_time[cases], tolerance[cases]
        running = loads @ (part > 0).astype(kind)
        part -= np.maximum(excess, 0) / (running + 1e-30)
        np.maximum(part, zero[: len(cases)], out=part)
    if part is not lots:
        lots[:, cases] = part
    return lots
