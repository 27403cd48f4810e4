"""The wheel's rings as a native PowerPoint doughnut chart."""

from typing import Any

import plotly.graph_objects as go
from pptx.chart.data import CategoryChartData
from pptx.dml.color import RGBColor
from pptx.enum.chart import XL_CHART_TYPE
from pptx.util import Pt

from .deck_theme import Box
from .document import plain_text

_PALE = "E9EBEE"
"""Stands in for a see-through colour."""
_NARROWEST_LABELLED = 0.03


def add_rings(slide: Any, figure: go.Figure, box: Box) -> Any:
    """The chart's frame. PowerPoint draws the first series innermost."""
    rings = [trace for trace in reversed(figure.data) if trace.type == "pie"]
    data, most = CategoryChartData(), max(len(ring.values) for ring in rings)
    data.categories = [f"Step {step + 1}" for step in range(most)]
    for ring in rings:
        data.add_series(ring.name, [*ring.values, *[0] * (most - len(ring.values))])
    frame = slide.shapes.add_chart(XL_CHART_TYPE.DOUGHNUT, *box.emu, data)
    chart = frame.chart
    chart.has_title = chart.has_legend = chart.plots[0].has_data_labels = False
    for series, ring in zip(chart.plots[0].series, rings, strict=True):
        slices = zip(series.points, ring.values, ring.marker.colors, ring.text, strict=False)
        for point, days, colour, text in slices:
            point.format.fill.solid()
            solid = colour[1:] if colour.startswith("#") else _PALE
            point.format.fill.fore_color.rgb = RGBColor.from_string(solid)
            point.format.line.color.rgb = RGBColor.from_string("FFFFFF")
            if text and days > _NARROWEST_LABELLED * sum(ring.values):
                words = point.data_label.text_frame
                words.text = "\n".join(map(plain_text, text.split("<br>")))
                for paragraph in words.paragraphs:
                    paragraph.runs[0].font.size = Pt(10)
    return frame
