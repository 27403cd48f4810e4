"""Small files for the readers' tests."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

from engine.errors import InputError
from engine.files.load import load_case
from engine.files.options import ReadOptions
from engine.files.source import Upload

COSTS = "production_rate,setup_hours,holding_cost,backorder_cost"
HEADINGS = f"item,mean_demand,demand_sd,{COSTS}"
MONDAY = "2024-01-01"


def text(content, name="file.csv", encoding="utf-8"):
    return Upload(name, content.encode(encoding))


def items(*codes):
    """Items that need a history."""
    return text("\n".join([f"item,{COSTS}", *(f"{c},1000,2,1,9" for c in codes)]), "items.csv")


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell in (cell for row in sheet for cell in row if cell.value == "=SUM(A1)"):
            cell.data_type = "s"  # An item's name, which openpyxl would store as a formula.
    book.save(data := io.BytesIO())
    return Upload("book.xlsx", data.getvalue())


def wide(frequency="D", start=MONDAY, **columns):
    length = len(next(iter(columns.values())))
    dates = pd.date_range(start, periods=length, freq=frequency, name="date")
    return text(pd.DataFrame(columns, dates).to_csv(), "history.csv")


def noise(count, seed=0):
    return np.random.default_rng(seed).integers(80, 120, count)


def case_of(file, codes="A", **options):
    return load_case(items(*codes), file, options=ReadOptions(**options))


def told(case):
    return "\n".join(case.notices)


def refusal(*files, **options):
    with pytest.raises(InputError) as caught:
        load_case(*files, options=ReadOptions(**options))
    return caught.value
