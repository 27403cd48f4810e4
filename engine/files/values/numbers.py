"""Numbers as people write them: 1,234.5 or 1.234,5 or 1 234,5; $12, 95%, (3) and 3-."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...arrays import Array
from ..grid.cells import distinct, matching
from ..options import DecimalMark
from ..words.measures import CURRENCY_CODES, parse_measure

_SPACE = r"[\s\p{Zs}]*"
_MINUS = "[-−–]"
_CURRENCY = rf"(?:[A-Z]{{0,2}}\p{{Sc}}|{CURRENCY_CODES}|RMB|kr\.?|Fr\.|Rs\.?|zł|Kč)"
_UNIT = (
    rf"^(?:\PL*?(?P<before>{_CURRENCY})[^\pL/]*\d)?"
    rf"(?:[^\pL\p{{Sc}}/]*?[\d)]{_MINUS}?{_SPACE})??(?P<after>(?:[\pL\p{{Sc}}/].*?)?)[)\-−–]?$"
)
_CLOCK = (
    r"^(?P<hours>\d{1,3})(?::| ?h(?:rs?)? ?)(?P<minutes>[0-5]\d)"
    r"(?::(?P<seconds>[0-5]\d)| ?m(?:ins?)?)?$"
)
_MOST_UNITS = 100
_BEFORE = rf"^'?(?:{_MINUS}|[+(])?{_SPACE}(?:{_CURRENCY}{_SPACE}(?:{_MINUS}|\()?{_SPACE})?"
_AFTER = rf"(?:{_MINUS}|\))?{_SPACE}(?:%|{_CURRENCY})?\)?$"
_NEGATIVE = rf"^\D*{_MINUS}|\(.*\)|\d{_MINUS}\D*$"
_BRACKETED_WORD = r"\(([\pL/]+)\)$"
"""As in "12 (kg)" and "12 Unit(s)", where brackets are no minus sign."""
_UNBALANCED = r"^[^(]*\)|\([^)]*$"
_NOTHING = rf"^(?:{_CURRENCY}?{_SPACE}[-–—]{_SPACE}{_CURRENCY}?|n/?a|n\.a\.|nan|null|none|)$"


@dataclass(frozen=True)
class Readings:
    """Each cell's value with a decimal point and with a decimal comma; NaN where it has none.

    A cell is in the unit `units[unit_places[cell]]`. The first of them is "", for none.
    """

    point: Array
    comma: Array
    blank: Array
    percent: Array
    units: tuple[str, ...]
    unit_places: Array

    def take(self, cells: Array) -> "Readings":
        flat = (self.point, self.comma, self.blank, self.percent)
        point, comma, blank, percent = (values[cells] for values in flat)
        return Readings(point, comma, blank, percent, self.units, self.unit_places[cells])

    @property
    def likeliest(self) -> Array:
        """The values, without a word about those that are open or wrong."""
        return self.comma if self.proven_mark == "comma" else self.point

    @property
    def ambiguous(self) -> Array:
        """Cells such as 1,234."""
        return np.abs(self.point - self.comma) > 0

    @property
    def proven_mark(self) -> DecimalMark | None:
        """The mark of most of the cells that can be read in only one way."""
        points = (np.isnan(self.comma) & ~np.isnan(self.point)).sum()
        commas = (np.isnan(self.point) & ~np.isnan(self.comma)).sum()
        if points == commas == 0:
            return None
        return "point" if points >= commas else "comma"


def readings(cells: pa.StringArray, exact: Array) -> Readings:
    texts, places = distinct(cells)
    dressed = matching(texts, r"[^\d.,]|^$")
    if matching(texts.filter(dressed), "[０-９]").any():  # Full-width, as typed in East Asia.
        texts = pc.utf8_normalize(texts, "NFKC")
    if matching(texts.filter(dressed), _BRACKETED_WORD).any():
        texts = pc.replace_substring_regex(
            pc.replace_substring(texts, "(s)", ""), _BRACKETED_WORD, r"\1"
        )

    def marked(pattern: str) -> Array:
        """Most texts are bare digits, and need no looking at."""
        found = np.zeros(len(texts), bool)
        found[dressed] = matching(texts.filter(dressed), pattern)
        return found

    percent, sign = marked("%"), np.where(marked(_NEGATIVE), -1.0, 1.0)
    units: tuple[str, ...] = ("",)
    bare, unit_places = texts, np.zeros(len(texts), np.int32)
    if dressed.any():
        some, units, unit_places[dressed] = _without_units(texts.filter(dressed))
        some = pc.if_else(matching(some, _UNBALANCED), "?", some)
        for pattern in (_BEFORE, _AFTER):
            some = pc.replace_substring_regex(some, pattern, "", max_replacements=1)
        some = pc.replace_substring_regex(some, r"[\p{Zs}'’]", "_")
        bare = pc.replace_with_mask(texts, pa.array(dressed), some)
    point, comma = (
        (sign * _values(bare, *marks) / np.where(percent, 100, 1))[places] for marks in (".,", ",.")
    )
    comma[exact] = point[exact]
    if (timed := marked(_CLOCK)).any():
        cells_timed, units = timed[places], (*units, "h")
        point[cells_timed] = comma[cells_timed] = _hours(texts)[places][cells_timed]
        unit_places[timed] = len(units) - 1
    blank = marked(_NOTHING)[places]
    return Readings(point, comma, blank, percent[places], units, unit_places[places])


def _without_units(texts: pa.StringArray) -> tuple[pa.StringArray, tuple[str, ...], Array]:
    """The texts less a known unit after the number, the units, and each text's place among them."""
    parts = pc.extract_regex(texts, _UNIT)
    before, after = (pc.struct_field(parts, name).fill_null("") for name in ("before", "after"))
    names, places = distinct(pc.binary_join_element_wise(before, after, ""))
    known = [name for name in names[:_MOST_UNITS].to_pylist() if name and parse_measure(name)]
    units = ("", *known)
    places = pc.index_in(names, pa.array(units)).fill_null(0).to_numpy()[places]
    cut = pc.replace_substring_regex(
        texts, rf"(\d[)\-−–]?){_SPACE}[\pL\p{{Sc}}/].*?([)\-−–]?)$", r"\1\2"
    )
    return pc.if_else(places > 0, cut, texts), units, places


def _hours(texts: pa.StringArray) -> Array:
    """1:30, or 1 h 30 min, as 1.5."""
    parts = pc.extract_regex(texts, _CLOCK)
    hours, minutes, seconds = (
        pc.utf8_lpad(pc.struct_field(parts, place).fill_null(""), 1, "0")
        .cast(pa.int32())
        .to_numpy()
        for place in range(3)
    )
    return np.asarray(hours + minutes / 60 + seconds / 3600)


def _values(texts: pa.StringArray, mark: str, group: str) -> Array:
    # Groups of two before the last group of three are the Indian lakh and crore.
    grouped = rf"[1-9]\d{{0,2}}(?:(?:[{group}]\d{{2,3}})*[{group}]\d{{3}}|(?:_\d{{3}})+)"
    plain = rf"(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:e[-+]?\d{{1,3}})?"
    valid = matching(texts, rf"^(?:{plain}|{grouped}(?:[{mark}]\d*)?)$")
    digits = texts.filter(valid)
    for old, new in ((group, ""), ("_", ""), (mark, ".")):
        digits = pc.replace_substring(digits, old, new)
    values = np.full(len(texts), np.nan)
    values[valid] = digits.cast(pa.float64()).to_numpy()
    values[np.isinf(values)] = np.nan
    return values
