"""Charts of the sweeps."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from ...analysis.trade_offs.levers import Measure, Tornado
from ...analysis.trade_offs.sweeps import LimitMap, Outcome
from ...line.scenario import CycleLimit
from ..words import money, number, share
from .style import AFTER, BEFORE, BETTER, MONEY_AXIS, TODAY, WORSE, base_figure

MEASURE_TITLES: dict[Measure, str] = {
    "cost": "Expected cost ($ a day)",
    "stock_value": "Value of the targets ($)",
}
_NOUNS: dict[Measure, str] = {"cost": "cost", "stock_value": "stock"}
_HIGHEST_SHOWN = 4
"""A curve is followed up to this multiple of today's value. Beyond, it would flatten the rest."""


def utilization_figure(outcomes: Sequence[Outcome], now: Outcome, measure: Measure) -> go.Figure:
    value, noun = getattr(now, measure), _NOUNS[measure].capitalize()
    points = sorted((*outcomes, now), key=lambda each: each.utilization)
    values = [getattr(each, measure) for each in points]
    ahead = [each for each in points if each.utilization >= now.utilization]
    doubled = next((each for each in ahead if getattr(each, measure) >= 2 * value > 0), None)
    title = (
        f"{noun} has doubled by {share(doubled.utilization)} utilization"
        if doubled
        else f"{noun} is {money(getattr(ahead[-1], measure))} at {share(ahead[-1].utilization)}"
    )
    figure = base_figure(title, "Utilization", MEASURE_TITLES[measure], height=340)
    _add_curve(figure, "As demand grows", [each.utilization for each in points], values, points)
    _add_mark(figure, "Now", now.utilization, value, now)
    top = min(max(values), _HIGHEST_SHOWN * value) or max(values) or 1
    figure.update_yaxes(MONEY_AXIS, range=[0, 1.08 * top])
    return figure.update_xaxes(tickformat=".0%")


def limit_map_figure(limits: LimitMap, now: Outcome, measure: Measure) -> go.Figure:
    """The heat map. Its second trace has a point for each of `limits.outcomes`, in their order,
    because Plotly cannot select the cells of a heat map."""
    lows, highs = limits.grid.min_cycles, limits.grid.max_cycles
    columns = [highs.index(each.scenario.max_cycle) for each in limits.outcomes]
    rows = [lows.index(each.scenario.min_cycle) for each in limits.outcomes]
    values = np.array([getattr(each, measure) for each in limits.outcomes])
    cells = np.full((len(lows), len(highs)), np.nan)
    cells[rows, columns] = values
    best, top = int(values.argmin()), float(np.quantile(values, 0.85))
    unit = "× the natural cycle" if highs[0].unit == "x" else "days"
    figure = base_figure(
        f"The lighter the cell, the lower the {_NOUNS[measure]}",
        f"Longest cycle, C_U ({unit})",
        f"Shortest cycle, C_L ({unit})",
        height=470,
    )
    marks = np.linspace(values[best], top, 5)
    labels = [*map(money, marks[:-1]), f"{money(top)} or more"]
    figure.add_heatmap(
        z=cells,
        zmin=values[best],
        zmax=top,
        colorscale="Viridis_r",
        colorbar={"tickvals": marks, "ticktext": labels, "thickness": 12},
        xgap=1,
        ygap=1,
        hoverinfo="skip",
    )
    figure.add_scatter(
        x=columns,
        y=rows,
        mode="markers",
        marker={"symbol": "square", "size": 20, "color": "rgba(0,0,0,0)"},
        hovertext=[f"{_hover(each)}<br><b>Click to adopt</b>" for each in limits.outcomes],
        hoverinfo="text",
        showlegend=False,
    )
    # The grid's days give the scale on which today's limits are placed between its cells.
    scale = limits.outcomes[0].max_cycle / highs[columns[0]].value
    here = [_position(now.max_cycle / scale, highs), _position(now.min_cycle / scale, lows)]
    for name, symbol, colour, (x, y) in (
        ("Lowest", "star", WORSE, (columns[best], rows[best])),
        ("Now", "circle", "white", here),
    ):
        size = 17 if symbol == "star" else 10
        marker = {
            "symbol": symbol,
            "size": size,
            "color": colour,
            "line": {"width": 1.5, "color": "black"},
        }
        figure.add_scatter(x=[x], y=[y], name=name, mode="markers", marker=marker, hoverinfo="skip")
    for update, axis in ((figure.update_xaxes, highs), (figure.update_yaxes, lows)):
        update(
            tickvals=list(range(len(axis))),
            ticktext=[number(limit.value) for limit in axis],
            range=[-0.5, len(axis) - 0.5],
            showgrid=False,
            zeroline=False,
            fixedrange=True,
        )
    figure.update_traces(unselected={"marker": {"opacity": 1}}, selector={"type": "scatter"})
    return figure.update_layout(hovermode="closest", hoverdistance=20)


def stability_figure(limits: LimitMap, now: Outcome) -> go.Figure:
    """Cost against the spread of the cycle's length. The first trace is `limits.frontier`."""
    frontier = limits.frontier
    figure = base_figure(
        "The cheapest limits for each degree of steadiness",
        "Spread of the cycle's length (standard deviation over mean)",
        MEASURE_TITLES["cost"],
    )
    spreads, costs = [each.cycle_spread for each in frontier], [each.cost for each in frontier]
    _add_curve(figure, "Best trade-offs", spreads, costs, frontier, markers=True)
    figure.add_scatter(
        x=[each.cycle_spread for each in limits.outcomes],
        y=[each.cost for each in limits.outcomes],
        name="Other limits",
        mode="markers",
        marker={"color": BEFORE, "size": 5, "opacity": 0.5},
        hoverinfo="skip",
        zorder=-1,
    )
    _add_mark(figure, "Now", now.cycle_spread, now.cost, now)
    top = max(min(max(costs), _HIGHEST_SHOWN * now.cost), now.cost)
    figure.update_yaxes(MONEY_AXIS, range=[0.93 * min(*costs, now.cost), 1.12 * top])
    return figure.update_xaxes(tickformat=".0%")


def service_figure(frontier: Sequence[Outcome], now: Outcome) -> go.Figure:
    """Stock against fill rate. The first trace is `frontier`."""
    figure = base_figure(
        "The stock that each fill rate needs", "Fill rate", MEASURE_TITLES["stock_value"]
    )
    fill_rates, stocks = [o.fill_rate for o in frontier], [o.stock_value for o in frontier]
    _add_curve(figure, "Every item at this fill rate", fill_rates, stocks, frontier, markers=True)
    _add_mark(figure, "Now", now.fill_rate, now.stock_value, now)
    figure.update_yaxes(MONEY_AXIS, rangemode="tozero")
    return figure.update_xaxes(tickformat=".0%", range=[min(0.79, now.fill_rate - 0.01), 1.003])


def tornado_figure(tornado: Tornado, measure: Measure) -> go.Figure:
    levers, noun = tornado.ranked(measure), _NOUNS[measure]
    figure = base_figure(
        f"{levers[0].name} moves {noun} the most",
        f"Change in {MEASURE_TITLES[measure].lower()}",
        height=420,
    )
    for name, colour, moves in (
        ("Lever down", AFTER, [lever.down for lever in levers]),
        ("Lever up", TODAY, [lever.up for lever in levers]),
    ):
        effects = [tornado.effect(move, measure) for move in moves]
        figure.add_bar(
            name=name,
            y=[lever.name for lever in levers],
            x=[effect or 0.0 for effect in effects],
            text=[
                f"{move.words}: {'not stable' if effect is None else money(effect, signed=True)}"
                for move, effect in zip(moves, effects, strict=True)
            ],
            orientation="h",
            marker_color=colour,
            textposition="outside",
            constraintext="none",
            cliponaxis=False,
            hoverinfo="skip",
        )
    ends = [0.0, *(effect for trace in figure.data for effect in trace.x)]
    room = 0.4 * float(np.ptp(ends)) or 1
    figure.update_xaxes(range=[min(ends) - room, max(ends) + room], zeroline=True)
    return figure.update_yaxes(autorange="reversed").update_layout(bargap=0.25)


def _position(value: float, axis: Sequence[CycleLimit]) -> float:
    return float(np.interp(value, [limit.value for limit in axis], range(len(axis))))


def _add_curve(
    figure: go.Figure,
    name: str,
    x: Sequence[float],
    y: Sequence[float],
    outcomes: Sequence[Outcome],
    markers: bool = False,
) -> None:
    figure.add_scatter(
        x=x,
        y=y,
        name=name,
        mode="lines+markers" if markers else "lines",
        line={"color": AFTER, "width": 3},
        marker={"size": 9},
        hovertext=list(map(_hover, outcomes)),
        hoverinfo="text",
    )


def _add_mark(figure: go.Figure, name: str, x: float, y: float, at: Outcome) -> None:
    marker = {"color": BETTER, "size": 14, "symbol": "diamond"}
    figure.add_scatter(
        x=[x],
        y=[y],
        name=name,
        mode="markers",
        marker=marker,
        hovertext=_hover(at),
        hoverinfo="text",
    )


def _hover(at: Outcome) -> str:
    return (
        f"Utilization {share(at.utilization)}, cycles of {number(at.min_cycle)} to "
        f"{number(at.max_cycle)} days<br>Cost {money(at.cost)} a day<br>"
        f"Stock {money(at.stock_value)}<br>Fill rate {share(at.fill_rate)}"
    )
