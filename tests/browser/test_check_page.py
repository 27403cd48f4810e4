def test_the_simulation_confirms_the_sample_plant_beside_four_sets_of_targets(dashboard):
    dashboard.open("check")
    assert dashboard.answer.startswith("The simulation confirms the plan")
    for name in ("steadywheel", "The paper's model", "Today's targets", "Textbook rule"):
        assert name in dashboard.main.get_by_test_id("stTable").inner_text()
    assert dashboard.main.get_by_test_id("stPlotlyChart").count() == 5
