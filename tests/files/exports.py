"""One known history, and helpers to write it in the forms that exports take."""

import csv
import io
from datetime import date, timedelta

import numpy as np
import pytest

from engine.files.findings import DOUBT
from engine.files.load import load_case
from engine.files.options import FileOptions, ReadOptions
from tests.files.uploads import COSTS, text, workbook

CODES = ("AB-10", "AB-20", "CD-7")
ITEMS = text("\n".join([f"item,{COSTS}", *(f"{code},500,2,1,9" for code in CODES)]), "items.csv")
DAYS = [date(2025, 2, 3) + timedelta(step) for step in range(42)]
WEEKS = [date(2024, 11, 4) + timedelta(weeks=step) for step in range(24)]
MONTHS = [date(2024 + (3 + step) // 12, (3 + step) % 12 + 1, 1) for step in range(12)]


def sales(starts, days=1):
    """Rows of a date, a code and a quantity, for periods of about these many days."""
    random = np.random.default_rng(len(starts))
    return [
        (start, code, int(random.integers(0.8 * mean * days, 1.2 * mean * days)))
        for start in starts
        for code, mean in zip(CODES, (150, 90, 60), strict=True)
    ]


DAILY, WEEKLY, MONTHLY = sales(DAYS), sales(WEEKS, 7), sales(MONTHS, 30)


def means(rows, days):
    return pytest.approx([sum(q for _, c, q in rows if c == code) / days for code in CODES])


DAILY_MEANS, WEEKLY_MEANS, MONTHLY_MEANS = means(DAILY, 42), means(WEEKLY, 168), means(MONTHLY, 365)


def by_item(rows):
    return sorted(rows, key=lambda row: (row[1], row[0]))


def pivot(rows):
    """A row of quantities for each item."""
    return [[code, *(q for _, c, q in rows if c == code)] for code in CODES]


def as_csv(rows, name="export.csv"):
    csv.writer(out := io.StringIO(), delimiter=";").writerows(rows)
    return text(out.getvalue(), name)


def as_xlsx(rows):
    return workbook(Sheet1=[[None if cell == "" else cell for cell in row] for row in rows])


def read(history, items=ITEMS, **options):
    return load_case(items, history, options=ReadOptions(history=FileOptions(**options)))


def doubts(case):
    return "\n".join(notice for notice in case.notices if notice.startswith(DOUBT))
