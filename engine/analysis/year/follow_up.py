"""Next month's meeting: the plan that was kept, against what happened and against the new plan."""

from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from ...arrays import Array, ratio
from ...demand.days import DailyDemand
from ...errors import InputError
from ...line.calendar import ONE_DAY, days_between
from ...workspace.case import Case
from ...workspace.kept_plan import KeptPlan
from ...workspace.workspace import Workspace
from .days import as_date, at, first_of_month, running_total
from .workspace_year import first_day, has_dates, year_of
from .year_plan import YearPlan


@dataclass(frozen=True, eq=False)
class FollowUp:
    """The items that both plans have, from the old plan's start to `last`. Arrays are in units.

    `sold` is NaN where the history does not cover those days, and `stock` where none is given.
    """

    old: KeptPlan
    last: date
    items: tuple[str, ...]
    unit_values: Array
    opening_stock: Array
    planned_demand: Array
    sold: Array
    planned_stock: Array
    stock: Array

    @property
    def planned_production(self) -> Array:
        return self.planned_stock - self.opening_stock + self.planned_demand

    @property
    def production(self) -> Array:
        """As sales and the change in stock imply it."""
        return self.stock - self.opening_stock + self.sold


def kept(year: YearPlan) -> KeptPlan:
    items = year.items
    return KeptPlan(
        start=year.start,
        months=year.months,
        items=year.line.codes,
        opening_stock=tuple(items.opening_stock.tolist()),
        demand=tuple(map(tuple, items.demand.tolist())),
        closing_stock=tuple(map(tuple, items.closing_stock.tolist())),
        stock_values=tuple(year.stock_values.mean.tolist()),
        fill_rates=tuple(year.fill_rates.mean.tolist()),
    )


def whole_year(workspace: Workspace) -> YearPlan:
    """The year of all lines, in which the sliders act on their own line."""
    is_plant = workspace.current.line_name is not None
    others = workspace.as_loaded.scenario if is_plant else None
    return year_of(workspace.case, workspace.current, others)


def with_new_files(workspace: Workspace, case: Case) -> Workspace:
    """The workspace on newer files. If they bring later sales or another stock count, the plan
    that stood until now is kept first, unless one has been kept for its start already.

    Files come one at a time. Between the new sales and the new count, the plan is nobody's.
    """
    old = workspace.case
    with suppress(InputError):
        if has_dates(old) and has_dates(case):
            start = first_day(old)
            is_recounted = _is_recounted(old, case) and not _awaits_count(workspace)
            is_kept = any(plan.start == start for plan in workspace.kept_plans)
            if not is_kept and (is_recounted or first_day(case) > start):
                workspace = workspace.with_kept_plan(kept(whole_year(workspace)))
    return replace(workspace, case=case)


def follow_up(workspace: Workspace, year: YearPlan) -> FollowUp | None:
    """For the latest kept plan that started before this one and reaches it, if there is one."""
    earlier = [plan for plan in workspace.kept_plans if plan.start < year.start]
    if not earlier or np.datetime64(year.start) > first_of_month(earlier[-1].months[-1], 1):
        return None
    old, line = earlier[-1], year.line
    old_rows = {code: row for row, code in enumerate(old.items)}
    rows = [row for row, code in enumerate(line.codes) if code in old_rows]
    if not rows:
        return None
    codes = tuple(line.codes[row] for row in rows)
    opening, demand, closing = (
        np.array(figures)[[old_rows[code] for code in codes]]
        for figures in (old.opening_stock, old.demand, old.closing_stock)
    )
    now = np.array([_months_gone(old, year)])
    return FollowUp(
        old=old,
        last=year.start - timedelta(1),
        items=codes,
        unit_values=line.unit_values[rows],
        opening_stock=opening,
        planned_demand=at(running_total(demand), now)[:, 0],
        sold=_sold(workspace.case, codes, old.start, year),
        planned_stock=at(np.column_stack([opening, closing]), now)[:, 0],
        stock=line.column("on_hand")[rows],
    )


def _months_gone(old: KeptPlan, year: YearPlan) -> float:
    """The old plan's months until the new start. A part of one counts by its working days."""
    dates = days_between(old.start, as_date(first_of_month(old.months[-1], 1) - ONE_DAY))
    dates = dates[year.calendar.is_working_day(dates)]
    months = np.array(old.months, "datetime64[D]").searchsorted(dates, side="right") - 1
    gone = np.bincount(months, dates < np.datetime64(year.start))
    return float(ratio(gone, np.bincount(months), otherwise=1.0).sum())


def _sold(case: Case, codes: tuple[str, ...], first: date, year: YearPlan) -> Array:
    dates = days_between(first, year.start)[:-1]
    dates = dates[year.calendar.is_working_day(dates)]
    if case.history is None or not dates.size:
        return np.full(len(codes), np.nan)
    sales = DailyDemand.of(case.history.of(codes), year.calendar.working_week)
    if sales.dates[0] > dates[0] or sales.end <= dates[-1]:
        return np.full(len(codes), np.nan)
    during = (sales.dates >= np.datetime64(first)) & (sales.dates < np.datetime64(year.start))
    return np.asarray(np.nansum(sales.demand[:, during], axis=1))


def _awaits_count(workspace: Workspace) -> bool:
    """Whether the stock on hand is still that from which the last kept plan started."""
    if not workspace.kept_plans:
        return False
    last = workspace.kept_plans[-1]
    opening = dict(zip(last.items, last.opening_stock, strict=True))
    counted = [item for item in workspace.case.line.items if item.on_hand is not None]
    return all(opening.get(item.code, item.on_hand) == item.on_hand for item in counted)


def _is_recounted(old: Case, new: Case) -> bool:
    before = {item.code: item.on_hand for item in old.line.items if item.on_hand is not None}
    return any(before.get(item.code, item.on_hand) != item.on_hand for item in new.line.items)
