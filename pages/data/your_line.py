"""Your line: bring in files, settle what they leave open, and see what was read."""

from functools import partial
from typing import Any

import streamlit as st

from engine.errors import InputError
from engine.files.examples import EXAMPLES, example
from engine.files.findings import Question, ReadError, counted
from engine.files.item_columns import items_frame
from engine.files.options import Role
from engine.files.source import MAX_BYTES, Upload
from engine.reports.formats.csv_file import csv_bytes
from engine.reports.reading import history_template, items_template, review_sentence
from pages.shared import state, widgets

from . import draft, editor, review, settings

_FILES: dict[Role, str] = {
    "items": "A row an item, in wheel order, with its rate, setup time and costs.",
    "history": "Past demand: order lines (date, item, quantity), or a column for each item.",
    "forecast": "Expected demand, laid out as a history is.",
    "targets": "The columns item and target, or any targets file that was exported from here.",
}
_FEW_PROBLEMS = 5


def show() -> None:
    now = draft.current()
    if now.error is None:
        widgets.answer(review_sentence(now.case))
    else:
        count = counted(len(now.error.problems), "thing")
        widgets.answer(f"{count} to settle first. Until then, plans use the line you had.")
    for column, role in zip(st.columns(len(_FILES)), _FILES, strict=True):
        with column:
            _uploader(role, getattr(now.inputs, role))
    if now.error is not None:
        _obstacles(now.error)
    tabs = {
        "Review": review.show,
        "Edit items": editor.show,
        "Line and calendar": settings.show_line,
        "Columns and formats": settings.show_formats,
        "Templates and samples": _starters,
    }
    opened = st.tabs(list(tabs), key="line_tab", on_change="rerun")
    for tab, content in zip(opened, tabs.values(), strict=True):
        if tab.open:
            with tab:
                content()


def _uploader(role: Role, used: object) -> None:
    def take(file: Any) -> None:
        if file is not None:
            draft.set_file(role, Upload(file.name, file.getvalue()))

    st.file_uploader(
        settings.FILE_TITLES[role],
        help=f"{_FILES[role]} CSV, TSV or Excel.",
        max_upload_size=MAX_BYTES // 1_000_000,
        **draft.bound(f"upload_{role}", take),
    )
    name = widgets.plain(used.name) if isinstance(used, Upload) else "Saved with the line"
    with st.container(horizontal=True, vertical_alignment="center", height=40, border=False):
        st.caption(f":material/description: {name}" if used else "Optional")
        if used and role != "items":
            st.button(
                "Remove",
                key=f"line_remove_{role}",
                type="tertiary",
                on_click=draft.set_file,
                args=(role, None),
            )


def _obstacles(error: InputError) -> None:
    faults, questions = error.problems, tuple[Question, ...]()
    if isinstance(error, ReadError):
        faults, questions = error.faults, error.questions
    if faults:
        with st.container(height=230 if len(faults) > _FEW_PROBLEMS else "content", border=False):
            widgets.problems(InputError(*faults))
    for number, question in enumerate(questions):
        choices = dict(question.choices)
        st.selectbox(
            widgets.plain(question.text),
            list(choices),
            index=None,
            format_func=choices.__getitem__,
            placeholder="Choose an answer",
            **draft.bound(f"question_{number}", partial(_answer, question)),
        )
    st.button("Discard these changes", on_click=draft.discard)


def _answer(question: Question, answer: str) -> None:
    draft.read(draft.current().inputs.answered(question, answer))


def _starters() -> None:
    st.markdown("**Start from a file.** The figures in the templates are made up.")
    line = draft.current().case.line
    with st.container(horizontal=True):
        for label, name, frame in (
            ("Items template", "items", items_template()),
            ("History template", "history", history_template()),
            ("This line's items", "line-items", items_frame(line).dropna(axis=1, how="all")),
        ):
            data = csv_bytes(frame)
            icon = ":material/download:"
            st.download_button(label, data, f"{name}.csv", "text/csv", on_click="ignore", icon=icon)
    st.markdown("**Or open a sample.** Your own line stays on the Scenarios page.")
    with st.container(horizontal=True):
        for name, title in EXAMPLES.items():
            st.button(title, on_click=_open_sample, args=(name,))


def _open_sample(name: str) -> None:
    draft.discard()
    state.set_case(example(name))
