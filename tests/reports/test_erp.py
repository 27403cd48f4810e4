import pytest

from engine.line.item import Item
from engine.line.line import Line
from engine.planning.plan import plan
from engine.reports.erp import LAYOUTS, erp_notices, erp_table
from tests.lines import limits
from tests.reports.workspaces import BASE, awkward_line, changed, rota_line

FIXED = limits("idle", "10d", "10d")


def steady(**first):
    """With steady demand on a fixed 10-day wheel, a lot is 10 days of demand."""
    items = (Item("A", 100, 0, 400, 12, 1, 9, **first), Item("B", 0.1234, 0, 1, 12, 1, 9))
    return plan(Line(items), FIXED)


def test_sap_fields_match_the_closed_form_for_steady_demand():
    # The cheapest plan backorders h/(h + b) of the peak, lot·(1 − μ/r) = 750, before each run.
    row = erp_table([steady()], "sap").iloc[0]
    assert row["MINBE"] == pytest.approx(1000 - 75, abs=2)
    assert (row["EISBE"], row["BSTMI"], row["DZEIT"]) == (0, 1000, 10)
    assert row["MABST"] == row["MINBE"] + 1000
    # The longest cycle runs for 9 days, of which A's share is 0.25/0.3734.
    assert row["BSTMA"] == pytest.approx(400 * 9 * 0.25 / 0.3734, abs=1)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_negative_safety_stock_is_reported_and_no_field_is_negative(layout):
    assert (erp_table([steady()], layout).select_dtypes("number") >= 0).all(axis=None)
    assert any("below 0 for A and B" in text for text in erp_notices([steady()], layout))


@pytest.mark.parametrize(
    ("rules", "lot"),
    [
        ({"lot_multiple": 100}, 1000),
        ({"lot_multiple": 99.99999999}, 1000),
        ({"lot_multiple": 300}, 1200),
        ({"lot_multiple": 300, "min_lot": 1300}, 1500),
    ],
)
def test_lots_round_up_to_their_rules_with_a_tolerance(rules, lot):
    assert erp_table([steady(**rules)], "sap")["BSTMI"][0] == lot


def test_small_quantities_keep_decimals_unless_whole_units_are_asked_for():
    assert erp_table([steady()], "sap")["BSTMI"][1] == 1.24
    assert erp_table([steady()], "sap", whole_units=True)["BSTMI"][1] == 2


def test_an_item_that_runs_every_second_cycle_has_twice_the_lead_time_and_lot():
    planned = plan(rota_line(), FIXED)
    table = erp_table([planned], "dynamics")
    assert list(table["ProductionLeadTimeDays"]) == [10, 10, 20, 20, 10, 10]
    lots = table["MaximumOnHandInventoryQuantity"] - table["MinimumOnHandInventoryQuantity"]
    assert list(lots) == pytest.approx([50_000, 3100, 940, 46, 0.4, 9000])


def test_codes_and_ids_pass_through_as_text():
    plans = [plan(awkward_line(), BASE)]
    sap, dynamics, odoo = (erp_table(plans, layout).iloc[0] for layout in LAYOUTS)
    assert (sap["MATNR"], sap["WERKS"]) == ("00123", "0010")
    assert (dynamics["CoverageSiteId"], dynamics["CoverageWarehouseId"]) == ("North", "FG")
    assert (odoo["id"], odoo["warehouse_id"], odoo["location_id"]) == ("rule_0", "FG", "FG/Stock")
    assert not any("none for" in text for name in LAYOUTS for text in erp_notices(plans, name))


def test_a_missing_key_is_reported_and_unfilled_optional_fields_are_left_out():
    assert list(erp_table([steady()], "odoo")) == [
        "product_id",
        "product_min_qty",
        "product_max_qty",
    ]
    assert "BSTRF" not in erp_table([steady()], "sap")
    assert "column 'plant', or fill in WERKS" in next(erp_notices([steady()], "sap"))


@pytest.mark.parametrize("policy", ["idle", "stretch", "flex-hours"])
def test_sap_fields_keep_their_order_even_for_an_item_without_demand(policy):
    line = changed(awkward_line(), mean_demand=[5000, 310, 47, 2.3, 0.04, 0])
    table = erp_table([plan(line, limits(policy, "0.9x", "1.2x"))], "sap")
    assert (table["EISBE"] <= table["MINBE"]).all()
    assert (table["MINBE"] <= table["MABST"]).all()
    assert (table["BSTMI"] <= table["BSTMA"]).all()
    assert table.iloc[-1][["EISBE", "MINBE", "BSTMI"]].tolist() == [0, 0, 0]
