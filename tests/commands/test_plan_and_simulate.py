import json
import shutil

import pandas as pd
import pytest

from engine.commands.main import COMMANDS, main
from tests.lines import REFERENCE, SHARED, needs_shared

STEADY = str(REFERENCE / "steady.csv")
FIXED_WHEEL = ("--policy", "idle", "--min-cycle", "1.5x", "--max-cycle", "1.5x")


@pytest.fixture
def run(capsys):
    def command(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return command


@pytest.fixture
def as_json(run):
    def command(*words):
        status, out, err = run(*words, "--json")
        assert status == 0, err
        return json.loads(out)

    return command


@pytest.mark.parametrize("command", ["plan", "simulate"])
def test_json_has_the_promised_keys_and_the_reference_figures(as_json, command):
    data = as_json(command, STEADY, "--policy", "stretch", "--min-cycle=0.5x", "--max-cycle=2x")
    assert {"utilization", "vtmr", "warnings"} <= data.keys()
    assert 4 * data["min_cycle"] == data["max_cycle"] == pytest.approx(2 * data["natural_cycle"])
    assert data["target_inventory"] == pytest.approx(3.932, rel=0.01)
    assert data["shortfall"] == pytest.approx({"mean": -0.06, "sd": 0.604}, abs=0.008)
    cost = data["expected_cost"]
    assert list(cost) == ["total", "holding", "backorder", "changeover", "overtime"]
    assert cost.pop("total") == pytest.approx(sum(cost.values()))
    assert sum(cost.values()) == pytest.approx(739.8, rel=0.01)
    keys = {"item", "mean_demand", "target", "safety_stock", "lot_size", "fill_rate"}
    assert all(keys <= item.keys() for item in data["items"])


def test_options_scale_the_line(as_json):
    options = ("--utilization", "80%", "--vtmr", "2", "--fill-rate", "0.98", "--hours-per-day", 8)
    data = as_json("plan", STEADY, *options, "--max-cycle", "40d")
    assert (data["utilization"], data["vtmr"], data["max_cycle"]) == pytest.approx((0.8, 2, 40))
    assert data["natural_cycle"] == pytest.approx(23 / 8 / 0.2)
    assert [item["fill_rate"] for item in data["items"]] == pytest.approx([0.98] * 6)


def test_the_paper_example_gives_the_papers_target(as_json):
    assert as_json("plan", "--example", "paper")["target_inventory"] == pytest.approx(8, abs=0.5)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_exported_targets_are_priced_by_the_simulator(as_json, tmp_path, suffix):
    out = tmp_path / f"targets{suffix}"
    planned = as_json("plan", STEADY, *FIXED_WHEEL, "--out", out)
    simulated = as_json("simulate", STEADY, *FIXED_WHEEL, "--targets", out, "--seed", 5)
    targets = [[item["target"] for item in data["items"]] for data in (planned, simulated)]
    assert targets[1] == pytest.approx(targets[0], abs=0.5)
    assert simulated["expected_cost"] == pytest.approx(planned["expected_cost"], rel=0.03)


def test_an_item_without_a_target_is_named(as_json, tmp_path):
    (tmp_path / "some.csv").write_text("item,target\nP01,500\n", encoding="utf-8")
    data = as_json(
        "simulate", STEADY, "--targets", tmp_path / "some.csv", "--out", tmp_path / "a.csv"
    )
    assert data["items"][0]["target"] == 500
    assert "P02, P03" in data["warnings"][0]
    assert pd.read_csv(tmp_path / "a.csv")["target"][0] == 500


@needs_shared
def test_a_real_history_gives_the_vtmr_of_its_summed_series(as_json):
    folder = SHARED / "data" / "supplygraph"
    rates = pd.read_csv(folder / "items.csv", index_col="item")["production_rate"]
    summed = (pd.read_csv(folder / "sales-orders.csv")[rates.index] / rates).sum(axis=1)
    options = ("--history", folder / "sales-orders.csv", "--to", "2023-08-09", "--no-calibration")
    data = as_json("plan", folder / "items.csv", *options)
    assert data["utilization"] == pytest.approx(summed.mean())
    assert data["vtmr"] == pytest.approx(summed.var() / summed.mean())


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("plan",), "items file"),
        (("plan", "missing.csv"), "missing.csv"),
        (("plan", STEADY, "--utilization", "1.2"), "Lower utilization"),
        (("plan", STEADY, "--utilization", "nan"), "--utilization"),
        (("plan", STEADY, "--vtmr", "-1"), "VTMR"),
        (("plan", STEADY, "--fill-rate", "95"), "such as 0.95"),
        (("plan", STEADY, "--fill-rate", "1"), "100%"),
        (("plan", STEADY, "--max-cycle", "1x"), "1.05x"),
        (("plan", STEADY, "--min-cycle", "7"), "10d for days"),
        (("plan", STEADY, "--hours-per-day", "0"), "24"),
        (("plan", STEADY, "--out", "plan.pdf"), ".xlsx"),
        (("plan", STEADY, "--out", "no/such/folder/plan.csv"), "cannot be written"),
        (("simulate", STEADY, "--seed", "-1"), "seed"),
    ],
)
def test_bad_input_exits_with_2_and_names_the_cause(run, words, cause):
    status, out, err = run(*words)
    assert (status, out) == (2, "")
    assert cause in err


def test_an_input_file_is_never_overwritten(run, tmp_path):
    items = shutil.copy(STEADY, tmp_path / "items.csv")
    status, _, err = run("plan", items, "--out", items)
    assert status == 2
    assert "input files" in err
    assert items.read_bytes() == (REFERENCE / "steady.csv").read_bytes()


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_explains_itself(run, command):
    assert command in run("--help")[1]
    assert run(command, "--help")[1].startswith(f"usage: steadywheel {command}")


def test_simulated_targets_are_converted_to_the_items_unit(as_json, tmp_path):
    items, targets = tmp_path / "items.csv", tmp_path / "targets.csv"
    items.write_text(
        "item,unit,mean_demand,vtmr,production_rate,setup_hours,holding_cost,fill_rate\n"
        "A,kg,500,40,1000,12,0.01,0.95\n",
        encoding="utf-8",
    )
    targets.write_text("item,Target (t)\nA,1.5\n", encoding="utf-8")
    assert as_json("simulate", items, "--targets", targets)["items"][0]["target"] == 1500
