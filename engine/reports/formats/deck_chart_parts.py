"""What all native charts share: their data sheets, axes, lines, labels and colours."""

import math
from collections.abc import Sequence
from contextlib import contextmanager
from typing import Any

from lxml import etree
from pptx.chart.data import CategoryChartData, XyChartData
from pptx.chart.xlsx import CategoryWorkbookWriter, XyWorkbookWriter
from pptx.dml.color import RGBColor
from pptx.enum.chart import (
    XL_TICK_LABEL_POSITION,
    XL_TICK_MARK,
)
from pptx.enum.dml import MSO_LINE
from pptx.oxml.ns import qn
from pptx.util import Pt
from xlsxwriter import Workbook

from .document import plain_text

_GRID, _AXIS = RGBColor(0xE3, 0xE8, 0xEE), RGBColor(0x9A, 0xA5, 0xB1)


class _TextStaysText:
    """python-pptx would write a name such as =A1 into the chart's sheet as a formula."""

    @contextmanager
    def _open_worksheet(self, file: Any) -> Any:
        options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
        with Workbook(file, options) as book:
            yield book, book.add_worksheet()


class _CategoryWriter(_TextStaysText, CategoryWorkbookWriter): ...


class _XyWriter(_TextStaysText, XyWorkbookWriter): ...


class TextCategoryData(CategoryChartData):
    _workbook_writer: Any = property(_CategoryWriter)


class TextXyData(XyChartData):
    _workbook_writer: Any = property(_XyWriter)


def draw_line(series: Any, trace: Any) -> None:
    line = series.format.line
    # A scatter chart cannot fill an area, so one without an outline gets a thin one.
    line.color.rgb, line.width = rgb(trace.line.color), Pt(1 if trace.line.width == 0 else 2.75)
    if trace.line.dash not in (None, "solid"):
        line.dash_style = MSO_LINE.DASH


def style_axis(
    axis: Any,
    source: Any,
    values: Sequence[float] = (),
    separators: str | None = None,
    *,
    grid: bool = False,
) -> None:
    """`values` are the numbers that the axis must reach; a category axis has none.

    `source` is the Plotly axis, and `separators` its figure's decimal and thousands marks.
    """
    axis.has_major_gridlines, axis.major_tick_mark = grid, XL_TICK_MARK.NONE
    axis.tick_label_position, axis.format.line.color.rgb = XL_TICK_LABEL_POSITION.LOW, _AXIS
    if grid:
        axis.major_gridlines.format.line.color.rgb = _GRID
    if source.title.text:
        frame = axis.axis_title.text_frame
        frame.text = plain_text(source.title.text)
        font = frame.paragraphs[0].runs[0].font
        font.size, font.bold = Pt(14), False
    if not values:
        return
    low = source.range[0] if source.range else min(values)
    high = max(values)
    rough = (high - low or 1) / 7
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * size for size in (1, 2, 5, 10) if power * size >= rough)
    axis.major_unit, axis.minimum_scale = step, step * math.floor(low / step)
    axis.maximum_scale = step * (math.floor(high / step) + 1)
    if "%" in (source.tickformat or "") and max(values) <= 1:
        axis.maximum_scale = min(axis.maximum_scale, 1.0)
    axis.tick_labels.number_format = _number_format(source, step, low < 0, (separators or ".,")[1])
    axis.tick_labels.number_format_is_linked = False


def _number_format(source: Any, step: float, has_negatives: bool, group: str) -> str:
    """An office program writes `#,##0` as its own computer does. Another mark between thousands
    is therefore spelled out, so that the axis reads like the text beside it."""
    percent = "%" * ("%" in (source.tickformat or ""))
    places = "0" * max(-math.floor(math.log10(step * (100 if percent else 1)) + 1e-9), 0)
    affixes = (plain_text(text or "") for text in (source.tickprefix, source.ticksuffix))
    before, after = (f'"{text}"' if text else "" for text in affixes)
    local = group != ","
    plain = f"{before}{'0' if local else '#,##0'}{'.' if places else ''}{places}{percent}{after}"
    if not local or places or percent or has_negatives:
        return plain
    millions, thousands = (before + "#" + f'"{group}"000' * count + after for count in (2, 1))
    return f"[>=1000000]{millions};[>=1000]{thousands};{plain}"


def fill(look: Any, colour: str | None) -> None:
    if colour is None:
        look.fill.background()
    else:
        look.fill.solid()
        look.fill.fore_color.rgb = rgb(colour)


def rgb(colour: str) -> RGBColor:
    """From `#rrggbb`, or from `rgba(…)`, which is mixed with the slide's white."""
    if colour.startswith("#"):
        return RGBColor.from_string(colour[1:])
    *channels, opacity = map(float, colour.removeprefix("rgba(").rstrip(")").split(","))
    return RGBColor(*(round(255 - opacity * (255 - value)) for value in channels))


def child(parent: Any, name: str, value: int | str | None = None) -> Any:
    return etree.SubElement(parent, qn(f"c:{name}"), {} if value is None else {"val": str(value)})
