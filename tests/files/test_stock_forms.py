"""The same stock in many forms is counted once."""

from datetime import date, datetime

import pytest

from engine.files.findings import DOUBT, Findings, ReadError
from engine.files.stock import read_stock
from tests.files.exports import CODES, as_csv, as_xlsx

STOCK = dict(zip(CODES, (367, 217, 97), strict=True))
EARLIER, LATER = date(2025, 2, 3), date(2025, 2, 17)


def snapshots(heading, earlier, later):
    return [
        [heading, "SKU", "On hand"],
        *([earlier, code, stock + 50] for code, stock in STOCK.items()),
        *([later, code, stock] for code, stock in STOCK.items()),
    ]


def with_subtotals(label):
    parts = ((("Main", 7), ("Annex", stock - 7), (label, stock)) for stock in STOCK.values())
    rows = ([code, *part] for code, own in zip(CODES, parts, strict=True) for part in own)
    return [["SKU", "Warehouse", "On hand"], *rows]


def read(upload):
    stock = read_stock(upload, CODES, findings := Findings())
    return stock, " ".join(text for text in findings.notices if text.startswith(DOUBT))


FORMS = {
    "a date under any heading": snapshots("Inventaire du", "28/01/2025", "28/02/2025"),
    "dates as numbers": snapshots("Extract", 20250203, 20250210),
    "twice a day": snapshots("Timestamp", datetime(2025, 2, 3, 6), datetime(2025, 2, 3, 18)),
    "batches that change": [
        ["Snapshot date", "SKU", "Lot", "Qty"],
        *([EARLIER, code, "L1", 500] for code in CODES),
        *([LATER, c, lot, n] for c, q in STOCK.items() for lot, n in (("L2", 7), ("L3", q - 7))),
    ],
    "batches with their expiry": [
        ["SKU", "Batch", "Expiry", "Qty"],
        *([c, f"B{n}", d, n] for c, q in STOCK.items() for d, n in ((EARLIER, 7), (LATER, q - 7))),
    ],
    "subtotals for all": with_subtotals("All warehouses"),
}


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
@pytest.mark.parametrize("name", FORMS)
def test_a_form_is_understood_without_a_doubt(save, name):
    assert read(save(FORMS[name])) == (STOCK, "")


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (snapshots("Last updated", EARLIER, LATER), "only the latest, of 2025-02-17"),
        ([["SKU", "On hand"], *STOCK.items(), *STOCK.items()], "3 rows as pasted"),
    ],
)
def test_a_likely_reading_is_taken_and_told(rows, cause):
    stock, doubts = read(as_csv(rows))
    assert stock == STOCK
    assert cause in doubts


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (snapshots("Week", 6, 7), "'Week' has 6 and 7, which may count the same stock"),
        (with_subtotals("Yhteensä"), "'Yhteensä' .* is the sum of the other rows"),
    ],
)
def test_an_open_form_is_asked_about(rows, cause):
    with pytest.raises(ReadError, match=cause):
        read(as_csv(rows))


def test_rows_that_only_an_unknown_column_tells_apart_are_added_with_a_word():
    stock, doubts = read(as_csv(snapshots("Load id", 101, 102)))
    assert stock == {code: 2 * value + 50 for code, value in STOCK.items()}
    assert "only 'Load id' tells them apart" in doubts
