"""Stock targets for a line that makes its items in a fixed rotation. See docs/api.md."""

from pathlib import Path as _Path

# Installed, `engine` lies inside this package. In a checkout it lies beside it.
if not (_Path(__file__).parent / "engine").is_dir():
    __path__.append(str(_Path(__file__).parent.parent))

from .engine.api import *  # noqa: F403
from .engine.api import __all__ as __all__
