"""One question has one answer in the terminal, the JSON, the deck, the report and the workbook."""

import io
import json

import pandas as pd
import pytest

from engine.commands.main import main
from engine.reports.wording import Wording
from tests.lines import ROOT
from tests.reports.decks import deck_words

FOLDER = ROOT / "tests" / "inputs" / "european-plant"
FIGURES = ("annual_cost", "average_stock_value", "fill_rate")


@pytest.mark.parametrize("what_if", [(), ("--fill-rate", "0.99")])
def test_the_headline_figures_agree_in_every_export(what_if, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(FOLDER)
    words = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))["args"]
    words = [*(word for word in words if word != "--json"), *what_if]

    def run(suffix, *more):
        path = tmp_path / f"plan{suffix}"
        assert main([*words, "--out", str(path), *more]) == 0
        return capsys.readouterr().out, path.read_bytes()

    printed, workbook = run(".xlsx", "--json")
    data, wording = json.loads(printed), Wording("EUR", json.loads(printed)["locale"])
    assert data["annual_cost"] == pytest.approx(data["expected_cost"]["total"] * 365 * 5 / 7, 0.01)
    assert data["items"][0]["todays_safety_stock"] == 20100
    assert data["today"]["annual_conditions_effect"] == pytest.approx(0, abs=1)

    summary = pd.read_excel(io.BytesIO(workbook), "Summary", index_col="plan", engine="openpyxl")
    for row, figures in (("Today", data["today"]), ("Proposal", data)):
        assert [summary[name][row] for name in FIGURES] == pytest.approx(
            [figures[name] for name in FIGURES]
        )
    targets = pd.read_excel(io.BytesIO(workbook), engine="openpyxl")
    assert targets["average_stock_value"].sum() == pytest.approx(data["average_stock_value"])

    (text, deck), (_, report) = run(".pptx"), run(".html")
    page = report.decode().partition("<body>")[2]
    said = [wording.money(abs(data["annual_saving"])), wording.money(data["annual_cost"])]
    for figures in (data, data["today"]):
        said += [wording.money(figures["average_stock_value"]), wording.share(figures["fill_rate"])]
    for shown in (text, deck_words(deck), page):
        assert [each for each in (*said, "Süßer Senf", "kg") if each not in shown] == []
        assert "$" not in shown


def test_an_overloaded_line_with_a_history_still_gives_json_text_and_a_deck(tmp_path, capsys):
    days = pd.date_range("2026-01-01", periods=200)
    sold = [*[80, 90] * 80, *[105, 115] * 20]
    pd.DataFrame({"date": days, "A": sold}).to_csv(tmp_path / "sales.csv", index=False)
    items = "item,production_rate,setup_hours,holding_cost,fill_rate\nA,100,2,0.1,0.95\n"
    (tmp_path / "items.csv").write_text(items, encoding="utf-8")
    words = ["plan", str(tmp_path / "items.csv"), "--history", str(tmp_path / "sales.csv")]
    words += ["--min-cycle", "5d", "--max-cycle", "10d"]
    assert main([*words, "--json"]) == 0
    data = json.loads(capsys.readouterr().out)
    assert (data["natural_cycle"], data["utilization"] > 1) == (None, True)
    assert data["fill_rate_range"][0] <= data["fill_rate_range"][1] < 0.95
    assert main([*words, "--out", str(tmp_path / "plan.pptx")]) == 0
    shown = capsys.readouterr().out + deck_words((tmp_path / "plan.pptx").read_bytes())
    assert "8 times in 10" in shown
    assert not {"nan", "inf"} & set(shown.lower().split())


def test_a_currency_and_a_unit_that_are_set_once_reach_the_text_and_the_deck(tmp_path, capsys):
    headings = "item,mean_demand,demand_sd,production_rate,setup_hours,unit_cost,fill_rate"
    items, deck = tmp_path / "items.csv", tmp_path / "plan.pptx"
    items.write_text(f"{headings}\nA,100,30,400,2,5,0.95\nB,50,20,400,3,8,0.95\n", encoding="utf-8")
    assert (
        main(["plan", str(items), "--currency", "GBP", "--unit", "drums", "--out", str(deck)]) == 0
    )
    for shown in (capsys.readouterr().out, deck_words(deck.read_bytes())):
        assert [word in shown for word in ("£", "drums", "$", "€")] == [True, True, False, False]
