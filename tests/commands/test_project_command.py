import json

import pandas as pd
import pytest
from pptx import Presentation

import steadywheel
from engine.commands.main import main
from tests.analysis.year.stepped import REFERENCE

ITEMS, FORECAST, CALENDAR = (REFERENCE / f"{n}.csv" for n in ("items", "forecast", "calendar"))


@pytest.fixture
def run(capsys):
    def command(*options, calendar=CALENDAR):
        line = [ITEMS, "--forecast", FORECAST, "--calendar", calendar, "--hours-per-day", 16]
        limits = ["--min-cycle", "7d", "--max-cycle", "14d"]
        return main(["project", *map(str, [*line, *limits, *options])]), *capsys.readouterr()

    return command


def test_json_has_the_agreed_keys_and_the_forecast(run):
    year = json.loads(run("--json")[1], parse_constant=pytest.fail)
    august = year["months"][7]
    assert (year["start"], august["month"], august["hours_available"]) == (
        "2027-01-01",
        "2027-08",
        17 * 16,
    )
    cost = year["expected_cost"]
    parts = [cost[name] for name in ("holding", "backorder", "changeover", "overtime")]
    assert sum(parts) == pytest.approx(cost["total"])
    assert set(year["targets"][0]) == {"date", "item", "target"}
    assert pd.to_datetime([row["date"] for row in year["targets"]]).diff().max().days == 7
    assert august["hours_needed"] > august["hours_available"]
    assert august["fill_rate"] < year["fill_rate"]
    stock = august["closing_stock_value"]
    assert stock["low"] < stock["mean"] < stock["high"]
    first = august["items"][0]
    assert {"item", "production", "closing_stock", "pre_build", "fill_rate"} < set(first)
    assert first["demand"] == pytest.approx(86948, rel=1e-4)


def test_text_opens_with_the_decision(run):
    opening = run()[1].splitlines()[0]
    assert opening.startswith("Start building on ")
    assert "August is the risk" in opening


def test_python_gives_the_commands_answer(run):
    with pytest.warns(UserWarning, match="forecast.csv"):
        line = steadywheel.read_line(ITEMS, forecast=FORECAST, hours_per_day=16)
    low, high = map(steadywheel.CycleLimit.parse, ("7d", "14d"))
    scenario = steadywheel.Scenario(min_cycle=low, max_cycle=high)
    year = steadywheel.project(line, scenario, calendar=CALENDAR)
    assert year.expected_cost.total == json.loads(run("--json")[1])["expected_cost"]["total"]


def test_every_file_has_the_same_year(run, tmp_path):
    for suffix in (".csv", ".xlsx", ".pptx", ".html"):
        year = json.loads(run("--json", "--out", tmp_path / f"year{suffix}")[1])
    assert pd.read_csv(tmp_path / "year.csv").to_dict("records") == year["targets"]
    months = pd.read_excel(tmp_path / "year.xlsx", "Year by month", engine="openpyxl")
    fill_rates = [month["fill_rate"] for month in year["months"]]
    assert months["fill_rate"].tolist() == pytest.approx(fill_rates, abs=1e-4)
    slides = Presentation(tmp_path / "year.pptx").slides
    charts = [shape.chart for slide in slides for shape in slide.shapes if shape.has_chart]
    series = [each.values for chart in charts for plot in chart.plots for each in plot.series]
    assert pytest.approx(fill_rates, abs=1e-4) in series
    assert year["headline"] in (tmp_path / "year.html").read_text(encoding="utf-8")


def test_the_extra_hours_work_as_a_calendar_file(run, tmp_path):
    options = ("--json", "--availability", 0.85, "--fill-rate", 0.95, "--months", 10)
    year = json.loads(run(*options)[1])
    assert year["shortfalls"]
    assert "extra hours would" in str(year["warnings"])
    added = pd.DataFrame(year["extra_hours"]["calendar"])
    pd.concat([pd.read_csv(CALENDAR), added]).to_csv(tmp_path / "calendar.csv", index=False)
    after = json.loads(run(*options, calendar=tmp_path / "calendar.csv")[1])
    hours = [sum(month["hours_available"] for month in each["months"]) for each in (year, after)]
    assert hours[1] - hours[0] == year["extra_hours"]["hours"]
    assert min(month["fill_rate"] for month in after["months"]) > 0.94


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--months", 0), "1 to 24 months"),
        (("--max-stock-value", -5), "must be above 0"),
        (("--line", "Z"), "line called 'Z'"),
    ],
)
def test_a_bad_option_gets_its_reason(run, options, words):
    status, _, reason = run(*options)
    assert status == 2
    assert words in reason


def test_reversed_dates_name_their_row(run, tmp_path):
    (tmp_path / "days.csv").write_text("from,to,hours\n2027-08-22,2027-08-09,0\n", encoding="utf-8")
    status, _, reason = run(calendar=tmp_path / "days.csv")
    assert status == 2
    assert "days.csv, row 2: It ends on 2027-08-09" in reason
