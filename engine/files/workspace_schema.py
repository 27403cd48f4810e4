"""What a workspace file holds, format by format.

`SCHEMA` lists the keys of each kind of record, and the model's field that each one fills. Keys
never change: when a field is renamed, its key stays and names the new field, as in
`_keys("code", sd="demand_sd")`. A key that a file lacks takes the field's default. New keys make a
new format, with a step in `_UPGRADES` for what the defaults would get wrong.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..demand.history import History
from ..demand.left_out import LeftOut
from ..line.calendar import ONE_DAY, WHOLE_WEEK, LineCalendar, Span, weekday_of
from ..line.changeovers import Changeover
from ..line.events import Event
from ..line.item import Item
from ..line.line import DAYS_A_YEAR, Line
from ..line.scenario import Change, CycleLimit, PaperSettings, Scenario
from ..workspace.case import Case
from ..workspace.kept_plan import KeptPlan
from ..workspace.workspace import NamedScenario, Workspace

FORMAT = 2
_DATES = {"from": "first", "to": "last"}


def _keys(names: str, **renamed: str) -> dict[str, str]:
    return {name: name for name in names.split()} | renamed


_FORMAT_1: dict[type, dict[str, str]] = {
    Workspace: _keys("case current scenarios pinned"),
    NamedScenario: _keys("name scenario note"),
    Case: _keys("name line history forecast calibrate scenario notices example changeovers"),
    Line: _keys("items hours_per_day carrying_rate overtime_cost co_movement distribution"),
    Item: _keys(
        "code mean_demand vtmr production_rate setup_hours holding_cost backorder_cost fill_rate "
        "unit_cost setup_cost current_target current_safety_stock on_hand lot_multiple min_lot "
        "shelf_life order_size interval phase family line extra"
    ),
    History: _keys("starts days items quantities"),
    Changeover: _keys("source target hours cost forbidden source_is_family target_is_family"),
    Scenario: _keys(
        "utilization vtmr min_cycle max_cycle fill_rate policy cost_model paper line_hours "
        "changes added dropped sequence line_name"
    ),
    CycleLimit: _keys("value unit"),
    Change: _keys("field value relative item family"),
    PaperSettings: _keys("shortage_penalty surplus_penalty pooled optimise_lots"),
}
_ADDED_IN_FORMAT_2: dict[type, dict[str, str]] = {
    Workspace: _keys("kept_plans"),
    KeptPlan: _keys(
        "start months items opening_stock demand closing_stock stock_values fill_rates"
    ),
    Case: _keys("calendar left_out"),
    LeftOut: _keys("item", **_DATES),
    Line: _keys("availability repair_hours lots_fixed lost_sales days_a_year currency locale"),
    Item: _keys("release_days lost_sale_cost availability repair_hours description unit successor"),
    Scenario: _keys(
        "availability repair_hours lots_fixed lost_sales events max_stock_value months"
    ),
    LineCalendar: _keys("spans working_week holidays"),
    Span: _keys("hours weekdays line note", **_DATES),
    Event: _keys("kind value weekdays item family line note", **_DATES),
}
SCHEMA = {
    kind: _FORMAT_1.get(kind, {}) | _ADDED_IN_FORMAT_2.get(kind, {})
    for kind in _FORMAT_1 | _ADDED_IN_FORMAT_2
}


def upgraded(workspace: Workspace, saved_format: int) -> Workspace:
    """A workspace as read from a file of an earlier format, brought up to this one."""
    for step in range(saved_format, FORMAT):
        workspace = _UPGRADES[step](workspace)
    return workspace


def _with_working_week(workspace: Workspace) -> Workspace:
    """Format 1 kept the working week only in the line days of its history or forecast."""
    case = workspace.case
    periods = case.history or case.forecast
    if periods is None or np.ptp(periods.starts) < 14 * ONE_DAY:
        return workspace
    lengths = np.diff(periods.starts).astype(int)
    if periods.days.max() == 1 and np.median(lengths) < 7:
        week = tuple(np.unique(weekday_of(periods.starts)).tolist())
    else:
        # The upper quartile passes over the periods that had holidays.
        week = WHOLE_WEEK[: max(round(7 * np.quantile(periods.days[:-1] / lengths, 0.75)), 1)]
    line = replace(case.line, days_a_year=DAYS_A_YEAR * len(week) / 7)
    calendar = LineCalendar(working_week=week)
    return replace(workspace, case=replace(case, line=line, calendar=calendar))


_UPGRADES: dict[int, Callable[[Workspace], Workspace]] = {1: _with_working_week}
