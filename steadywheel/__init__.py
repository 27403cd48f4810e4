"""Stock targets for a line that makes its items in a fixed rotation. See docs/commands.md."""

import importlib as _importlib
import typing as _typing
from pathlib import Path as _Path

# Installed, `engine` lies inside this package. In a checkout it lies beside it.
if not (_Path(__file__).parent / "engine").is_dir():
    __path__.append(str(_Path(__file__).parent.parent))

if _typing.TYPE_CHECKING:
    from .engine.api import *  # noqa: F403


def __getattr__(name: str) -> object:
    """The engine is loaded on first use, so that launching the dashboard does not wait for it."""
    if name == "__all__" or not name.startswith("_"):
        api = _importlib.import_module(".engine.api", __name__)
        if name == "__all__" or name in api.__all__:
            return getattr(api, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(_importlib.import_module(".engine.api", __name__).__all__)
