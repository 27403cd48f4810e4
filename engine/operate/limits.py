"""Cycle limits in days, and the reason and remedy when a line cannot be stable under them.

A line needs ρ < 1 and K < C_L ≤ C_U, with C̄ < C_U. One that never stops also needs C_L < C̄.
"""

import math
from dataclasses import replace

from ..errors import InputError
from ..line.line import Line
from ..line.scenario import CycleLimit, Scenario
from .policy import POLICIES

HIGHEST_UTILIZATION = 0.99
_MARGIN = 1e-6
"""Nearer than this to the edge of stability, the shortfall is too wide to mean anything."""


class UnstableLine(InputError):
    """Stock or backorders would grow without end. `fix` is the nearest scenario that works."""

    def __init__(self, reason: str, fix: Scenario | None) -> None:
        super().__init__(reason)
        self.fix = fix


def default_limits(line: Line, scenario: Scenario) -> tuple[CycleLimit, CycleLimit]:
    """The scenario's limits, with a default that suits the policy for each one left open."""
    low, high = scenario.min_cycle, scenario.max_cycle
    if POLICIES[scenario.policy].may_stop:
        usual_low, usual_high = CycleLimit(1.0), CycleLimit(2.0)
    else:
        usual_low = CycleLimit(max(0.75, 1 - min(line.utilization, 1) / 2))
        usual_high = CycleLimit(1.25)
    natural = line.natural_cycle
    if high is None:
        high = low if low and low.days(natural) > usual_high.days(natural) else usual_high
    if low is None:
        low = usual_low if 0 < usual_low.days(natural) <= high.days(natural) else high
    return low, high


def cycle_limits(line: Line, scenario: Scenario) -> tuple[float, float]:
    """C_L and C_U in days, for a line to which the scenario has been applied."""
    if len(line.line_names) > 1:
        names = ", ".join(f"'{name}'" for name in line.line_names)
        raise InputError(f"These items are made on several lines ({names}). Choose one.")
    reasons, fix = [], scenario
    if line.utilization >= 1 - _MARGIN:
        reasons.append(
            f"Demand needs {line.utilization:.1%} of the line's time, which leaves none for "
            f"setups. Lower utilization to {HIGHEST_UTILIZATION:.0%} or less."
        )
        fix = replace(fix, utilization=HIGHEST_UTILIZATION)
        line = Scenario(utilization=HIGHEST_UTILIZATION).apply(line)
    natural, setups = line.natural_cycle, line.setup_time
    may_stop = POLICIES[scenario.policy].may_stop
    low, high = default_limits(line, scenario)
    if setups == 0 and not (may_stop and low.unit == high.unit == "d"):
        week = CycleLimit(7, "d")
        reasons.append(
            "No item has a setup time, so the line has no natural cycle. Let the line idle, "
            "and give both cycle limits in days, such as 7d."
        )
        raise UnstableLine(
            " ".join(reasons), replace(fix, policy="idle", min_cycle=week, max_cycle=week)
        )
    if high.days(natural) <= natural * (1 + _MARGIN):
        better = _just_past(natural, 1, high, natural)
        reasons.append(
            f"The longest cycle ({high.days(natural):,.2f} days) must be above the natural cycle "
            f"({natural:,.2f} days), or the line can never catch up. Raise it to {better} or more."
        )
        fix, high = replace(fix, max_cycle=better), better
        low = default_limits(line, fix)[0]
    shortest, better_low = low.days(natural), None
    if shortest <= setups * (1 + _MARGIN):
        better_low = _just_past(setups, 1, low, natural)
        reason = f"must be above the {setups:,.2f} days that the setups take. Raise it to"
    elif not may_stop and shortest >= natural * (1 - _MARGIN):
        better_low = _just_past(natural, -1, low, natural)
        reason = (
            f"must be below the natural cycle ({natural:,.2f} days), or a line that never stops "
            "piles up stock without end. Let the line idle, or lower it to"
        )
    elif shortest > high.days(natural) * (1 + 1e-12):
        better_low = high
        reason = f"cannot be above the longest ({high.days(natural):,.2f} days). Lower it to"
    if better_low is not None:
        if better_low is not high and not setups < better_low.days(natural) < natural:
            better_low = CycleLimit(1 - line.utilization / 2)
        reasons.append(f"The shortest cycle ({shortest:,.2f} days) {reason} {better_low}.")
        fix = replace(fix, min_cycle=better_low)
    if reasons:
        raise UnstableLine(" ".join(reasons), fix)
    return min(shortest, high.days(natural)), high.days(natural)


def _just_past(days: float, direction: int, like: CycleLimit, natural: float) -> CycleLimit:
    """A round limit in the unit of `like`, about 5% above (1) or below (−1) `days`."""
    value = days * (1 + 0.05 * direction) / (natural if like.unit == "x" else 1)
    return CycleLimit(round(value, 2 - math.floor(math.log10(value))), like.unit)
