"""The best rotation of all items, with changeover hours priced by what they cost in stock.

A rotation touches total cost through its changeover cost and its changeover hours. The solver
needs one weight for each change, so an hour gets a price: what one more hour of setups in each
cycle adds to the estimated cost of that cycle. That price depends on the rotation, so the two
are found in turn.
"""

import math
import time
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csgraph

from ...arrays import Array
from ...errors import InputError
from .estimate import Estimator
from .layout import Layout
from .problem import Problem
from .tour import best_tour

_MOST_ROUNDS = 4
_NUDGE = 0.02


@dataclass(frozen=True)
class Rotation:
    """No rotation beats this one's cost plus `hour_price` × hours by more than the share `gap`."""

    order: tuple[int, ...]
    hour_price: float
    proven: bool
    gap: float


def best_rotation(problem: Problem) -> Rotation:
    """Raises `InputError`, with the reason, where the forbidden changes leave none."""
    matrix, estimator = problem.matrix, Estimator(problem)
    seconds = problem.brief.time_limit
    deadline = time.monotonic() + seconds
    # Hours always count a little, so that they settle a tie in cost.
    least = 1e-3 * float(np.ptp(matrix.costs) / (np.ptp(matrix.hours) or 1)) or 1e-6
    low, high = least, math.inf
    price = max(hour_price(problem, problem.layout.order), least)
    found: list[tuple[float, Rotation]] = []
    for _ in range(_MOST_ROUNDS):
        tour = best_tour(matrix.costs + price * matrix.hours, matrix.forbidden, seconds)
        if tour.order is None:
            if found:
                break
            raise InputError(_why_none(problem, proven=tour.bound == math.inf))
        order = np.array(tour.order)
        guess = estimator.best(Layout.rotation(order))
        found.append((guess.cost, Rotation(tour.order, price, tour.proven, tour.gap)))
        wanted = max(hour_price(problem, order), least)
        seconds = deadline - time.monotonic()
        settled = 0.8 < wanted / price < 1.25 or not _hours_trade_against_cost(problem)
        if settled or seconds < problem.brief.time_limit / 2:
            break
        low, high = (price, high) if wanted > price else (low, price)
        price = wanted if len(found) == 1 or high == math.inf else math.sqrt(low * high)
    return min(reversed(found), key=lambda pair: pair[0])[1]


def hour_price(problem: Problem, order: Array) -> float:
    """What an hour of changeover costs in stock, in a pure rotation with this order."""
    layout, matrix = Layout.rotation(order), problem.matrix
    extra = _NUDGE * max(layout.setups(matrix).hours.sum(), matrix.hours.mean(), 1e-6)
    slower = replace(matrix, hours=matrix.hours + extra / len(order))
    now, then = Estimator(problem).best(layout), Estimator(problem, slower).best(layout)
    return max(float((then.cost - now.cost) * now.cycle / extra), 0.0)


def _hours_trade_against_cost(problem: Problem) -> bool:
    """False where either is the same in any rotation, or the two rise in step."""
    matrix = problem.matrix
    allowed = ~matrix.forbidden & ~np.eye(len(matrix.hours), dtype=bool)
    parts = []
    for values in (matrix.hours, matrix.costs):
        extra = (values - np.where(allowed, values, np.inf).min(axis=0))[allowed]
        if not extra.any():
            return False
        parts.append(extra / extra.max())
    return not np.allclose(*parts)


def _why_none(problem: Problem, proven: bool) -> str:
    if not proven:
        return (
            f"No sequence without a forbidden change was found in {problem.brief.time_limit:g} "
            "seconds. Raise the time limit, or allow more changes."
        )
    codes = np.array(problem.line.codes)
    allowed = ~problem.matrix.forbidden & ~np.eye(len(codes), dtype=bool)
    count, labels = csgraph.connected_components(allowed, connection="strong")
    for inside in sorted((labels == label for label in range(count) if count > 1), key=np.sum):
        names = ", ".join(codes[inside][:8]) + (" and more" if inside.sum() > 8 else "")
        if not allowed[np.ix_(inside, ~inside)].any():
            return f"No sequence is allowed: every change from {names} to the rest is forbidden."
        if not allowed[np.ix_(~inside, inside)].any():
            return f"No sequence is allowed: every change from the rest to {names} is forbidden."
    return (
        "No sequence is allowed: every rotation that makes each item once needs a forbidden "
        "change. Allow one more, even at a high cost."
    )
