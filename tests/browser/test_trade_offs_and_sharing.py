import io
import re

import openpyxl
import pandas as pd
import pytest
from pptx import Presentation

from engine.reports.render import render_report
from engine.reports.words import money
from tests.reports.workspaces import meeting

BOMBERGER = "example=bomberger&min-cycle=1x&max-cycle=2x"


def ask(dashboard, question):
    with dashboard.rerun():
        dashboard.main.get_by_text(question, exact=True).first.click()


def click_point(dashboard, index):
    """Click a point of the chart's first scatter trace, and return what its tooltip said."""
    point = dashboard.main.locator(".scatterlayer .trace").first.locator(".point").nth(index)
    tooltip, seen = dashboard.main.locator(".hovertext"), []
    # A chart is drawn again once it has found its width, which drops the tooltip and any click.
    while len(seen) < 2 or not seen[-1] or seen[-1] != seen[-2]:
        assert len(seen) < 200, "the tooltip never settled"
        box = point.bounding_box() or {"x": 0, "y": 0, "width": 0, "height": 0}
        nudge = len(seen) % 2
        dashboard.page.mouse.move(box["x"] + box["width"] / 2 + nudge, box["y"] + box["height"] / 2)
        dashboard.page.wait_for_timeout(400)
        seen.append(tooltip.all_text_contents())
    with dashboard.rerun():
        dashboard.page.mouse.down()
        dashboard.page.mouse.up()
    return seen[-1][0]


def amount(text, after):
    return float(re.search(rf"{after} \$([\d,]+(\.\d+)?)", text)[1].replace(",", ""))


def test_a_click_on_the_heat_map_adopts_that_cell(dashboard):
    dashboard.open(f"trade-offs?{BOMBERGER}")
    assert dashboard.answer.startswith("One more shift (8 to 16 hours a day)")
    ask(dashboard, "Cycle limits")
    click_point(dashboard, -1)
    assert (dashboard.slider("Shortest"), dashboard.slider("Longest")) == ("3.00×", "3.00×")
    hover = click_point(dashboard, 20)
    assert dashboard.slider("Longest") == "1.53×"
    dashboard.go("What-if")
    assert amount(dashboard.answer, "cost is") == pytest.approx(amount(hover, "Cost"), rel=0.02)


def test_the_service_frontier_the_levers_and_goal_seek_answer_and_adopt(dashboard):
    dashboard.open(f"trade-offs?{BOMBERGER}")
    ask(dashboard, "Service")
    click_point(dashboard, 2)
    assert dashboard.slider("Service level") == "90%"
    ask(dashboard, "Levers")
    assert dashboard.answer.startswith("The largest lever on cost is the ")
    ask(dashboard, "Goal seek")
    found = re.search(r"utilization of ([\d.]+%)", dashboard.answer)[1]
    stock = dashboard.main.get_by_test_id("stMetricValue").first.inner_text().strip()
    dashboard.click("Adopt this setting")
    assert dashboard.slider("Utilization") == found
    assert f"({stock})" in dashboard.go("What-if").answer


def test_the_projector_the_deck_the_workbook_and_the_erp_file_agree(dashboard):
    answer = dashboard.open("?example=plant&fill-rate=0.99").answer
    dashboard.go("Share", "Export")
    deck = Presentation(io.BytesIO(dashboard.download("PowerPoint deck")))
    titles = [slide.shapes.title.text for slide in deck.slides][1:]
    assert titles[0] == answer
    assert answer.encode() in dashboard.download("HTML report")
    rows = list(
        openpyxl.load_workbook(io.BytesIO(dashboard.download("Excel workbook"))).active.values
    )
    targets = pd.DataFrame(rows[1:], columns=rows[0])
    assert f"({money(targets['stock_value'].sum())})" in answer
    dashboard.choose("Layout", "SAP")
    dashboard.choose("Locale", "German")
    sap = pd.read_csv(io.BytesIO(dashboard.download("Download CSV")), sep=";", decimal=",")
    assert list(sap["EISBE"]) == pytest.approx(list(targets["safety_stock"]), abs=1)

    dashboard.go("Share", "Present")
    assert not dashboard.sidebar.is_visible()
    shown = [dashboard.answer]
    with dashboard.rerun():
        dashboard.page.keyboard.press("ArrowRight")
    while len(shown) < len(titles) - 1:
        shown.append(dashboard.answer)
        dashboard.click("Next")
    assert [*shown, dashboard.answer] == titles
    dashboard.click("Exit")
    dashboard.sees(answer)


def test_the_report_draws_its_charts_offline(browser, tmp_path):
    file = tmp_path / "report.html"
    file.write_bytes(render_report(meeting(), ".html"))
    with browser.new_context(offline=True) as context:
        page, complaints = context.new_page(), []
        page.on("pageerror", lambda error: complaints.append(error))
        page.on("console", lambda message: complaints.append(message.text))
        page.goto(file.as_uri())
        page.locator(".js-plotly-plot").nth(4).locator(".barlayer .point").first.wait_for()
        assert "<b>x</b> $5$" in page.locator(".xtick").all_text_contents()
        assert not complaints
