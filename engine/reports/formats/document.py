"""What a report says, apart from its format: the projector view, the deck and the HTML report
all lay out the same `Document`."""

import html
import math
import re
from dataclasses import dataclass, field
from datetime import datetime
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from ..wording import Wording

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_AMOUNT = re.compile(r"[-+−–]?[\d,.'’\s]*((±|to) [\d,.]+)?[%*]?( ?[a-z]+)?")


class KeyFigure(NamedTuple):
    label: str
    value: str
    remark: str = ""


@dataclass(frozen=True, eq=False)
class Section:
    """One message and its evidence: a slide, a screen or a part of a page. All text is plain.

    `topic` is a word or two for finding it. `caption` says how to read the evidence. An
    `appendix` section is for reference, and comes after the decision.
    """

    topic: str
    message: str
    key_figures: tuple[KeyFigure, ...] = ()
    points: tuple[str, ...] = ()
    chart: go.Figure | None = None
    table: pd.DataFrame | None = None
    caption: str = ""
    appendix: bool = False

    @classmethod
    def charted(
        cls, topic: str, figure: go.Figure, caption: str, *, appendix: bool = False
    ) -> "Section":
        """The chart's title, which states its point, becomes the message."""
        chart = go.Figure(figure).update_layout(title=None, margin_t=40, height=440)
        message = plain_text(figure.layout.title.text)
        return cls(topic, message, chart=chart, caption=caption, appendix=appendix)


@dataclass(frozen=True, eq=False)
class Document:
    title: str
    subtitle: str
    sections: tuple[Section, ...]
    wording: Wording = field(default_factory=Wording)


class Column(NamedTuple):
    heading: str
    cells: list[str]
    numeric: bool


def printed_columns(table: pd.DataFrame, wording: Wording) -> list[Column]:
    """The table as text for a reader, with the numbers of a column rounded alike."""
    columns: list[Column] = []
    for heading, values in table.items():
        places = decimals(values)
        cells = [_printed(value, places, wording) for value in values]
        bare = [cell.replace(wording.symbol, "").strip() for cell in cells]
        numeric = any(re.search(r"\d", cell) for cell in bare) and all(map(_AMOUNT.fullmatch, bare))
        numeric = numeric and heading != "Code"
        # The first column names the rows, even where the names are digits.
        columns.append(Column(printable(str(heading)), cells, numeric and bool(columns)))
    return columns


def decimals(values: pd.Series) -> int:
    """Decimal places that show a column's middling number to three digits, and none as 0."""
    sizes = sorted(abs(float(value)) for value in values if is_number(value) and value)
    if all(size.is_integer() for size in sizes):
        return 0
    middling, smallest = (math.floor(math.log10(sizes[at])) for at in (len(sizes) // 2, 0))
    return min(max(2 - middling, min(-smallest, 2), 0), 6)


def is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def as_text(value: object) -> str:
    """A cell that is not a number. A date shows its time only if it has one."""
    if isinstance(value, bool | np.bool_):
        return "Yes" if value else "No"
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M:%S}".removesuffix(" 00:00:00")
    return str(value)


def printable(text: str) -> str:
    """The text without the control characters that office files cannot hold."""
    return _CONTROL.sub(" ", text)


def plain_text(label: str) -> str:
    """What Plotly shows for a chart's label.

    >>> plain_text("<b>Tea</b><br>&lt;1 &#36;")
    'Tea <1 $'
    """
    return printable(html.unescape(re.sub(r"<[^>]*>", "", label.replace("<br>", " "))))


def _printed(value: Any, places: int, wording: Wording) -> str:
    if pd.isna(value) is True:
        return ""
    if is_number(value):
        return wording.fixed(value, 0 if isinstance(value, Integral) else places)
    return printable(as_text(value))
