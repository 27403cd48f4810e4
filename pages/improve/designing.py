"""The design for the sliders. It is made once, for the list of actions and for its own view."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from engine.analysis.design.brief import Brief
from engine.analysis.design.proposal import Design, design
from engine.errors import InputError
from pages.shared import progress, state

_MOST_ITEMS_UNASKED = 40
"""A longer line takes too long to design again at every move of a slider."""


def is_wanted(brief: Brief, label: str) -> bool:
    """A long line is designed only on request. Until then, this shows a button with the label."""
    size = len(state.workspace().current.apply(state.line()).items)
    if size <= _MOST_ITEMS_UNASKED or st.session_state.get("design_asked") == _request(brief):
        return True
    st.button(label, on_click=partial(st.session_state.update, design_asked=_request(brief)))
    return False


def kept(brief: Brief) -> Design | InputError | None:
    """What `run` gave for this brief and the sliders as they are, if it has run."""
    result: Design | InputError | None = progress.kept(_name(brief), _request(brief))
    return result


def run(brief: Brief) -> Design | InputError:
    """The design, or the reason why there is none."""
    work = state.workspace()

    def designed(told: Callable[[float], None]) -> Design | InputError:
        try:
            return design(state.line(), work.current, work.case.changeovers, brief, told)
        except InputError as error:
            return error

    text = "Designing the wheel, and checking it by simulation…"
    return progress.with_progress(_name(brief), _request(brief), designed, text)


def _name(brief: Brief) -> str:
    return "design" if brief == Brief() else "design with rules"


def _request(brief: Brief) -> object:
    work = state.workspace()
    return state.line(), work.current, work.case.changeovers, brief
