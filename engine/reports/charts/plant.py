"""A plant's cost, line by line."""

import plotly.graph_objects as go

from ...analysis.plant import PlantPlan
from ..words import share
from .style import AFTER, BEFORE, base_figure, label


def plant_figure(plant: PlantPlan, baseline: PlantPlan | None = None) -> go.Figure:
    costs = _costs(plant)
    dearest, total = max(costs, key=costs.__getitem__), sum(costs.values())
    part = share(costs[dearest] / total if total else 1, 0)
    figure = base_figure(
        f"Line {dearest or '(no name)'} has {part} of the plant's expected cost",
        "Line",
        "Expected cost ($ a day)",
        height=300,
    )
    for name, colour, plans in (("Baseline", BEFORE, baseline), ("Now", AFTER, plant)):
        if plans:
            figure.add_bar(
                name=name,
                x=[label(line or "(no name)") for line in _costs(plans)],
                y=list(_costs(plans).values()),
                marker_color=colour,
                hovertemplate="%{x}: $%{y:,.0f} a day",
            )
    return figure.update_layout(xaxis_type="category", yaxis_tickformat=",")


def _costs(plant: PlantPlan) -> dict[str, float]:
    return {name: plan.expected_cost.total for name, plan in plant.by_line.items()}
