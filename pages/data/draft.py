"""The visitor's files. A change replaces the current line only once nothing is left open."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import streamlit as st

from engine.errors import InputError
from engine.files.findings import Findings
from engine.files.inputs import Inputs
from engine.files.load import without
from engine.files.options import Role
from engine.workspace.case import Case
from engine.workspace.workspace import Workspace
from pages.shared import state

from . import pending

FILE_TITLES: dict[Role, str] = {
    "items": "Items",
    "history": "History",
    "forecast": "Forecast",
    "stock": "Stock on hand",
    "targets": "Today's targets",
    "calendar": "Calendar",
}


@dataclass
class Draft:
    """The files as the visitor has them now, and those that the current line came from.

    Attributes:
        inputs: The latest files and choices. `findings` is what reading them turned up.
        error: Why they cannot be read.
        new_line: What they give, while its hours and cycle have yet to be asked.
        accepted: The inputs that gave `whole`. `case` is that less the dropped items.
        version: Goes into widget keys, so that every control shows the inputs afresh.
    """

    inputs: Inputs
    accepted: Inputs
    whole: Case
    case: Case
    version: int
    error: InputError | None = None
    new_line: Case | None = None
    findings: Findings | None = None

    @property
    def is_open(self) -> bool:
        return self.error is not None or self.new_line is not None

    @property
    def is_unknown_line(self) -> bool:
        """Whether nothing that was said of the current line holds for the new one."""
        return self.new_line is not None and _is_another_line(self.new_line, self.whole)

    def key(self, name: str) -> str:
        return f"line_{name}_{self.version}"


def current() -> Draft:
    """The draft of the current line, which another page or tab may have replaced."""
    case = state.workspace().case
    draft: Draft | None = st.session_state.get("draft")
    if draft is None or _with_choices_of(case, draft.case) != case:
        inputs = Inputs.of(case)
        draft = Draft(inputs, inputs, case, case, draft.version + 1 if draft else 0)
        st.session_state["draft"] = draft
        pending.clear()
    return draft


def findings() -> Findings:
    """What reading turned up. A line that came ready-made is read again to learn that."""
    draft = current()
    if draft.findings is None:
        draft.findings = Findings()
        with suppress(InputError):
            draft.inputs.read(draft.findings)
    return draft.findings


def read(inputs: Inputs, is_set_up: bool = False) -> None:
    """Read these inputs. Those of another line wait for its set-up, unless this `is_set_up`."""
    draft = current()
    draft.inputs, draft.version, draft.findings = inputs, draft.version + 1, Findings()
    draft.error = draft.new_line = None
    try:
        with st.spinner("Reading your files"):
            whole = inputs.read(draft.findings)
        if is_set_up:
            _accept(draft, inputs, whole)
        elif not _is_another_line(whole, draft.whole) and _has_same_name(inputs, draft):
            # A newer items file of the same line keeps the line's name, and so its scenarios.
            name = draft.whole.name
            _accept(draft, replace(inputs, name=name), replace(whole, name=name))
        else:
            draft.new_line = whole
    except InputError as error:
        # Its traceback would keep every cell of the file in memory.
        draft.error = error.with_traceback(None)
    if draft.is_open:
        pending.mark(state.workspace().case)


def set_options(**changes: Any) -> None:
    read(current().inputs.with_options(**changes))


def set_file_options(role: Role, **changes: Any) -> None:
    read(current().inputs.with_file_options(role, **changes))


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
    draft.inputs, draft.version = draft.accepted, draft.version + 1
    draft.error = draft.new_line = draft.findings = None
    pending.clear()


def bound(name: str, on_change: Callable[[Any], None]) -> dict[str, Any]:
    """Arguments for a widget whose new value goes to `on_change`."""
    key = current().key(name)
    return {"key": key, "on_change": lambda: on_change(st.session_state[key])}


def _is_another_line(case: Case, before: Case) -> bool:
    if before.example and not case.example:
        return True
    return set(case.line.codes).isdisjoint(before.line.codes)


def _has_same_name(inputs: Inputs, draft: Draft) -> bool:
    names = (draft.accepted.items.name, draft.whole.name)
    return inputs.name is not None or not {
        inputs.items.name,
        Path(inputs.items.name).stem,
    }.isdisjoint(names)


def _with_choices_of(source: Case, case: Case) -> Case:
    """The case with what was chosen for `source` on other pages."""
    return replace(case, changeovers=source.changeovers, left_out=source.left_out)


def _accept(draft: Draft, inputs: Inputs, whole: Case) -> None:
    dropped = tuple(code for code in inputs.options.dropped if code in whole.line.codes)
    case, before = without(whole, dropped), state.workspace().case
    if not _is_another_line(whole, draft.whole):
        case = _with_choices_of(before, case)
    draft.inputs = draft.accepted = inputs.with_options(dropped=dropped)
    draft.whole, draft.case, draft.error, draft.new_line = whole, case, None, None
    state.set_case(case)
    if case.scenario != before.scenario:
        state.change(_with_todays_cycle)
    pending.clear()


def _with_todays_cycle(work: Workspace) -> Workspace:
    """The sliders follow a corrected cycle, or the correction would show as a what-if."""
    today = work.case.scenario
    sliders = replace(work.current, min_cycle=today.min_cycle, max_cycle=today.max_cycle)
    return replace(work, current=sliders)
