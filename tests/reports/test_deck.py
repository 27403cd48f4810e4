import io
import shutil
import subprocess
from functools import cache

import openpyxl
import pandas as pd
import pytest
from pptx import Presentation

from engine.planning.comparison import Comparison
from engine.planning.plan import plan
from engine.reports.render import render_report, render_table
from engine.reports.words import headline
from tests.reports.workspaces import AWKWARD, meeting, two_lines


@cache
def content():
    return render_report(meeting(), ".pptx")


@cache
def comparison():
    work = meeting()
    return Comparison(plan(work.case.line, work.case.scenario), plan(work.case.line, work.current))


def slides(file):
    return list(Presentation(io.BytesIO(file)).slides)


def charts():
    return [shape.chart for slide in slides(content()) for shape in slide.shapes if shape.has_chart]


def test_the_deck_opens_with_the_dashboards_answer():
    cover, first = slides(content())[:2]
    assert cover.shapes.title.text == "<Line> 1"
    assert first.shapes.title.text == headline(comparison())


def test_the_waterfalls_bars_end_at_the_three_costs():
    feet, sizes, _ = (series.values for series in charts()[0].series)
    plans = (comparison().before, comparison().with_old_targets, comparison().after)
    costs = [each.expected_cost.total for each in plans]
    assert sizes[::2] == pytest.approx(costs)
    assert (feet[1], feet[1] + sizes[1]) == pytest.approx(sorted(costs[:2]))
    assert (feet[3], feet[3] + sizes[3]) == pytest.approx(sorted(costs[1:]))


def test_the_cost_curve_is_lowest_at_the_plans_cost_and_marks_the_target():
    chart = charts()[1]
    curve = next(series for series in chart.series if series.name == "Scenario")
    assert min(curve.values) == pytest.approx(comparison().after.expected_cost.total, rel=1e-6)
    assert any(text.startswith("TIL* = ") for text in chart.element.xpath("//c:dLbl//a:t/text()"))


def test_the_shortfall_has_its_own_axes_under_the_cost():
    costs, shortfalls = charts()[3].plots
    assert len(costs.series) == len(shortfalls.series) == 2
    assert len(set(charts()[3].element.xpath("//c:valAx/c:axId/@val"))) == 4


def test_a_charts_sheet_holds_its_numbers_and_no_formula():
    chart = charts()[-1]
    sheet = openpyxl.load_workbook(io.BytesIO(chart.part.chart_workbook.xlsx_part.blob)).active
    rows = list(sheet.values)[1:]
    assert tuple(row[0] for row in rows) == tuple(chart.plots[0].categories) == AWKWARD
    assert {cell.data_type for cell in sheet["A"][1:]} == {"s"}
    values = [item.target * item.unit_value for item in comparison().after.items]
    assert [row[-1] for row in rows] == pytest.approx(values)


def test_a_long_table_runs_over_slides_without_losing_a_row_or_leaving_one():
    frame = pd.DataFrame(
        {"item": [f"{n:05}" for n in range(200)], "note": ["word " * 30, ""] * 100}
    )
    deck, codes = Presentation(io.BytesIO(render_table(frame, ".pptx", "Items"))), []
    for shape in (shape for slide in deck.slides for shape in slide.shapes if shape.has_table):
        codes += [row.cells[0].text for row in list(shape.table.rows)[1:]]
        assert shape.top + shape.height < deck.slide_height
    assert codes == list(frame["item"])


def test_a_plants_deck_has_the_total_and_each_line():
    titles = [s.shapes.title.text for s in slides(render_report(meeting(two_lines()), ".pptx"))]
    assert "across 2 lines" in titles[1]
    assert [title[:7] for title in titles if ": Hold" in title] == ["Line A:", "Line B:"]


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_an_office_program_opens_every_slide(tmp_path):
    (tmp_path / "deck.pptx").write_bytes(content())
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "fodp", "deck.pptx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=300)
    opened = (tmp_path / "deck.fodp").read_text(encoding="utf-8")
    assert opened.count("<draw:page ") == len(slides(content()))
    assert opened.count("<chart:chart ") == len(charts())
