"""What dated targets deliver: the engine's loop, run on a line's calendar and demand paths."""

import numpy as np

from ...arrays import Array, ratio
from ...demand.paths import DemandPaths
from ...operate.cycle import run_cycles
from ...operate.hours import Hours
from ...operate.ledger import Ledger
from ...operate.needs import Targets
from ...pricing.accounts import Accounts, accounts
from ...pricing.totals import price
from .cover import SteadyBasis
from .dated_lines import DatedLine
from .days import JUST_BEFORE, sums_between


def outcome_of(
    basis: SteadyBasis, targets: Array, opening: Array, demand: DemandPaths, seed: int
) -> Accounts:
    """The accounts of the reported periods. `targets` has a column for each of the year's edges."""
    dated, wheel = basis.dated, basis.steady.wheel
    days, hours = dated.days, Hours.dated(dated.pace)
    positions = np.repeat(opening[:, None], demand.paths, axis=1)
    ledger = Ledger(wheel.line, positions, hours, day=-JUST_BEFORE)
    aims = Targets.by_day(days.by_day(targets), dated.expected)
    breakdowns = np.random.default_rng(seed)
    cycles = run_cycles(wheel, aims, ledger, demand.from_day(), breakdowns, until_day=days.reported)
    return accounts(wheel.line, list(cycles), demand, days.reported_edges, hours)


def costs_of(dated: DatedLine, outcome: Accounts) -> Array:
    """Each period's expected holding, shortage, changeover and overtime cost, a row each.

    Costs by the day count working days, so an extra Saturday adds no day of holding. Hours above
    the usual ones are paid as overtime, whether or not the line needs them all.
    """
    line, edges = dated.line, dated.days.reported_edges
    priced = price(line, outcome.totals.summed(axis=-1))
    days, working_days = np.diff(edges), sums_between(dated.days.is_working, edges)
    by_the_day = np.where(line.loses_sales[:, None], 1, ratio(working_days, days))
    return np.array(
        [
            priced.holding_costs.sum(axis=0) * working_days,
            (priced.shortage_costs * by_the_day).sum(axis=0) * days,
            priced.changeover_costs.sum(axis=0) * days,
            priced.overtime_cost * days
            + line.overtime_cost * sums_between(dated.extra_hours, edges),
        ]
    )
