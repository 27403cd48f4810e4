"""Whether cutting off a tail explains the cells and figures of the paper that we do not match.

There are two places to cut. `truncated_shortfall` solves the chain on a window of shortfalls.
`cut_tables` keeps the true π(v), and leaves out of the sum (4.25) each cycle that opens with more
than some backlog. Neither is ever used for a plan: the cycles left out are the dearest ones.
"""

from functools import lru_cache
from typing import Literal, NamedTuple, get_args

import numpy as np

from engine.analysis.paper.published import Setting
from engine.analysis.paper.tables import Solution, Tables, scenario_for, solutions, solve
from engine.arrays import Array, frozen
from engine.demand.laws import Demand
from engine.operate.wheel import Wheel
from engine.paper.costs import PaperCosts
from engine.shortfall.distribution import Shortfall

EdgeRule = Literal["stays at the edge", "is drawn again", "goes to the top state"]
"""What becomes of a step out of the window. The last is what a solver does unasked if it swaps
the last balance equation for Σπ = 1."""

WINDOWS = (50, 100, 200, 400)
BACKLOGS = (60, 80, 90, 100, 110, 120, 150, 200, 400)
LIKELY_BACKLOG = 100
"""The one constant that is fitted to the published tables: the best of `BACKLOGS`."""
_SEARCHED_DAYS = 100


class Window(NamedTuple):
    """The shortfall's mean and SD in days, from a chain on −`days` to `days`."""

    rule: EdgeRule
    days: int
    mean: float
    sd: float


def truncated_shortfall(wheel: Wheel, days: int, rule: EdgeRule) -> Shortfall:
    """π(v) on the whole days from −`days` to `days`, for a wheel with a fixed calendar."""
    states = np.arange(-days, days + 1.0)
    run_times = wheel.policy.cycle(states).run_time
    # Demand is in whole days, so E[D − x]⁺ is linear between them.
    whole = np.arange(-2 * days - 2, 2 * days + run_times.max() + 3)
    at_whole = Demand(wheel.line).pooled.excess(whole, wheel.nominal_cycle)
    needed = np.arange(-days - 1, days + 2) - (states - run_times)[:, None]
    beyond = -np.diff(np.interp(needed, whole, at_whole))
    moves, under, over = -np.diff(beyond), 1 - beyond[:, 0], beyond[:, -1]
    if rule == "is drawn again":
        moves /= moves.sum(axis=1, keepdims=True)
    else:
        moves[:, 0 if rule == "stays at the edge" else -1] += under
        moves[:, -1] += over
    balance = moves.T - np.eye(len(states))
    balance[-1] = 1
    masses = np.maximum(np.linalg.solve(balance, states == days), 0)
    return Shortfall(-days, 1.0, frozen(masses / masses.sum()))


@lru_cache(maxsize=8)
def windows(setting: Setting) -> tuple[Window, ...]:
    """The setting's shortfall in each of `WINDOWS`, under each edge rule."""
    wheel, found = solve(scenario_for(setting)).model.wheel, []
    for rule in get_args(EdgeRule):
        for days in WINDOWS:
            shortfall = truncated_shortfall(wheel, days, rule)
            found.append(Window(rule, days, shortfall.mean, shortfall.sd))
    return tuple(found)


def windowed_tables(days: int, rule: EdgeRule) -> Tables:
    """Tables 2 and 3 from chains on one window."""
    models = (solution.model for solution in solutions())
    cut = (
        PaperCosts(m.wheel, truncated_shortfall(m.wheel, days, rule), m.settings) for m in models
    )
    return Tables.of([Solution(model) for model in cut])


@lru_cache(maxsize=1)
def cut_tables() -> dict[int, Tables]:
    """Tables 2 and 3 without the cycles that open more than so many days behind, for `BACKLOGS`.

    Such a sum falls towards zero as TIL falls, since ever more cycles drop out of it. TIL* is
    therefore its first dip at or below the true TIL*. A cell without a dip keeps its true figures.
    """
    figures = frozen([_dips(solution) for solution in solutions()])
    return {backlog: Tables(*figures[:, place].T) for place, backlog in enumerate(BACKLOGS)}


def _dips(solution: Solution) -> list[tuple[float, float]]:
    totals = solution.target_inventory - np.arange(_SEARCHED_DAYS)
    whole, dips = solution.cost_curve(totals), []
    for backlog in BACKLOGS:
        costs = whole - _cost_beyond(solution, totals, backlog)
        rises = np.flatnonzero(np.diff(costs) > 0)
        dips.append((totals[rises[0]], costs[rises[0]]) if rises.size else (totals[0], whole[0]))
    return dips


def _cost_beyond(solution: Solution, totals: Array, backlog: float) -> Array:
    """Σπ(v)·Z̃(v, TIL) over v > TIL + backlog. Gauss–Laguerre suits the exponential tail."""
    points, weights = np.polynomial.laguerre.laggauss(4)
    beyond = 1 - solution.shortfall.cdf(totals + backlog)
    shares = np.maximum(beyond[:, None] * np.exp(-points), 1e-15)
    at = solution.shortfall.quantile(1 - shares)
    return beyond * (
        solution.model.cost_by_shortfall(solution.targets, totals[:, None], at) @ weights
    )
