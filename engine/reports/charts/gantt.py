"""The next cycle on a time line: a row an item, with its setup, its run and when stock ends."""

import plotly.graph_objects as go

from ...analysis.next_cycle.planning import NextCycle
from ..words import days, number, share
from .style import AFTER, BEFORE, GUIDE, WORSE, base_figure, faint, label

_MOST_LABELS = 60


def gantt_figure(cycle: NextCycle) -> go.Figure:
    rows = [run for run in cycle.items if run.start is not None or run.likely_to_run_out]
    title = f"The line runs for {share(cycle.run_time / cycle.cycle_length, 0)} of the cycle"
    height = 130 + 21 * min(max(len(rows), 6), _MOST_LABELS)
    figure = base_figure(title, "Days from the start of the cycle", height=height)
    setups, runs = [], []
    for place, run in enumerate(rows):
        if run.setup_start is not None and run.setup_end is not None:
            setups.append((place, run.setup_start, run.setup_end, f"Setup for {run.item}"))
        if run.start is not None and run.end is not None and run.lot_size > 0:
            made = f"{run.item}: {number(run.lot_size, 4)} units in {days(run.end - run.start)}"
            runs.append((place, run.start, run.end, made))
    figure.add_traces([_bars("Run", AFTER, runs), _bars("Setup", BEFORE, setups)])
    if short := {place: run for place, run in enumerate(rows) if run.likely_to_run_out}:
        ends = [max(run.days_of_cover or 0, 0) for run in short.values()]
        figure.add_scatter(
            name="Likely to run out",
            x=[min(end, cycle.elapsed) for end in ends],
            y=list(short),
            text=[f"day {end:,.1f} " if end > cycle.elapsed else "" for end in ends],
            hovertext=[f"Stock lasts about {days(end)}" for end in ends],
            hoverinfo="text",
            mode="markers+text",
            textposition="middle left",
            marker={"color": WORSE, "symbol": "x", "size": 11},
            cliponaxis=False,
        )
    if cycle.idle_time:
        figure.add_vrect(
            cycle.elapsed - cycle.idle_time,
            cycle.elapsed,
            fillcolor=faint(GUIDE, 0.15),
            line_width=0,
            annotation={"text": "Idle"},
        )
    named = range(0, len(rows), -(-len(rows) // _MOST_LABELS))
    figure.update_yaxes(
        tickvals=list(named),
        ticktext=[label(rows[place].item) for place in named],
        range=[len(rows) - 0.5, -0.5],
        zeroline=False,
        showgrid=False,
    )
    figure.update_xaxes(range=[0, cycle.elapsed], showgrid=True)
    return figure.update_layout(barmode="overlay", legend_traceorder="normal")


def _bars(name: str, colour: str, bars: list[tuple[int, float, float, str]]) -> go.Bar:
    return go.Bar(
        name=name,
        orientation="h",
        y=[place for place, *_ in bars],
        base=[start for _, start, _, _ in bars],
        x=[end - start for _, start, end, _ in bars],
        hovertext=[
            f"{label(text)}<br>Day {start:,.2f} to {end:,.2f}" for _, start, end, text in bars
        ],
        hoverinfo="text",
        marker_color=colour,
        width=0.7,
    )
