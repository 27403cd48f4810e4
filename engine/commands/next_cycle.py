"""`steadywheel next-cycle`."""

import argparse
from typing import get_args

from ..analysis.calibration import planning_line
from ..analysis.next_cycle.planning import LotRule, next_cycle
from ..errors import InputError
from ..files.findings import Findings
from ..files.targets import read_stock
from ..planning.plan import plan
from ..reports.next_cycle import next_cycle_json, next_cycle_table, next_cycle_text
from ..reports.render import render_table
from .options import add_line_options, workspace_from
from .output import emit, notify

SUMMARY = "The next cycle's lots and start times, from stock on hand."


def configure(parser: argparse.ArgumentParser) -> None:
    add_line_options(parser)
    add = parser.add_argument_group("next cycle").add_argument
    add("--stock", metavar="FILE", help="item and on_hand; default: the items file's on_hand")
    add("--rule", choices=get_args(LotRule), default="equal-days", help="default equal-days")
    add("--turn", metavar="N", type=int, help="which cycle of the rota is next, counted from 1")


def run(arguments: argparse.Namespace) -> None:
    workspace = workspace_from(arguments)
    planned = plan(planning_line(workspace.case), workspace.current)
    if arguments.turn is None and planned.wheel.turns > 1:
        raise InputError(
            "Some items do not run in every cycle. Say which turn of the rota is next, with "
            f"--turn 1 to {planned.wheel.turns}."
        )
    findings = Findings()
    stock = read_stock(arguments.stock, planned.line.codes, findings) if arguments.stock else {}
    notify(*findings.notices)
    turn = 1 if arguments.turn is None else arguments.turn
    cycle = next_cycle(planned, stock, arguments.rule, turn)
    emit(
        arguments,
        next_cycle_json(cycle),
        next_cycle_text(cycle),
        lambda suffix: render_table(next_cycle_table(cycle), suffix, "Next cycle"),
    )
