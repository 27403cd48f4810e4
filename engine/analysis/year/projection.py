"""Project a line or a plant over the year ahead: find its dated targets, and price them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...arrays import Array, ratio
from ...demand.paths import DemandPaths
from ...line.calendar import EVERY_DAY_ALIKE, LineCalendar
from ...line.line import Line
from ...line.scenario import Scenario
from ...pricing.accounts import Accounts
from .cover import steady_basis
from .dated_lines import DatedPlant, dated_plant
from .doubts import year_warnings
from .gap_causes import gap_causes
from .outcome import outcome_of
from .search import TargetSearch
from .spare_hours import hours_to_close_gap
from .summing import summed_up
from .year_plan import YearPlan

Progress = Callable[[float], None]
ROUNDS = 3
"""Of tuning. Seven saved under 1.5% more, on each of six seasonal lines."""
MOST_ROUNDS = 6
"""While goals are missed that more stock could meet."""
_TUNING_SEED, _PRICING_SEED = 1, 2
_ITEM_DAYS = 2_000_000
"""Paths times items times days for pricing, within the bounds below. Tuning takes a third."""
_FEWEST_PATHS, _MOST_PATHS = 150, 600


def project(
    line: Line,
    scenario: Scenario | None = None,
    calendar: LineCalendar = EVERY_DAY_ALIKE,
    *,
    others: Scenario | None = None,
    targets: Mapping[str, Array] | None = None,
    progress: Progress = lambda done: None,
) -> YearPlan:
    """The best dated targets from the stock on hand, and what they deliver in each month.

    A plant's lines are all planned, unless the scenario names one. With `others`, the scenario's
    settings hold for that one, and the other lines take theirs from there. `targets` has each
    item's own on every date from the start: those are then priced, and none are sought.
    The targets are priced on other demand paths than those that they were tuned on.
    """
    scenario = scenario or Scenario()
    plant = dated_plant(line, scenario, calendar, others)
    paths = _ITEM_DAYS // (len(plant.items) * scenario.months * 31)
    paths = min(max(paths, _FEWEST_PATHS), _MOST_PATHS)
    searches = [TargetSearch(steady_basis(dated)) for dated in plant.lines]
    progress(1 / (ROUNDS + 4))
    if targets is None:
        _tune(plant, searches, scenario.max_stock_value, paths // 3, progress)
    else:
        _impose(plant, searches, targets)
    year = summed_up(plant, scenario, searches, _priced(plant, searches, paths))
    if year.shortfalls:
        budgets = _budgets(searches, scenario.max_stock_value)
        lines = [
            replace(
                own,
                hours_to_close_gap=hours_to_close_gap(plant, search, budget),
                gap_causes=tuple(gap_causes(year, search, budget)),
            )
            for own, search, budget in zip(year.lines, searches, budgets, strict=True)
        ]
        year = replace(year, lines=tuple(lines))
    progress(1.0)
    return replace(year, warnings=tuple(year_warnings(year, line, plant, searches)))


def _tune(
    plant: DatedPlant,
    searches: Sequence[TargetSearch],
    budget: float | None,
    paths: int,
    progress: Progress,
) -> None:
    demand = plant.demand_paths(paths, _TUNING_SEED)
    sources = [DemandPaths(dated.share_of(demand)) for dated in plant.lines]
    _choose_targets(searches, budget)
    for done in range(1, MOST_ROUNDS + 1):
        changed = [
            search.learn_from(_outcome(search, source, _TUNING_SEED))
            for search, source in zip(searches, sources, strict=True)
        ]
        _choose_targets(searches, budget)
        progress((done + 1) / (max(done, ROUNDS) + 4))
        if not any(changed) and budget is None:
            break
        if done >= ROUNDS and not any(search.misses_goals for search in searches):
            break


def _choose_targets(searches: Sequence[TargetSearch], budget: float | None) -> None:
    for search, budgets in zip(searches, _budgets(searches, budget), strict=True):
        search.choose_targets(budgets)


def _impose(
    plant: DatedPlant, searches: Sequence[TargetSearch], targets: Mapping[str, Array]
) -> None:
    days = plant.days
    dates = np.append(days.dates, days.dates[-1])[days.edges]
    offsets = (dates - np.datetime64(days.start)).astype(int)
    for search in searches:
        codes = search.basis.dated.line.codes
        search.targets = np.array([np.take(targets[code], offsets, mode="clip") for code in codes])


def _budgets(searches: Sequence[TargetSearch], budget: float | None) -> Sequence[Array | None]:
    """A plant's budget is shared among its lines by the stock that each holds at the time."""
    if budget is None:
        return [None] * len(searches)
    values = np.maximum([search.stock_values for search in searches], 1e-9)
    return list(budget * ratio(values, values.sum(axis=0)))


def _priced(plant: DatedPlant, searches: Sequence[TargetSearch], paths: int) -> list[Accounts]:
    """Each line's outcome. What is left of an item that moves is sold first."""
    demand = plant.demand_paths(paths, _PRICING_SEED)
    shares = [dated.share_of(demand) for dated in plant.lines]

    def outcomes() -> list[Accounts]:
        pairs = zip(searches, shares, strict=True)
        return [_outcome(search, DemandPaths(share), _PRICING_SEED) for search, share in pairs]

    first = outcomes()
    left_over = [outcome.closing_positions[:, -1] for outcome in first]
    return outcomes() if plant.hand_over(shares, left_over) else first


def _outcome(search: TargetSearch, demand: DemandPaths, seed: int) -> Accounts:
    return outcome_of(search.basis, search.targets, search.opening, demand, seed)
