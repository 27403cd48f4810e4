"""One browser tab's workspace, kept in step with the visitor's autosave.

A change that cannot be written waits, and is tried again with every later `sync`. A save is never
replaced before it has been read, so a failed read loses nothing, and nor does a second tab.
"""

from dataclasses import replace
from typing import NamedTuple

from engine.errors import InputError
from engine.files.autosave import Autosave, slot_for
from engine.workspace.workspace import MOST_SCENARIOS, NamedScenario, Workspace


class _LastSeen(NamedTuple):
    """A slot's save as this tab last read or wrote it."""

    version: tuple[int, int] | None = None
    scenarios: tuple[NamedScenario, ...] = ()


class _Unwritten(NamedTuple):
    workspace: Workspace
    sliders_only: bool


class Keeper:
    """Without an `autosave`, as for a browser that refuses cookies, work stays in memory.

    Attributes:
        notices: What the visitor should be told, once.
        unsaved: Why the latest changes are not on disk; empty when they are.
    """

    def __init__(self, autosave: Autosave | None) -> None:
        self.autosave = autosave
        self.notices: list[str] = []
        self.unsaved = ""
        self._workspace: Workspace | None = None
        self._seen: dict[str, _LastSeen] = {}
        self._unwritten: dict[str, _Unwritten] = {}

    @property
    def workspace(self) -> Workspace:
        assert self._workspace is not None, "nothing has been shown yet"
        return self._workspace

    @property
    def slot(self) -> str:
        return slot_for(self.workspace.case)

    def saved(self, slot: str) -> Workspace | None:
        """The work in one of the visitor's slots, with any changes that still wait."""
        if slot in self._unwritten:
            return self._unwritten[slot].workspace
        if self.autosave is None:
            return None
        try:
            workspace, seen = self._read(self.autosave, slot)
        except OSError as error:
            self.notices.append(
                f"Your saved work cannot be read just now: {error.strerror}. It has not been "
                "changed. Refresh this page in a moment."
            )
            return None
        # What another tab saved for the line on show is for `sync` to take in.
        if self._workspace is None or slot != self.slot:
            self._seen[slot] = seen
        return workspace

    def show(self, workspace: Workspace) -> None:
        """Switch to this workspace without saving it, so that only looking takes no space."""
        self._workspace = _on_one_line(workspace)

    def keep(self, workspace: Workspace) -> None:
        """Switch to this workspace, and save it as soon as the disk allows."""
        before = self.workspace
        self.show(workspace)
        if self.autosave is None:
            return
        sliders_only = replace(before, current=self.workspace.current) == self.workspace
        if earlier := self._unwritten.get(self.slot):
            sliders_only = sliders_only and earlier.sliders_only
        self._unwritten[self.slot] = _Unwritten(self.workspace, sliders_only)
        self.sync()

    def sync(self) -> None:
        """Take in what the visitor's other tabs have saved, and write whatever waits."""
        if self.autosave is None:
            return
        self.unsaved = ""
        for slot in {*self._unwritten, self.slot}:
            try:
                self._take_in(self.autosave, slot)
                self._write(self.autosave, slot)
            except (OSError, InputError) as error:
                if slot in self._unwritten:
                    self.unsaved = str(getattr(error, "strerror", None) or error).rstrip(".")

    def _read(self, autosave: Autosave, slot: str) -> tuple[Workspace | None, _LastSeen]:
        version = autosave.version(slot)
        try:
            workspace = autosave.load(slot)
        except InputError as error:
            self.notices.append(f"Your saved work could not be opened, and was set aside. {error}")
            workspace = None
        return workspace, _LastSeen(version, workspace.scenarios) if workspace else _LastSeen()

    def _take_in(self, autosave: Autosave, slot: str) -> None:
        before = self._seen.get(slot, _LastSeen())
        if autosave.version(slot) == before.version:
            return
        theirs, self._seen[slot] = self._read(autosave, slot)
        if theirs is None:
            return
        waiting = self._unwritten.get(slot)
        ours = waiting.workspace if waiting else self.workspace
        if waiting is None or waiting.sliders_only:
            merged = replace(theirs, current=ours.current)
        else:
            merged = _with_their_new_scenarios(ours, theirs, before.scenarios)
        if waiting:
            self._unwritten[slot] = waiting._replace(workspace=merged)
        if slot == self.slot:
            self.show(merged)

    def _write(self, autosave: Autosave, slot: str) -> None:
        if slot not in self._unwritten:
            return
        workspace, sliders_only = self._unwritten[slot]
        if sliders_only and self._seen.get(slot, _LastSeen()).version:
            autosave.save_sliders(slot, workspace.current)
        else:
            autosave.save(workspace)
            self._seen[slot] = _LastSeen(autosave.version(slot), workspace.scenarios)
        del self._unwritten[slot]


def _with_their_new_scenarios(
    ours: Workspace, theirs: Workspace, known: tuple[NamedScenario, ...]
) -> Workspace:
    """A scenario that was `known` and is not among ours was deleted here, and stays deleted."""
    for named in theirs.scenarios:
        if named not in (*known, *ours.scenarios) and len(ours.scenarios) < MOST_SCENARIOS:
            ours = ours.with_scenario(named)
    return ours


def _on_one_line(work: Workspace) -> Workspace:
    """A plant is planned a line at a time, so the sliders are always on one of its lines."""
    names = work.case.line.line_names
    if len(names) > 1 and work.current.line_name is None:
        return replace(work, current=replace(work.current, line_name=names[0]))
    return work
