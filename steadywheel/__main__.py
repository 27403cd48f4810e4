"""`steadywheel`, and `python -m steadywheel`."""

import sys


def run() -> int:
    """Ctrl+C ends a command quietly, even while its libraries are still loading."""
    try:
        from .engine.commands.main import main

        return main()
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(run())
