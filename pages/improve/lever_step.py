"""How far a lever moves. The list of actions and the chart of levers share it."""

import streamlit as st

_STEPS = (0.05, 0.1, 0.2, 0.3, 0.5)


def choose() -> float:
    step: float = st.selectbox(
        "Move each lever by",
        _STEPS,
        _STEPS.index(0.1),
        format_func=lambda step: f"Move each lever by {step:.0%}",
        label_visibility="collapsed",
        width=230,
        key="lever_step",
        persist_state="session",
    )
    return step
