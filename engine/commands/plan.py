"""`steadywheel plan`."""

import argparse

from ..analysis.calibration import planning_line
from ..analysis.plant import plan_plant
from ..planning.plan import plan
from ..reports.plant import plant_json, plant_text
from ..reports.render import render_report
from ..reports.summary import plan_json, summary_text
from .options import add_line_options, workspace_from
from .output import emit

SUMMARY = "Item targets and their expected cost."


def configure(parser: argparse.ArgumentParser) -> None:
    add_line_options(parser)


def run(arguments: argparse.Namespace) -> None:
    workspace = workspace_from(arguments)
    line, scenario = planning_line(workspace.case), workspace.current
    if len(line.line_names) > 1 and scenario.line_name is None:
        plant = plan_plant(line, scenario)
        data, text = plant_json(plant), plant_text(plant)
    else:
        data = plan_json(plan(line, scenario))
        text = summary_text(data)
    emit(arguments, data, text, lambda suffix: render_report(workspace, suffix))
