"""The workspace file: the line as loaded, its history and every scenario, as gzipped JSON.

    {"steadywheel": 2, "workspace": {"case": {...}, "current": {...}, "scenarios": [...], ...}}

`workspace_schema` says what is inside. Gzip's checksum shows any damage.
"""

import gzip
import io
import json
import zlib
from pathlib import Path
from typing import IO, Any

import numpy as np

from ..arrays import Array
from ..demand.history import History
from ..errors import InputError
from ..line.scenario import Scenario
from ..workspace.workspace import Workspace
from .workspace_codec import built, stored
from .workspace_schema import FORMAT, upgraded

SUFFIX = ".steadywheel"
LARGEST_BYTES = 400_000_000
"""Unpacked. A figure of the history takes 4 to 20 bytes."""
MOST_VALUES = 60_000_000
"""A history and a forecast have up to 20 million figures each."""
MOST_RECORDS = 6_000_000
"""Lists and objects. Each takes 3 bytes in the file, and over 60 once it is read."""
_TIGHTEST_PACKING = 400
"""Workspaces are saved at gzip's fastest level, which packs nothing tighter than 230 to 1."""
_CHUNK_BYTES = 4_000_000
_MARK = "steadywheel"


def workspace_bytes(workspace: Workspace) -> bytes:
    text = _json({_MARK: FORMAT, "workspace": workspace})
    if limit := _limit_passed(_extent(text)):
        raise InputError(f"This workspace is too large to save: {limit}. Use a shorter history.")
    return gzip.compress(text, compresslevel=1, mtime=0)


def read_workspace(source: str | Path | bytes | IO[bytes]) -> Workspace:
    """From a path, bytes or an upload. `InputError` says why a file cannot be opened."""
    is_path = isinstance(source, str | Path)
    name = Path(str(source if is_path else getattr(source, "name", "The file"))).name
    try:
        if isinstance(source, str | Path):
            with open(source, "rb") as file:
                return _read(file)
        return _read(io.BytesIO(source) if isinstance(source, bytes) else source)
    except InputError as error:
        raise InputError(*(f"{name}: {problem}" for problem in error.problems)) from None
    except OSError as error:
        raise InputError(f"{name} cannot be read: {error.strerror}.") from None


def scenario_bytes(scenario: Scenario) -> bytes:
    """One scenario as JSON, as it stands in a workspace file."""
    return _json(scenario)


def read_scenario(text: bytes) -> Scenario:
    scenario: Scenario = built(Scenario, _parsed(text))
    return scenario


def _read(file: IO[bytes]) -> Workspace:
    data = _parsed(_unpacked(file))
    if not isinstance(data, dict) or type(data.get(_MARK)) is not int or data[_MARK] < 1:
        raise InputError("this is not a steadywheel workspace.")
    if data[_MARK] > FORMAT:
        raise InputError(
            f"a newer steadywheel saved this workspace, in format {data[_MARK]}. This one reads "
            f"up to format {FORMAT}. Update steadywheel to open it."
        )
    workspace: Workspace = built(Workspace, data.get("workspace"))
    for history in filter(None, (workspace.case.history, workspace.case.forecast)):
        _check(history)
    return upgraded(workspace, data[_MARK])


def _unpacked(file: IO[bytes]) -> bytearray:
    """The file's text. It is measured as it comes, so one too large to parse is refused early."""
    size = file.seek(0, io.SEEK_END)
    file.seek(0)
    packed = file.read(2) == b"\x1f\x8b"
    file.seek(0)
    stream = gzip.GzipFile(fileobj=file) if packed else file
    text, extent = bytearray(), np.zeros(3, np.int64)
    try:
        while chunk := stream.read(_CHUNK_BYTES):
            text += chunk
            extent += _extent(chunk)
            if limit := _limit_passed(extent):
                raise InputError(f"this is too large: {limit}.")
            if len(text) > max(_TIGHTEST_PACKING * size, 2 * _CHUNK_BYTES):
                raise InputError(
                    f"this is too large: it unpacks to over {_TIGHTEST_PACKING} times its size, "
                    "which no saved workspace does."
                )
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError("this workspace is damaged or cut short. Use another copy.") from None
    return text


def _extent(text: bytes) -> Array:
    """The bytes, values and records in a piece of JSON, near enough and without parsing it."""
    return np.array([len(text), text.count(b","), text.count(b"[") + text.count(b"{")])


def _limit_passed(extent: Array) -> str | None:
    limits = (
        (LARGEST_BYTES, "bytes, unpacked"),
        (MOST_VALUES, "values"),
        (MOST_RECORDS, "records"),
    )
    for count, (limit, what) in zip(extent, limits, strict=True):
        if count > limit:
            return f"a workspace can hold {limit:,} {what}"
    return None


def _check(history: History) -> None:
    """What a `History` takes on trust from the code that builds it."""
    quantities, days = np.nan_to_num(history.quantities, posinf=-1), history.days
    if not (np.diff(history.starts) > np.timedelta64(0, "D")).all():
        raise InputError("this workspace is damaged: its periods are not in date order.")
    if not ((quantities >= 0).all() and (days > 0).all() and np.isfinite(days).all()):
        raise InputError(
            "this workspace is damaged: each period's days must be above 0, and each quantity "
            "0 or more."
        )


def _json(value: object) -> bytes:
    return json.dumps(value, default=stored, separators=(",", ":")).encode()


def _parsed(text: bytes | bytearray) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise InputError("this is not a steadywheel workspace, or it is damaged.") from None
