"""The stock that a rule would have needed, to meet as much demand as the plans did."""

from collections.abc import Callable, Sequence
from functools import cache

from scipy import optimize

from ...arrays import Array
from ...planning.replay import Rule, replay
from ...pricing.totals import Totals

_STEPS = (0.5, 1.5, 4, 10, 30)
"""Standard errors to add to the targets, or take off, until the fill rate is passed."""


def stock_for_fill_rate(
    rules: Sequence[Rule],
    errors: Sequence[Array],
    demand: Array,
    fill_rate: float,
    measure: Callable[[Totals], tuple[float, float]],
) -> float | None:
    """The mean stock value, or None if no safety stock gives that fill rate.

    All targets move by one multiple of their rule's `errors`, as if its z had been chosen with
    hindsight. `measure` gives a replay's fill rate and stock value.
    """

    @cache
    def outcome(shift: float) -> tuple[float, float]:
        pairs = zip(rules, errors, strict=True)
        moved = [rule._replace(targets=rule.targets + shift * error) for rule, error in pairs]
        return measure(replay(moved, demand))

    def gap(shift: float) -> float:
        return outcome(shift)[0] - fill_rate

    if abs(gap(0)) < 1e-6:
        return outcome(0)[1]
    direction, near = (1 if gap(0) < 0 else -1), 0.0
    for step in _STEPS:
        far = direction * step
        if direction * gap(far) >= 0:
            return outcome(optimize.brentq(gap, near, far, xtol=0.005))[1]
        near = far
    return None
