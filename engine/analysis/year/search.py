"""One line's dated targets, settled by rounds of the capacity programme and a simulation.

The floors start as the targets that build nothing ahead. In each round the programme finds the
cheapest targets for those floors, and a simulation shows what share of each item's demand is
short, week by week. Where that differs from what the programme counted on, by more than chance,
the floor is corrected. So a stretch in which the line runs flat out, and cannot make up for bad
luck, gets higher floors, and the next round builds for them.
"""

import numpy as np
from scipy.special import expit, logit

from ...arrays import Array, ratio
from ...pricing.accounts import Accounts
from .cover import SteadyBasis
from .days import at, running_total, sums_between
from .pre_build import Requirements, cheapest_pre_build

WINDOW_DAYS = 8.0
"""Shortages are averaged over a bell of this standard deviation, or half an item's time between
runs if that is longer. Any narrower, and the saw-tooth of a single cycle would show."""
CHANCE = 2.0
"""A correction within this many standard errors is not made."""
_NO_LIMIT = 1e30
_FIRST_WEEKS = 10
"""Days. A gap that is over by then is one of the stock on hand, and not of hours."""
_LONGEST_TAILS = 2.0
"""Times the usual ones. It bounds a correction where the backlog has another cause."""
_FEW_SHORT = 0.2
"""Shortages below this share of the aim say only that there is plenty, and not how much."""


class TargetSearch:
    """Arrays have a row an item and a column for each of the year's `edges`, in units.

    Attributes:
        floors: The targets that each item would get if line time were never short.
        targets: Those of the latest round.
        ahead: By how much the programme expects stock to be above the floors, or below them.
        misses_goals: Whether the latest round missed a goal that the programme had met.
        stock_values: The expected value of the stock at each edge, under `targets`.
    """

    floors: Array
    misses_goals = False

    def __init__(self, basis: SteadyBasis) -> None:
        self.basis, self._dated, line = basis, basis.dated, basis.dated.line
        self._edges, self._rates = basis.dated.days.edges, line.effective_rates[:, None]
        self._short_shares = np.clip(1 - basis.fill_rates, 1e-4, 0.5)[:, None]
        self._shared_spread = np.zeros(len(self._edges))
        # Building ahead lengthens the cycles, and longer cycles need more cover.
        run_times = sums_between((self._dated.expected / self._rates).sum(axis=0), self._edges)
        self._start_from(run_times)
        self._start_from(cheapest_pre_build(self.requirements()).run_times)
        self.targets, self.ahead = self.floors, 0 * self.floors
        self.stock_values = self._values_on_floors = line.unit_values @ self._cover.mean_stocks

    @property
    def built_ahead(self) -> Array:
        """The part of the targets that is there for a later peak or shutdown."""
        usual = self.floors - self._cover.for_closures
        # Shelf life may have cut a floor, and with it the part for a shutdown.
        is_cut = self.floors >= self._highest_targets()
        return np.maximum(self.targets - np.where(is_cut, self._usual_targets, usual), 0)

    def choose_targets(self, budgets: Array | None = None) -> None:
        """The programme's targets for the present floors, within each edge's stock budget."""
        values = self._dated.line.unit_values
        left = None if budgets is None else budgets - self._values_on_floors
        needs = self.requirements()
        ahead = cheapest_pre_build(needs, left).ahead * self._rates
        # Where hours run out, a target still asks for the usual cover: a line that has been lucky
        # should not stop. The gap is then shared by all items, in equal days of supply.
        lift = np.maximum(np.minimum(self._cover.targets - self.floors, 0) - ahead, 0)
        if left is not None:
            lift *= ratio(left - values @ ahead, values @ lift).clip(0, 1)
        self.targets = self.floors + ahead + lift
        self.ahead = ahead + lift - self._equal_days((lift / self._rates).sum(axis=0))
        # Stock from the start, or from a higher target, stays until it is sold.
        self.ahead += (needs.needed - needs.output) * self._rates * (ahead <= 0)
        self.stock_values = self._values_on_floors + values @ self.ahead

    def learn_from(self, outcome: Accounts) -> bool:
        """Correct the floors by what the targets delivered. False if none needed it."""
        line, periods = self._dated.line, outcome.totals.demand.shape[1]
        positions = np.tensordot(1 / line.effective_rates, outcome.closing_positions, 1)
        self._shared_spread = self._to_all_edges(positions.std(axis=1))
        # The steady plan has tuned a steady line already, on far more cycles.
        steps = self._corrections(outcome) * (not self._dated.is_steady)
        reach = self._dated.days.edges[periods]
        steps = at(steps, self._period_at(np.minimum(self._edges + self._cover.wait, reach)))
        floors = np.minimum(self.floors + steps, self._highest_targets())
        measured = self._to_all_edges(line.unit_values @ outcome.closing_stocks.mean(axis=2))
        measured[periods + 1 :] += self.stock_values[periods + 1 :] - self.stock_values[periods]
        self._values_on_floors = measured + line.unit_values @ (floors - self.floors - self.ahead)
        changed = bool((floors != self.floors).any())
        self.floors, self.stock_values = floors, measured
        return changed

    def extra_times_needed(self, offered: Array, budgets: Array | None) -> Array:
        """The least of each period's `offered` line time with which every floor is met."""
        left = None if budgets is None else budgets - self._values_on_floors
        return cheapest_pre_build(self.requirements(), left, offered).extra_times

    def lacks_hours(self) -> bool:
        """Whether the floors are out of reach even with any amount of stock built ahead."""
        needs = self.requirements()
        spare = running_total(needs.capacity) - needs.needed.sum(axis=0)
        return bool((spare + needs.tails.sum(axis=0) < 0)[self._edges > _FIRST_WEEKS].any())

    def is_held_by_shelf_life(self) -> bool:
        """Whether some item is built as far ahead as it keeps."""
        highest = self._highest_targets()
        return bool(((self.targets > self._usual_targets) & (self.targets >= 0.99 * highest)).any())

    def too_short_lived(self) -> list[str]:
        """The items whose usual cover would outlast their shelf life."""
        stale = (self._usual_targets > self._keeping_targets() + 1e-6).mean(axis=1) > 0.25
        return [self._dated.line.codes[row] for row in np.flatnonzero(stale)]

    def requirements(self) -> Requirements:
        dated, line, rates = self._dated, self._dated.line, self._rates
        demand = dated.demand_until[:, self._edges]
        output = self.floors + self._cover.carried + demand - self.opening[:, None]
        return Requirements(
            edges=self._edges,
            output=output / rates,
            demand=demand / rates,
            tails=self._tails(self._short_shares) / rates,
            room=np.maximum(self._highest_targets() - self.floors, 0) / rates,
            holding=line.holding_costs * self._unsure_sales() * line.effective_rates,
            values=line.unit_values * line.effective_rates,
            short_shares=self._short_shares[:, 0],
            has_goal=~np.isnan(line.column("fill_rate")),
            lost_costs=line.lost_sale_costs * line.effective_rates,
            capacity=sums_between(self.basis.capacity, self._edges),
        )

    @property
    def opening(self) -> Array:
        """The stock on hand. An item for which none is given starts on its target."""
        given = self._dated.line.column("on_hand")
        return np.where(np.isnan(given), (self._cover.targets + self._cover.carried)[:, 0], given)

    def _start_from(self, run_times: Array) -> None:
        self._cover = self.basis.cover(self.basis.cycle_days(run_times))
        self.floors = np.minimum(self._cover.targets, self._highest_targets())

    def _corrections(self, outcome: Accounts) -> Array:
        """For each item and period, the rise in the floor that explains its shortages."""
        edges = self._edges[: outcome.totals.demand.shape[1] + 1]
        middles, aim = (edges[:-1] + edges[1:]) / 2, self._short_shares
        # Each period's shortages come from the targets of a little earlier.
        source = np.interp(
            middles - self._wait_at(middles), self._edges, np.arange(len(self._edges))
        )
        expected = expit(logit(aim) - at(ratio(self.ahead, self._tails(aim)), source))
        demand, unmet = outcome.totals.demand.mean(axis=2), outcome.totals.short
        owed = outcome.totals.owed.mean(axis=2)
        found, counted_on, errors, backlogs = np.zeros((4, *demand.shape))
        days_apart = ratio(self._cover.lots.sum(axis=1), self._daily_demand().sum(axis=1))
        doublings = np.log2(np.maximum(days_apart / 2 / WINDOW_DAYS, 1)).round()
        for doubling in np.unique(doublings):
            rows = doublings == doubling
            bell = np.exp(-0.5 * ((middles - middles[:, None]) / (WINDOW_DAYS * 2**doubling)) ** 2)
            total, by_path = demand[rows] @ bell, bell @ unmet[rows]
            total[total < 1e-3 * total.max(axis=1, keepdims=True)] = 0
            found[rows] = ratio(by_path.mean(axis=2), total)
            errors[rows] = ratio(by_path.std(axis=2), total) / np.sqrt(by_path.shape[2])
            counted_on[rows] = ratio((demand * expected)[rows] @ bell, total)
            backlogs[rows] = ratio(owed[rows] @ bell, found[rows] * (np.diff(edges) @ bell))
        gap = found - counted_on
        # A gap that all items share is no chance, even if each item's own could be.
        together = np.abs(ratio(gap, errors).clip(-3, 3).sum(axis=0)) / np.sqrt(len(gap))
        errors /= np.maximum(together / 2, 1) ** 2
        has_goal = ~np.isnan(self._dated.line.column("fill_rate"))[:, None]
        is_planned = counted_on < 1.2 * aim
        self.misses_goals = bool((has_goal & is_planned & (found - aim > 0.005 + 2 * errors)).any())
        found = counted_on + gap * np.maximum(1 - ratio(CHANCE * errors, gap) ** 2, 0)
        few = _FEW_SHORT * aim
        steps = logit((found + few) / (1.2 + few)) - logit((counted_on + few) / (1.2 + few))
        # A level of demand that drifts gives longer tails. The mean backlog while short shows them.
        tails = at(self._tails(aim), source)
        longer = backlogs.clip(tails, _LONGEST_TAILS * tails)
        return steps * np.where(is_planned & (steps > 0), longer, tails)

    def _tails(self, short_shares: Array) -> Array:
        """The rise in a target that cuts shortages to 1/e: about half a standard deviation of
        the stock, and for steady demand the part of a lot that is short.
        """
        spread = np.hypot(self._cover.spread, self._equal_days(self._shared_spread))
        return 0.5 * spread + short_shares * self._cover.lots

    def _equal_days(self, line_time: Array) -> Array:
        """Each edge's line time, shared among the items in equal days of supply."""
        daily = self._daily_demand()
        return daily * ratio(line_time, (daily / self._rates).sum(axis=0))

    def _daily_demand(self) -> Array:
        until = self._dated.demand_until
        first, last = (np.clip(self._edges + days, 0, until.shape[1] - 1) for days in (-7, 7))
        return (until[:, last] - until[:, first]) / (last - first)

    @property
    def _usual_targets(self) -> Array:
        return self._cover.targets - self._cover.for_closures

    def _highest_targets(self) -> Array:
        return np.maximum(self._keeping_targets(), self._usual_targets)

    def _keeping_targets(self) -> Array:
        """Targets at which the last unit of a lot just sells within the shelf life."""
        dated, cover, edges = self._dated, self._cover, self._edges
        sold_before_run = dated.demand_between(edges, edges + cover.wait)
        keeps = dated.sold_within_shelf_life - np.maximum(cover.lots - sold_before_run, 0)
        return np.minimum(keeps, _NO_LIMIT)

    def _unsure_sales(self) -> Array:
        """A factor on holding costs. Stock of an item that sells unevenly may wait longer than
        planned, by about the relative error in a quarter's demand.
        """
        quarter = self._dated.expected.mean(axis=1) * 91
        return 1 + np.sqrt(ratio(self._dated.line.column("vtmr"), quarter)).clip(max=1)

    def _wait_at(self, days: Array) -> Array:
        return at(self._cover.wait, np.interp(days, self._edges, np.arange(len(self._edges))))

    def _period_at(self, days: Array) -> Array:
        middles = (self._edges[:-1] + self._edges[1:]) / 2
        return np.interp(days, middles, np.arange(len(middles)))

    def _to_all_edges(self, at_period_ends: Array) -> Array:
        return np.pad(at_period_ends, (1, len(self._edges) - len(at_period_ends) - 1), mode="edge")
