import io

import pandas as pd


def test_an_erp_file_follows_the_stated_lead_time_and_shows_its_settings(dashboard):
    dashboard.open("share?example=bomberger").choose("ERP system", "Odoo 19")
    dashboard.sees("Replenishment horizon")
    usual = pd.read_csv(io.BytesIO(dashboard.download("Odoo 19 file as CSV")))
    dashboard.fill("Lead time (working days)", "3")
    dashboard.sees("after 3 working days")
    quick = pd.read_csv(io.BytesIO(dashboard.download("Odoo 19 file as CSV")))
    assert set(quick["replenishment_days"]) == {3}
    assert (quick["product_min_qty"] < usual["product_min_qty"]).all()
