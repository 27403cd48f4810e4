"""A Plotly figure as a native PowerPoint chart, whose numbers are in a sheet that can be edited.

This covers what the briefing's figures use: lines and marked points on one or two y axes, bars
side by side, and the floating bars of a waterfall. The wheel's rings are in `deck_wheel`.
"""

import copy
import math
from collections.abc import Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go
from lxml import etree
from pptx.chart.data import CategoryChartData, XyChartData
from pptx.chart.xlsx import CategoryWorkbookWriter, XyWorkbookWriter
from pptx.dml.color import RGBColor
from pptx.enum.chart import XL_AXIS_CROSSES as Crosses
from pptx.enum.chart import XL_CHART_TYPE as Kind
from pptx.enum.chart import XL_LABEL_POSITION as Label
from pptx.enum.chart import (
    XL_LEGEND_POSITION,
    XL_MARKER_STYLE,
    XL_TICK_LABEL_POSITION,
    XL_TICK_MARK,
)
from pptx.enum.dml import MSO_LINE
from pptx.oxml.ns import qn
from pptx.util import Pt
from xlsxwriter import Workbook

from .deck_theme import Box
from .deck_wheel import add_rings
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


class _CategoryData(CategoryChartData):
    _workbook_writer: Any = property(_CategoryWriter)


class _XyData(XyChartData):
    _workbook_writer: Any = property(_XyWriter)


class _Bars(NamedTuple):
    """One series, with one colour or a colour for each bar. None hides a bar."""

    name: str
    values: Sequence[float | None]
    colours: Sequence[str | None]
    labels: Sequence[str] = ()


def add_chart(slide: Any, figure: go.Figure, box: Box, description: str) -> None:
    has_rings = any(trace.type == "pie" for trace in figure.data)
    frame = (add_rings if has_rings else _chart_with_axes)(slide, figure, box)
    frame.element.xpath("p:nvGraphicFramePr/p:cNvPr")[0].set("descr", description)


def _chart_with_axes(slide: Any, figure: go.Figure, box: Box) -> Any:
    kinds = {trace.type for trace in figure.data}
    if kinds not in ({"scatter"}, {"bar"}):
        raise NotImplementedError(f"A deck has no chart for {kinds}.")
    # Series are numbered through the first axes and then the second, and so is the legend.
    figure = go.Figure(sorted(figure.data, key=lambda trace: trace.yaxis == "y2"), figure.layout)
    frame = (_xy_chart if kinds == {"scatter"} else _column_chart)(slide, figure, box)
    chart = frame.chart
    chart.has_title, chart.font.size = False, Pt(14)
    chart.has_legend = figure.layout.showlegend is not False
    if chart.has_legend:
        chart.legend.position, chart.legend.include_in_layout = XL_LEGEND_POSITION.TOP, False
        position = chart.element.xpath("c:chart/c:legend/c:legendPos")[0]
        for index, trace in reversed(list(enumerate(figure.data))):
            if trace.showlegend is False:
                entry = _child(position.getparent(), "legendEntry")
                _child(entry, "idx", index)
                _child(entry, "delete", 1)
                position.addnext(entry)
    return frame


def _xy_chart(slide: Any, figure: go.Figure, box: Box) -> Any:
    data, longest = _XyData(), max(len(trace.x) for trace in figure.data)
    for trace in figure.data:
        series = data.add_series(plain_text(trace.name or "Marked points"))
        points = list(zip(trace.x, trace.y, strict=True))
        if trace is figure.data[0]:
            # LibreOffice drops the series before one that is longer than the first.
            points += points[-1:] * (longest - len(points))
        for x, y in points:
            series.add_data_point(float(x), float(y))
    frame = slide.shapes.add_chart(Kind.XY_SCATTER_LINES_NO_MARKERS, *box.emu, data)
    chart = frame.chart
    for series, trace in zip(chart.series, figure.data, strict=True):
        if "lines" in trace.mode:
            _draw_line(series, trace)
        else:
            _draw_points(series, trace, figure.layout.annotations)
    across, up = chart.category_axis, chart.value_axis
    xs = [float(x) for trace in figure.data for x in trace.x]
    ys = [float(y) for trace in figure.data if trace.yaxis != "y2" for y in trace.y]
    _style_axis(across, figure.layout.xaxis, xs)
    _style_axis(up, figure.layout.yaxis, [0, *ys], grid=True)
    across.crosses = up.crosses = Crosses.MINIMUM
    _use_second_axes(chart, [trace.yaxis == "y2" for trace in figure.data])
    return frame


def _draw_line(series: Any, trace: Any) -> None:
    line = series.format.line
    # A scatter chart cannot fill an area, so one without an outline gets a thin one.
    line.color.rgb, line.width = _rgb(trace.line.color), Pt(1 if trace.line.width == 0 else 2.75)
    if trace.line.dash not in (None, "solid"):
        line.dash_style = MSO_LINE.DASH


def _draw_points(series: Any, trace: Any, notes: Sequence[Any]) -> None:
    """An annotation that points at one of them becomes its label."""
    series.format.line.fill.background()
    series.marker.style, series.marker.size = XL_MARKER_STYLE.CIRCLE, 10
    _fill(series.marker.format, trace.marker.color)
    series.marker.format.line.fill.background()
    for index, point in enumerate(zip(trace.x, trace.y, strict=True)):
        for note in (note for note in notes if (note.x, note.y) == point):
            _label(series, index, note.text, Label.ABOVE if note.ay < 0 else Label.RIGHT)


def _use_second_axes(chart: Any, chosen: Sequence[bool]) -> None:
    """Move these series to a hidden copy of both axes, on which y finds its own range."""
    if not any(chosen):
        return
    plot = chart.element.xpath("c:chart/c:plotArea/c:scatterChart")[0]
    axes = plot.getparent().findall(qn("c:valAx"))
    second, *hidden = map(copy.deepcopy, (plot, *axes))
    for owner, keeps in ((plot, False), (second, True)):
        for series, moves in zip(owner.findall(qn("c:ser")), chosen, strict=True):
            if moves != keeps:
                owner.remove(series)
    for element in (second, *hidden):
        for link in element.xpath("c:axId | c:crossAx"):
            link.set("val", str(abs(int(link.get("val"))) % 1_000_000))
    for part in hidden[0].xpath("c:title") + hidden[1].xpath(
        "c:title | c:majorGridlines | c:majorUnit | c:scaling/c:max"
    ):
        part.getparent().remove(part)
    # Blank but not deleted: a deleted second axis makes its series use the first.
    for axis, side in zip(hidden, "tr", strict=True):
        for name, value in (("axPos", side), ("tickLblPos", "none"), ("crosses", "max")):
            axis.find(qn(f"c:{name}")).set("val", value)
        outline = axis.xpath("c:spPr/a:ln")[0]
        outline.clear()
        etree.SubElement(outline, qn("a:noFill"))
    plot.addnext(second)
    for axis in reversed(hidden):
        axes[-1].addnext(axis)


def _column_chart(slide: Any, figure: go.Figure, box: Box) -> Any:
    floating = figure.data[0].base is not None
    categories = list(dict.fromkeys(name for trace in figure.data for name in trace.x))
    bars = _waterfall(figure.data) if floating else [_series(t, categories) for t in figure.data]
    data = _CategoryData()
    data.categories = list(map(plain_text, categories))
    for each in bars:
        data.add_series(each.name, each.values)
    kind = Kind.COLUMN_STACKED if floating else Kind.COLUMN_CLUSTERED
    frame = slide.shapes.add_chart(kind, *box.emu, data)
    chart = frame.chart
    chart.plots[0].gap_width, chart.plots[0].vary_by_categories = 60, False
    for series, each in zip(chart.series, bars, strict=True):
        series.invert_if_negative = False
        _fill(series.format, each.colours[0])
        for index, colour in enumerate(each.colours):
            if colour != each.colours[0]:
                _fill(series.points[index].format, colour)
        for index, text in enumerate(each.labels):
            _label(series, index, text, Label.INSIDE_BASE)
    values = np.nan_to_num(np.array([each.values for each in bars], float))
    reach = values.sum(axis=0) if floating else values.ravel()
    _style_axis(chart.category_axis, figure.layout.xaxis)
    _style_axis(chart.value_axis, figure.layout.yaxis, [0, *reach], grid=True)
    if sum(map(len, categories)) > 100:
        chart.category_axis.tick_labels.font.size = Pt(11)
    return frame


def _series(trace: Any, categories: Sequence[str]) -> _Bars:
    given = {x: float(y) for x, y in zip(trace.x, trace.y, strict=True) if math.isfinite(y)}
    return _Bars(plain_text(trace.name), list(map(given.get, categories)), [trace.marker.color])


def _waterfall(traces: Sequence[Any]) -> list[_Bars]:
    """From a trace for each bar: a hidden foot, the bar, and a hidden head for its label."""
    sizes = [float(trace.y[0]) for trace in traces]
    return [
        _Bars("Starts at", [float(trace.base[0]) for trace in traces], [None]),
        _Bars("Size", sizes, [trace.marker.color for trace in traces]),
        _Bars(
            "Room for the label",
            [0.08 * max(sizes)] * len(sizes),
            [None],
            [t.text[0] for t in traces],
        ),
    ]


def _style_axis(axis: Any, source: Any, values: Sequence[float] = (), grid: bool = False) -> None:
    """`values` are the numbers that the axis must reach; a category axis has none."""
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
    low, high = min(values), max(values)
    rough = (high - low or 1) / 8
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * size for size in (1, 2, 5, 10) if power * size >= rough)
    axis.major_unit, axis.minimum_scale = step, step * math.floor(low / step)
    axis.maximum_scale = step * (math.floor(high / step) + 1)
    places = "0" * max(-math.floor(math.log10(step) + 1e-9), 0)
    prefix = f'"{source.tickprefix}"' if source.tickprefix else ""
    axis.tick_labels.number_format = f"{prefix}#,##0.{places}".rstrip(".")
    axis.tick_labels.number_format_is_linked = False


def _label(series: Any, index: int, text: str, side: Label) -> None:
    label = series.points[index].data_label
    label.text_frame.text, label.text_frame.word_wrap = plain_text(text), False
    label.text_frame.paragraphs[0].runs[0].font.size = Pt(14)
    label.position = side


def _fill(look: Any, colour: str | None) -> None:
    if colour is None:
        look.fill.background()
    else:
        look.fill.solid()
        look.fill.fore_color.rgb = _rgb(colour)


def _rgb(colour: str) -> RGBColor:
    return RGBColor.from_string(colour.lstrip("#"))


def _child(parent: Any, name: str, value: int | None = None) -> Any:
    return etree.SubElement(parent, qn(f"c:{name}"), {} if value is None else {"val": str(value)})
