"""A `Document` as one HTML file that needs no network and prints on A4 or Letter."""

from pathlib import Path

import pandas as pd
import plotly.graph_objects as go
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from ..wording import Wording
from .document import Document, printed_columns

_CHART_WIDTH = 900
"""Pixels. Charts keep one width and are scaled as a whole, since printing does not redraw them."""

_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def html_bytes(document: Document) -> bytes:
    has_charts = any(section.chart is not None for section in document.sections)
    page = _TEMPLATES.get_template("report.html").render(
        document=document,
        plotly=Markup(get_plotlyjs()) if has_charts else None,
        chart=_chart,
        table=table_html,
        width=_CHART_WIDTH,
    )
    return page.encode("utf-8", "replace")


def table_html(table: pd.DataFrame, wording: Wording) -> Markup:
    template = _TEMPLATES.get_template("table.html")
    return Markup(template.render(columns=printed_columns(table, wording), rows=len(table)))


def _chart(figure: go.Figure, name: str) -> Markup:
    printed = go.Figure(figure).update_layout(
        template="plotly_white",
        width=_CHART_WIDTH,
        height=figure.layout.height or 400,
        font={"family": "Arial, sans-serif", "color": "#1B2733", "size": 14},
    )
    config = {"displayModeBar": False, "responsive": False}
    return Markup(printed.to_html(config, include_plotlyjs=False, full_html=False, div_id=name))
