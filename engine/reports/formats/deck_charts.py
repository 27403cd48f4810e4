"""A Plotly figure as a native PowerPoint chart, whose numbers are in a sheet that can be edited.

Curves, with marked points and on one or two y axes, are drawn here. Bars and lines over
categories are in `deck_bars`, and the wheel's rings in `deck_wheel`.
"""

import copy
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go
from lxml import etree
from pptx.enum.chart import XL_AXIS_CROSSES as Crosses
from pptx.enum.chart import XL_CHART_TYPE as Kind
from pptx.enum.chart import (
    XL_LEGEND_POSITION,
    XL_MARKER_STYLE,
)
from pptx.oxml.ns import qn
from pptx.util import Pt

from .deck_bars import add_category_chart
from .deck_chart_parts import (
    TextXyData,
    child,
    draw_line,
    fill,
    style_axis,
)
from .deck_theme import Box
from .deck_wheel import add_rings
from .document import plain_text

_SYMBOLS = {"square": XL_MARKER_STYLE.SQUARE, "diamond": XL_MARKER_STYLE.DIAMOND}


def add_chart(slide: Any, figure: go.Figure, box: Box, description: str) -> None:
    has_rings = any(trace.type == "pie" for trace in figure.data)
    frame = (add_rings if has_rings else _chart_with_axes)(slide, figure, box)
    frame.element.xpath("p:nvGraphicFramePr/p:cNvPr")[0].set("descr", description)


def _chart_with_axes(slide: Any, figure: go.Figure, box: Box) -> Any:
    kinds = {trace.type for trace in figure.data}
    if not kinds <= {"scatter", "bar"}:
        raise NotImplementedError(f"A deck has no chart for {kinds}.")
    # Series are numbered bars first, then through the first axes and the second, as is the legend.
    traces = sorted(figure.data, key=lambda trace: (trace.type != "bar", trace.yaxis == "y2"))
    figure = go.Figure(traces, figure.layout)
    by_category = "bar" in kinds or isinstance(traces[0].x[0], str)
    frame = (add_category_chart if by_category else _xy_chart)(slide, figure, box)
    chart = frame.chart
    chart.has_title, chart.font.size = False, Pt(14)
    chart.has_legend = figure.layout.showlegend is not False
    if chart.has_legend:
        chart.legend.position, chart.legend.include_in_layout = XL_LEGEND_POSITION.TOP, False
        position = chart.element.xpath("c:chart/c:legend/c:legendPos")[0]
        # A label beside a point could cross a curve, so such a point is named in the legend.
        labelled = {note.text for note in figure.layout.annotations}
        for index, trace in reversed(list(enumerate(figure.data))):
            if trace.showlegend is False and trace.name not in labelled:
                entry = child(position.getparent(), "legendEntry")
                child(entry, "idx", index)
                child(entry, "delete", 1)
                position.addnext(entry)
    return frame


def _xy_chart(slide: Any, figure: go.Figure, box: Box) -> Any:
    data, longest = TextXyData(), max(len(trace.x) for trace in figure.data)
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
            draw_line(series, trace)
        else:
            _draw_points(series, trace)
    across, up = chart.category_axis, chart.value_axis
    xs = [float(x) for trace in figure.data for x in trace.x]
    ys = [float(y) for trace in figure.data if trace.yaxis != "y2" for y in trace.y]
    style_axis(across, figure.layout.xaxis, xs, figure.layout.separators)
    # The spaces keep the lowest number clear of the first one of the other axis.
    figure.layout.yaxis.ticksuffix = f"{figure.layout.yaxis.ticksuffix or ''}  "
    style_axis(up, figure.layout.yaxis, [0, *ys], figure.layout.separators, grid=True)
    across.crosses = up.crosses = Crosses.MINIMUM
    _use_second_axes(chart, [trace.yaxis == "y2" for trace in figure.data])
    return frame


def _draw_points(series: Any, trace: Any) -> None:
    series.format.line.fill.background()
    series.marker.style = _SYMBOLS.get(trace.marker.symbol, XL_MARKER_STYLE.CIRCLE)
    series.marker.size = 10
    fill(series.marker.format, trace.marker.color)
    series.marker.format.line.fill.background()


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
