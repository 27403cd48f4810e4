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
    return Line(tuple(items), currency="EUR")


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


def long_winded():
    """A German line with long descriptions and codes, unlike units, warnings and many changes."""
    items = [
        replace(
            item,
            code=f"WOMM-WHG-4001{copy}{place:03}",
            description=f"Süßer Senf nach Münchner Art im Gastro-Eimer, Sorte {place}, {copy}0 kg",
            unit="kg" if place % 2 else "Stück",
            production_rate=4 * item.production_rate,
            setup_hours=0.75,
            holding_cost=100 * item.holding_cost,
            backorder_cost=100 * item.backorder_cost,
            current_safety_stock=2 * item.mean_demand if place % 3 else None,
            shelf_life=5,
        )
        for copy in range(1, 5)
        for place, item in enumerate(awkward_line().items)
    ]
    line = Line(tuple(items), currency="EUR", locale="de_DE", days_a_year=261)
    changes = tuple(Change("mean_demand", 1.1, True, item=item.code) for item in items[:9])
    growth = NamedScenario(
        "Wachstum laut Vertriebsplan vom Oktober mit allen Aktionen",
        replace(BASE, changes=changes),
        "Eine lange Notiz. " * 40,
    )
    overload = NamedScenario("Overload", replace(BASE, utilization=1.1))
    name = "Abfüllanlage Nummer 3, Werk Süd in Garmisch-Partenkirchen (Feinkost und Saucen)"
    return Workspace(Case(name, line, scenario=BASE), growth.scenario, (growth, overload))
