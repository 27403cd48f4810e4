"""The equal-days lot rule.

With deficits zᵢ = (Xᵢ − xᵢ)/μᵢ in days of supply, the lots are qᵢ = μᵢ·max(0, zᵢ − u), with the
one level u at which they take the run time: Σqᵢ/rᵢ = P. So the items that run share a shortage
or a surplus in equal days of supply. The lots depend on the targets through the deficits alone.
"""

import numpy as np

from .arrays import Array


def equal_days_lots(deficits: Array, loads: Array, run_time: Array) -> Array:
    """Lots in days of supply. `deficits` has a row an item and a column a case.

    >>> equal_days_lots(np.array([[9.0], [5.0], [0.0]]), np.full(3, 0.25), np.array([2.0])).ravel()
    array([6., 2., 0.])
    """
    kind = deficits.dtype
    loads, run_time = loads.astype(kind), run_time.astype(kind)
    level = (loads @ deficits - run_time) / loads.sum()
    tolerance = 16 * np.finfo(kind).eps * (np.abs(level) * loads.sum() + run_time)
    # The time that the lots take is convex and piecewise linear in the level, so Newton's
    # method from below drops at least one item a step, and ends exactly.
    zero = np.zeros_like(level)
    lots = np.maximum(deficits - level, zero)
    open_cases, part = np.arange(len(level)), lots
    for _ in range(len(loads)):
        excess = loads @ part - run_time[open_cases]
        unsettled = np.flatnonzero(excess > tolerance[open_cases])
        if not unsettled.size:
            break
        if 3 * unsettled.size < len(open_cases):
            if part is not lots:
                lots[:, open_cases] = part
            open_cases, part, excess = open_cases[unsettled], part[:, unsettled], excess[unsettled]
        running = loads @ (part > 0).astype(kind)
        part -= np.maximum(excess, 0) / np.maximum(running, np.finfo(kind).tiny)
        np.maximum(part, zero[: len(open_cases)], out=part)
    if part is not lots:
        lots[:, open_cases] = part
    return lots
