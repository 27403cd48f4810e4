"""Each visitor's work on disk, so that a refresh or a restart loses nothing.

    <home>/autosave/<hash of the visitor>/<slot>.steadywheel    a workspace file
                                          <slot>.json           the sliders, if they moved since

A visitor has a slot for each line, so looking at a sample never overwrites an upload. The sliders
have a file of their own, because they move far too often to write a long history each time.
"""

import hashlib
import os
import re
import secrets
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from platformdirs import user_data_path

from ..errors import InputError
from ..line.scenario import Scenario
from ..workspace.case import Case
from ..workspace.workspace import Workspace
from .disk import with_retries, write_whole
from .examples import EXAMPLES, example
from .workspace import SUFFIX, read_scenario, read_workspace, scenario_bytes, workspace_bytes

MOST_SLOTS = 10
MOST_WORKSPACES = 2_000
MOST_BYTES = 2_000_000_000
_MISSING = (FileNotFoundError, NotADirectoryError)


def slot_for(case: Case) -> str:
    """An unedited sample's name, or else a token for the line's name."""
    if case.example in EXAMPLES and case == example(case.example):
        return case.example
    return _digest(case.name)[:10]


@dataclass(frozen=True)
class Autosave:
    """One visitor's folder. Reading and writing raise `OSError` if the disk refuses."""

    folder: Path

    @classmethod
    def of(cls, visitor: str) -> "Autosave":
        """The folder's name is a hash, so seeing it lets nobody pose as the visitor."""
        home = os.environ.get("STEADYWHEEL_HOME") or user_data_path("steadywheel", appauthor=False)
        return cls(Path(home) / "autosave" / _digest(visitor)[:32])

    def slots(self) -> list[str]:
        """The most recently used first."""
        return [path.stem for path in _newest_first(list(self.folder.glob(f"*{SUFFIX}")))]

    def version(self, slot: str) -> tuple[int, int] | None:
        """Changes with every `save`, which lets one browser tab notice another's."""
        if not _is_slot(slot):
            return None
        try:
            status = with_retries(self._path(slot).stat)
        except _MISSING:
            return None
        return status.st_mtime_ns, status.st_ino

    def load(self, slot: str) -> Workspace | None:
        """None for an empty slot.

        A save whose content is no workspace is set aside, with an `InputError`. One that the disk
        does not hand over may be healthy, so it stays where it is, with an `OSError`.
        """
        path = self._path(slot)
        content = _content(path) if _is_slot(slot) else None
        if content is None:
            return None
        try:
            workspace = read_workspace(content)
        except InputError:
            aside = path.with_suffix(f".{secrets.token_hex(4)}.unreadable")
            with_retries(lambda: path.replace(aside))
            raise
        if sliders := _content(_sliders(path)):
            with suppress(InputError):
                return replace(workspace, current=read_scenario(sliders))
        return workspace

    def save(self, workspace: Workspace) -> None:
        path = self._path(slot_for(workspace.case))
        for folder in (self.folder.parent, self.folder):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        write_whole(path, workspace_bytes(workspace))
        with_retries(lambda: _sliders(path).unlink(missing_ok=True))
        self._prune(keep=path)

    def save_sliders(self, slot: str, current: Scenario) -> None:
        """For a slot that has been saved before."""
        write_whole(_sliders(self._path(slot)), scenario_bytes(current))

    def _path(self, slot: str) -> Path:
        return self.folder / f"{slot}{SUFFIX}"

    def _prune(self, keep: Path) -> None:
        """Delete the longest unused work beyond the bounds: this visitor's, then anyone's."""
        files = [path for path in self.folder.parent.glob("*/*") if path.suffix != ".json"]
        count = own = size = 0
        for path in _newest_first(files):
            mine = path.parent == self.folder
            # Another visitor's save may be pruning the same files.
            with suppress(OSError):
                length = path.stat().st_size
                full = count >= MOST_WORKSPACES or size + length > MOST_BYTES
                if path != keep and (full or (mine and own >= MOST_SLOTS)):
                    path.unlink()
                    _sliders(path).unlink(missing_ok=True)
                    path.parent.rmdir()
                else:
                    count, own, size = count + 1, own + mine, size + length


def _is_slot(text: str) -> bool:
    return re.fullmatch(r"[a-z0-9-]{1,40}", text) is not None


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def _content(path: Path) -> bytes | None:
    try:
        return with_retries(path.read_bytes)
    except _MISSING:
        return None


def _sliders(path: Path) -> Path:
    return path.with_suffix(".json")


def _newest_first(paths: list[Path]) -> list[Path]:
    def used(path: Path) -> int:
        times = [0]
        for file in (path, _sliders(path)):
            with suppress(OSError):
                times.append(file.stat().st_mtime_ns)
        return max(times)

    return sorted(paths, key=used, reverse=True)
