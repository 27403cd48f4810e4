import json
from pathlib import Path

import pandas as pd
import pytest

from engine.commands.main import main
from tests.histories import noise


@pytest.fixture
def files(tmp_path):
    items, history = tmp_path / "items.csv", tmp_path / "history.csv"
    items.write_text(
        "item,production_rate,setup_hours,holding_cost,backorder_cost,current_target\n"
        "007,300,12,1,19,500\n=SUM(A1),300,12,1,19,500\n",
        encoding="utf-8",
    )
    dates = pd.date_range("2024-01-01", periods=120, name="date")
    pd.DataFrame(noise(120, 2).round(), dates, ["007", "=SUM(A1)"]).to_csv(history)
    return ["backtest", str(items), "--history", str(history)]


def test_json_has_each_method_for_the_line_its_items_and_its_reviews(files, capsys):
    main([*files, "--json"])
    data = json.loads(capsys.readouterr().out)
    assert [review["date"] for review in data["reviews"]] == ["2024-02-26", "2024-03-25"]
    assert [item["item"] for item in data["items"]] == ["007", "=SUM(A1)"]
    for part in (data, *data["items"], *data["reviews"]):
        for name in ("plan", "careful", "textbook", "today"):
            assert 0 < part[name]["achieved_fill_rate"] <= 1
    ours, theirs = (data[name]["cost"]["total"] for name in ("plan", "textbook"))
    assert data["cost_ratio"] == pytest.approx(ours / theirs)
    assert data["careful_cost_ratio"] == pytest.approx(ours / data["careful"]["cost"]["total"])
    assert data["careful"]["stock_value_for_same_fill_rate"] > 0
    low, high = data["reviews"][0]["fill_rate_range"]
    assert low < data["reviews"][0]["plan"]["promised_fill_rate"] < high


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".html", ".pptx"])
def test_text_opens_with_the_answer_and_out_writes_the_items(files, capsys, tmp_path, suffix):
    out = tmp_path / f"result{suffix}"
    main([*files, "--out", str(out)])
    assert capsys.readouterr().out.startswith("On history that they had not seen, the plans")
    assert out.stat().st_size > 100
    if suffix == ".csv":
        assert pd.read_csv(out, dtype=str)["item"].tolist() == ["007", "'=SUM(A1)"]


def test_a_history_that_is_too_short_exits_with_2(files, capsys):
    assert main([*files, "--learn-days", "365"]) == 2
    assert "needs at least 393" in capsys.readouterr().err


def test_a_heap_of_an_item_that_hardly_sells_does_not_starve_the_others(capsys, monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[1] / "inputs" / "lumpy-item-starves-others")
    assert main(json.loads(Path("expected.json").read_text("utf-8"))["args"]) == 0
    *steady, _ = (item["plan"] for item in json.loads(capsys.readouterr().out)["items"])
    assert len(steady) == 2
    for item in steady:
        assert item["achieved_fill_rate"] >= item["promised_fill_rate"] - 0.02 > 0.85
