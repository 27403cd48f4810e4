def test_the_sample_plant_is_checked_on_its_sales_beside_four_sets_of_targets(dashboard):
    dashboard.open("evidence?view=check&example=plant")
    assert dashboard.answer.startswith("Recorded sales")
    assert "The simulation confirms the arithmetic" in dashboard.text
    for name in ("steadywheel", "The paper's model", "Today's targets", "Textbook rule"):
        assert name in dashboard.main.get_by_test_id("stTable").inner_text()
    assert dashboard.main.get_by_test_id("stPlotlyChart").count() == 7
    assert dashboard.unreadable() == []
