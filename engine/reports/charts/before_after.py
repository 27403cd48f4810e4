"""From the baseline's cost to the scenario's, and what each cost is made of."""

from collections.abc import Mapping

import plotly.graph_objects as go

from ...planning.comparison import Comparison
from ...planning.plan import Plan
from ..tables import cost_parts
from ..words import COST_PARTS, against, money
from .style import AFTER, BEFORE, BETTER, COST_COLOURS, MONEY_AXIS, TODAY, WORSE, base_figure, label

_Y_TITLE = "Expected cost ($ a day)"


def waterfall_figure(comparison: Comparison) -> go.Figure:
    """Baseline, new conditions with the old targets, and new conditions with new targets."""
    before, after = comparison.before.expected_cost.total, comparison.after.expected_cost.total
    middle = comparison.with_old_targets.expected_cost.total
    figure = base_figure(
        f"Cost ends {against(comparison.cost_change, 'the baseline')}", "", _Y_TITLE
    )
    _total(figure, "Baseline", before, BEFORE)
    _step(figure, "New<br>conditions", before, comparison.conditions_effect)
    _total(figure, "With old<br>targets", middle, BEFORE)
    _step(figure, "Targets<br>reset", middle, comparison.targets_effect)
    _total(figure, "With new<br>targets", after, AFTER)
    return _as_waterfall(figure)


def today_figure(today: Plan, after: Plan) -> go.Figure:
    """From today's targets to the new ones, part by part, under the same conditions."""
    old, new = today.expected_cost, after.expected_cost
    change = new.total / old.total - 1 if old.total else 0.0
    figure = base_figure(f"With the new targets, cost is {against(change, 'today')}", "", _Y_TITLE)
    _total(figure, "Today's<br>targets", old.total, TODAY)
    level = old.total
    for part, name in COST_PARTS.items():
        if step := getattr(new, part) - getattr(old, part):
            _step(figure, name, level, step)
            level += step
    _total(figure, "New<br>targets", new.total, AFTER)
    return _as_waterfall(figure)


def cost_parts_figure(plans: Mapping[str, Plan]) -> go.Figure:
    """A stacked bar for each plan."""
    costs = [plan.expected_cost for plan in plans.values()]
    parts = cost_parts(plans)
    largest = max(COST_PARTS, key=lambda part: sum(getattr(cost, part) for cost in costs))
    figure = base_figure(f"The largest part is {COST_PARTS[largest].lower()}", "", _Y_TITLE)
    names = [label(name) for name in plans]
    for part in parts:
        figure.add_bar(
            x=names,
            y=[getattr(cost, part) for cost in costs],
            name=COST_PARTS[part],
            marker_color=COST_COLOURS[part],
            hovertemplate="%{fullData.name}: $%{y:,.2f} a day<extra></extra>",
        )
    figure.add_scatter(
        x=names,
        y=[cost.total for cost in costs],
        text=[label(money(cost.total)) for cost in costs],
        mode="text",
        textposition="top center",
        cliponaxis=False,
        showlegend=False,
        hoverinfo="skip",
    )
    return figure.update_layout(
        barmode="stack",
        bargap=0.35,
        xaxis_type="category",
        yaxis=MONEY_AXIS,
        legend_traceorder="normal",
    )


def _total(figure: go.Figure, name: str, cost: float, colour: str) -> None:
    _bar(figure, name, 0, cost, colour, money(cost))


def _step(figure: go.Figure, name: str, start: float, step: float) -> None:
    colour = WORSE if step > 0 else BETTER
    _bar(figure, name, min(start, start + step), abs(step), colour, money(step, signed=True))


def _bar(figure: go.Figure, name: str, base: float, size: float, colour: str, text: str) -> None:
    # Plotly's own waterfall has one colour for all totals, and before and after need their own.
    figure.add_bar(
        x=[name],
        y=[size],
        base=[base],
        marker_color=colour,
        text=[label(text)],
        textposition="outside",
        cliponaxis=False,
        hovertemplate="%{text} a day<extra></extra>",
    )


def _as_waterfall(figure: go.Figure) -> go.Figure:
    return figure.update_layout(
        barmode="overlay", bargap=0.25, showlegend=False, xaxis_tickangle=0, yaxis=MONEY_AXIS
    )
