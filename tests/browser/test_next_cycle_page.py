import io

import pandas as pd

from engine.files.examples import example
from engine.reports.wording import Wording

PAGE = "items?view=next-cycle&example=plant"


def downloaded(dashboard):
    dashboard.page.get_by_role("button", name="Download").filter(visible=True).first.click()
    table = pd.read_csv(io.BytesIO(dashboard.download("CSV file")), index_col="item")
    dashboard.page.keyboard.press("Escape")
    return table


def load_stock(dashboard, path, text):
    path.write_text(text, encoding="utf-8")
    dashboard.page.get_by_role("button", name="Load stock").filter(visible=True).first.click()
    dashboard.upload("Stock on hand", path)
    dashboard.page.keyboard.press("Escape")


def test_uploaded_stock_changes_the_cycle_and_outlives_a_refresh(dashboard, tmp_path):
    assert "Hot chipotle" not in dashboard.open(PAGE).answer
    load_stock(dashboard, tmp_path / "stock.csv", "item,on_hand\nBBQ-HOT,12\n")
    dashboard.sees("Hot chipotle 250 ml is likely to run out")
    table = downloaded(dashboard.refresh())
    assert table.loc["BBQ-HOT", ["on_hand", "likely_to_run_out"]].tolist() == [12, "yes"]
    assert table.loc["MAY-250", "lot_size"] % 120 == 0


def test_a_bad_stock_file_changes_nothing_and_says_why(dashboard, tmp_path):
    before = dashboard.open(PAGE).answer
    load_stock(dashboard, tmp_path / "stock.csv", "item,on_hand\nBBQ-HOT,plenty\n")
    dashboard.sees("Stock on hand was left as it is")
    dashboard.sees("plenty")
    assert dashboard.answer == before


def test_stock_can_be_typed_into_the_table(dashboard):
    page = dashboard.open(PAGE).page
    grid = page.get_by_test_id("stDataFrame")
    grid.scroll_into_view_if_needed()
    grid.click(position={"x": 60, "y": 50})
    for key in ("ArrowRight", "ArrowRight", "Enter"):
        page.keyboard.press(key, delay=100)
    with dashboard.rerun():
        page.locator(".gdg-input").fill("-40")
        page.keyboard.press("Enter")
    dashboard.sees("Mayonnaise 250 ml jar is likely to run out")
    assert downloaded(dashboard).loc["MAY-250", "on_hand"] == -40


def test_a_shortage_penalty_makes_the_lowest_cost_lots_larger(dashboard):
    with dashboard.open(PAGE).rerun():
        dashboard.page.get_by_text("Lowest cost this cycle").click()
    before = downloaded(dashboard)["lot_size"].sum()
    dashboard.fill("Cost of ending below target (φ)", "100000")
    assert downloaded(dashboard)["lot_size"].sum() > 1.2 * before


def test_the_rest_of_a_cycle_can_be_planned_again_part_way_through(dashboard):
    codes = list(downloaded(dashboard.open(PAGE)).index)
    dashboard.choose("Up next", Wording.of(example("plant").line).item(codes[6]))
    dashboard.fill("Days gone", "3")
    table = downloaded(dashboard)
    assert not table["lot_size"][:6].any()
    assert table["lot_size"][6:].any()
    assert table["setup_start"].min() == 3
    assert dashboard.unreadable() == []
