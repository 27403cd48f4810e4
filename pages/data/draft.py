"""The visitor's files. A change replaces the current line only once everything can be read."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from engine.errors import InputError
from engine.files.findings import Findings, Reading
from engine.files.inputs import Inputs
from engine.files.load import without
from engine.files.options import Role
from engine.files.source import Upload
from engine.workspace.case import Case
from pages.shared import state


@dataclass
class Draft:
    """`inputs` are the latest, and `error` is why they cannot be read.

    `accepted` gave `whole`, and `case` is that less the dropped items. `version` goes into widget
    keys, so that every control shows the inputs afresh after a change.
    """

    inputs: Inputs
    accepted: Inputs
    whole: Case
    case: Case
    version: int
    error: InputError | None = None
    readings: dict[Role | None, Reading] = field(default_factory=dict)

    def key(self, name: str) -> str:
        return f"line_{name}_{self.version}"


def current() -> Draft:
    """The draft of the current line, which another page or tab may have replaced."""
    case = state.workspace().case
    draft: Draft | None = st.session_state.get("draft")
    if (
        draft is None
        or replace(draft.case, changeovers=case.changeovers, left_out=case.left_out) != case
    ):
        inputs = Inputs.of(case)
        draft = Draft(inputs, inputs, case, case, draft.version + 1 if draft else 0)
        st.session_state["draft"] = draft
    return draft


def read(inputs: Inputs) -> None:
    draft, findings = current(), Findings()
    draft.inputs, draft.version, draft.readings = inputs, draft.version + 1, findings.readings
    try:
        with st.spinner("Reading your files"):
            whole = inputs.read(findings)
        _accept(draft, inputs, whole)
    except InputError as error:
        # Its traceback would keep every cell of the file in memory.
        draft.error = error.with_traceback(None)


def set_options(**changes: Any) -> None:
    read(current().inputs.with_options(**changes))


def set_file(role: Role, upload: Upload | None) -> None:
    read(current().inputs.with_file(role, upload))


def drop(codes: list[str]) -> None:
    """Needs no reading, so it is quick whatever the size of the files."""
    draft = current()
    draft.version += 1
    if len(codes) == len(draft.whole.line.items):
        st.toast("The line needs at least one item.", icon=":material/error:")
    else:
        _accept(draft, draft.accepted.with_options(dropped=tuple(codes)), draft.whole)


def discard() -> None:
    draft = current()
    draft.inputs, draft.error, draft.readings = draft.accepted, None, {}
    draft.version += 1


def bound(name: str, on_change: Callable[[Any], None]) -> dict[str, Any]:
    """Arguments for a widget whose new value goes to `on_change`."""
    key = current().key(name)
    return {"key": key, "on_change": lambda: on_change(st.session_state[key])}


def _accept(draft: Draft, inputs: Inputs, whole: Case) -> None:
    dropped = tuple(code for code in inputs.options.dropped if code in whole.line.codes)
    case, before = without(whole, dropped), state.workspace().case
    if case.name == before.name:
        case = replace(case, changeovers=before.changeovers, left_out=before.left_out)
    draft.inputs = draft.accepted = inputs.with_options(dropped=dropped)
    draft.whole, draft.case, draft.error = whole, case, None
    state.set_case(case)
