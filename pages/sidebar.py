"""The sidebar: the sliders that all pages share.

The workspace is the one source of truth. A widget is set from it before it is drawn, and writes
back only when it is moved, so a slider that nobody touched leaves the line exactly as loaded.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import streamlit as st

from engine.errors import InputError
from engine.line.line import Line
from engine.line.scenario import CycleLimit, Scenario
from engine.operate.limits import default_limits
from engine.reports import words
from pages.shared import state, stops, widgets
from pages.shared.widgets import plain

_UNITS = {"x": "× natural cycle", "d": "Days"}


def show() -> None:
    work = state.workspace()
    scenario = work.current
    st.markdown(f"**{plain(work.case.name)}**")
    try:
        loaded = state.line()
        _line_choice(loaded, scenario)
        untouched = replace(scenario, utilization=None, vtmr=None, fill_rate=None).apply(loaded)
        applied = scenario.apply(loaded)
    except InputError:
        st.caption("The sliders need a line that can be planned. The page says what is wrong.")
    else:
        _demand(scenario, untouched)
        _limits(scenario, applied)
        _service(scenario, untouched)
        _choice("Cycle policy", "policy", words.POLICY_NAMES, scenario, words.TERMS["policy"])
    with st.container(horizontal=True):
        with st.popover("Cost model", width="stretch"):
            _cost_model(scenario)
        st.button(
            "Reset",
            help="Back to the line as loaded, without any item changes.",
            disabled=scenario == work.as_loaded.scenario,
            on_click=state.adopt,
            args=(work.as_loaded.scenario,),
            width="stretch",
        )


def _set(**settings: Any) -> None:
    state.change(lambda work: replace(work, current=replace(work.current, **settings)))


def _bound(name: str, value: object, on_change: Callable[[Any], None]) -> dict[str, Any]:
    return widgets.bound(f"control_{name}", value, on_change)


def _slider(name: str, label: str, options: Mapping[str, Any], value: object, tip: str) -> None:
    """`options` has the scenario's setting for each stop's label."""
    shown = next(text for text, setting in options.items() if setting == value)
    bound = _bound(name, shown, lambda text: _set(**{name: options[text]}))
    st.select_slider(label, list(options), shown, help=tip, **bound)


def _choice(label: str, name: str, names: Mapping[Any, str], scenario: Scenario, tip: str) -> None:
    bound = _bound(name, getattr(scenario, name), lambda value: _set(**{name: value}))
    index = list(names).index(getattr(scenario, name))
    st.selectbox(label, list(names), index, format_func=names.__getitem__, help=tip, **bound)


def _line_choice(line: Line, scenario: Scenario) -> None:
    if scenario.line_name is None:
        return
    moved_to = [str(change.value) for change in scenario.changes if change.field == "line"]
    names = {
        name: name or "(no name)" for name in (*line.line_names, *moved_to, scenario.line_name)
    }
    _choice("Line", "line_name", names, scenario, "The plant's line that the pages show.")


def _options(
    values: tuple[float, ...],
    own: float,
    chosen: float | None,
    text: Callable[[float], str],
    mark: str,
) -> dict[str, float | None]:
    """The stops, with the line's `own` value standing for "no change"."""
    options: dict[str, float | None] = {}
    for label, value in stops.labelled(
        (*values, own, own if chosen is None else chosen), text
    ).items():
        if label == text(own):
            options[f"{label} ({mark})"] = None
        if label != text(own) or value == chosen:
            options[label] = value
    return options


def _demand(scenario: Scenario, untouched: Line) -> None:
    edited = scenario.changes or scenario.added or scenario.dropped or scenario.line_hours
    mark = "as changed" if edited else "as loaded"
    for name, label, values, text in (
        ("utilization", "Utilization (ρ)", stops.UTILIZATIONS, words.share),
        ("vtmr", "Demand variability (VTMR)", stops.VTMRS, words.number),
    ):
        chosen = getattr(scenario, name)
        options = _options(values, getattr(untouched, name), chosen, text, mark)
        _slider(name, label, options, chosen, words.TERMS[name])


def _service(scenario: Scenario, untouched: Line) -> None:
    # The items have goals or backorder costs of their own. That stop has no one fill rate, so it
    # stands near the share of time in stock that they imply.
    in_stock = untouched.critical_ratios
    own = float(untouched.mean_demands @ in_stock / untouched.mean_demands.sum())
    chosen = scenario.fill_rate
    goals = stops.labelled((*stops.FILL_RATES, chosen or 0.95), lambda goal: words.share(goal, 2))
    options = sorted([*goals.items(), ("As loaded", None)], key=lambda stop: stop[1] or own)
    tip = (
        f"{words.TERMS['fill_rate']} A goal here replaces every item's own. As loaded, each item "
        "keeps the goal in its file, or gets the cheapest target for its backorder cost."
    )
    _slider("fill_rate", "Service level (fill-rate goal)", dict(options), chosen, tip)


def _limits(scenario: Scenario, line: Line) -> None:
    natural = line.natural_cycle
    low, high = default_limits(line, scenario)
    known = 0 < natural < math.inf
    unit = low.unit if low.unit == high.unit else None

    def convert(unit: Any) -> None:
        scale = 1 if unit == "d" else natural
        try:
            limits = [CycleLimit(limit.days(natural) / scale, unit) for limit in (low, high)]
        except InputError as error:
            st.toast(plain(str(error)))
        else:
            _set(min_cycle=limits[0], max_cycle=limits[1])

    st.segmented_control(
        f"Cycle limits (natural cycle: {words.days(natural) if known else 'none'})",
        list(_UNITS),
        format_func=_UNITS.__getitem__,
        required=True,
        disabled=not known,
        width="stretch",
        help=f"{words.TERMS['natural_cycle']} Limits set as multiples of it move with "
        "utilization. Limits set in days stay put.",
        default=unit,
        **_bound("limit_unit", unit, convert),
    )
    usual_low = default_limits(line, replace(scenario, min_cycle=None))[0]
    usual_high = default_limits(line, replace(scenario, max_cycle=None))[1]
    _limit("min_cycle", "Shortest (C_L)", scenario.min_cycle, usual_low, natural)
    _limit("max_cycle", "Longest (C_U)", scenario.max_cycle, usual_high, natural)


def _limit(
    name: str, title: str, chosen: CycleLimit | None, usual: CycleLimit, natural: float
) -> None:
    """A slider in the limit's own unit, with the other unit in its label."""
    limit = chosen or usual
    in_days = limit.unit == "d"
    values = (*(stops.cycle_days(natural) if in_days else stops.MULTIPLES), limit.value)
    options: dict[str, CycleLimit | None] = {
        label: CycleLimit(value, limit.unit)
        for label, value in stops.labelled(values, _days if in_days else _multiple).items()
    }
    # Back at its default, a limit is left open again, so that it follows a change of policy.
    opens_open = getattr(state.workspace().case.scenario, name) is None
    if chosen is None or (opens_open and chosen != usual):
        options = {label: None if stop == usual else stop for label, stop in options.items()}
    if 0 < natural < math.inf:
        days = limit.days(natural)
        title += f": {_multiple(days / natural)} natural" if in_days else f": {words.days(days)}"
    _slider(name, title, options, chosen, words.TERMS["limits"])


def _days(value: float) -> str:
    return f"{words.number(value)} days"


def _multiple(value: float) -> str:
    return f"{value:.2f}×"


def _cost_model(scenario: Scenario) -> None:
    _choice("Cost model", "cost_model", words.COST_MODEL_NAMES, scenario, words.TERMS["cost_model"])
    if scenario.cost_model != "paper":
        return

    def bound(name: str) -> dict[str, Any]:
        def moved(value: Any) -> None:
            _set(paper=replace(state.workspace().current.paper, **{name: value}))

        value = getattr(scenario.paper, name)
        return {"value": value, **_bound(name, value, moved)}

    st.toggle("Pool the items into one", help="The paper's tables fit best so.", **bound("pooled"))
    st.toggle(
        "Optimise the lots",
        help="Off, the cycle policy sets the run time.",
        **bound("optimise_lots"),
    )
    for name, label, side in (
        ("shortage_penalty", "Shortage penalty (φ)", "below"),
        ("surplus_penalty", "Surplus penalty (δ)", "above"),
    ):
        tip = f"The cost of each day of line time by which a cycle ends {side} its target."
        st.number_input(label, min_value=0.0, step=10.0, help=tip, **bound(name))
