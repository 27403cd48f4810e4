"""The form that keeps the sliders as a named scenario."""

import streamlit as st

from engine.workspace.workspace import LONGEST_NAME

from . import state

LONGEST_NOTE = 500


def form() -> None:
    with st.form("save_scenario", clear_on_submit=True, border=False):
        name, note = st.columns([2, 3])
        name.text_input("Name", max_chars=LONGEST_NAME, key="scenario_name")
        note.text_input("Note", max_chars=LONGEST_NOTE, key="scenario_note")
        st.form_submit_button("Save scenario", type="primary", on_click=_save)


def _save() -> None:
    work, boxes = state.workspace(), st.session_state
    name = boxes["scenario_name"].strip() or f"Scenario {len(work.scenarios) + 1}"
    state.save_scenario(name, work.current, boxes["scenario_note"])
