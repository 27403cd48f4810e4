"""Why a line that is better in every way can still cost more."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...line.line import Line
from ...planning.plan import Plan

_LESS_IS_BETTER = ("vtmr", "release_days", "min_lot", "setup_cost")
_NOT_IMPROVEMENTS = ("mean_demand", "holding_cost", "shortage_cost", "fill_rate", "interval")
_LEAST_RISE = 0.002


@dataclass(frozen=True)
class Dearer:
    """`part` is the field of `Cost` that rose most. `extra` is the rise of the total, a year."""

    part: str
    extra: float
    old_cycle: float
    new_cycle: float


def dearer_though_better(before: Plan, after: Plan) -> Dearer | None:
    """What rose, if `after` improves on `before`'s line and costs more. Both have best targets.

    None too if `after` has another policy, or limits that differ both in days and as they are set.
    """
    extra = after.annual_cost - before.annual_cost
    if extra <= _LEAST_RISE * before.annual_cost:
        return None
    if not (_same_rules(before, after) and _improves(before.line, after.line)):
        return None
    old, new = vars(before.expected_cost), vars(after.expected_cost)
    part = max(new, key=lambda name: new[name] - old[name])
    return Dearer(part, extra, before.cycle.mean_elapsed, after.cycle.mean_elapsed)


def _same_rules(before: Plan, after: Plan) -> bool:
    old, new = before.scenario, after.scenario
    same_setting = (old.min_cycle, old.max_cycle) == (new.min_cycle, new.max_cycle)
    days = [(each.wheel.policy.min_cycle, each.wheel.policy.max_cycle) for each in (before, after)]
    return old.policy == new.policy and (same_setting or np.allclose(days[0], days[1], rtol=1e-3))


def _improves(before: Line, after: Line) -> bool:
    """Whether nothing is worse and something is better, for the same items, demand and goals."""
    if (before.codes, before.lost_sales) != (after.codes, after.lost_sales):
        return False
    for name in _NOT_IMPROVEMENTS:
        if not np.allclose(before.column(name), after.column(name), atol=0, equal_nan=True):
            return False
    old, new = _burdens(before), _burdens(after)
    differs = ~np.isclose(old, new, atol=0)
    return bool(differs.any() and (new < old)[differs].all())


def _burdens(line: Line) -> Array:
    """Figures of which a plant would rather have less."""
    columns = [np.nan_to_num(line.column(name)) for name in _LESS_IS_BETTER]
    for name, sign in (("availability", -1), ("repair_hours", 1)):
        columns.append(sign * np.nan_to_num(line.column(name), nan=getattr(line, name)))
    fixed_early = [line.lots_fixed == "cycle-start"]
    return np.concatenate([*columns, line.setup_days, -line.production_rates, fixed_early])
