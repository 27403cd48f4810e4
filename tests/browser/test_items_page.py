import io
from dataclasses import replace

import pandas as pd
import pytest
from playwright.sync_api import expect

from engine.files.load import load_case
from engine.line.item import Item
from engine.line.line import Line
from engine.line.scenario import Scenario
from engine.planning.plan import plan
from engine.workspace.case import Case
from engine.workspace.workspace import Workspace
from tests.browser.data_tab import INPUTS
from tests.lines import limits

MILK = Item("M", 9000, 700, 30000, 3, 0.001, 0.02, unit_cost=0.8, current_safety_stock=20100)
LINE = Line(
    (
        replace(MILK, description="Whole *milk*", family="Milk", unit="l"),
        replace(MILK, code="C", description="Cream", family="Cream", unit="kg", shelf_life=0.5),
        replace(MILK, code="S", description="Skimmed", family="Milk", unit="l"),
    ),
    currency="EUR",
    locale="de_DE",
)


def cells(dashboard, row):
    """The table is a canvas. Its copy for screen readers has bare numbers, and comes later."""
    return dashboard.main.locator("table[role=grid] tbody tr").nth(row).locator("td")


def downloaded(dashboard, sep=";", decimal=","):
    """For the Excel of the line's own locale."""
    file = io.BytesIO(dashboard.download("Download CSV"))
    return pd.read_csv(file, sep=sep, decimal=decimal, index_col="item")


def test_the_entered_safety_stock_stands_beside_the_proposed_one_and_the_csv_agrees(dashboard):
    dashboard.open_workspace(Workspace(Case("Dairy", LINE), Scenario())).go("Items")
    milk, cream, _ = plan(LINE).items
    expect(cells(dashboard, 0).first).to_have_text("⚠ Cream")
    dashboard.sees(f"Cream: {cream.warnings[0][:25]}")
    proposed = str(int(milk.safety_stock))
    expect(cells(dashboard, 1)).to_contain_text(["Whole *milk*", "Milk", "l", "20100", proposed])
    assert "from 20.100 to" in dashboard.answer
    assert dashboard.unreadable() == []
    assert downloaded(dashboard).loc["M", "safety_stock"] == round(milk.safety_stock)

    dashboard.select("Money")
    expect(cells(dashboard, 1)).to_contain_text(["€", "16080"])
    value = downloaded(dashboard).loc["M", "safety_stock_value"]
    assert value == pytest.approx(0.8 * milk.safety_stock, abs=1)
    families = dashboard.main.get_by_test_id("stTable").locator("tbody tr")
    expect(families.last).to_contain_text("32.160")
    dashboard.choose("Family", "Milk")
    expect(dashboard.main.locator("table[role=grid] tbody tr")).to_have_count(2)


def test_a_one_off_order_is_left_out_and_put_back_under_the_demand_chart(dashboard):
    folder = INPUTS / "one-off-order"
    case = load_case(folder / "items.csv", folder / "history.csv")
    dashboard.open_workspace(Workspace(case, limits("idle", "10d", "10d"))).go("Items")
    dashboard.choose("Demand of", "Item: CURD-35")

    def proposed():
        return downloaded(dashboard, sep=",", decimal=".").loc["CURD-35", "target"]

    answer, with_the_order = dashboard.answer, proposed()
    dashboard.click("Leave out")
    dashboard.sees("CURD-35: its sales on 2025-07-18 are left out.")
    assert proposed() < with_the_order / 3
    assert dashboard.unreadable() == []
    dashboard.refresh().click("Put back")
    assert (dashboard.answer, proposed()) == (answer, with_the_order)
    expect(dashboard.main.get_by_role("button", name="Leave out")).to_have_count(1)
