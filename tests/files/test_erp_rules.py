"""An ERP's own planning fields, loaded as today's safety stocks."""

import json
from dataclasses import replace

import pytest

from engine.commands.main import main
from engine.errors import InputError
from engine.files.findings import Findings
from engine.files.targets import with_todays_targets
from engine.line.item import Item
from engine.line.line import Line
from engine.planning.plan import plan
from tests.files.uploads import text
from tests.lines import ROOT

LINE = Line(
    (
        Item("123", 400, 25, 1000, 6, 0.1, 1.9, current_target=9),
        Item("B", 150, 24, 500, 12, 0.2, 3),
    )
)
ODOO = "product_id,product_min_qty,product_max_qty"


def read(content, line=LINE):
    findings = Findings()
    items = with_todays_targets(line, text(content), findings=findings).items
    assert items[0].current_target is None
    return [item.current_safety_stock for item in items], " ".join(findings.notices)


@pytest.mark.parametrize(
    ("content", "stocks", "told"),
    [
        ("MATNR;WERKS;EISBE\n000123;1000;40,5\nB;1000;0", [40.5, 0], ""),
        ("ItemNumber,MinimumOnHandInventoryQuantity\n123,40.5\nB,7", [40.5, 7], ""),
        (
            "MATNR,EISBE,MINBE,DZEIT,WEBAZ\n123,0,2500,4,1\nB,90,900,2,0",
            [2500 - 5 * 400, 90],
            "less the demand of the lead time",
        ),
        (f"{ODOO}\n123,200,3000\nB,400,2000", [200, 400], "states no lead time"),
        (f"{ODOO}\n123,0,0\nB,0,0", [0, 0], ""),
        (
            "Product,Min Quantity,Max Quantity,Lead Days\n123,1000,3000,2\nB,400,2000,1",
            [200, 250],
            "less the demand of the lead time",
        ),
        (f"{ODOO},produce_delay\n123,200,3000,30\nB,400,2000,", [0, 400], "123 does not cover"),
        (f"{ODOO}\n123,2140,4140\nB,730,1480", [140, 0], "as in an export of steadywheel 0.1"),
        (f"{ODOO},planned_safety_stock\n123,900,3000,-5\nB,400,2000,30", [-5, 30], "of ours"),
    ],
)
def test_each_systems_fields_give_the_safety_stock_and_a_notice_says_how(content, stocks, told):
    found, notices = read(content)
    assert found == pytest.approx(stocks)
    assert told in notices


def test_odoo_counts_calendar_days():
    five_days_a_week = replace(LINE, days_a_year=365 * 5 / 7)
    found, _ = read(f"{ODOO},produce_delay\n123,2500,5000,7\nB,800,2000,7", five_days_a_week)
    assert found == pytest.approx([2500 - 5 * 400, 800 - 5 * 150])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (f"{ODOO}\n123,200,3000\n123,50,100", "also in row 2"),
        (f"{ODOO},produce_delay\n123,200,3000,soon", "is not a number"),
        (f"{ODOO},produce_delay\n123,200,3000,-3", "cannot be negative"),
    ],
)
def test_rules_that_cannot_be_used_get_their_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_hand_set_odoo_rules_cost_about_what_the_line_does(capsys):
    folder = ROOT / "tests" / "inputs" / "odoo-rules-as-today"
    items, rules = folder / "items.csv", folder / "rules.csv"
    assert main(["plan", str(items), "--current-targets", str(rules), "--json"]) == 0
    best = json.loads(capsys.readouterr().out)["expected_cost"]["total"]
    planned = plan(with_todays_targets(LINE, text(rules.read_text("utf-8").replace("A,", "123,"))))
    today = planned.with_targets(planned.todays_targets).expected_cost.total
    assert best <= today < 2 * best
