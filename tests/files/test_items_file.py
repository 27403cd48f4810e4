import pytest

from engine.files.load import load_case
from engine.files.options import FileOptions, ReadOptions
from tests.files.uploads import COSTS, HEADINGS, items, noise, refusal, text, told, wide

ROW = "10,5,100,2,1,9"


def test_every_field_of_an_item_is_read_and_other_columns_pass_through():
    optional = {
        "fill_rate": 0.9,
        "unit_cost": 3,
        "setup_cost": 4,
        "current_target": -5,
        "current_safety_stock": 6,
        "on_hand": 7,
        "lot_multiple": 8,
        "min_lot": 9,
        "shelf_life": 10,
        "order_size": 11,
        "interval": 4,
        "phase": 3,
        "family": "Red",
        "line": "L1",
    }
    cells = ",".join(map(str, optional.values()))
    file = text(f"{HEADINGS},{','.join(optional)},plant,id\n007,{ROW},{cells},0100,1.50")
    (item,) = load_case(file).line.items
    assert {name: getattr(item, name) for name in optional} == optional
    assert (item.code, item.vtmr, type(item.interval)) == ("007", 2.5, int)
    assert item.extra == (("plant", "0100"), ("id", "1.50"))


def test_all_problems_of_all_files_are_listed_at_once_with_row_and_column():
    file = f"Title\n{HEADINGS}\nA,x,5,0,2,1,9\n\nB,10,-5,100,,1,9\n,{ROW}\nA,{ROW}"
    history = text("date,item,quantity\n2024-13-45,A,1\n2024-01-02,B,lots", "orders.csv")
    problems = refusal(text(file), history).problems
    assert sorted(problem.split(":")[0] for problem in problems) == [
        "file.csv, row 3 (item A), column B (mean_demand)",
        "file.csv, row 3 (item A), column D (production_rate)",
        "file.csv, row 5 (item B), column C (demand_sd)",
        "file.csv, row 5 (item B), column E (setup_hours)",
        "file.csv, row 6, column A (item)",
        "file.csv, row 7, column A (item)",
        "orders.csv, row 2 (item A), column A (date)",
        "orders.csv, row 3 (item B), column C (quantity)",
    ]


def test_a_missing_column_does_not_hide_the_other_problems():
    file = text("item,mean_demand,vtmr,setup_hours,holding_cost,fill_rate\nA,x,1,1,1,0.9")
    assert len(refusal(file).problems) == 2


def test_a_flood_of_problems_is_cut_short_and_counted():
    problems = refusal(
        text(HEADINGS + "".join(f"\nI{n},x,5,100,2,1,9" for n in range(500)))
    ).problems
    assert len(problems) == 201
    assert problems[-1] == "There are 300 more problems."


def test_rows_that_are_no_items_are_skipped_and_named():
    rows = [HEADINGS, f"Total Care,{ROW}", "Red total,10,,,,,", HEADINGS, f"B,{ROW}", f"B,{ROW}"]
    case = load_case(text("\n".join([*rows, f"Grand Total,{ROW}", "", "Confidential"])))
    assert case.line.codes == ("Total Care", "B")
    for notice in ("totals: row 3 and 7", "headings: row 4", "rows: row 6", "notes: row 9"):
        assert notice in told(case)


def test_a_last_row_that_was_cut_short_is_a_problem():
    assert "row 3 (item B)" in str(refusal(text(f"{HEADINGS}\nA,{ROW}\nB")))


@pytest.mark.parametrize("heading", ["Setup (planned)", "Omstilling"])
def test_a_heading_that_is_unknown_is_asked_about(heading):
    file = text(f"{HEADINGS.replace('setup_hours', heading)},name\nA,{ROW},Sauce")
    (question,) = refusal(file).questions
    assert (question.field, question.choices) == ("setup_hours", ((heading, heading),))
    options = ReadOptions(FileOptions(columns=(("setup_hours", heading),)))
    assert load_case(file, options=options).line.items[0].setup_hours == 2


def test_two_columns_that_fit_alike_are_asked_about_and_an_exact_name_wins():
    (question,) = refusal(text(f"{HEADINGS},demand_sd\nA,{ROW},7")).questions
    assert [answer for answer, _ in question.choices][:2] == [
        "demand_sd (column C)",
        "demand_sd (column H)",
    ]
    assert load_case(text(f"sku,{HEADINGS}\nX,A,{ROW}")).line.codes == ("A",)


def test_a_column_given_for_a_field_that_does_not_exist_is_refused():
    error = refusal(items("A"), items=FileOptions(columns=(("setup_hrs", "x"),)))
    assert "no field 'setup_hrs'" in str(error)


def test_items_without_demand_need_a_history():
    assert refusal(items("A")).problems == (
        "items.csv gives no demand. Add a history, or the columns mean_demand and demand_sd.",
    )


@pytest.mark.parametrize(("frequency", "days_a_year"), [("D", 365), ("B", 365 * 5 / 7)])
def test_a_year_of_line_days_carries_the_yearly_rate(frequency, days_a_year):
    file = text("item,production_rate,setup_hours,unit_cost,fill_rate\nA,1000,2,50,95")
    case = load_case(file, wide(frequency, A=noise(40)), options=ReadOptions(carrying_rate=0.2))
    assert case.line.items[0].holding_cost * days_a_year == pytest.approx(10)
    assert case.line.items[0].fill_rate == 0.95


def test_a_plant_loads_and_each_line_is_summed_apart():
    file = text(f"item,{COSTS},line\nA,1000,2,1,9,L1\nB,1000,2,1,9,L2")
    line = load_case(file, wide(A=noise(30), B=noise(30))).line
    assert line.line_names == ("L1", "L2")
    assert line.co_movement == pytest.approx(1)


def test_a_dropped_item_is_as_if_it_had_never_been_there():
    history = wide(A=noise(30), B=noise(30, 1), C=noise(30, 2))
    case = load_case(items(*"ABC"), history, options=ReadOptions(dropped=("B",)))
    plain = load_case(items(*"AC"), history)
    assert case.history == plain.history
    assert case.line.vtmr == pytest.approx(plain.line.vtmr)
    assert "no item Z" in str(refusal(items("A"), history, dropped=("Z",)))


def test_a_missing_file_or_a_folder_is_named(tmp_path):
    assert "none.csv cannot be read" in str(refusal(tmp_path / "none.csv"))
    assert "is a folder" in str(refusal(tmp_path))
