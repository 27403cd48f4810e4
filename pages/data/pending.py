"""Tell every other page of an upload that is not in its figures yet."""

import streamlit as st

from engine.workspace.case import Case
from pages.shared import session, tabs, widgets

_KEY = "upload_waits_beside"


def mark(case_in_use: Case) -> None:
    st.session_state[_KEY] = case_in_use.line


def clear() -> None:
    st.session_state.pop(_KEY, None)


def show() -> None:
    """A warning with the way back to Data, while an upload has an open question."""
    case = session.workspace().case
    if st.session_state.get(_KEY) != case.line:
        return
    message, button = st.columns([5, 1], vertical_alignment="center")
    message.warning(
        "**Your upload is not in these figures yet.** It has an open question, so they are still "
        f"for {widgets.plain(case.name)}, as it was.",
        icon=":material/help:",
    )
    with button:
        tabs.button("Answer it", "data", key="answer_upload")
