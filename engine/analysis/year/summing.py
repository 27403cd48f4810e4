"""From the lines' simulated outcomes, by period and path, to the plan's figures by month."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from ...arrays import Array, ratio
from ...line.scenario import Scenario
from ...pricing.accounts import Accounts
from ...pricing.costs import Cost
from .dated_lines import DatedLine, DatedPlant
from .days import as_date, first_of_month, sums_between
from .outcome import costs_of
from .search import TargetSearch
from .year_plan import BADLY_SHORT, Band, ItemMonths, LineHours, LineYear, YearPlan

_LEAST_PRE_BUILD = 0.05
"""Days of line time."""


def summed_up(
    plant: DatedPlant,
    scenario: Scenario,
    searches: Sequence[TargetSearch],
    outcomes: Sequence[Accounts],
) -> YearPlan:
    days = plant.days
    line = replace(plant.lines[0].line, items=plant.items)

    def by_item(parts: Sequence[Array]) -> Array:
        """The lines' arrays added up, with a row for each of the plant's items."""
        total = np.zeros((len(plant.items), *parts[0].shape[1:]))
        for dated, part in zip(plant.lines, parts, strict=True):
            total[dated.rows] += part
        return total

    def monthly(flow: Callable[[Accounts], Array]) -> Array:
        return by_item([days.by_month(flow(each).swapaxes(1, 2)) for each in outcomes]).swapaxes(
            1, 2
        )

    def closing(level: Callable[[Accounts], Array]) -> Array:
        return by_item([level(each)[:, days.month_ends - 1] for each in outcomes])

    demand, unmet = (
        monthly(lambda each: each.totals.demand),
        monthly(lambda each: each.totals.short),
    )
    net, on_hand = (
        closing(lambda each: each.closing_positions),
        closing(lambda each: each.closing_stocks),
    )
    mean_demand, mean_unmet = demand.mean(axis=2), unmet.mean(axis=2)
    beyond_usual = unmet - ratio(mean_unmet, mean_demand)[:, :, None] * demand
    loses_sales = np.concatenate([home.loses_sales for home in plant.homes.values()])
    items = ItemMonths(
        opening_stock=by_item([search.opening for search in searches]),
        demand=mean_demand,
        production=monthly(lambda each: each.totals.made).mean(axis=2),
        closing_stock=net.mean(axis=2),
        backorders=(on_hand - net).mean(axis=2),
        unmet=mean_unmet,
        lost=mean_unmet * loses_sales[:, None],
        pre_build=by_item([search.built_ahead[:, days.month_ends] for search in searches]),
        next_daily_demand=_next_daily_demand(plant),
        fill_rate_errors=ratio(beyond_usual.std(axis=2), mean_demand) / np.sqrt(demand.shape[2]),
        chances_short=(unmet > (1 - BADLY_SHORT) * demand + 1e-9).mean(axis=2),
    )
    working_days = sums_between(days.is_working, days.month_edges)
    parts = sum(costs_of(s.basis.dated, each) for s, each in zip(searches, outcomes, strict=True))
    costs = ratio(days.by_month(np.asarray(parts)), working_days)
    weights = line.unit_weights
    fill_rates = 1 - ratio(np.tensordot(weights, unmet, 1), np.tensordot(weights, demand, 1))
    aims = np.zeros(len(plant.items))
    for search in searches:
        own = len(search.basis.dated.home.items)
        aims[search.basis.dated.rows[:own]] = search.basis.fill_rates[:own]
    return YearPlan(
        line=line,
        scenario=scenario,
        calendar=plant.calendar,
        start=days.start,
        months=tuple(days.months.astype("datetime64[D]").tolist()),
        working_days=working_days,
        target_dates=tuple(days.published_dates.tolist()),
        lines=tuple(map(_line_year, [plant] * len(searches), searches, outcomes)),
        items=items,
        aims=aims,
        costs=tuple(Cost(*month) for month in costs.T.tolist()),
        stock_values=_band(np.tensordot(line.unit_values, on_hand, 1)),
        fill_rates=_band(fill_rates.clip(0, 1))._replace(
            mean=(1 - ratio(weights @ mean_unmet, weights @ mean_demand)).clip(0, 1)
        ),
    )


def _line_year(plant: DatedPlant, search: TargetSearch, outcome: Accounts) -> LineYear:
    dated, days = search.basis.dated, plant.days
    line = dated.line
    unit_hours = line.hours_per_day / line.effective_rates
    running = days.by_month(unit_hours @ outcome.totals.demand.mean(axis=2))
    made = days.by_month(unit_hours @ outcome.totals.made.mean(axis=2))
    setups = days.by_month(line.column("setup_hours") @ outcome.totals.setups.mean(axis=2))
    ahead = unit_hours @ search.built_ahead
    is_building = ahead[days.month_ends] > _LEAST_PRE_BUILD * line.hours_per_day
    hours = LineHours(
        available=sums_between(dated.hours, days.month_edges),
        running=running,
        setups=setups,
        pre_build=np.maximum(made - running, 0) * is_building,
        worked=made + setups,
    )
    days_ahead = ahead[days.published_edges] / line.hours_per_day
    wheel = search.basis.steady.wheel
    return LineYear(dated, wheel, search.targets, days_ahead, hours, _outlasting(dated, outcome))


def _outlasting(dated: DatedLine, outcome: Accounts) -> dict[str, date]:
    """Targets keep within shelf life, but a lot that is made just before a shutdown may not."""
    stocks, days = outcome.closing_stocks.mean(axis=2), dated.days
    too_much = stocks > 1.05 * dated.sold_within_shelf_life[:, 1 : stocks.shape[1] + 1] + 1
    firsts = days.dates[days.edges[1 + too_much.argmax(axis=1)]]
    return {dated.line.codes[row]: as_date(firsts[row]) for row in np.flatnonzero(too_much.any(1))}


def _next_daily_demand(plant: DatedPlant) -> Array:
    days = plant.days
    after = days.dates.searchsorted(first_of_month(days.start, days.month_count + 1))
    edges = np.append(days.month_edges[1:], after)
    return ratio(sums_between(plant.expected, edges), sums_between(days.is_working, edges))


def _band(by_path: Array) -> Band:
    return Band(by_path.mean(axis=1), *np.quantile(by_path, [0.1, 0.9], axis=1))
