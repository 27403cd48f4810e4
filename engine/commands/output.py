"""Where a command's results go: standard output, standard error and the `--out` file."""

import argparse
import json
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..errors import InputError

SUFFIXES = (".csv", ".xlsx", ".pptx", ".html")


def add_output_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print JSON; notices go to standard error")
    add("--out", metavar="FILE", type=_report_path, help=f"write one of {', '.join(SUFFIXES)}")


def notify(*notices: str) -> None:
    for notice in notices:
        print(f"Notice: {notice}", file=sys.stderr)


def emit(
    arguments: argparse.Namespace, data: dict[str, Any], text: str, render: Callable[[str], bytes]
) -> None:
    """Write what `render` makes for the suffix of `--out`, then print `data` or `text`."""
    if arguments.out:
        write_out(arguments, render(arguments.out.suffix.lower()))
    print(json.dumps(data, indent=2, allow_nan=False) if arguments.json else text)


def write_out(arguments: argparse.Namespace, content: bytes) -> None:
    """Replace the `--out` file whole or not at all, and never a file that the command read."""
    path = Path(arguments.out)
    others = (value for name, value in vars(arguments).items() if name != "out")
    inputs = [value for value in others if isinstance(value, str | Path) and os.path.isfile(value)]
    if os.path.exists(path) and any(map(path.samefile, inputs)):
        raise InputError(f"{path} is one of the input files. Give --out another name.")
    partial = path.with_name(f".steadywheel-{os.getpid()}.partial")
    try:
        try:
            partial.write_bytes(content)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
    notify(f"Wrote {path}.")


def _report_path(text: str) -> Path:
    if Path(text).suffix.lower() not in SUFFIXES:
        raise argparse.ArgumentTypeError(f"'{text}' must end in one of {', '.join(SUFFIXES)}")
    return Path(text)
