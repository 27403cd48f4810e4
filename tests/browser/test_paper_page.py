from tests.browser.driver import Dashboard


def show(dashboard, tab):
    with dashboard.rerun():
        dashboard.page.get_by_role("tab", name=tab).click()


def test_tables_and_figures_stand_beside_the_published_values(dashboard):
    assert "8 days at $44,384" in dashboard.open("paper").answer
    dashboard.sees("($1,053,007)")
    dashboard.sees("45 of 81 within 2 days")
    dashboard.sees("Why some differ")
    show(dashboard, "Figures 4 to 10")
    for number in range(4, 11):
        dashboard.sees(f"Fig. {number}:")
    dashboard.sees("(141.19)")


def test_an_insight_takes_one_click_and_opens_as_a_scenario(dashboard, browser, server):
    show(dashboard.open("paper"), "Managerial insights")
    with dashboard.rerun():
        dashboard.page.get_by_text("Steadier demand frees stock").click()
    dashboard.sees("The best target goes from 73 to 15 days")
    address = dashboard.page.get_by_role("link", name="Open after").first.get_attribute("href")
    other = Dashboard(browser, server, context=dashboard.context).open(address)
    other.sees("TIL* = 15 days")
