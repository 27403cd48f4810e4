"""Reading and replacing a file that another program may have open for a moment.

On Windows a virus scanner, an indexer or a sync client locks each file just after it changes.
"""

import os
import secrets
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

_Result = TypeVar("_Result")
_PAUSES = (0.01, 0.04, 0.15, 0.3)
"""Seconds before each further try. A person is waiting, so they add up to half a second."""
_LASTING = (FileNotFoundError, NotADirectoryError, IsADirectoryError)


def with_retries(step: Callable[[], _Result]) -> _Result:
    """The result of `step`, which is tried again after an `OSError` that may pass."""
    for pause in _PAUSES:
        try:
            return step()
        except _LASTING:
            raise
        except OSError:
            time.sleep(pause)
    return step()


def write_whole(path: Path, content: bytes) -> None:
    """Leave all of the new content or all of the old, whenever the process or the power stops."""
    draft = path.with_name(f".steadywheel-{secrets.token_hex(8)}.draft")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with_retries(lambda: os.replace(draft, path))
    finally:
        with suppress(OSError):
            draft.unlink()
