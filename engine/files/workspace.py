"""The workspace file: the line as loaded, its history and every scenario, as gzipped JSON.

    {"steadywheel": 1, "workspace": {"case": {...}, "current": {...}, "scenarios": [...], ...}}

Keys are the fields of the model's dataclasses, and a missing key takes the field's default. So a
new field with a default needs no new format, but renaming or removing one does. Nothing derived
is stored, and reading builds only those dataclasses: a file can hold no code. Gzip's checksum
shows any damage.
"""

import gzip
import io
import json
import operator
import zlib
from dataclasses import MISSING, Field, fields, is_dataclass
from functools import lru_cache, reduce
from pathlib import Path
from types import UnionType
from typing import IO, Annotated, Any, Union, get_args, get_origin, get_type_hints

import numpy as np

from ..arrays import Array
from ..demand.history import History
from ..errors import InputError
from ..line.scenario import Scenario
from ..workspace.workspace import Workspace

FORMAT = 1
SUFFIX = ".steadywheel"
LARGEST_BYTES = 400_000_000
"""Unpacked. A figure of the history takes 4 to 20 bytes."""
_DERIVED = "outlook"
_MARK = "steadywheel"


def workspace_bytes(workspace: Workspace) -> bytes:
    text = _json({_MARK: FORMAT, "workspace": workspace})
    if len(text) > LARGEST_BYTES:
        raise InputError(f"This workspace is too large to save: {_limit()}. Use a shorter history.")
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
    scenario: Scenario = _built(Scenario, _parsed(text))
    return scenario


def _read(file: IO[bytes]) -> Workspace:
    file.seek(0)
    packed = file.read(2) == b"\x1f\x8b"
    file.seek(0)
    try:
        text = (gzip.GzipFile(fileobj=file) if packed else file).read(LARGEST_BYTES + 1)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError("this workspace is damaged or cut short. Use another copy.") from None
    if len(text) > LARGEST_BYTES:
        raise InputError(f"this is too large: {_limit()}.")
    data = _parsed(text)
    if not isinstance(data, dict) or type(data.get(_MARK)) is not int or data[_MARK] < 1:
        raise InputError("this is not a steadywheel workspace.")
    if data[_MARK] > FORMAT:
        raise InputError(
            f"a newer steadywheel saved this workspace, in format {data[_MARK]}. This one reads "
            f"up to format {FORMAT}. Update steadywheel to open it."
        )
    workspace: Workspace = _built(Workspace, data.get("workspace"))
    for history in filter(None, (workspace.case.history, workspace.case.forecast)):
        _check(history)
    return workspace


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


def _limit() -> str:
    return f"a workspace can hold {LARGEST_BYTES / 1e6:,.0f} MB, unpacked"


def _json(value: object) -> bytes:
    return json.dumps(value, default=_plain, separators=(",", ":")).encode()


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in _stored_fields(value)}
    array = np.asarray(value)
    if array.dtype.kind == "M":
        return array.astype(str).tolist()
    return np.where(np.isnan(array), np.array(None), array).tolist()


def _stored_fields(kind: Any) -> list[Field[Any]]:
    return [field for field in fields(kind) if field.init and field.name != _DERIVED]


def _parsed(text: bytes) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise InputError("this is not a steadywheel workspace, or it is damaged.") from None


def _built(kind: type, data: Any) -> Any:
    # Imported here because a first visit reads no file, and should not wait for pydantic.
    from pydantic import ValidationError

    try:
        return _adapter(kind).validate_python(data)
    except ValidationError as error:
        faults = error.errors(include_input=False)[:5]
    problems = []
    for fault in faults:
        place = ".".join(map(str, fault["loc"])) or "its top"
        if fault["type"] == "extra_forbidden":
            problems.append(f"{place} is unknown here. A newer steadywheel may have saved it.")
        else:
            cause = fault["msg"].removeprefix("Value error, ").rstrip(".")
            problems.append(f"this workspace is damaged at {place}: {cause}.")
    raise InputError(*problems)


@lru_cache(maxsize=2)
def _adapter(kind: type) -> Any:
    from pydantic import TypeAdapter

    return TypeAdapter(_checked(kind))


def _checked(hint: Any) -> Any:
    """The type that pydantic checks stored data against, and that turns it into a `hint`."""
    from pydantic import AfterValidator, ConfigDict, create_model

    if hint == Array:
        return Annotated[list[Any], AfterValidator(_array)]
    if isinstance(hint, type) and is_dataclass(hint):
        hints = get_type_hints(hint, localns={"Outlook": object})
        members: dict[str, Any] = {
            field.name: (_checked(hints[field.name]), ... if _required(field) else None)
            for field in _stored_fields(hint)
        }
        model = create_model(hint.__name__, __config__=ConfigDict(extra="forbid"), **members)

        def build(given: Any) -> Any:
            return hint(**{name: getattr(given, name) for name in given.model_fields_set})

        return Annotated[model, AfterValidator(build)]
    origin, parts = get_origin(hint), get_args(hint)
    if origin in (Union, UnionType):
        return reduce(operator.or_, map(_checked, parts))
    if origin in (tuple, frozenset):
        return origin[tuple(map(_checked, parts))]
    return hint


def _required(field: Field[Any]) -> bool:
    return field.default is MISSING and field.default_factory is MISSING


def _array(values: list[Any]) -> Array:
    try:
        return np.array(values, "datetime64[D]" if values and isinstance(values[0], str) else float)
    except (TypeError, OverflowError):
        raise ValueError("it should hold numbers or dates") from None
