import json

import pandas as pd
import pytest

from engine.commands.main import main

ITEMS = """item,mean_demand,demand_sd,production_rate,setup_hours,holding_cost,backorder_cost,\
on_hand,lot_multiple,interval
007,100,20,500,12,1,9,150,40,1
=SUM(A1),100,20,500,12,1,9,10,,{interval}
"""


@pytest.fixture
def run(tmp_path, capsys):
    def command(*options, interval=1):
        (tmp_path / "items.csv").write_text(ITEMS.format(interval=interval), encoding="utf-8")
        limits = ["--min-cycle", "10d", "--max-cycle", "10d"]
        status = main(["next-cycle", str(tmp_path / "items.csv"), *limits, *map(str, options)])
        return status, *capsys.readouterr()

    return command


def test_json_has_the_lots_the_times_and_who_runs_out(run):
    status, out, _ = run("--json")
    first, second = json.loads(out)["items"]
    assert (status, first["item"], first["lot_size"] % 40) == (0, "007", 0)
    assert second["start"] == pytest.approx(first["lot_size"] / 500 + 1)
    assert second["closing_stock"] == pytest.approx(second["target"])
    assert (first["likely_to_run_out"], second["likely_to_run_out"]) == (False, True)


def test_text_opens_with_the_answer(run):
    assert run()[1].startswith("Make 2 items in a cycle of 10 days. =SUM(A1) is likely to run out")


def test_a_stock_file_replaces_the_items_own_and_its_rows_add_up(run, tmp_path):
    (tmp_path / "stock.csv").write_text(
        "Item;On hand\n007;100,5\n007;200\nother;1\n", encoding="utf-8"
    )
    _, out, notices = run("--json", "--stock", tmp_path / "stock.csv")
    assert [item["on_hand"] for item in json.loads(out)["items"]] == [300.5, 10]
    assert "other" in notices


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_the_export_equals_the_json(run, tmp_path, suffix):
    path = tmp_path / f"cycle{suffix}"
    items = json.loads(run("--json", "--rule", "lowest-cost", "--out", path)[1])["items"]
    table = pd.read_csv(path) if suffix == ".csv" else pd.read_excel(path, engine="openpyxl")
    for name in ("lot_size", "start", "end", "run_out_chance"):
        assert table[name].tolist() == pytest.approx([item[name] for item in items], abs=1e-6)


@pytest.mark.parametrize("suffix", [".html", ".pptx"])
def test_a_rota_can_be_written_as_a_document(run, tmp_path, suffix):
    path = tmp_path / f"cycle{suffix}"
    assert run("--turn", 2, "--out", path, interval=2)[0] == 0
    assert path.read_bytes().lower().startswith(b"pk" if suffix == ".pptx" else b"<!doctype")


def test_a_rota_needs_its_turn(run):
    status, _, reason = run(interval=2)
    assert status == 2
    assert "--turn 1 to 2" in reason
    assert "no turn 0" in run("--turn", 0, interval=2)[2]
    assert "not made" in run("--turn", 2, interval=2)[1]


def test_the_rest_of_a_cycle_starts_with_the_item_that_is_up_next(run):
    cycle = json.loads(run("--json", "--up-next", "=SUM(A1)", "--days-gone", 4)[1])
    first, second = cycle["items"]
    assert (first["lot_size"], first["start"]) == (0, None)
    assert (second["setup_start"], cycle["elapsed"]) == pytest.approx((4, 10))
    assert second["lot_size"] == pytest.approx(second["target"] - 10 + 6 * 100)


def test_a_date_gives_real_times_and_must_lie_in_the_plan(capsys):
    command = ["next-cycle", "--example", "paint", "--json", "--date"]
    assert main([*command, "2027-08-11"]) == 0
    cycle = json.loads(capsys.readouterr().out)
    first = next(item for item in cycle["items"] if item["lot_size"])
    assert (cycle["dated_targets"], first["setup_at"]) == (True, "2027-08-23T06:00")
    assert main([*command, "2026-06-01"]) == 2
    assert "from 2027-01-01 to 2027-12-31" in capsys.readouterr().err
