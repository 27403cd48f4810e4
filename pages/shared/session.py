"""One browser tab's workspace: where it comes from, and keeping it on disk and in the URL.

The URL names the line, as `example=<sample>` or `work=<slot>`, and has the sliders' settings. A
slot is looked up in the visitor's own folder only, so a link opens nobody else's work.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import streamlit as st

from engine.errors import InputError
from engine.files.autosave import Autosave, slot_for
from engine.files.examples import EXAMPLES, example
from engine.workspace.workspace import MOST_SCENARIOS, NamedScenario, Workspace

from . import links, tabs, visitor

FIRST_EXAMPLE = "plant"
_MOST_NOTICES = 6


@dataclass
class _Tab:
    """`version` is that of the autosave which this tab last read or wrote."""

    autosave: Autosave | None
    workspace: Workspace = field(init=False)
    version: tuple[int, int] | None = None
    notices: list[str] = field(default_factory=list)

    @property
    def slot(self) -> str:
        return slot_for(self.workspace.case)

    def saved(self, slot: str) -> Workspace | None:
        try:
            return self.autosave.load(slot) if self.autosave else None
        except InputError as error:
            self.notices.append(f"Your saved work could not be opened, and was set aside. {error}")
            return None

    def version_on_disk(self) -> tuple[int, int] | None:
        return self.autosave.version(self.slot) if self.autosave else None

    def catch_up(self) -> None:
        """Take in what another tab saved, or this one's next save would wipe it out."""
        if (version := self.version_on_disk()) != self.version:
            self.version = version
            if saved := self.saved(self.slot):
                self.workspace = _on_one_line(replace(saved, current=self.workspace.current))

    def keep(self, workspace: Workspace) -> None:
        before, self.workspace = self.workspace, _on_one_line(workspace)
        if self.autosave is None:
            return
        try:
            if self.version and replace(before, current=self.workspace.current) == self.workspace:
                self.autosave.save_sliders(self.slot, self.workspace.current)
            else:
                self.version = None
                self.autosave.save(self.workspace)
                self.version = self.version_on_disk()
        except (OSError, InputError) as error:
            # The older file must not pass for another tab's newer one.
            self.version, self.autosave = None, None
            self.notices.append(
                f"Autosave has stopped: {getattr(error, 'strerror', None) or error}. Download "
                "your workspace from the Scenarios page before you close or refresh this tab."
            )


def latest() -> Workspace:
    """The workspace to base a change on: with whatever the visitor's other tabs have saved."""
    _tab().catch_up()
    return workspace()


def workspace() -> Workspace:
    return _tab().workspace


def keep(changed: Workspace) -> None:
    _tab().keep(changed)


def saved(slot: str) -> Workspace | None:
    return _tab().saved(slot)


def autosave() -> Autosave | None:
    return _tab().autosave


def notify(text: str) -> None:
    """Show a notice above the page, once."""
    _tab().notices.append(text)


def take_notices() -> list[str]:
    tab = _tab()
    notices, tab.notices = tab.notices[:_MOST_NOTICES], []
    return notices


def write_link(place: Mapping[str, str]) -> None:
    """`place` has the parameters that say where in the dashboard the link opens."""
    tab = _tab()
    wanted = {**place, "example" if tab.slot in EXAMPLES else "work": tab.slot}
    wanted |= links.to_parameters(tab.workspace.case, tab.workspace.current)
    if wanted != st.query_params.to_dict():
        st.query_params.from_dict(wanted)


def _tab() -> _Tab:
    if "tab" not in st.session_state:
        owner = visitor.visitor()
        tab = _Tab(Autosave.of(owner) if owner else None)
        _open(tab, st.query_params.to_dict())
        st.session_state["tab"] = tab
    opened: _Tab = st.session_state["tab"]
    return opened


def _open(tab: _Tab, parameters: dict[str, str]) -> None:
    """The line that the URL names, or else the visitor's latest, or else the first sample."""
    parameters.pop(tabs.VIEW_PARAMETER, None)
    sample, slot = parameters.pop("example", None), parameters.pop("work", None)
    if sample is not None and sample not in EXAMPLES:
        tab.notices.append(f"The link names a sample, '{sample[:40]}', that does not exist.")
        sample = None
    if sample is None and slot is None and parameters:
        sample = FIRST_EXAMPLE
    named = _sample(tab, sample) if sample else tab.saved(slot) if slot else None
    if named is None and slot is not None:
        tab.notices.append(
            "The link is for a line that this browser does not have, so its settings were left "
            "out. A link never carries anyone's data: ask its sender for the workspace file."
        )
    recent = (tab.saved(slot) for slot in (tab.autosave.slots() if tab.autosave else ()))
    found = named or next(filter(None, recent), None) or _sample(tab, FIRST_EXAMPLE)
    tab.workspace = _on_one_line(found)
    tab.version = tab.version_on_disk()
    if named and parameters != links.to_parameters(named.case, tab.workspace.current):
        _follow_link(tab, parameters)


def _sample(tab: _Tab, name: str) -> Workspace:
    return tab.saved(name) or Workspace(example(name), example(name).scenario)


def _follow_link(tab: _Tab, parameters: dict[str, str]) -> None:
    work = tab.workspace
    linked, notices = links.from_parameters(work.case, parameters)
    tab.notices += notices
    sliders_only, _ = links.from_parameters(work.case, links.to_parameters(work.case, work.current))
    kept = (sliders_only, *(named.scenario for named in work.scenarios))
    if work.current in kept or len(work.scenarios) == MOST_SCENARIOS:
        tab.workspace = _on_one_line(replace(work, current=linked))
        return
    work = work.with_scenario(NamedScenario("Before the link", work.current))
    tab.keep(replace(work, current=linked))
    tab.notices.append(f"Your unsaved item changes were kept as the scenario '{work.names[-1]}'.")


def _on_one_line(work: Workspace) -> Workspace:
    """A plant is planned a line at a time, so the sliders are always on one of its lines."""
    names = work.case.line.line_names
    if len(names) > 1 and work.current.line_name is None:
        return replace(work, current=replace(work.current, line_name=names[0]))
    return work
