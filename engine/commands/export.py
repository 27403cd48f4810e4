"""`steadywheel export`."""

import argparse
from pathlib import Path

from ..errors import InputError
from ..files.workspace import read_workspace
from ..reports.erp import LAYOUTS
from ..reports.formats.csv_file import LOCALES
from ..reports.render import export_notices, render_review
from ..reports.scenario_review import Review
from .output import SUFFIXES, notify, write_out

SUMMARY = "Item targets, an ERP file, a workbook, a deck or a report, from a workspace file."


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("workspace", metavar="WORKSPACE", help="a file saved on the Scenarios page")
    add(
        "--out",
        metavar="FILE",
        type=Path,
        required=True,
        help=".csv item targets, .xlsx workbook, .pptx deck or .html report",
    )
    add("--scenario", metavar="NAME", help="a saved scenario (default: the sliders as saved)")
    add("--layout", choices=list(LAYOUTS), help="write this ERP's fields, to a .csv or .xlsx file")
    add("--locale", choices=list(LOCALES), default="en", help="of a .csv file (default en)")
    add("--whole-units", action="store_true", help="round every ERP quantity up to a whole unit")
    add("--line", metavar="NAME", help="one line of a plant (default: all lines)")


def run(arguments: argparse.Namespace) -> None:
    suffix = arguments.out.suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"'{arguments.out}' must end in one of {', '.join(SUFFIXES)}.")
    if arguments.whole_units and not arguments.layout:
        raise InputError("--whole-units is for an ERP file. Give a --layout too.")
    workspace = read_workspace(arguments.workspace)
    review = Review.of(workspace, arguments.scenario, arguments.line)
    content = render_review(
        review,
        suffix,
        layout=arguments.layout,
        locale=arguments.locale,
        whole_units=arguments.whole_units,
    )
    notify(*review.warnings, *export_notices(review, suffix, arguments.layout))
    write_out(arguments, content)
