"""The three curves: π(v), Z̃(v, TIL) over π(v) (Fig. 9), and expected cost against TIL (Fig. 10)."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go
from scipy.ndimage import gaussian_filter1d

from ...arrays import Array
from ...planning.comparison import Comparison
from ...planning.plan import Plan
from ..words import days, money
from .style import AFTER, BEFORE, MONEY_AXIS, base_figure, faint

_SHORTFALL = "Shortfall v when a cycle starts (days of line time)"
_TAIL = 0.005
_POINTS = 121
_POINTER = {"arrowcolor": AFTER, "arrowwidth": 1, "standoff": 6, "font": {"size": 13}}


def shortfall_figure(comparison: Comparison) -> go.Figure:
    """π(v) of the baseline and the scenario."""
    usual = float(comparison.after.shortfall.quantile(np.array([0.95]))[0])
    side = "at most {} below" if usual >= 0 else "at least {} above"
    figure = base_figure(
        f"95% of cycles start {side.format(days(abs(usual)))} target",
        _SHORTFALL,
        "π(v): share of cycles per day of v",
    )
    for name, colour, plan in _overlaid(comparison):
        figure.add_trace(_density(plan, name, colour))
    return figure.update_layout(showlegend=True, yaxis_range=_density_range(figure.data))


def cost_by_shortfall_figure(comparison: Comparison, target_inventory: float) -> go.Figure:
    """Z̃(v, TIL) over π(v). The scenario is at `target_inventory`, the baseline at its own TIL."""
    figure = base_figure(
        f"What each shortfall costs with a target of {days(target_inventory)}",
        _SHORTFALL,
        "Z̃(v, TIL): stock cost ($ a day)",
    )
    for name, colour, plan in _overlaid(comparison):
        level = target_inventory if colour == AFTER else plan.target_inventory
        area = _density(plan, name, colour).update(yaxis="y2", line_width=0, showlegend=False)
        curve = plan.cost_by_shortfall(shortfall_grid(plan)[::2], level)
        figure.add_traces([area, _cost_line(curve.x, curve.y, name, colour, "v")])
    return figure.update_layout(
        showlegend=True,
        yaxis={"rangemode": "tozero", **MONEY_AXIS},
        yaxis2={"overlaying": "y", "visible": False, "range": _density_range(figure.data[::2])},
    )


def cost_curve_figure(comparison: Comparison, tried: float | None = None) -> go.Figure:
    """Expected cost against TIL. Marks are at 0, at each plan's own TIL and at `tried`."""
    after, plans = comparison.after, _overlaid(comparison)
    planned, at_zero = after.expected_cost.total, float(after.cost_curve(np.zeros(1)).y[0])
    figure = base_figure(
        f"{money(planned)} a day at the target; {money(at_zero)} at a target of zero",
        "Target inventory TIL (days of line time)",
        "Expected cost ($ a day)",
    )
    low, high = _span([target_inventory_grid(plan) for _, _, plan in plans])
    for name, colour, plan in plans:
        own = plan.target_inventory
        marked = [0.0, own, *([tried] if tried is not None and colour == AFTER else [])]
        levels = np.unique(np.concatenate([np.linspace(low, high, _POINTS // 2), marked]))
        costs = plan.cost_curve(levels).y
        figure.add_trace(_cost_line(levels, costs, name, colour, "TIL"))
        # A fill-rate goal moves the target off the curve's lowest point, which alone is TIL*.
        is_best = np.isnan(plan.line.column("fill_rate")).all()
        texts = ["TIL = 0", f"{'TIL*' if is_best else 'Target'} = {days(own)}", "Tried"]
        heights = np.interp(marked, levels, costs)
        figure.add_scatter(
            x=marked,
            y=heights,
            mode="markers",
            text=texts,
            marker={"color": colour, "size": 11, "symbol": ["circle-open", "circle", "diamond"]},
            cliponaxis=False,
            showlegend=False,
            legendgroup=name,
            hovertemplate=f"{name}, %{{text}}: $%{{y:,.2f}} a day<extra></extra>",
        )
    # These are the scenario's marks, as it is drawn last.
    beside_zero = (48, 0) if low == 0 else (-36 if own > 0 else 36, 24)
    offsets = (beside_zero, (62, 20), (0, -32))
    notes = [
        {"x": x, "y": y, "text": text, "ax": right, "ay": down, **_POINTER}
        for x, y, text, (right, down) in zip(marked, heights, texts, offsets, strict=False)
    ]
    return figure.update_layout(
        annotations=notes, showlegend=True, yaxis={"rangemode": "tozero", **MONEY_AXIS}
    )


def shortfall_grid(plan: Plan) -> Array:
    """Even steps over all but the last half percent of π(v) on each side, with a margin."""
    low, high = plan.shortfall.quantile(np.array([_TAIL, 1 - _TAIL]))
    margin = max(0.08 * (high - low), 0.02 * plan.wheel.nominal_cycle)
    return np.linspace(low - margin, high + margin, _POINTS)


def target_inventory_grid(plan: Plan) -> Array:
    """Even steps that take in TIL = 0, and the plan's own with room on both sides."""
    own = plan.target_inventory
    reach = max(1.5 * plan.shortfall.sd, 0.7 * abs(own), 0.1 * plan.wheel.nominal_cycle)
    return np.linspace(min(0, own - reach / 2), max(0, own + reach), _POINTS)


def _overlaid(comparison: Comparison) -> list[tuple[str, str, Plan]]:
    baseline = [("Baseline", BEFORE, comparison.before)] if comparison.differs else []
    return [*baseline, ("Scenario", AFTER, comparison.after)]


def _span(grids: list[Array]) -> tuple[float, float]:
    return min(grid[0] for grid in grids), max(grid[-1] for grid in grids)


def _density(plan: Plan, name: str, colour: str) -> go.Scatter:
    # Each plan has its own grid, or a narrow π(v) would fall between a wide one's points.
    grid = shortfall_grid(plan)
    density = plan.shortfall.density(grid)
    if plan.line.outlook is not None or plan.wheel.turns > 1:
        # This π(v) is a histogram of cases, whose jitter means nothing.
        quartiles = plan.shortfall.quantile(np.array([0.25, 0.75]))
        steps = max(np.ptp(quartiles) / 8 / (grid[1] - grid[0]), 0.5)
        density = gaussian_filter1d(density, steps)
    return go.Scatter(
        x=grid,
        y=density,
        name=name,
        legendgroup=name,
        mode="lines",
        line={"color": colour},
        fill="tozeroy",
        fillcolor=faint(colour),
        hovertemplate="v = %{x:,.2f} days: %{y:.3g}<extra></extra>",
    )


def _density_range(areas: Sequence[go.Scatter]) -> tuple[float, float]:
    """A far narrower baseline is cut off at the top, or it would flatten the scenario."""
    peaks = [max(area.y) for area in areas]
    return 0.0, 1.05 * min(max(peaks), 6 * peaks[-1])


def _cost_line(levels: Array, costs: Array, name: str, colour: str, symbol: str) -> go.Scatter:
    return go.Scatter(
        x=levels,
        y=costs,
        name=name,
        legendgroup=name,
        mode="lines",
        line={"color": colour, "width": 3, "dash": "solid" if colour == AFTER else "dash"},
        hovertemplate=f"{symbol} = %{{x:,.1f}} days: $%{{y:,.2f}} a day<extra></extra>",
    )
