"""The main job in a real browser: upload, sliders, pages, and the CSV."""

import csv
import io
import re

import pytest
from playwright.sync_api import expect

from engine.analysis.calibration import planning_line
from engine.files.examples import example
from engine.files.load import load_case
from engine.line.scenario import Scenario
from engine.planning.comparison import Comparison
from engine.planning.plan import plan
from engine.reports.words import headline
from tests.browser.driver import Server
from tests.lines import REFERENCE, SHARED, needs_shared

SLIDERS = ("Utilization", "Demand variability", "Shortest", "Longest", "Service level")
PAGES = {
    "Plan": ("Curves", "Before and after", "Item targets", "Next cycle"),
    "Decide": ("Scenarios", "Compare", "Trade-offs", "Design"),
    "Trust": ("Check", "Backtest", "Paper", "How it works"),
    "Data": ("Your line",),
    "Share": ("Export", "Present"),
}


def engines_answer(case, scenario):
    line = planning_line(case)
    return headline(Comparison(plan(line, case.scenario), plan(line, scenario)))


def check_csv_equals_screen(dashboard):
    """Every cell that the table shows, against the same cell of the download."""
    text = dashboard.download("Download CSV").decode("utf-8-sig")
    headings, *rows = csv.reader(io.StringIO(text))
    grid = dashboard.main.locator("table[role=grid]")
    expect(grid.locator("tbody tr")).to_have_count(len(rows))
    # The table is a canvas. Its copy for screen readers follows a moment later.
    digits = ",?".join(re.escape(digit) for digit in rows[0][1].partition(".")[0])
    expect(grid.locator("td").nth(1)).to_have_text(re.compile(rf"^{digits}(\.|$)"))
    if any(row[headings.index("warnings")] for row in rows):
        order = list(dict.fromkeys([0, 1, headings.index("warnings"), *range(len(headings))]))
        rows = [[row[place] for place in order] for row in rows]
    for shown, row in zip(grid.locator("tbody tr").all(), rows, strict=True):
        cells = shown.locator("td").all_text_contents()
        assert len(cells) >= 8
        assert list(map(cell_value, cells)) == list(map(cell_value, row[: len(cells)]))
    return rows


def cell_value(text):
    try:
        return round(float(text.replace(",", "").rstrip("%")) / (100 if "%" in text else 1), 9)
    except ValueError:
        return text


def test_it_opens_on_a_sample_with_results_and_every_control_in_view(dashboard):
    outside = []
    dashboard.page.on("request", lambda request: outside.append(request.url))
    dashboard.open()
    sample = example("plant")
    assert dashboard.answer == engines_answer(sample, sample.scenario)
    for chart in range(2):
        expect(dashboard.main.get_by_test_id("stPlotlyChart").nth(chart)).to_be_in_viewport(ratio=1)
    expect(dashboard.sidebar.get_by_role("button", name="Reset")).to_be_in_viewport(ratio=1)
    assert [url for url in outside if not url.startswith((dashboard.server.url, "blob:"))] == []


@needs_shared
def test_a_real_line_goes_from_upload_through_the_sliders_to_a_csv(dashboard):
    folder = SHARED / "data" / "supplygraph"
    case = load_case(folder / "items.csv", folder / "sales-orders.csv")
    dashboard.open("your-line")
    dashboard.upload("Items", folder / "items.csv")
    dashboard.upload("History", folder / "sales-orders.csv")
    dashboard.go("What-if")
    assert dashboard.answer == engines_answer(case, Scenario())
    dashboard.slide("Utilization", 2)
    utilization = float(dashboard.slider("Utilization").rstrip("%")) / 100
    assert dashboard.answer == engines_answer(case, Scenario(utilization=utilization))
    dashboard.go("Items")
    rows = check_csv_equals_screen(dashboard)
    targets = plan(planning_line(case), Scenario(utilization=utilization)).targets_by_item
    assert {row[0]: float(row[1]) for row in rows} == pytest.approx(targets, rel=0.005)


def test_each_slider_changes_the_answer_and_moving_it_back_restores_the_line(dashboard):
    dashboard.open("your-line")
    dashboard.upload("Items", REFERENCE / "lumpy.csv")
    dashboard.go("What-if")
    loaded = dashboard.answer
    assert loaded == engines_answer(load_case(REFERENCE / "lumpy.csv"), Scenario())
    for label in SLIDERS:
        dashboard.slide(label, 1)
        assert dashboard.answer != loaded, label
        dashboard.slide(label, -1)
        assert dashboard.answer == loaded, label
        assert "&" not in dashboard.page.url, label
    dashboard.slide("Demand variability", 1)
    dashboard.go("Items")
    for measure in ("Days", "Money", "Units"):
        with dashboard.rerun():
            dashboard.main.get_by_text(measure, exact=True).click()
        assert len(check_csv_equals_screen(dashboard)) == 10


def test_every_page_opens_with_an_answer_and_the_sliders_stay_where_they_were(dashboard):
    dashboard.open("?example=bomberger")
    dashboard.slide("Utilization", -1)
    dashboard.slide("Service level", 1)
    answer, positions = dashboard.answer, [dashboard.slider(label) for label in SLIDERS]
    for group, titles in PAGES.items():
        for title in titles:
            dashboard.go(group, title)
            assert dashboard.answer, title
            assert not re.search(r"\b(nan|inf)\b", dashboard.text, re.IGNORECASE), title
            if title != "Present":
                assert [dashboard.slider(label) for label in SLIDERS] == positions, title
    expect(dashboard.sidebar).to_be_hidden()
    dashboard.page.go_back()
    expect(dashboard.page).to_have_url(re.compile("/export"))
    dashboard.sees("ready to export")
    dashboard.go("What-if")
    assert (dashboard.answer, [dashboard.slider(label) for label in SLIDERS]) == (answer, positions)


def test_an_unstable_setting_gets_its_reason_and_a_remedy_in_one_click(dashboard):
    dashboard.open("?example=bomberger&max-cycle=1.05x")
    dashboard.slide("Longest", -1)
    dashboard.sees("must be above the natural cycle")
    dashboard.click("Use the nearest setting that works")
    assert dashboard.answer.startswith("Hold")
    assert dashboard.slider("Longest") == "1.05×"


def test_limits_in_days_stay_put_when_utilization_moves_and_multiples_do_not(dashboard):
    dashboard.open("?example=bomberger")
    dashboard.sees("Longest (C_U): 63.8 days")
    dashboard.slide("Utilization", -1)
    dashboard.sees("Longest (C_U): 62.5 days")
    cost = dashboard.answer
    with dashboard.rerun():
        dashboard.sidebar.get_by_text("Days", exact=True).click()
    assert dashboard.answer == cost
    dashboard.slide("Utilization", -1)
    assert dashboard.slider("Longest") == "62.5 days"


def test_another_target_can_be_tried_on_the_curves(dashboard):
    dashboard.open("curves?example=bomberger")
    dashboard.slide("Try another target", 3)
    assert re.fullmatch(r"A target of .* above the planned .*", dashboard.answer)


def test_the_papers_settings_appear_with_its_cost_model(dashboard):
    dashboard.open("?example=paper")
    pooled = dashboard.answer
    assert pooled.startswith("Hold 8 days")
    dashboard.page.get_by_role("button", name="Cost model").click()
    with dashboard.rerun():
        dashboard.page.get_by_text("Pool the items into one").click()
    assert dashboard.answer != pooled
    dashboard.choose("Cost model", "Accrued")
    expect(dashboard.page.get_by_text("Pool the items into one")).to_have_count(0)
    assert "cost-model=accrued" in dashboard.page.url


def test_a_link_to_any_page_works_as_a_new_servers_first_request(visit, tmp_path):
    with Server(tmp_path) as server:
        visitor = visit(server, theme="dark").open("before-after?example=paper&vtmr=10&policy=x")
        assert visitor.answer.startswith("With the old targets, the new conditions add")
        assert visitor.slider("Demand variability") == "10"
        visitor.sees("policy=x was left out")
        assert "not found" not in visitor.page.inner_text("body")
        assert "127.0.0.1" in server.log.read_text()
