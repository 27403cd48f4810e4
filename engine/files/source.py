"""A file's name and bytes, from a path or from a browser."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from ..errors import InputError

MAX_BYTES = 500_000_000
MAX_ROWS = 6_000_000
MAX_CELLS = 60_000_000


@dataclass(frozen=True)
class Upload:
    name: str
    data: bytes = field(repr=False)


Source = str | os.PathLike[str] | Upload


def fetch(source: Source) -> Upload:
    """The file's content. One that is missing, empty or too large is refused."""
    if not isinstance(source, Upload):
        source = _from_disk(Path(source).expanduser())
    _check_size(source.name, len(source.data))
    if not source.data:
        raise InputError(f"{source.name} is empty.")
    return source


def too_large(name: str, what: str, limit: int) -> InputError:
    return InputError(
        f"{name} has more than {limit:,} {what}, which is the limit. Leave out what the line "
        "does not need, or add order lines up by day."
    )


def _from_disk(path: Path) -> Upload:
    if path.is_dir():
        raise InputError(f"{path} is a folder, not a file.")
    try:
        _check_size(path.name, path.stat().st_size)
        with path.open("rb") as file:  # A pipe has no size to check beforehand.
            return Upload(path.name, file.read() if path.is_file() else file.read(MAX_BYTES + 1))
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from error


def _check_size(name: str, size: int) -> None:
    if size > MAX_BYTES:
        raise too_large(name, "bytes", MAX_BYTES)
