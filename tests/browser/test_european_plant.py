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

    shown = {"Data": dashboard.page.locator("body").inner_text()}
    for tab, view in VIEWS:
        shown[view or tab] = dashboard.go(tab, view).page.locator("body").inner_text()
    shown["deck"] = deck_words(dashboard.download("PowerPoint deck"))

    assert [name for name, text in shown.items() if "$" in text] == []
    for name in ("What-if", "Scenarios", "Improve", "deck"):
        assert "€" in shown[name], name
    assert "Mayonnaise légère" in shown["deck"]
    assert "kg" in shown["deck"]
