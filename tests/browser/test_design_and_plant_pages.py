import io
import re

import pandas as pd

PLANT = """item,line,mean_demand,demand_sd,production_rate,setup_hours,holding_cost,backorder_cost
A,North,300,100,1000,4,0.01,0.2
B,North,300,100,1000,4,0.01,0.2
C,North,280,100,1000,4,0.01,0.2
D,<b>South</b> $5$,200,100,1000,4,0.01,0.2
E,<b>South</b> $5$,200,100,1000,4,0.01,0.2
"""


def cost(answer):
    return float(re.search(r"cost is \$([\d,.]+) a day", answer)[1].replace(",", ""))


def test_a_designed_wheel_becomes_the_scenario_with_the_same_before_and_after(dashboard, tmp_path):
    dashboard.open("design?example=bomberger")
    plain = cost(dashboard.answer)
    assert dashboard.main.get_by_test_id("stPlotlyChart").count() == 2
    (tmp_path / "matrix.csv").write_text("from,to,hours,cost\n9,7,1,10\n1,2,3,80\n")
    dashboard.page.get_by_role("button", name="Add a changeover matrix").click()
    dashboard.upload("Changeover matrix", tmp_path / "matrix.csv")
    dashboard.page.keyboard.press("Escape")
    answer = dashboard.answer
    assert "new sequence" in answer
    assert cost(answer) < plain
    dashboard.sees("proven to be the best")
    dashboard.click("Use the proposal")
    dashboard.go("What-if")
    assert (
        answer[answer.index("Expected cost") :].replace("today", "the baseline") in dashboard.answer
    )


def test_an_impossible_shelf_life_gets_its_reason(dashboard):
    dashboard.open("design?example=bomberger")
    dashboard.fill("Shelf life (days)", "20")
    assert dashboard.answer == "No wheel meets these rules."
    dashboard.sees("the shortest cycle that the line can keep is 31.9 days")


def test_moving_an_item_changes_the_plant_and_its_export(dashboard, tmp_path):
    (tmp_path / "plant.csv").write_text(PLANT)
    dashboard.open("your-line").upload("Items", tmp_path / "plant.csv")
    dashboard.go("Scenarios", "Whole plant")
    assert "on 2 lines" in dashboard.answer
    before = cost(dashboard.answer)
    dashboard.click(re.compile("^Move$"))
    assert cost(dashboard.answer) < before
    assert "below the baseline" in dashboard.answer
    content = io.BytesIO(dashboard.download("Download all lines"))
    sheets = pd.read_excel(content, sheet_name=None, engine="openpyxl")
    assert sheets["Targets"].set_index("item")["line"]["A"] == "<b>South</b> $5$"
    assert abs(sheets["Lines"]["expected_cost"].sum() - cost(dashboard.answer)) <= 0.5
