"""The same items under other headings and units give the same figures."""

import pytest

from engine.files.findings import ReadError
from engine.files.load import load_case
from engine.files.options import FileOptions, ReadOptions
from tests.files.exports import as_csv, doubts

FIGURES = {
    "mean_demand": 150,
    "demand_sd": 20,
    "production_rate": 960,
    "setup_hours": 1.5,
    "unit_cost": 2.5,
    "fill_rate": 0.95,
}


def read(rows, **options):
    chosen = ReadOptions(hours_per_day=16, items=FileOptions(**options))
    return load_case(as_csv(rows), options=chosen)


def one_item(cells, without=""):
    figures = {name: value for name, value in FIGURES.items() if name != without} | cells
    return [["item", *figures], ["A", *figures.values()]]


def two_items(heading, first, second):
    return [*one_item({heading: first}), ["B", *FIGURES.values(), second]]


@pytest.mark.parametrize(
    ("field", "heading", "cell"),
    [
        ("setup_hours", "Changeover (min)", 90),
        ("setup_hours", "SetupMins", 90),
        ("setup_hours", "Minutes per changeover", 90),
        ("setup_hours", "Setup (minutes, avg)", 90),
        ("setup_hours", "Min setup time", 1.5),
        ("setup_hours", "Setup", "1 h 30 min"),
        ("setup_hours", "Setup", "1 hr 30 mins"),
        ("setup_hours", "Setup (min/run)", 90),
        ("production_rate", "Rate (kg/h)", 60),
        ("production_rate", "rate_kg_h", 60),
        ("production_rate", "Rate (cases/machine hour)", 60),
        ("production_rate", "Speed (bpm)", 1),
        ("production_rate", "Tubs/hr at full speed", 60),
        ("production_rate", "Output per shift", 480),
        ("production_rate", "Output per 12-hour shift", 720),
        ("production_rate", "Rate (kg/24h)", 1440),
        ("production_rate", "Cycle time (sec/unit)", 60),
        ("mean_demand", "Wochenbedarf", 1050),
        ("mean_demand", "Avg demand, last year", 150),
    ],
)
def test_a_chosen_column_is_converted_from_the_unit_that_it_states(field, heading, cell):
    case = read(one_item({heading: cell}, field), columns=((field, heading),))
    assert getattr(case.line.items[0], field) == pytest.approx(FIGURES[field])
    assert not doubts(case)


def test_a_cost_is_divided_by_its_price_unit():
    case = read(one_item({"Standard price": 250, "Price unit": 100}, "unit_cost"))
    assert case.line.items[0].unit_cost == 2.5
    assert "250 per 100 is 2.5 per unit" in " ".join(case.notices)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (one_item({"Setup time": 20}, "setup_hours"), "If those are minutes"),
        (one_item({"Safety stock (days)": 5}), "current_safety_stock cannot be in days"),
        (two_items("Status", "Active", "Discontinued"), "'Status' is Discontinued for B"),
    ],
)
def test_what_may_be_meant_otherwise_is_raised(rows, cause):
    assert cause in doubts(read(rows))


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        *((name, "names no line") for name in ("-", "#N/A", "#VALUE!", "(blank)", "0")),
        *((name, "spelled another way") for name in ("line 01", "Line-1")),
    ],
)
def test_no_line_is_invented(name, cause):
    with pytest.raises(ReadError, match=rf"row 3 \(item B\).*{cause}"):
        read(two_items("line", "Line 1", name))


def test_a_total_with_all_its_figures_is_no_item():
    total = ["Sauces total", *(2 * value for value in list(FIGURES.values())[:-1]), 0.95, ""]
    with pytest.raises(ReadError, match="'Sauces total' is the sum of the rows above"):
        read([*two_items("family", "", ""), total])


def test_an_item_on_two_lines_gets_no_third():
    rows = [*two_items("line", "L1", "L2"), ["C", *FIGURES.values(), "L1/L2"]]
    with pytest.raises(ReadError, match="'L1/L2' names several lines"):
        read(rows)


def test_a_family_is_one_however_it_is_spelled():
    case = read(two_items("family", "Dry mix", "DRY-MIX"))
    assert [item.family for item in case.line.items] == ["Dry mix", "Dry mix"]
    assert "DRY-MIX as Dry mix" in " ".join(case.notices)


def test_a_column_of_units_beside_a_rate_is_no_second_rate():
    case = read(one_item({"Rate": 60, "Rate unit": "kg/h"}, "production_rate"))
    assert case.line.items[0].production_rate == 960


def test_a_row_of_averages_is_no_item():
    assert read([*one_item({}), ["Average", *FIGURES.values()]]).line.codes == ("A",)
