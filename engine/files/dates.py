"""Dates in their usual spellings. A time of day is passed over, and so is its time zone."""

import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from datetime import date, timedelta
from typing import get_args

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..arrays import Array
from .cells import Table
from .grid import distinct
from .options import DateOrder

_ORDERS: tuple[DateOrder, ...] = get_args(DateOrder)
_TIME = r"(?i)(?:[,\s\p{Zs}]+(?:at )?|T|_)(?:\d{1,2}:\d\d.*|\d{6}Z?|\d{1,2} ?[ap]m)$"
_MONTHS = (
    "january januar janvier enero gennaio januari janeiro",
    "february februar fevrier febrero febbraio februari fevereiro",
    "march marz mrz mars marzo maart mrt marco",
    "april avril abril aprile",
    "may mai mayo maggio mei maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_FILLERS = re.compile(r"\b(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|of|de)\b|(?<=\d)(?:st|nd|rd|th)")
_EXCEL_START = date(1899, 12, 30)
_YEARS = range(1950, 2101)
_MOST_DATES = 100_000


def date_readings(cells: pa.StringArray) -> Array:
    """Each cell's date (rows) under each order of day, month and year (columns), or NaT."""
    texts, places = distinct(cells)
    texts = pc.replace_substring_regex(texts, _TIME, "")
    texts, again = distinct(pc.replace_substring_regex(texts, r"^(\d{5})[.,]\d+$", r"\1"))
    found = np.full((len(texts), len(_ORDERS)), "NaT", "datetime64[D]")
    if 0 < len(texts) <= _MOST_DATES:
        found[:] = [_dates(text) for text in texts.to_pylist()]
    return found[again[places]]


def are_dates(cells: pa.StringArray) -> Array:
    return np.asarray(~np.isnat(date_readings(cells)).all(axis=1))


def read_dates(table: Table, cells: pa.StringArray, blame: Callable[[Array, str], None]) -> Array:
    """The dates in these cells. `blame` is told the places of those that hold none, and why."""
    found = date_readings(cells)
    order = table.options.date_order or _order(table, cells, found)
    dates = found[:, _ORDERS.index(order)]
    never = np.isnat(found).all(axis=1)
    blame(np.flatnonzero(never), "is not a date. Write it like 2025-03-31.")
    blame(np.flatnonzero(np.isnat(dates) & ~never), f"is not a date in the order {_WORDS[order]}.")
    if len(cells) and re.fullmatch(r"\d{5}([.,]\d+)?", first := cells[0].as_py()):
        table.notice(f"dates were taken as Excel's day numbers, so {first} is {dates[0]}.")
    return dates


_WORDS = {"dmy": "day, month, year", "mdy": "month, day, year", "ymd": "year, month, day"}


def _order(table: Table, cells: pa.StringArray, found: Array) -> DateOrder:
    """The order that makes dates of most cells. If two do, and disagree, the planner is asked."""
    fits = (~np.isnat(found)).sum(axis=0)
    open_ = [index for index in range(len(_ORDERS)) if fits[index] == fits.max()]
    if fits.max() and 2 in open_ and len(open_) > 1:
        # Nearly any 15/01/24 could be in 2015, but the wrong reading scatters days over decades.
        spans = {i: np.nanmax(found[:, i]) - np.nanmin(found[:, i]) for i in open_}
        near = max(3 * min(spans.values()), np.timedelta64(400, "D"))
        open_ = [index for index in open_ if spans[index] <= near]
    options = found[:, open_].view(np.int64)
    if (differ := np.flatnonzero((options != options[:, :1]).any(axis=1))).size:
        row = differ[0]
        choices = [(_ORDERS[i], f"{_WORDS[_ORDERS[i]]}: {_spelled(found[row, i])}") for i in open_]
        meanings = " or ".join(_spelled(found[row, i]) for i in open_)
        table.ask("date_order", f"is the date {cells[row].as_py()} {meanings}?", choices)
    elif (other := np.flatnonzero(np.isnat(found).any(axis=1) & ~np.isnat(found).all(axis=1))).size:
        example = f"{cells[other[0]].as_py()} is {_spelled(found[other[0], open_[0]])}"
        table.notice(f"dates were read as {_WORDS[_ORDERS[open_[0]]]}, so {example}.")
    return _ORDERS[open_[0]]


def _spelled(day: Array) -> str:
    return "no date" if np.isnat(day) else f"{day.item().day} {day.item():%B %Y}"


def _dates(text: str) -> tuple[date | None, ...]:
    plain = unicodedata.normalize("NFKD", text[:60].lower()).encode("ascii", "replace").decode()
    plain = re.sub(r"(?<=[a-z])\?", "", plain)  # What is left of an accent.
    parts = re.findall(r"\d+|[a-z]+", _FILLERS.sub(" ", plain))
    if len(parts) == 3 and all(part.isdigit() for part in parts) and len(parts[0]) < 3:
        first, second, third = parts
        year_first = _date(first, second, third) if len(first) == 2 else None
        return _date(third, second, first), _date(third, first, second), year_first
    return (_only_date(parts),) * len(_ORDERS)


def _only_date(parts: list[str]) -> date | None:
    """The date of a spelling whose order is plain. A week or a month gives its first day."""
    numbers = [part for part in parts if part.isdigit()]
    names = [part for part in parts if not part.isdigit()]
    if len(numbers) > 1 and len(numbers[-1]) == 4 > len(numbers[0]) and not names[1:]:
        numbers.insert(0, numbers.pop())
    match names, numbers:
        case [], [serial] if len(serial) == 5 and 20_000 < int(serial) < 73_000:
            return _EXCEL_START + timedelta(int(serial))
        case [], [digits] if len(digits) in (6, 8, 14):
            return _date(digits[:4], digits[4:6], digits[6:8] or "1")
        case [], [year, month, day] if len(parts[0]) == 4:
            return _date(year, month, day)
        case [] | ["m"], [year, month] if len(year) == 4:
            return _date(year, month, "1")
        case ["w" | "wk" | "week" | "kw" | "cw"], [year, week] if int(year) in _YEARS:
            with suppress(ValueError):
                return date.fromisocalendar(int(year), int(week), 1)
        case [name], [year]:
            return _date(year, _month(name), "1")
        case [name], [year, day] if len(year) == 4:
            return _date(year, _month(name), day)
        case [name], [day, year]:
            return _date(year, _month(name), day)
    return None


def _month(name: str) -> str:
    fits = [n for n, names in enumerate(_MONTHS, 1) if len(name) > 2 and f" {name}" in f" {names}"]
    return str(fits[0]) if len(fits) == 1 else "0"


def _date(year: str, month: str, day: str) -> date | None:
    full = int(year) + (0 if len(year) != 2 else 2000 if int(year) < 70 else 1900)
    if full in _YEARS and len(month) < 3 and len(day) < 3:
        with suppress(ValueError):
            return date(full, int(month), int(day))
    return None
