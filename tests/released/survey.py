"""Lists what a script can rely on, by using steadywheel as a script does.

Each release's list is kept beside this file. To record one, run this in that release's checkout:

    python -m tests.released.survey tests/released/VERSION.txt
"""

import contextlib
import csv
import dataclasses
import inspect
import io
import json
import re
import shlex
import sys
import tempfile
import warnings
from datetime import date, timedelta
from pathlib import Path

import openpyxl

import steadywheel as sw
from steadywheel.engine.commands.main import main

WORKSPACE = Path(__file__).with_name("line.steadywheel")
COMMANDS = ("dashboard", "plan", "simulate", "backtest", "design", "next-cycle", "export")
ITEMS = """\
item,mean_demand,demand_sd,production_rate,setup_hours,holding_cost,backorder_cost,setup_cost,\
current_target,on_hand,lot_multiple,min_lot,family,plant,site,warehouse,location,external_id
A,400,100,1500,6,0.1,1.9,50,1500,1200,10,20,F,0010,North,FG,FG/Stock,rule_a
B,150,60,800,12,0.2,3,80,900,700,5,10,G,0010,North,FG,FG/Stock,rule_b
C,50,30,600,4,0.3,5,20,400,350,1,5,G,0010,North,FG,FG/Stock,rule_c
"""
PLANT = """\
item,mean_demand,vtmr,production_rate,setup_hours,unit_cost,fill_rate,line
A,400,25,1000,6,20,0.95,L1
B,150,24,500,12,30,0.98,L1
C,50,18,100,4,40,0.9,L2
"""
RUNS = {
    "plan": "plan items.csv",
    "plan a plant": "plan plant.csv",
    "plan with penalties": "plan items.csv --cost-model paper --policy stretch --pooled "
    "--shortage-penalty 5 --surplus-penalty 1",
    "simulate": "simulate items.csv --targets targets.csv --seed 1",
    "backtest": "backtest items.csv --history history.csv --review-days 28 --learn-days 84",
    "design": "design items.csv --changeovers changeovers.csv --time-limit 1",
    "next-cycle": "next-cycle items.csv --stock stock.csv --rule equal-days",
}
EXPORTS = {
    "export targets": "--out out.csv",
    "export workbook": "--out out.xlsx",
    "export sap": "--out out.csv --layout sap",
    "export dynamics": "--out out.csv --layout dynamics",
    "export odoo": "--out out.csv --layout odoo --whole-units",
    "export sap to Excel": "--out out.xlsx --layout sap",
}
SECTIONS = ("python", "flags", *RUNS, *EXPORTS)
_UNDOCUMENTED = ("outlook", "paper", "line_hours", "changes", "added", "dropped", "sequence")
_PLAN_MEMBERS = ("target_inventory", "stock_value", "fill_rate", "warnings", "with_targets")


def survey(section):
    """One section's promises, a line each."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        write_inputs()
        if section == "python":
            return list(_python())
        if section == "flags":
            return list(_flags())
        if section in EXPORTS:
            words = shlex.split(EXPORTS[section])
            run("export", str(WORKSPACE), *words)
            return list(_columns(Path(words[1])))
        printed = run(*shlex.split(RUNS[section]), "--json", "--out", "out.csv")
        return [*dict.fromkeys(_keys(json.loads(printed))), *_columns(Path("out.csv"))]


def write_inputs():
    history = ["date,A,B,C"]
    for day in range(168):
        quantities = (
            mean * (3 + day * step % 5) // 5 for mean, step in ((400, 1), (150, 2), (50, 3))
        )
        history.append(",".join(map(str, (date(2025, 1, 6) + timedelta(day), *quantities))))
    files = {
        "items": ITEMS,
        "plant": PLANT,
        "history": "\n".join(history),
        "targets": "item,target\nA,1500\nB,900\nC,400",
        "stock": "item,on_hand\nA,100\nB,80\nC,30",
        "changeovers": "from,A,B,C\nA,0,12,2\nB,6,0,4\nC,3,9,0",
    }
    for name, text in files.items():
        Path(f"{name}.csv").write_text(text, encoding="utf-8")


def run(*words):
    """What the command prints."""
    printed, notices = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(notices):
        try:
            status = main(words)
        except SystemExit as stop:
            status = stop.code
    assert status == 0, notices.getvalue()
    return printed.getvalue()


def _python():
    yield from (f"name {name}" for name in sw.__all__ if hasattr(sw, name))
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        line = sw.read_line("items.csv")
    plan = sw.plan(line)
    simulated = sw.simulate(plan)
    yield from _arguments(sw.Item, sw.Line, sw.Scenario, sw.CycleLimit.parse)
    yield from _arguments(sw.read_line, sw.plan, sw.simulate, plan.with_targets)
    for name, value, members in (
        ("Line", line, ("items", "utilization", "vtmr", "natural_cycle")),
        ("Plan", plan, (*_PLAN_MEMBERS, "shortfall", "cycle", "expected_cost", "items")),
        ("Plan.shortfall", plan.shortfall, ("mean", "sd")),
        ("Plan.cycle", plan.cycle, _fields(plan.cycle)),
        ("Plan.expected_cost", plan.expected_cost, ("total", *_fields(plan.expected_cost))),
        ("Plan.items[]", plan.items[0], _fields(plan.items[0])),
        ("simulate()", simulated, ("cost", "margin", "fill_rate", "items")),
        ("simulate().cost", simulated.cost, ("total", *_fields(simulated.cost))),
        ("simulate().fill_rate", simulated.fill_rate, ("mean", "margin")),
        ("simulate().items[]", simulated.items[0], _fields(simulated.items[0])),
        ("simulate().items[].fill_rate", simulated.items[0].fill_rate, ("mean", "margin")),
        ("InputError", sw.InputError("a cause"), ("problems",)),
    ):
        yield from (f"member {name}.{member}" for member in members if hasattr(value, member))


def _fields(value):
    return [field.name for field in dataclasses.fields(value)]


def _arguments(*functions):
    for function in functions:
        name = function.__qualname__
        parameters = inspect.signature(function).parameters.values()
        for place, parameter in enumerate(parameters, 1):
            if parameter.name in _UNDOCUMENTED:
                continue
            yield f"argument {name}({parameter.name})"
            if parameter.kind is not parameter.KEYWORD_ONLY and function is not sw.Scenario:
                yield f"argument {name}({parameter.name}) comes at place {place}"
            if parameter.default is not parameter.empty:
                yield f"argument {name}({parameter.name}) may be left out"
        yield f"{name} needs {sum(each.default is each.empty for each in parameters)} arguments"


def _flags():
    for command in COMMANDS:
        usage = run(command, "--help").split("\n\n")[0]
        for flag, choices in re.findall(r"(--[\w-]+)(?:\s+\{(.*?)\})?", usage):
            yield f"{command} {flag}"
            yield from (f"{command} {flag} {choice}" for choice in choices.split(",") if choice)


def _keys(data, path=""):
    if isinstance(data, dict):
        for key, value in data.items():
            yield from _keys(value, f"{path}.{key}")
    elif isinstance(data, list):
        yield f"json {path} is a list"
        for value in data:
            if isinstance(value, dict):
                yield from _keys(value, f"{path}[]")
    elif data is not None:
        kind = {str: "text", bool: "true or false"}.get(type(data), "a number")
        yield f"json {path} is {kind}"


def _columns(path):
    if path.suffix == ".csv":
        headings = next(csv.reader(path.read_text(encoding="utf-8-sig").splitlines()))
        yield f"csv starts with {', '.join(headings[:2])}"
        yield from (f"csv column {heading}" for heading in headings)
        return
    book = openpyxl.load_workbook(path)
    yield f"first sheet {book.sheetnames[0]}"
    for sheet in book:
        yield from (f"sheet {sheet.title}, column {cell.value}" for cell in sheet[1])


if __name__ == "__main__":
    lines = (f"{section}: {promise}\n" for section in SECTIONS for promise in survey(section))
    Path(sys.argv[1]).write_text("".join(lines), encoding="utf-8")
