"""`steadywheel`, or `steadywheel dashboard`."""

import argparse
import sys
from pathlib import Path

SUMMARY = "Open the dashboard. This is also what no command does."
_APP = Path(__file__).resolve().parents[2] / "app.py"


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--port", type=int, help="default: 8501, or the next free one")
    add("--address", help="address to listen on (default: this machine only)")
    add("--no-browser", action="store_true", help="do not open a browser window")


def run(arguments: argparse.Namespace) -> None:
    # Imported here, so that `--help` does not wait for it.
    from streamlit.web import cli

    # Streamlit reads the .streamlit folder beside the script, wherever it is started from.
    words = ["streamlit", "run", str(_APP)]
    if arguments.port is not None:
        words.append(f"--server.port={arguments.port}")
    if arguments.address:
        words.append(f"--server.address={arguments.address}")
    if arguments.no_browser:
        words.append("--server.headless=true")
    sys.argv = words
    cli.main(prog_name="streamlit")
