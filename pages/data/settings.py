"""What the files do not say: the line's hours and calendar, and how each file is written."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from engine.demand.history import History
from engine.errors import InputError
from engine.files.findings import Reading
from engine.files.grid.delimited import CODE_PAGES
from engine.files.options import Role
from engine.files.periods.calendar import WEEKDAYS, parse_holidays
from engine.files.source import Upload
from pages.shared import widgets

from . import draft

FILE_TITLES: dict[Role, str] = {
    "items": "Items",
    "history": "History",
    "forecast": "Forecast",
    "targets": "Today's targets",
}
_LAWS = {"gamma": "Any amount (gamma)", "negative-binomial": "Counted (negative binomial)"}
_FORMATS: dict[str, tuple[str, Mapping[str, str]]] = {
    "decimal": ("Decimal mark", {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}),
    "encoding": ("Encoding", {"utf-8": "UTF-8"} | {c: f"{n} ({c})" for c, n in CODE_PAGES.items()}),
    "date_order": (
        "Date order",
        {"dmy": "Day, month, year", "mdy": "Month, day, year", "ymd": "Year, month, day"},
    ),
    "bucket": ("Each date stands for", {"day": "A day", "week": "A week", "month": "A month"}),
}


def show_line() -> None:
    inputs = draft.current().inputs
    options, fixed = inputs.options, isinstance(inputs.history, History)
    with st.form(draft.current().key("settings"), border=False):
        left, middle, right, last = st.columns(4)
        hours = left.number_input(
            "Line hours a day",
            0.0,
            24.0,
            float(options.hours_per_day),
            0.5,
            help="Turns setup hours into days. Production rates are for a day of these hours.",
        )
        rate = middle.number_input(
            "Carrying rate (% a year)",
            0.0,
            500.0,
            100.0 * options.carrying_rate,
            1.0,
            help="What holding stock for a year costs, as a share of its unit cost.",
        )
        overtime = right.number_input("Overtime ($ an hour)", 0.0, value=options.overtime_cost)
        law = last.selectbox(
            "Demand comes in",
            list(_LAWS),
            list(_LAWS).index(options.distribution),
            _LAWS.__getitem__,
        )
        left, right = st.columns(2)
        week = left.pills(
            "Working week",
            range(7),
            selection_mode="multi",
            default=options.working_week,
            format_func=lambda day: WEEKDAYS[day][:3],
            help="The days on which the line runs. With none chosen, the history decides.",
            disabled=fixed,
        )
        holidays = right.text_input(
            "Plant holidays",
            ", ".join(map(str, options.holidays)),
            placeholder="2025-12-24..2025-12-26, 2026-01-01",
            help="They are no line days. Demand on them moves to the next line day.",
            disabled=fixed,
        )
        if fixed:
            st.caption("To change the calendar of a saved history, upload its file again.")
        calibrate = st.toggle(
            "Calibrate targets on the history",
            options.calibrate,
            help="Allow for seasons, busy spells and shifts in level. Off, plans use the history's "
            "plain means and variances.",
        )
        if not st.form_submit_button("Apply", type="primary"):
            return
    try:
        closed = parse_holidays(holidays)
    except InputError as error:
        widgets.problems(error)
        return
    draft.set_options(
        hours_per_day=hours,
        carrying_rate=rate / 100,
        overtime_cost=overtime,
        distribution=law,
        working_week=tuple(sorted(week)) or None,
        holidays=closed,
        calibrate=calibrate,
    )
    st.rerun()


def show_formats() -> None:
    now = draft.current()
    roles = [
        role
        for role in FILE_TITLES
        if isinstance(getattr(now.inputs, role), Upload) and (now.readings or now.error)
    ]
    if not roles:
        st.caption("After an upload, you can see and change here how each file was read.")
    for role in roles:
        name = widgets.plain(getattr(now.inputs, role).name)
        with st.expander(f"{FILE_TITLES[role]}: {name}", expanded=len(roles) == 1):
            _file_format(role, now.readings.get(role))


def _file_format(role: Role, reading: Reading | None) -> None:
    own = getattr(draft.current().inputs.options, role)

    def change(name: str, value: Any) -> None:
        draft.set_options(**{role: replace(own, **{name: value})})

    def map_column(name: str, label: str | None) -> None:
        others = [pair for pair in own.columns if name != pair[0] and label != pair[1]]
        change("columns", (*others, (name, label or "")))

    formats = dict(list(_FORMATS.items())[: 4 if role in ("history", "forecast") else 2])
    if reading and reading.sheets:
        formats.pop("encoding")
        formats["sheet"] = ("Sheet", {sheet: sheet for sheet in reading.sheets})
    for column, (name, (title, choices)) in zip(st.columns(4), formats.items(), strict=False):
        chosen = getattr(own, name)
        names: dict[str | None, str] = {None: "As found"}
        names.update(choices.items())
        column.selectbox(
            title,
            list(names),
            list(names).index(chosen) if chosen in names else 0,
            names.__getitem__,
            **draft.bound(f"{role}_{name}", partial(change, name)),
        )
    if reading is None:
        return
    columns = st.columns(4)
    for number, field in enumerate(reading.fields):
        columns[number % 4].selectbox(
            f"Column for `{field.name}`",
            [None, *reading.labels],
            reading.place.get(field.name, -1) + 1,
            lambda label: label or "None",
            help=f"It holds {field.meaning}.",
            **draft.bound(f"{role}_column_{field.name}", partial(map_column, field.name)),
        )
