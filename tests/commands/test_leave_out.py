import json
from pathlib import Path

import pytest

from engine.commands.main import main

INPUTS = Path(__file__).parents[1] / "inputs"


def arguments(name, *more):
    files = [str(INPUTS / name / "items.csv"), "--history", str(INPUTS / name / "history.csv")]
    return ["plan", *files, "--min-cycle", "10d", "--max-cycle", "10d", "--json", *more]


def planned(capsys, name, code, *more):
    """The item's figures, and its warnings as one text."""
    main(arguments(name, *more))
    data = json.loads(capsys.readouterr().out)
    item = next(item for item in data["items"] if item["item"] == code)
    return item, " ".join(text for text in data["warnings"] if code in text)


@pytest.mark.parametrize("choice", ["one-offs", "CURD-35:2025-07-18"])
def test_a_one_off_order_is_named_and_counts_until_it_is_left_out(capsys, choice):
    kept, warning = planned(capsys, "one-off-order", "CURD-35")
    assert "on 2025-07-18, drives its target" in warning
    cleaned, warning = planned(capsys, "one-off-order", "CURD-35", "--leave-out", choice)
    assert "on 2025-07-18 are left out" in warning
    assert cleaned["target"] < kept["target"] / 3
    assert cleaned["mean_demand"] == pytest.approx(30, rel=0.1)


def test_a_gap_is_named_as_a_possible_stock_out(capsys):
    _, warning = planned(capsys, "stock-out-gap", "JAM-220")
    assert "35 days in a row without a sale" in warning
    assert "may be a stock-out" in warning
    cleaned, _ = planned(capsys, "stock-out-gap", "JAM-220", "--leave-out", "stock-outs")
    assert cleaned["mean_demand"] == pytest.approx(70, rel=0.05)


def test_an_item_first_sold_two_days_ago_is_a_launch(capsys):
    item, warning = planned(capsys, "just-launched", "CURD-35")
    assert "taken as a launch" in warning
    assert item["mean_demand"] == pytest.approx(30)


@pytest.mark.parametrize(
    ("choice", "cause"),
    [
        ("outliers", "write one-offs, stock-outs, or an item and its dates"),
        ("CURD:2025-07-18", "no item 'CURD'"),
        ("CURD-35:2024-07-18", "the history runs from 2025-02-03"),
        ("CURD-35:2025-07-18..2025-07-01", "ends before it starts"),
    ],
)
def test_a_choice_that_names_nothing_is_refused(capsys, choice, cause):
    assert main(arguments("one-off-order", "--leave-out", choice)) == 2
    assert cause in capsys.readouterr().err
