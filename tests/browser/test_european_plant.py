"""A plant with German files goes from upload to deck in euros and kilograms."""

from tests.browser.data_tab import load_european_plant
from tests.reports.decks import deck_words

VIEWS = [
    ("What-if", None),
    ("Year ahead", None),
    ("Items", None),
    ("Items", "Next cycle"),
    ("Scenarios", None),
    ("Improve", None),
    ("Share", None),
    ("Share", "Export"),
]


def test_from_upload_to_the_deck_there_is_no_dollar(dashboard):
    load_european_plant(dashboard)
    for text in ("1.650 kg/h", "26.400 kg a day", "90 min", "Total, in kg", "Rows kept"):
        dashboard.sees(text)
    assert not dashboard.unreadable()

    dashboard.page.get_by_role("tab", name="Set-up").click()
    dashboard.page.get_by_label("Line name").fill("Saucen Nord")
    dashboard.click("Apply")

    shown = {"Data": dashboard.page.locator("body").inner_text()}
    for tab, view in VIEWS:
        shown[view or tab] = dashboard.go(tab, view).page.locator("body").inner_text()
        assert dashboard.unreadable() == [], view or tab
        if tab == "Year ahead":
            assert dashboard.download("Dated targets").splitlines()[0].count(b";") > 1
    shown["deck"] = deck_words(dashboard.download("PowerPoint deck"))

    assert [name for name, text in shown.items() if "$" in text] == []
    for name in ("What-if", "Scenarios", "Improve", "deck"):
        assert "€" in shown[name], name
    assert "Mayonnaise légère" in shown["deck"]
    assert "kg" in shown["deck"]
    assert all("Saucen Nord" in text for text in shown.values())
