"""Numbers as people write them: 1,234.5 or 1.234,5 or 1 234,5; $12, 95%, (3) and 3-."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..arrays import Array
from .grid import distinct, matching
from .options import DecimalMark

_SPACE = r"[\s\p{Zs}]*"
_MINUS = "[-−–]"
_CURRENCY = (
    r"(?:[A-Z]{0,2}\p{Sc}|USD|EUR|GBP|CHF|JPY|CNY|RMB|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|BRL"
    r"|MXN|ZAR|TRY|SGD|BDT|kr\.?|Fr\.|Rs\.?|zł|Kč)"
)
_BEFORE = rf"^'?(?:{_MINUS}|[+(])?{_SPACE}(?:{_CURRENCY}{_SPACE}(?:{_MINUS}|\()?{_SPACE})?"
_AFTER = rf"(?:{_MINUS}|\))?{_SPACE}(?:%|{_CURRENCY})?\)?$"
_NEGATIVE = rf"^\D*{_MINUS}|\(.*\)|\d{_MINUS}\D*$"
_UNBALANCED = r"^[^(]*\)|\([^)]*$"
_NOTHING = rf"^(?:{_CURRENCY}?{_SPACE}[-–—]{_SPACE}{_CURRENCY}?|n/?a|n\.a\.|nan|null|none|)$"


@dataclass(frozen=True)
class Readings:
    """Each cell's value with a decimal point and with a decimal comma; NaN where it has none."""

    point: Array
    comma: Array
    blank: Array
    percent: Array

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
    percent = matching(texts, "%")
    sign = np.where(matching(texts, _NEGATIVE), -1.0, 1.0)
    bare = texts
    if (dressed := matching(texts, r"[^\d.,]")).any():
        some = texts.filter(dressed)
        some = pc.if_else(matching(some, _UNBALANCED), "?", some)
        for pattern in (_BEFORE, _AFTER):
            some = pc.replace_substring_regex(some, pattern, "", max_replacements=1)
        some = pc.replace_substring_regex(some, r"[\p{Zs}'’]", "_")
        bare = pc.replace_with_mask(texts, pa.array(dressed), some)
    point, comma = (
        (sign * _values(bare, *marks) / np.where(percent, 100, 1))[places] for marks in (".,", ",.")
    )
    comma[exact] = point[exact]
    return Readings(point, comma, matching(texts, _NOTHING)[places], percent[places])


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
