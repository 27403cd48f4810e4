"""The changes that sliders cannot make: to one item or family, to the mix, and to the hours."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import streamlit as st

from engine.errors import InputError
from engine.line.item import Item
from engine.line.line import Line
from engine.line.scenario import Change, ItemField, Scenario
from engine.reports import words
from pages.shared import state, widgets

_FIELDS: dict[ItemField, str] = {
    "mean_demand": "Demand (units a day)",
    "vtmr": "Variability (VTMR, in units)",
    "production_rate": "Rate (units a day)",
    "setup_hours": "Setup time (hours)",
    "fill_rate": "Service (fill rate, %)",
    "setup_cost": "Setup cost ($)",
    "holding_cost": "Holding cost ($ a day)",
    "backorder_cost": "Backorder cost ($ a day)",
}
_BY, _TO = "By %", "To"
_MOST_LISTED = 12


def show() -> None:
    work, line = state.workspace(), state.line()
    scenario = work.current
    # In a container, so that the open tab stays open as the list grows.
    with st.container():
        _edits(work.as_loaded.scenario, scenario)
        _overrides(scenario)
    try:
        line = replace(scenario, utilization=None, vtmr=None, fill_rate=None).apply(line)
    except InputError:
        return
    change, add, drop, hours = st.tabs(["Change items", "Add an item", "Drop items", "Line hours"])
    with change, _refusals():
        _change_form(scenario, line)
    with add, _refusals():
        _add_form(scenario, line)
    with drop, _refusals(), st.form("drop_items", clear_on_submit=True, border=False):
        codes = st.multiselect("Items to drop", line.codes)
        if st.form_submit_button("Drop") and codes:
            _adopt(replace(scenario, dropped=(*scenario.dropped, *codes)))
    with hours, _refusals(), st.form("line_hours", border=False):
        tip = "Production rates scale with the hours, and setups take a different share of a day."
        value = st.number_input(
            "Line hours a day", 0.0, 24.0, float(line.hours_per_day), 1.0, help=tip
        )
        if st.form_submit_button("Set hours"):
            own = value == state.line().hours_per_day
            _adopt(replace(scenario, line_hours=None if own else value))


@contextmanager
def _refusals() -> Iterator[None]:
    """A change that cannot be made is explained under its form, and the page goes on."""
    try:
        yield
    except InputError as error:
        widgets.problems(error)


def _adopt(scenario: Scenario) -> None:
    scenario.apply(state.line())
    state.adopt(scenario)


def _edits(loaded: Scenario, scenario: Scenario) -> None:
    """What the scenario changes. Each thing that has no slider has a button to take it back."""
    sliders = replace(scenario, changes=(), added=(), dropped=(), sequence=(), line_hours=None)
    edits = list(_removals(scenario))
    settings = words.describe_changes(loaded, sliders)
    if settings or not edits:
        st.caption(widgets.plain("; ".join(settings) or "The line as loaded."))
    with st.container(horizontal=True, gap="xsmall"):
        for index, (text, without) in enumerate(edits[-_MOST_LISTED:]):
            st.button(
                widgets.plain(text),
                key=f"remove {index} {text}",
                icon=":material/close:",
                icon_position="right",
                help="Take this change back.",
                on_click=state.adopt,
                args=(without,),
            )
    if len(edits) > _MOST_LISTED:
        st.caption(f"And {len(edits) - _MOST_LISTED:,} earlier changes.")


def _removals(scenario: Scenario) -> Iterator[tuple[str, Scenario]]:
    """Each edit in words, with the scenario that is left without it."""
    if scenario.sequence:
        yield "A new sequence", replace(scenario, sequence=())
    if scenario.line_hours is not None:
        yield f"{words.number(scenario.line_hours)} hours a day", replace(scenario, line_hours=None)
    for item in scenario.added:
        left = replace(
            scenario,
            added=tuple(other for other in scenario.added if other != item),
            changes=tuple(change for change in scenario.changes if change.item != item.code),
            dropped=tuple(code for code in scenario.dropped if code != item.code),
        )
        yield f"With {item.code}", left
    for code in scenario.dropped:
        others = tuple(other for other in scenario.dropped if other != code)
        yield f"Without {code}", replace(scenario, dropped=others)
    for index, change in enumerate(scenario.changes):
        rest = scenario.changes[:index] + scenario.changes[index + 1 :]
        yield words.change_words(change), replace(scenario, changes=rest)


def _overrides(scenario: Scenario) -> None:
    """Sliders act after item changes, and can hide them. Say so where they do."""
    changed = {change.field for change in scenario.changes}
    load = scenario.added or scenario.dropped or scenario.line_hours
    for name, clashes, text in (
        (
            "utilization",
            load or changed & {"mean_demand", "production_rate"},
            "The utilization slider rescales all demand after these changes, so the load is fixed.",
        ),
        (
            "vtmr",
            "vtmr" in changed,
            "The VTMR slider rescales all variability after these changes.",
        ),
        ("fill_rate", "fill_rate" in changed, "The service slider replaces these items' goals."),
    ):
        if clashes and getattr(scenario, name) is not None:
            cleared: dict[str, Any] = {name: None}
            st.warning(text)
            released = replace(scenario, **cleared)
            st.button(
                "Release the slider", key=f"release {name}", on_click=state.adopt, args=(released,)
            )


def _change_form(scenario: Scenario, line: Line) -> None:
    scopes: dict[str, dict[str, Any]] = {"All items": {}}
    scopes |= {f"Family {i.family}": {"family": i.family} for i in line.items if i.family}
    scopes |= {f"Item {code}": {"item": code} for code in line.codes}
    with st.form("change_items", border=False):
        left, right = st.columns(2)
        scope = left.selectbox("Which items", list(scopes))
        field = right.selectbox("What changes", list(_FIELDS), format_func=_FIELDS.__getitem__)
        left, middle, right = st.columns(3, vertical_alignment="bottom")
        how = left.selectbox("How", (_BY, _TO), help="A service goal is always set to the amount.")
        amount = middle.number_input("Amount", value=10.0, step=5.0, format="%g")
        submitted = right.form_submit_button("Make the change", width="stretch")
    if submitted:
        relative = how == _BY and field != "fill_rate"
        value = 1 + amount / 100 if relative else amount / 100 if field == "fill_rate" else amount
        change = Change(field, value, relative, **scopes[scope])
        _adopt(replace(scenario, changes=(*scenario.changes, change)))


def _add_form(scenario: Scenario, line: Line) -> None:
    models = {item.code: item for item in line.items}
    model = models[st.selectbox("Start from the figures of", list(models))]
    figures = {
        "Demand a day": model.mean_demand,
        "Its daily SD": model.demand_sd,
        "Rate a day": model.production_rate,
        "Setup hours": model.setup_hours,
    }
    with st.form("add_item", border=False):
        code = st.text_input("New item's code").strip()
        demand, sd, rate, setup = (
            column.number_input(title, 0.0, value=float(f"{value:.4g}"), format="%g")
            for column, (title, value) in zip(st.columns(4), figures.items(), strict=True)
        )
        st.caption(
            "SD is the standard deviation of a day's demand. The item runs last in the cycle, "
            "with the costs and service of the one it starts from."
        )
        if not st.form_submit_button("Add the item"):
            return
    if not code or code in (*state.line().codes, *(item.code for item in scenario.added)):
        raise InputError("Give the new item a code that no other item has.")
    item = Item(
        code,
        demand,
        sd * sd / demand if demand else 0.0,
        rate,
        setup,
        model.holding_cost,
        model.backorder_cost,
        model.fill_rate,
        model.unit_cost,
        model.setup_cost,
        order_size=model.order_size,
        family=model.family,
        line=model.line,
    )
    _adopt(replace(scenario, added=(*scenario.added, item)))
