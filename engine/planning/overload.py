"""Demand that is more than a wheel can make, or a line that is far from its targets.

A line in a steady state must keep up, or no long-run figure exists. A calibrated line is planned
for the next weeks only. It may fall behind in them, and the plan then says what that delivers.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..arrays import Array, ratio
from ..demand.calibrated import CalibratedLine
from ..line.line import Line
from ..line.scenario import Scenario
from ..operate.capacity import stable_wheel
from ..operate.limits import UnstableLine
from ..operate.wheel import Wheel
from .rules_of_thumb import rule_targets, with_line

_NORMAL_LOADS = (0.85, 0.7, 0.5, 0.3)
"""Where no history says what is normal, it is the first of these that the cycle limits allow."""
CATCH_UP_DAYS = 28


def wheel_for(line: Line, scenario: Scenario, at_any_load: bool = False) -> Wheel:
    """The scenario's wheel, with the line's demand as it is.

    Raises `UnstableLine` unless the wheel can keep up with the demand that is expected, or with
    the history's average. A utilization that the scenario asks for must work as it stands.
    """
    try:
        return stable_wheel(line, scenario)
    except UnstableLine:
        if not isinstance(line, CalibratedLine) or scenario.utilization is not None:
            raise
        planned = scenario.apply(line)
        normal = normal_wheel(planned, scenario, at_any_load)
        if normal is None:
            raise
        return with_line(normal, planned)


def normal_wheel(planned: Line, scenario: Scenario, at_any_load: bool = True) -> Wheel | None:
    """The wheel of a scenario's line at the load that it is used to, if that can keep up."""
    assert isinstance(planned, CalibratedLine)
    outlook, loads = planned.outlook, []
    if outlook.history is not None:
        growth = ratio(outlook.line.mean_demands, outlook.means, 1.0)
        rows = [outlook.rows.get(code) for code in planned.codes]
        loads.append(planned.loads @ [1 if row is None else growth[row] for row in rows])
    if at_any_load or outlook.history is None:
        loads += [min(load / planned.busy_share, 1) * planned.utilization for load in _NORMAL_LOADS]
    rules = Scenario(
        min_cycle=scenario.min_cycle, max_cycle=scenario.max_cycle, policy=scenario.policy
    )
    for load in filter(None, loads):
        with suppress(UnstableLine):
            return stable_wheel(planned, replace(rules, utilization=float(load)))
    return None


def opening_stock(wheel: Wheel, scenario: Scenario) -> Array:
    """The stock on hand or, where that is not given, what a rule of thumb would normally hold."""
    on_hand = wheel.line.column("on_hand")
    if not np.isnan(on_hand).any():
        return on_hand
    normal = normal_wheel(wheel.line, scenario) or wheel
    return np.where(np.isnan(on_hand), normal.on_plan(rule_targets(normal)), on_hand)


def stock_lacking(wheel: Wheel, targets: Array, stock: Array) -> Array | None:
    """What each item lacks against its target, or None if the line will soon have made that up.

    Two weeks of spare time count as soon. From there to four weeks the lack counts more and
    more, so that a plan's figures never jump. A surplus counts up to one round of demand.
    """
    line = wheel.line
    one_round = line.mean_demands * wheel.nominal_cycle * wheel.turns
    lacking = np.maximum(wheel.on_plan(targets) - stock, -one_round)
    days = float((lacking / line.effective_rates).sum())
    spare = max(wheel.capacity - line.busy_share, 0) * CATCH_UP_DAYS
    if days <= spare / 2:
        return None
    return lacking * (1 if days >= spare else 2 * days / spare - 1)


def overload_warnings(wheel: Wheel, is_behind: bool) -> Iterator[str]:
    line = wheel.line
    assert isinstance(line, CalibratedLine)
    given = not np.isnan(line.column("on_hand")).all()
    stock = "the stock on hand" if given else "normal stock, as none is given"
    if line.busy_share >= wheel.capacity:
        yield (
            f"The line cannot keep up. Demand in the next six weeks needs {line.busy_share:.0%} of "
            f"its time, and this wheel leaves {wheel.capacity:.0%} after its setups. The fill rate "
            f"and cost are what it will deliver from {stock}, and will get worse while this "
            "lasts. Add hours, allow longer cycles or move demand."
        )
    elif is_behind:
        yield (
            f"From {stock}, the line needs weeks to reach these targets. The fill rate and cost "
            "are what it will deliver meanwhile."
        )
