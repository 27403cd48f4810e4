"""A place to drop each of the line's files."""

from typing import Any

import streamlit as st

from engine.files.options import Role
from engine.files.source import MAX_BYTES, Upload
from pages.shared import widgets

from . import draft

_CONTENTS: dict[Role, str] = {
    "items": "A row an item, in wheel order, with its rate, changeover time and costs.",
    "history": "Past demand, as your ERP exports it: order lines, or a table of items by period. "
    "Files that are uploaded together add up.",
    "forecast": "Expected demand, laid out as a history is.",
    "stock": "The columns item and on_hand. Several places add up, and the latest snapshot counts.",
    "targets": "The columns item and target, or your ERP's safety stocks or reordering rules.",
    "calendar": "Shutdowns and other hours: the columns from, to and hours.",
}
# Six of Streamlit's drop zones fit in a row only without their lines of instructions.
_STYLE = """<style>
.st-key-uploads [data-testid="stFileUploaderDropzoneInstructions"] { display: none; }
.st-key-uploads [data-testid="stFileUploaderDropzone"] { padding: 0.5rem; min-height: 0; }
.st-key-uploads [data-testid="stVerticalBlock"] { gap: 0.2rem; }
.st-key-uploads [data-testid="stBaseButton-tertiary"] { min-height: 0; }
.st-key-uploads [data-testid="stCaptionContainer"] { overflow-wrap: anywhere; }
</style>"""
_ADD = "line_add_to_history"


def show() -> None:
    st.html(_STYLE)
    columns = st.container(key="uploads").columns(len(_CONTENTS))
    for column, role in zip(columns, _CONTENTS, strict=True):
        with column:
            _uploader(role)


def _uploader(role: Role) -> None:
    now = draft.current()
    st.file_uploader(
        draft.FILE_TITLES[role],
        accept_multiple_files=role in ("history", "forecast"),
        help=f"{_CONTENTS[role]} CSV, TSV or Excel.",
        max_upload_size=MAX_BYTES // 1_000_000,
        **draft.bound(f"upload_{role}", lambda files: _take(role, files)),
    )
    names = now.inputs.file_names(role)
    st.caption(widgets.plain(", ".join(names)) or "Optional")
    if names and role == "history" and now.whole.history and not now.is_open:
        st.checkbox(
            "Add newer sales",
            key=_ADD,
            help="Tick this before you upload next month's sales. The history before their first "
            "date is kept, and so are your scenarios. Otherwise an upload replaces the history.",
        )
    if names and role != "items":
        st.button(
            "Remove",
            key=f"line_remove_{role}",
            type="tertiary",
            on_click=lambda: draft.read(draft.current().inputs.with_file(role, None)),
        )


def _take(role: Role, files: Any) -> None:
    files = files if isinstance(files, list) else [files]
    uploads = tuple(Upload(file.name, file.getvalue()) for file in files if file is not None)
    if not uploads:
        return
    now = draft.current()
    if role == "history" and st.session_state.get(_ADD) and now.whole.history:
        st.session_state[_ADD] = False
        draft.read(now.inputs.with_newer_sales(now.whole, uploads))
    else:
        draft.read(now.inputs.with_file(role, uploads if uploads[1:] else uploads[0]))
