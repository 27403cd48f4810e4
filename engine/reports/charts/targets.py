"""Each item's target, before and after."""

import pandas as pd
import plotly.graph_objects as go

from ..tables import SUFFIXES, Measure
from .style import AFTER, BEFORE, MONEY_AXIS, TODAY, base_figure, label

_MOST_ITEMS = 30
_UNITS: dict[Measure, str] = {"units": "units", "days": "days of its demand", "money": "$"}


def targets_figure(table: pd.DataFrame, measure: Measure) -> go.Figure:
    """From a `targets_table` in this measure. Of a long line, it shows the largest targets."""
    suffix = SUFFIXES[measure]
    target = f"target{suffix}"
    title = f"{table['item'][table[target].idxmax()]} has the largest target"
    if len(table) > _MOST_ITEMS:
        title += f" (the {_MOST_ITEMS} largest of {len(table):,} items)"
        table = table.nlargest(_MOST_ITEMS, target).sort_index()
    figure = base_figure(title, "", f"Target ({_UNITS[measure]})", height=290)
    for column, name, colour in (
        (f"todays_{target}", "Today", TODAY),
        (f"baseline_{target}", "Baseline", BEFORE),
        (target, "Scenario", AFTER),
    ):
        if column in table:
            figure.add_bar(
                x=[label(code) for code in table["item"]],
                y=table[column],
                name=name,
                marker_color=colour,
                hovertemplate="%{x}: %{y:,}<extra>%{fullData.name}</extra>",
            )
    yaxis = MONEY_AXIS if measure == "money" else {"tickformat": ",~r"}
    return figure.update_layout(xaxis_type="category", yaxis=yaxis, showlegend=True)
