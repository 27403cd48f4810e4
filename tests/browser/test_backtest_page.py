def test_the_sample_plant_is_backtested_for_the_line_and_for_an_item(dashboard):
    dashboard.open("evidence?view=backtest&example=plant")
    assert dashboard.answer.startswith("On history that they had not seen, the plans")
    for name in ("steadywheel", "Careful rule", "Textbook rule", "Today's targets"):
        assert name in dashboard.main.get_by_test_id("stTable").inner_text()
    assert dashboard.main.get_by_test_id("stPlotlyChart").count() == 5
    assert dashboard.download("Download as CSV").decode("utf-8-sig").count("\n") == 13
    before = dashboard.answer
    dashboard.choose("Plan again", "Every quarter")
    assert dashboard.answer != before


def test_a_line_without_history_is_told_what_it_needs(dashboard):
    dashboard.open("backtest?example=paper")
    assert dashboard.answer == "A backtest needs a sales history, and this line has none."
