"""Project a line or a plant over the year ahead: find its dated targets, and price them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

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


class _Stage(NamedTuple):
    """A stage of tuning. It goes on from `rounds` to `most_rounds` while goals are missed."""

    seed: int
    share_of_paths: float
    rounds: int
    most_rounds: int
    progress: tuple[float, float]


_TUNING = _Stage(1, 1 / 3, rounds=3, most_rounds=6, progress=(0.15, 0.75))
"""Seven rounds saved under 1.5% more than three, on each of six seasonal lines."""
_FINE_TUNING = _Stage(3, 1, rounds=1, most_rounds=3, progress=(0.75, 0.95))
"""For goals that the few paths of the first stage have missed."""
_PRICING_SEED = 2
_ITEM_DAYS = 2_000_000
"""Paths times items times days for pricing, within the bounds below."""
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
    budget = scenario.max_stock_value
    progress(_TUNING.progress[0])
    if targets is None:
        _choose_targets(searches, budget)
        _tune(plant, searches, budget, paths, _TUNING, progress)
    else:
        _impose(plant, searches, targets)
    year = summed_up(plant, scenario, searches, _priced(plant, searches, paths))
    if targets is None and _misses_goals_by_chance(year, searches, budget):
        _tune(plant, searches, budget, paths, _FINE_TUNING, progress)
        year = summed_up(plant, scenario, searches, _priced(plant, searches, paths))
    if year.shortfalls:
        lines = [
            replace(
                own,
                hours_to_close_gap=hours_to_close_gap(plant, search, budgets),
                gap_causes=tuple(gap_causes(year, search, budgets)),
            )
            for own, search, budgets in zip(
                year.lines, searches, _budgets(searches, budget), strict=True
            )
        ]
        year = replace(year, lines=tuple(lines))
    progress(1.0)
    return replace(year, warnings=tuple(year_warnings(year, line, plant, searches)))


def _tune(
    plant: DatedPlant,
    searches: Sequence[TargetSearch],
    budget: float | None,
    paths: int,
    stage: _Stage,
    progress: Progress,
) -> None:
    # Stock is a dear way to cover a level that drifts past capacity, so only a goal calls for it.
    has_goals = any(item.fill_rate is not None for item in plant.items)
    demand = plant.demand_paths(int(paths * stage.share_of_paths), stage.seed, drift=has_goals)
    sources = [DemandPaths(dated.share_of(demand)) for dated in plant.lines]
    for done in range(1, stage.most_rounds + 1):
        changed = [
            search.learn_from(_outcome(search, source, stage.seed))
            for search, source in zip(searches, sources, strict=True)
        ]
        _choose_targets(searches, budget)
        progress(float(np.interp(done, (0, stage.most_rounds), stage.progress)))
        if not any(changed) and budget is None:
            break
        if done >= stage.rounds and not any(search.misses_goals for search in searches):
            break


def _misses_goals_by_chance(
    year: YearPlan, searches: Sequence[TargetSearch], budget: float | None
) -> bool:
    """Whether a goal is missed although nothing stands in the way of more stock."""
    pairs = zip(searches, _budgets(searches, budget), strict=True)
    causes = {cause for search, budgets in pairs for cause in gap_causes(year, search, budgets)}
    return any(short.is_goal for short in year.shortfalls) and causes <= {"stock on hand"}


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
