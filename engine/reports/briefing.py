"""The story for the S&OP meeting: the recommendation first, then the evidence, then the detail."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from textwrap import shorten

import pandas as pd
import plotly.graph_objects as go

from ..analysis.plant import PlantPlan
from ..files.findings import counted
from ..planning.comparison import Comparison
from ..planning.plan import Plan
from . import briefing_tables as tables
from .charts.before_after import today_figure, waterfall_figure
from .charts.curves import cost_by_shortfall_figure, cost_curve_figure, shortfall_figure
from .charts.targets import targets_figure
from .formats.document import Document, KeyFigure, Section, plain_text
from .scenario_review import Review
from .tables import targets_table
from .words import (
    COST_MODEL_NAMES,
    POLICY_NAMES,
    TERMS,
    against,
    bridge_words,
    cost_parts_words,
    days,
    describe_changes,
    headline,
    line_time_words,
    money,
    number,
    share,
    stock_advice,
)

_MOST_WARNINGS = 8
_LONGEST_NOTE = 400


def briefing(review: Review) -> Document:
    plans, today = review.after.plans, date.today()
    title, line_name = review.workspace.case.name, review.workspace.current.line_name
    subtitle = f"Stock targets for the scenario “{review.named.name}”"
    if review.before:
        subtitle += f", against “{review.baseline.named.name}”"
    sections = (
        _recommendation(review),
        *(_line_evidence(review) if len(plans) == 1 else _plant_evidence(review)),
        _target_values(review),
        *_scenarios(review),
        _assumptions(review),
        *_warnings(review),
        Section(
            "Item targets",
            "The target, safety stock and lot of each item",
            table=tables.items(review),
            caption="Stocks are in each item's own units. The target is the net stock to aim for "
            f"when a cycle in which the item runs starts. {TERMS['safety_stock']}",
        ),
    )
    return Document(
        title if line_name is None else f"{title}, line {line_name}",
        f"{subtitle}\n{today.day} {today:%B %Y}",
        sections,
    )


def _recommendation(review: Review) -> Section:
    after, before = review.after, review.before
    first, cost = after.plans[0], after.expected_cost.total
    if len(after.plans) == 1:
        advice, cycle = stock_advice(first), first.cycle
        steady = cycle.sd < 1e-3 * cycle.mean
        last = KeyFigure(
            "Cycle", days(cycle.mean), "fixed" if steady else f"give or take {days(cycle.sd)}"
        )
    else:
        advice = f"Hold {money(after.stock_value)} of stock across {len(after.plans)} lines."
        busiest = max(after.plans, key=lambda plan: plan.line.utilization).line
        last = KeyFigure(
            "Highest utilization", share(busiest.utilization), f"line {busiest.line_names[0]}"
        )
    message = f"{advice} Expected cost is {money(cost)} a day"
    remarks = ["value of the targets", f"{money(365 * cost)} in 365 days", "of demand, from stock"]
    if before:
        old = before.expected_cost.total
        message += f", {against(cost / old - 1 if old else 0, 'the baseline')}"
        olds = (money(before.stock_value), money(old), share(before.fill_rate))
        remarks = [f"baseline: {text}" for text in olds]
    labels = ("Stock to hold", "Expected cost a day", "Fill rate")
    values = (money(after.stock_value), money(cost), share(after.fill_rate))
    figures = (*map(KeyFigure, labels, values, remarks), last)
    return Section("Recommendation", f"{message}.", figures, tuple(_reasons(review)))


def _reasons(review: Review) -> Iterator[str]:
    baseline = review.baseline
    if review.named.note:
        yield shorten(review.named.note, _LONGEST_NOTE, placeholder="…")
    if changes := describe_changes(baseline.named.scenario, review.named.scenario):
        yield f"What changes: {'; '.join(changes)}."
    if baseline.problem:
        yield f"The baseline, “{baseline.named.name}”, cannot run. {baseline.problem}"
    if parts := cost_parts_words(review.after.expected_cost):
        yield f"A day's cost: {parts}."
    if today := review.today:
        yield (
            f"Under these conditions, today's targets ({money(today.stock_value)}) would cost "
            f"{money(today.expected_cost.total)} a day and meet {share(today.fill_rate)} of "
            "demand from stock."
        )
    if count := len(review.warnings):
        yield f"This plan has {counted(count, 'warning')}; see after the assumptions."


def _line_evidence(review: Review) -> Iterator[Section]:
    after = review.after.plans[0]
    comparison = _comparison(review, after)
    if comparison.differs:
        yield _charted(
            "Before and after",
            waterfall_figure(comparison),
            bridge_words(comparison),
        )
    if today := comparison.with_todays_targets:
        yield _charted(
            "Against today",
            today_figure(today, after),
            "Today's targets and the new ones, both under this scenario's conditions.",
        )
    yield _figures(review)
    yield _charted(
        "Cost against stock",
        cost_curve_figure(comparison),
        f"Less stock costs backorders; more costs holding. {TERMS['target_inventory']}",
    )
    yield _charted("Shortfall", shortfall_figure(comparison), TERMS["shortfall"])
    yield _charted(
        "Cost of a shortfall",
        cost_by_shortfall_figure(comparison, after.target_inventory),
        "The heavy line is the stock cost of a cycle that starts with each shortfall. The hump "
        "under it, π(v), shows how often that shortfall occurs.",
    )


def _plant_evidence(review: Review) -> Iterator[Section]:
    yield _figures(review)
    by_line = review.after.by_line
    name = max(by_line, key=lambda each: by_line[each].stock_value)
    yield Section(
        "Lines",
        f"Line {name} needs the most stock: {money(by_line[name].stock_value)}",
        table=tables.lines(review.after),
        caption=f"{TERMS['utilization']} Days of stock are days of line time.",
    )
    for name, plan in by_line.items():
        comparison = _comparison(review, plan)
        section = _charted(f"Line {name}", cost_curve_figure(comparison), TERMS["target_inventory"])
        advice = headline(comparison) if comparison.differs else stock_advice(plan)
        yield replace(section, message=f"Line {name}: {advice}")


def _comparison(review: Review, after: Plan) -> Comparison:
    lines = review.before.by_line if review.before else {}
    return Comparison(lines.get(after.line.line_names[0], after), after)


def _charted(topic: str, figure: go.Figure, caption: str) -> Section:
    """The chart's title, which states its point, becomes the message."""
    message = plain_text(figure.layout.title.text)
    figure.update_layout(title=None, margin_t=40, height=440)
    return Section(topic, message, chart=figure, caption=caption)


def _figures(review: Review) -> Section:
    after, other = review.after, review.before or review.today
    columns: dict[str, PlantPlan | None] = {
        "Baseline": review.before,
        "Scenario, today's targets": review.today,
        "Scenario, new targets" if review.today else "Scenario": after,
    }
    message = f"The targets meet {share(after.fill_rate)} of demand from stock"
    if other:
        stock = _movement(money(other.stock_value), money(after.stock_value))
        service = _movement(share(other.fill_rate), share(after.fill_rate))
        message = f"Stock {stock}, and the fill rate {service}"
    table = tables.figures({name: plans for name, plans in columns.items() if plans})
    return Section("The figures", message, table=table, caption=TERMS["fill_rate"])


def _movement(old: str, new: str) -> str:
    return f"stays at {new}" if old == new else f"goes from {old} to {new}"


def _target_values(review: Review) -> Section:
    plans = review.after.plans
    before = review.before.plans[0] if review.before and len(plans) == 1 else None
    table = pd.concat((targets_table(plan, before, "money") for plan in plans), ignore_index=True)
    return _charted(
        "Targets by item",
        targets_figure(table, "money"),
        "The value of each item's stock when a cycle starts, in wheel order. An item that runs "
        "early in the cycle needs little stock at that moment; one that runs late needs more.",
    )


def _scenarios(review: Review) -> Iterator[Section]:
    if not review.workspace.scenarios:
        return
    costs = {e.named.name: e.plans.expected_cost.total for e in review.entries if e.plans}
    cheapest = min(costs, key=costs.__getitem__)
    yield Section(
        "Scenarios",
        f"“{cheapest}” has the lowest expected cost: {money(costs[cheapest])} a day",
        table=tables.scenarios(review),
        caption="Each scenario has its own best targets. Expected cost leaves out what a change "
        "itself costs or earns, such as a shift's wages or the margin on more sales.",
    )


def _assumptions(review: Review) -> Section:
    plans, case = review.after.plans, review.workspace.case
    first, points = plans[0], []
    line, policy = first.line, first.wheel.policy
    items = [item for plan in plans for item in plan.line.items]
    if len(plans) == 1:
        points += [
            f"{counted(len(items), 'item')} on a line that runs "
            f"{number(line.hours_per_day)} hours a day. Demand takes {share(line.utilization)} of "
            f"its time, and setups {days(line.setup_time)} a cycle.",
            f"Cycles last from {number(policy.min_cycle)} to {days(policy.max_cycle)}. Setups and "
            f"average demand just fill a cycle of {days(line.natural_cycle)}.",
            f"The variance of the line's demand is {number(line.vtmr)} times its mean (VTMR), in "
            "days of line time.",
            line_time_words(first),
        ]
    else:
        points.append(
            f"{len(items):,} items on {len(plans)} lines. Each line is planned on its own, and "
            "the scenario's utilization, variability and cycle limits apply to each."
        )
    if slow := sum(item.interval > 1 for item in items):
        points.append(f"{slow:,} of the items run only in every 2nd, 4th or 8th cycle.")
    source = "the items file" if case.history is None else "the sales history"
    source += " and the forecast" if case.forecast is not None and line.outlook else ""
    swings = ", allowing for busy spells and swings" if line.outlook else ""
    goals = sorted({share(item.fill_rate, 2) for item in items if item.fill_rate is not None})
    rule = "Each target balances the item's holding cost against its backorder cost."
    if goals:
        which = goals[0] if len(goals) == 1 else "its own"
        rule = f"An item with a fill-rate goal ({which}) gets the target that meets it."
    points += [
        f"Demand is taken from {source}{swings}. Unmet demand waits, and is not lost.",
        f"Cycle policy: {POLICY_NAMES[first.scenario.policy].lower()}. Cost model: "
        f"{COST_MODEL_NAMES[first.scenario.cost_model].lower()}.",
        rule,
        "Costs and fill rates are long-run averages. Any one month can differ.",
    ]
    if case.example:
        points.append("This is a sample line, not a real plant's data.")
    return Section("Assumptions", "What this plan assumes", points=tuple(points))


def _warnings(review: Review) -> Iterator[Section]:
    if warnings := review.warnings:
        points = warnings[:_MOST_WARNINGS]
        if rest := len(warnings) - len(points):
            points += (f"The workbook lists {rest:,} more.",)
        yield Section("Warnings", "Check these before you commit", points=points)
