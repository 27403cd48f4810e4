"""Workspaces that the tests of the exports share."""

from dataclasses import replace

from engine.line.item import Item
from engine.line.line import Line
from engine.line.scenario import Change
from engine.workspace.case import Case
from engine.workspace.workspace import NamedScenario, Workspace
from tests.lines import limits

AWKWARD = ("00123", "=SUM(A1)", "<b>x</b> $5$", 'Käse; "alt", 1', "-A", "+B")
EXTRA = (("Plant", "0010"), ("site", "North"), ("warehouse", "FG"), ("location", "FG/Stock"))
BASE = limits("idle", "8d", "12d")


def awkward_line():
    """Awkward codes, and demands from a few kilos to many thousands of pieces."""
    means = (5000, 310, 47, 2.3, 0.04, 900)
    items = (
        Item(
            code,
            mean_demand=mean,
            vtmr=0.6 * mean,
            production_rate=8 * mean,
            setup_hours=3,
            holding_cost=1 / mean,
            backorder_cost=39 / mean,
            extra=(*EXTRA, ("External ID", f"rule_{place}"), ("remark", "@home")),
        )
        for place, (code, mean) in enumerate(zip(AWKWARD, means, strict=True))
    )
    return Line(tuple(items))


def changed(line, /, **by_place):
    """The line with `field=[a value for each item]`."""
    items = (
        replace(item, **{field: values[place] for field, values in by_place.items()})
        for place, item in enumerate(line.items)
    )
    return replace(line, items=tuple(items))


def meeting(line=None):
    """The sliders are on "Growth". "Overload" cannot run."""
    growth = replace(BASE, utilization=0.82)
    scenarios = (
        NamedScenario("Growth", growth, "=A note <i>here</i>"),
        NamedScenario("Overload", replace(BASE, utilization=1.1)),
        NamedScenario("Calm", replace(BASE, changes=(Change("vtmr", 0.5, relative=True),))),
    )
    return Workspace(Case("<Line> 1", line or awkward_line(), scenario=BASE), growth, scenarios)


def rota_line():
    return changed(awkward_line(), interval=[1, 1, 2, 2, 1, 1])


def two_lines():
    return changed(awkward_line(), line="ABABAB")
