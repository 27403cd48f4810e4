"""A banner that stays for as long as work is unsaved, and keeps trying to save it."""

from functools import partial

import streamlit as st

from engine.files.workspace import SUFFIX, workspace_bytes

from . import session, widgets

_SECONDS_BETWEEN_TRIES = 5


def show() -> None:
    if session.unsaved():
        _banner()


@st.fragment(run_every=_SECONDS_BETWEEN_TRIES)
def _banner() -> None:
    work = session.latest()
    if not session.unsaved():
        st.toast("Your work is saved again.", icon=":material/check:")
        st.rerun()
    message, button = st.columns([4, 1], vertical_alignment="center")
    with message:
        st.error(
            f"**Your latest changes are not saved** ({widgets.plain(session.unsaved())}). Saving "
            "is tried again every few seconds. Keep this tab open, or download your work.",
            icon=":material/sync_problem:",
        )
    with button:
        st.download_button(
            "Download my work",
            partial(workspace_bytes, work),
            f"workspace{SUFFIX}",
            "application/octet-stream",
            on_click="ignore",
            icon=":material/download:",
        )
