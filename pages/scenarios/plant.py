"""Plant: every line's plan, their sum, and moving an item from one line to another."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import streamlit as st

from engine.analysis.plant import PlantPlan, moved, plan_plant, plant_items
from engine.errors import InputError
from engine.reports import words
from engine.reports.charts.plant import plant_figure
from engine.reports.formats.workbook_file import workbook_bytes
from engine.reports.plant import plant_headline, plant_table
from engine.reports.scenario_review import all_targets
from engine.workspace.workspace import Workspace
from pages.shared import state, widgets

_cached_plant = lru_cache(maxsize=3)(plan_plant)


def show() -> None:
    work, line = state.workspace(), state.line()
    if len(plant_items(line, work.current).line_names) == 1 == len(line.line_names):
        widgets.answer("These items are all made on one line.")
        st.markdown("To plan several lines at once, give the items file a `line` column.")
        return
    answer = st.container()
    everywhere = st.toggle(
        "Apply the sliders to every line",
        help="Off, the sliders move only the line chosen in the sidebar, and the others stay as "
        "they were loaded. Changes to items always count.",
    )
    others = None if everywhere else work.case.scenario
    plant = _cached_plant(line, work.current, others=others, partly=True)
    baseline = _baseline(plant)
    with answer:
        widgets.answer(plant_headline(plant, baseline))
        for warning in plant.warnings[: len(plant.failures)]:
            st.error(widgets.plain(warning), icon=":material/error:")
    if plant.plans:
        widgets.chart(plant_figure(plant, baseline))
        _lines(plant)
    _move()


def _baseline(plant: PlantPlan) -> PlantPlan | None:
    """None where it is the same plan, or where either total leaves a line out."""
    work = state.workspace()
    scenario = work.baseline.scenario
    others = None if scenario.line_name is None else work.case.scenario
    try:
        baseline = _cached_plant(state.line(), scenario, others=others, partly=True)
    except InputError:
        return None
    same = baseline.expected_cost == plant.expected_cost
    return None if same or baseline.failures or plant.failures else baseline


def _lines(plant: PlantPlan) -> None:
    table, number, terms = plant_table(plant), st.column_config.NumberColumn, words.TERMS
    columns: dict[str, Any] = {
        "line": "Line",
        "items": "Items",
        "utilization": number(
            "Utilization", format="percent", step=0.001, help=terms["utilization"]
        ),
        "min_cycle": number("Shortest (days)", format="%.1f", help=terms["limits"]),
        "max_cycle": number("Longest (days)", format="%.1f", help=terms["limits"]),
        "stock_value": number("Target stock", format="dollar", step=1),
        "fill_rate": number("Fill rate", format="percent", step=0.001, help=terms["fill_rate"]),
        "expected_cost": number("Cost a day", format="dollar", help=terms["expected_cost"]),
    }
    st.dataframe(table[list(columns)], hide_index=True, column_config=columns)
    if warnings := plant.warnings[len(plant.failures) :]:
        with st.expander(f"Warnings ({len(warnings):,})"):
            st.markdown("\n".join(f"- {widgets.plain(warning)}" for warning in warnings))
    st.download_button(
        "Download all lines (Excel)",
        lambda: workbook_bytes({"Targets": all_targets(plant), "Lines": table}),
        "plant.xlsx",
        disabled=bool(plant.failures),
        help="Every item's target, and this table. It needs a plan for every line.",
        on_click="ignore",
    )


def _move() -> None:
    line = state.line()
    now = plant_items(line, state.workspace().current)
    items = {item.code: item for item in now.items}
    st.subheader("Move an item to another line", anchor=False)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        code = st.selectbox("Item", items, format_func=lambda code: f"{code} ({items[code].line})")
        item, names = items[code], dict.fromkeys((*line.line_names, *now.line_names))
        to_line = st.selectbox("To line", [name for name in names if name != item.line])
        rate, hours, cost = (
            st.number_input(title, 0.0, value=float(value), step=1.0, format="%g", key=title + code)
            for title, value in (
                ("Units a day there", item.production_rate),
                ("Setup hours there", item.setup_hours),
                ("Setup cost there", item.setup_cost),
            )
        )
        st.button("Move", type="primary", on_click=_moved, args=(code, to_line, rate, hours, cost))
    st.caption(
        "A move is part of the current scenario. Save it on Scenarios, or undo it with Reset."
    )


def _moved(code: str, to_line: str, rate: float, hours: float, cost: float) -> None:
    def edit(work: Workspace) -> Workspace:
        scenario = moved(work.current, code, to_line, rate, hours, cost)
        # The sidebar cannot stay on a line that has just lost its last item.
        if scenario.line_name not in plant_items(work.case.line, scenario).line_names:
            scenario = replace(scenario, line_name=to_line)
        return replace(work, current=scenario)

    state.change(edit)
