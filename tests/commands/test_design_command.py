import io
import json

import openpyxl
import pandas as pd
import pptx
import pytest

from engine.commands.main import main

STEADY = ("--example", "bomberger", "--vtmr", "0", "--fill-rate", "1")
ITEMS = """item,line,mean_demand,demand_sd,production_rate,setup_hours,holding_cost,fill_rate
=A1,North,100,0,1000,4,0.01,1
<b>B</b>,North,200,0,1000,4,0.01,1
C,North,300,0,1000,4,0.01,1
D,South,300,0,1000,4,0.01,1
E,South,300,0,1000,4,0.01,1
"""


@pytest.fixture
def plant(tmp_path):
    (tmp_path / "items.csv").write_text(ITEMS, encoding="utf-8")
    (tmp_path / "matrix.csv").write_text(
        "from,to,hours\n=A1,C,1\nC,<b>B</b>,1\n<b>B</b>,=A1,1\n", encoding="utf-8"
    )
    return str(tmp_path / "items.csv"), "--changeovers", str(tmp_path / "matrix.csv")


def run(capsys, *words):
    assert main(["design", *words]) == 0
    return capsys.readouterr().out


def test_the_json_has_the_plans_keys_and_the_designs(capsys):
    data = json.loads(run(capsys, *STEADY, "--json"))
    assert data["min_cycle"] == data["max_cycle"] == pytest.approx(42.76, abs=0.005)
    assert data["expected_cost"]["total"] == pytest.approx(41.16, abs=0.005)
    assert {"utilization", "vtmr", "natural_cycle", "target_inventory", "shortfall"} < set(data)
    assert data["sequence"] == [item["item"] for item in data["items"]]
    saved = data["today"]["expected_cost"]["total"] - data["expected_cost"]["total"]
    assert data["saving"]["total"]["expected"] == pytest.approx(saved)
    assert data["saving"]["cycle_limits"]["confirmed"] is True


def test_the_text_opens_with_the_answer(capsys):
    data = json.loads(run(capsys, *STEADY, "--json"))
    saving = data["saving"]["total"]["expected"] * data["days_a_year"]
    opening = f"Run cycles of 42.76 days. It costs ${saving:.0f} a year less"
    assert run(capsys, *STEADY).startswith(opening)


def test_each_line_of_a_plant_is_designed(capsys, plant):
    data = json.loads(run(capsys, *plant, "--json"))
    north, south = data["lines"]
    assert north["sequence"] == ["=A1", "C", "<b>B</b>"]
    assert (north["sequence_search"]["gap"], south["sequence_search"]) == (0, None)
    total = north["expected_cost"]["total"] + south["expected_cost"]["total"]
    assert data["expected_cost"]["total"] == pytest.approx(total)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".pptx", ".html"])
def test_the_file_holds_the_proposal(capsys, plant, tmp_path, suffix):
    out = tmp_path / f"design{suffix}"
    data = json.loads(run(capsys, *plant, "--json", "--out", str(out)))
    targets = [item["target"] for item in data["items"]]
    if suffix == ".csv":
        assert pd.read_csv(out)["target"].tolist() == pytest.approx(targets, rel=0.005, abs=1e-6)
    elif suffix == ".xlsx":
        assert pd.read_excel(out, engine="openpyxl")["target"].tolist() == pytest.approx(targets)
        assert openpyxl.load_workbook(out)["Targets"]["A2"].data_type == "s"
    elif suffix == ".pptx":
        slides = pptx.Presentation(io.BytesIO(out.read_bytes())).slides
        charts = [shape.chart for slide in slides for shape in slide.shapes if shape.has_chart]
        assert len(charts) == 4
        assert sum(charts[1].series[0].values) == pytest.approx(data["lines"][0]["min_cycle"])
    else:
        assert "&lt;b&gt;B&lt;/b&gt;" in out.read_text(encoding="utf-8")
        assert "Line South: The proposed wheel" in out.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        (("--shelf-life", "20"), "shortest cycle that the line can keep is 31.9 days"),
        (("--stability", "10"), "such as 0.1 or 10%"),
        (("--changeovers", "missing.csv"), "cannot be read"),
    ],
)
def test_an_impossible_request_exits_with_its_reason(capsys, words, reason):
    assert main(["design", *STEADY, *words]) == 2
    assert reason in capsys.readouterr().err
