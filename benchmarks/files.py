"""Time and memory of reading large generated files, and of refusing those past the limits."""

import gzip
import io
import multiprocessing
import tempfile
import time
import zipfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import xlsxwriter

from engine.errors import InputError
from engine.files.load import load_case
from engine.files.source import MAX_ROWS
from engine.files.workspace import SUFFIX, read_workspace

from .memory import peak_megabytes
from .timing import Result

_CODES = np.array([f"{number:06d}" for number in range(2000)])
_DAYS = pd.date_range("2021-01-04", periods=1826)


def _write_orders(path: Path, count: int, awkward: bool) -> None:
    """Five years of order lines. Awkward ones have times, decimal commas and two more columns."""
    random = np.random.default_rng(0)
    with path.open("w", encoding="cp1252") as file:
        for first in range(0, count, 250_000):
            size = min(250_000, count - first)
            spelling = "%d.%m.%Y " if awkward else "%Y-%m-%d"
            dates = random.choice(_DAYS.strftime(spelling), size)
            columns = {"date": dates, "item": random.choice(_CODES, size)}
            columns["quantity"] = random.integers(1, 500, size)
            if awkward:
                clock = pd.date_range("2021-01-01", periods=86_400, freq="s").strftime("%H:%M:%S")
                columns["date"] = dates + random.choice(clock, size)
                columns["quantity"] = random.gamma(2, 800, size).round(2)
                columns["order"] = first + np.arange(size)
                columns["customer"] = random.choice(["Müller KG", "Café Nord", "Süd; Ost"], size)
            separator, decimal = (";", ",") if awkward else (",", ".")
            frame = pd.DataFrame(columns)
            frame.to_csv(file, sep=separator, decimal=decimal, header=not first, index=False)


def _write_erp_export(path: Path, count: int) -> None:
    """Numbered lines with statuses, credit notes, units, "[code] name" and a part pasted twice."""
    random = np.random.default_rng(0)
    days = np.sort(random.integers(0, len(_DAYS), count))
    frame = pd.DataFrame(
        {
            "Sales document": 4_500_000 + np.arange(count) // 4,
            "Item": 10 + 10 * (np.arange(count) % 4),
            "Delivery date": _DAYS.strftime("%d.%m.%Y")[days],
            "Customer": random.integers(0, 3000, count).astype(str).astype(object) + " GmbH",
            "Material": random.choice([f"[{code}] Sauce {code}" for code in _CODES], count),
            "Document type": random.choice(["Invoice", "Credit memo"], count, p=[0.98, 0.02]),
            "Status": random.choice(["Shipped", "Open", "Cancelled"], count, p=[0.9, 0.05, 0.05]),
            "Order quantity": random.integers(1, 500, count),
            "Unit": "PC",
            "Net value": random.gamma(2, 800, count).round(2),
        }
    )
    frame[-count // 100 :] = frame[: count // 100].to_numpy()
    frame.to_csv(path, sep=";", decimal=",", index=False)


def _write_unnumbered_sheet(path: Path) -> None:
    """30 million cells without `r=`, in a file of under a megabyte."""
    small = io.BytesIO()
    xlsxwriter.Workbook(small).close()
    sheet = "xl/worksheets/sheet1.xml"
    with zipfile.ZipFile(small) as parts, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as book:
        for name in set(parts.namelist()) - {sheet}:
            book.writestr(name, parts.read(name))
        with book.open(sheet, "w") as part:
            part.write(b"<worksheet><sheetData>")
            for _ in range(3000):
                part.write((b"<row>" + b"<c><v>1</v></c>" * 100 + b"</row>") * 100)
            part.write(b"</sheetData></worksheet>")


def _write_swelling_workbook(path: Path) -> None:
    small = io.BytesIO()
    xlsxwriter.Workbook(small).close()
    path.write_bytes(small.getvalue())
    with (
        zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive,
        archive.open("xl/sharedStrings.xml", "w") as part,
    ):
        for _ in range(600):
            part.write(b" " * 1_000_000)


def _write_swelling_workspace(path: Path) -> None:
    with gzip.open(path, "wb") as file:
        file.write(b'{"steadywheel":1,"workspace":[')
        for _ in range(390):
            file.write(b"0," * 500_000)


def _load(items: Path, history: Path) -> tuple[float, float, bool]:
    """Processor seconds, peak megabytes of the whole process, and whether it was refused."""
    began, refused = time.process_time(), False
    try:
        if history.suffix == SUFFIX:
            read_workspace(history)
        else:
            load_case(items, history)
    except InputError:
        refused = True
    return time.process_time() - began, peak_megabytes(), refused


def _in_new_process(items: Path, history: Path) -> tuple[float, float, bool]:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_load, items, history).result()


def measure() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as folder:
        items, history = Path(folder, "items.csv"), Path(folder, "history")
        rates = {"production_rate": 1e6, "setup_hours": 1, "holding_cost": 1, "fill_rate": 0.95}
        pd.DataFrame({"item": _CODES, **rates}).to_csv(items, index=False)
        figures = {}
        for kind, count in (("plain", 1), ("awkward", 1), ("ERP", 1), ("plain", 5)):
            if kind == "ERP":
                _write_erp_export(history, count * 1_000_000)
            else:
                _write_orders(history, count * 1_000_000, kind == "awkward")
            seconds, peak, refused = figures[kind, count] = _in_new_process(items, history)
            if count == 1:
                target, met = "5 s", seconds < 5
            else:
                one = figures["plain", 1]
                target, met = "linear", seconds < 1.2 * count * one[0] and peak < count * one[1]
            work = f"Read {count} million {kind} order lines of 2,000 items"
            yield Result(work, f"{seconds:.1f} s, {peak:,.0f} MB", target, met and not refused)
        history.write_bytes(b"date,item,quantity\n" + b"2025-01-01,000001,1\n" * MAX_ROWS)
        yield _refusal(f"Refuse more than {MAX_ROWS:,} rows", items, history)
        _write_swelling_workbook(history)
        yield _refusal("Refuse a small workbook that unpacks to 600 MB", items, history)
        _write_unnumbered_sheet(history)
        yield _refusal("Refuse a sheet of 30 million cells without places", items, history, 3)
        _write_swelling_workspace(workspace := history.with_suffix(SUFFIX))
        yield _refusal("Refuse a small workspace that unpacks to 390 MB", items, workspace, 3)


def _refusal(work: str, items: Path, history: Path, limit: int = 1) -> Result:
    seconds, _, refused = _in_new_process(items, history)
    return Result(work, f"{seconds:.2f} s", f"{limit} s", refused and seconds < limit)
