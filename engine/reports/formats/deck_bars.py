"""Native charts over categories: bars upright or flat, side by side or stacked, the floating bars
of a waterfall, and lines over upright bars."""

import copy
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go
from pptx.enum.chart import XL_CHART_TYPE as Kind
from pptx.enum.chart import XL_LABEL_POSITION as Label
from pptx.enum.chart import (
    XL_MARKER_STYLE,
    XL_TICK_LABEL_POSITION,
)
from pptx.oxml.ns import qn
from pptx.util import Pt

from .deck_chart_parts import (
    TextCategoryData,
    child,
    draw_line,
    fill,
    style_axis,
)
from .deck_theme import Box
from .document import plain_text


class _Series(NamedTuple):
    """One colour, or a colour for each bar. None hides a bar."""

    name: str
    values: Sequence[float | None]
    colours: Sequence[str | None]
    labels: Sequence[str] = ()


def add_category_chart(slide: Any, figure: go.Figure, box: Box) -> Any:
    """The chart's frame. The figure's bars must come before its lines."""
    traces, layout = figure.data, figure.layout
    bars = [trace for trace in traces if trace.type == "bar"]
    flat = any(trace.orientation == "h" for trace in bars)
    floating = any(trace.base is not None for trace in bars)
    stacked = floating or layout.barmode in ("stack", "relative")
    categories = list(dict.fromkeys(name for t in traces for name in (t.y if flat else t.x)))
    series = _waterfall(bars) if floating else [_series(t, categories, flat) for t in traces]
    bar_count = len(series) if floating else len(bars)
    data = TextCategoryData()
    data.categories = [plain_text(str(name)) for name in categories]
    for each in series:
        data.add_series(each.name, each.values)
    kinds = (Kind.COLUMN_CLUSTERED, Kind.COLUMN_STACKED), (Kind.BAR_CLUSTERED, Kind.BAR_STACKED)
    frame = slide.shapes.add_chart(kinds[flat][stacked] if bars else Kind.LINE, *box.emu, data)
    chart = frame.chart
    if bars:
        chart.plots[0].gap_width, chart.plots[0].vary_by_categories = 60, False
        _move_to_lines(chart, bar_count)
    drawn = list(chart.series)
    for native, each in zip(drawn[:bar_count], series, strict=False):
        _draw_bars(native, each, Label.INSIDE_BASE if stacked else Label.OUTSIDE_END)
    for native, trace in zip(drawn[bar_count:], traces[len(bars) :], strict=True):
        _draw_over_categories(native, trace)
    values = np.nan_to_num(np.array([each.values for each in series], float))
    piles = values[:bar_count].cumsum(axis=0) if stacked else values[:bar_count]
    reach = [*piles.ravel(), *values[bar_count:].ravel()]
    names, amounts = (layout.yaxis, layout.xaxis) if flat else (layout.xaxis, layout.yaxis)
    style_axis(chart.category_axis, names)
    grid = amounts.showgrid is not False
    style_axis(chart.value_axis, amounts, [0, *reach], layout.separators, grid=grid)
    if flat:
        # The first category goes on top, and the value axis stays at the bottom.
        chart.category_axis.reverse_order = True
        chart.element.xpath("c:chart/c:plotArea/c:valAx/c:crosses")[0].set("val", "max")
        chart.value_axis.tick_label_position = XL_TICK_LABEL_POSITION.NEXT_TO_AXIS
    if len(categories) > 12 or (not flat and sum(map(len, map(str, categories))) > 100):
        chart.category_axis.tick_labels.font.size = Pt(11)
    return frame


def _series(trace: Any, categories: Sequence[str], flat: bool) -> _Series:
    names, amounts = (trace.y, trace.x) if flat else (trace.x, trace.y)
    pairs = zip(names, np.array(amounts, float).tolist(), strict=True)
    given = {name: amount for name, amount in pairs if math.isfinite(amount)}
    colour, texts = trace.marker.color, trace.text
    return _Series(
        plain_text(trace.name or ""),
        list(map(given.get, categories)),
        [colour] if colour is None or isinstance(colour, str) else list(colour),
        () if texts is None or trace.type != "bar" or trace.textposition == "none" else list(texts),
    )


def _waterfall(traces: Sequence[Any]) -> list[_Series]:
    """From a trace for each bar: a hidden foot, the bar, and a hidden head for its label."""
    feet = [float(trace.base[0]) for trace in traces]
    sizes = [float(trace.y[0]) for trace in traces]
    room = [0.08 * max(sizes)] * len(sizes)
    return [
        _Series("Starts at", feet, [None]),
        _Series("Size", sizes, [trace.marker.color for trace in traces]),
        _Series("Room for the label", room, [None], [trace.text[0] for trace in traces]),
    ]


def _draw_bars(native: Any, series: _Series, side: Label) -> None:
    native.invert_if_negative = False
    fill(native.format, series.colours[0])
    for index, colour in enumerate(series.colours):
        if colour != series.colours[0]:
            fill(native.points[index].format, colour)
    for index, text in enumerate(series.labels):
        if text:
            _label(native, index, text, side)


def _label(series: Any, index: int, text: str, side: Label) -> None:
    label = series.points[index].data_label
    label.text_frame.text, label.text_frame.word_wrap = plain_text(text), False
    label.text_frame.paragraphs[0].runs[0].font.size = Pt(14)
    label.position = side


def _draw_over_categories(native: Any, trace: Any) -> None:
    mode, native.smooth = trace.mode or "lines", False
    if "lines" in mode:
        draw_line(native, trace)
    else:
        native.format.line.fill.background()
    native.marker.style = XL_MARKER_STYLE.CIRCLE if "markers" in mode else XL_MARKER_STYLE.NONE
    if "markers" in mode:
        colour = trace.marker.color if isinstance(trace.marker.color, str) else trace.line.color
        native.marker.size = 7
        fill(native.marker.format, colour)
        native.marker.format.line.fill.background()


def _move_to_lines(chart: Any, first: int) -> None:
    """Draw the series from `first` on as lines. python-pptx has no chart of bars and lines."""
    plot = chart.element.xpath("c:chart/c:plotArea/c:barChart")[0]
    if not (moving := plot.findall(qn("c:ser"))[first:]):
        return
    lines = plot.makeelement(qn("c:lineChart"))
    child(lines, "grouping", "standard")
    child(lines, "varyColors", 0)
    for series in moving:
        for part in series.findall(qn("c:invertIfNegative")):
            series.remove(part)
        lines.append(series)
    child(lines, "marker", 1)
    lines.extend(map(copy.deepcopy, plot.findall(qn("c:axId"))))
    plot.addnext(lines)
