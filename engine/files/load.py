"""Read a line's files into a case, and tell all their problems at once."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import PurePath
from typing import Any, get_args

import numpy as np

from ..demand.estimate import mean_rates, with_history
from ..demand.history import History
from ..errors import InputError
from ..line.calendar import LineCalendar, Span
from ..line.item import Item
from ..line.line import Line
from ..workspace.case import Case
from .calendar import EVERY_DAY, days_a_week
from .demand import DATE, QUANTITY, read_dated
from .findings import Findings, listed
from .item_columns import FIELDS
from .item_units import WrittenFigures
from .items import Backing, item_codes, items_table, read_items
from .line_calendar import CALENDAR_FIELDS, read_spans
from .options import DEFAULTS, ReadOptions, Role
from .periods import forecast_from, history_from
from .source import Source, fetch
from .targets import TARGET_FIELDS, read_stock, with_todays_targets
from .units import WorkingTime


def load_case(
    items: Source,
    history: Source | History | None = None,
    forecast: Source | History | None = None,
    options: ReadOptions = DEFAULTS,
    current_targets: Source | None = None,
    findings: Findings | None = None,
    *,
    calendar: Source | tuple[Span, ...] = (),
    stock: Source | None = None,
) -> Case:
    """The case that these files describe. Each is a path or an `Upload`.

    A history or forecast that was read before can stand in for its file. `Case.notices` says what
    was assumed. `InputError` lists every problem, with its row and column. `findings` is
    told how each file was read, even then.
    """
    _check_fields(options)
    upload, findings = fetch(items), findings or Findings()
    table = items_table(upload, options.items, findings)
    codes, past, ahead = item_codes(table), None, None
    week = options.working_week or EVERY_DAY
    with findings.going_on():
        if isinstance(history, History):
            past = _within(history, codes, options)
            week = options.working_week or EVERY_DAY[: days_a_week(history)]
        elif history is not None:
            dated = read_dated(history, codes, options.history, findings, "history")
            past, week = history_from(dated, options)
    with findings.going_on():
        if isinstance(forecast, History):
            ahead = forecast.of(codes)
        elif forecast is not None:
            dated = read_dated(forecast, codes, options.forecast, findings, "forecast")
            ahead = forecast_from(dated, options, week)
    # An item needs no demand of its own where another file gives it, or could not be read.
    lenient = history is not None or (forecast is not None and ahead is None)
    means = dict.fromkeys(codes, 0.0) if lenient else {}
    if ahead is not None:
        means |= {c: float(m) for c, m in zip(codes, mean_rates(ahead), strict=True) if m == m}
    time = WorkingTime(options.hours_per_day, len(week), options.shift_hours)
    figures = WrittenFigures(table, options).in_plan_units(time)
    carrying = options.carrying_rate / time.days_a_year
    found = read_items(table, figures, Backing(means, history is not None, carrying))
    findings.check()
    line = _line_of(found, options, time, figures.currency)
    if current_targets is not None:
        line = with_todays_targets(line, current_targets, options.targets, findings)
    if stock is not None:
        on_hand = read_stock(stock, line.codes, findings)
        stocked = (replace(i, on_hand=on_hand.get(i.code, i.on_hand)) for i in line.items)
        line = replace(line, items=tuple(stocked))
    if not isinstance(calendar, tuple):
        calendar = read_spans(calendar, line.line_names, options.calendar, findings)
    if past is not None:
        findings.notices += _unmeasured(line, past)
        if "mean_demand" in table.place and any(table.texts(table.place["mean_demand"])):
            table.notice("where an item has a history, that replaces its mean and variance here.")
        line = with_history(line, past)
    notices, stem = tuple(findings.notices), PurePath(upload.name).stem
    name = upload.name if stem.lower() == "items" else stem
    case = Case(name, line, past, ahead, options.calibrate, notices=notices)
    case = replace(case, calendar=LineCalendar(calendar, week, options.holidays))
    return without(case, options.dropped)


def _line_of(
    items: tuple[Item, ...], options: ReadOptions, time: WorkingTime, currency: str
) -> Line:
    """An option beats a column, and a column with one value for all items is the line's."""
    facts: dict[str, Any] = {}
    for name in ("availability", "repair_hours"):
        own, given = {getattr(item, name) for item in items}, getattr(options, name)
        if given is not None or (len(own) == 1 and None not in own):
            facts[name] = own.pop() if given is None else given
    cleared: dict[str, Any] = dict.fromkeys(facts)
    return Line(
        tuple(replace(item, **cleared) for item in items) if facts else items,
        hours_per_day=options.hours_per_day,
        carrying_rate=options.carrying_rate,
        overtime_cost=options.overtime_cost,
        distribution=options.distribution,
        lots_fixed=options.lots_fixed,
        lost_sales=options.lost_sales,
        days_a_year=time.days_a_year,
        currency=currency,
        locale=options.locale,
        **facts,
    )


def without(case: Case, dropped: Collection[str]) -> Case:
    """The case without these items."""
    if not dropped:
        return case
    if unknown := sorted(set(dropped) - set(case.line.codes)):
        raise InputError(f"The line has no item {listed(unknown)} to drop.")
    gone = set(dropped)
    line = replace(case.line, items=tuple(i for i in case.line.items if i.code not in gone))
    history = case.history and case.history.of(line.codes)
    return replace(
        case,
        line=with_history(line, history) if history else line,
        history=history,
        forecast=case.forecast and case.forecast.of(line.codes),
        notices=(*case.notices, f"Dropped from the line: {listed(dropped, 20)}."),
    )


def _check_fields(options: ReadOptions) -> None:
    for name, hours in (("Hours a day", options.hours_per_day), ("A shift", options.shift_hours)):
        if not 0 < hours <= 24:
            raise InputError(f"{name} is {hours:g}; it must be above 0 and at most 24.")
    names = [field.name for field in (*FIELDS, DATE, QUANTITY, *TARGET_FIELDS, *CALENDAR_FIELDS)]
    for own in (getattr(options, role) for role in get_args(Role)):
        for name in dict(own.columns).keys() - names:
            raise InputError(f"There is no field '{name}'. Choose from {listed(names, 40)}.")


def _within(history: History, codes: tuple[str, ...], options: ReadOptions) -> History:
    if set(codes).isdisjoint(history.items):
        raise InputError("The history has none of these items. Replace it, or remove it.")
    first = np.searchsorted(history.starts, np.datetime64(options.first_date or "1900"))
    stop = np.searchsorted(history.starts, np.datetime64(options.last_date or "2200"), "right")
    if stop - first < 2:
        raise InputError("The chosen period must hold at least two periods of the history.")
    return history.periods(int(first), int(stop)).of(codes)


def _unmeasured(line: Line, history: History) -> list[str]:
    """Notices of the items that have no demand in the history."""
    unsold = [i for i, mean in zip(line.items, mean_rates(history), strict=True) if np.isnan(mean)]
    kinds = {
        "and is planned with none. Check the codes, or drop what is no longer made": [
            item.code for item in unsold if not item.mean_demand
        ],
        "so it keeps the demand that the other files give": [
            item.code for item in unsold if item.mean_demand and item.vtmr
        ],
        "and no demand_sd, so the mean that the other files give is taken as steady": [
            item.code for item in unsold if item.mean_demand and not item.vtmr
        ],
    }
    return [
        f"Each of these has no demand in the history, {outcome}: {listed(codes)}."
        for outcome, codes in kinds.items()
        if codes
    ]
