"""Dated targets that build nothing ahead: each item's stock must last until its next run.

They come from one steady plan. Its target for an item is the demand until that item's next lot is
released, plus a safety stock. With dates, the first part is the expected demand until then, which
a shutdown or a longer cycle puts off. The second follows the root of the demand at risk. So with
flat demand and no calendar, these are the steady plan's own targets.
"""

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from ...arrays import Array, ratio
from ...errors import InputError
from ...line.line import Line
from ...line.scenario import Change, CycleLimit, Scenario
from ...operate.capacity import flat_out, longest_elapsed, most_days_wasted
from ...operate.limits import UnstableLine, default_limits
from ...planning.plan import Plan, plan
from .dated_lines import DatedLine
from .days import running_total, sums_between

_HIGHEST_LOAD_FOR_LIMITS = 0.95
"""A limit such as 2x needs a natural cycle. A line that has none counts as loaded this much."""
_EASY_CYCLE = 0.7
"""The natural cycle of a line with time to spare, as a share of the longest cycle."""
_LENGTHENING = 0.2
"""Days by which cycles may grow in a day, from what the stock on hand allows."""
_LAST_FADE = 1.5
"""Safety stock covers at most this many times the demand to come, so it fades as an item ends."""


@dataclass(frozen=True, eq=False)
class Cover:
    """Arrays have a row an item and a column for each of the year's `edges`, in units.

    Attributes:
        targets: With nothing built ahead.
        for_closures: The part of them that only a shutdown calls for.
        spread: The standard deviation of demand while the item waits for its next lot.
        lots: The mean lot.
        carried: What a position holds above the target, for an item that skips cycles.
        mean_stocks: The stock, averaged over a cycle, of an item that is on target.
        wait: The days until the item's next lot is released.
    """

    targets: Array
    for_closures: Array
    spread: Array
    lots: Array
    carried: Array
    mean_stocks: Array
    wait: Array


@dataclass(frozen=True, eq=False)
class SteadyBasis:
    """A line's steady plan at its mean demand, and what follows from it for dated demand."""

    dated: DatedLine
    steady: Plan

    @cached_property
    def fill_rates(self) -> Array:
        """Each item's goal, or else the fill rate at which it costs least."""
        goals = self.dated.line.column("fill_rate")
        return np.where(np.isnan(goals), self._of_items("fill_rate"), goals)

    @cached_property
    def run_share(self) -> Array:
        """The share of a day at the usual hours that the longest cycles give to work."""
        wheel = self.steady.wheel
        return wheel.policy.cycle(np.array([np.inf])).length[0] / longest_elapsed(wheel)

    @cached_property
    def capacity(self) -> Array:
        """For each day, the line time that the longest cycles leave for runs."""
        wheel = self.steady.wheel
        setups = self._setups(longest_elapsed(wheel)) / self._longest_cycles[:-1]
        wasted = 0.0
        if most_days_wasted(wheel) > 0:
            # Batches do not quite fill a cycle, and time that a breakdown spares is not used.
            wasted = max(wheel.capacity - flat_out(wheel).run_share, 0)
        return np.maximum(self.dated.pace * self.run_share - setups - wasted, 0)

    def cycle_days(self, run_times: Array) -> Array:
        """The cycle at each edge, in open days, when each period has to hold these run times."""
        dated, policy = self.dated, self.steady.wheel.policy
        edges, (shortest, longest) = dated.days.edges, policy.cycle(np.array([-np.inf, np.inf]))[0]
        setups = self._setups(longest) * (dated.pace > 0)
        setups, pace = (sums_between(each, edges) for each in (setups, dated.pace))
        # A cycle feels the weeks around it, so that one busy week does not count in full.
        near = np.abs(edges[:, None] - (edges[:-1] + edges[1:]) / 2) / longest
        weights = np.exp(-(near**2))
        natural = ratio(weights @ setups, np.maximum(weights @ (pace - run_times), 0), np.inf)
        line = self.steady.line
        usual = np.median(self._setups(longest)) / (1 - line.busy_share)
        stretch = natural.clip(shortest, longest) / np.clip(usual, shortest, longest)
        return np.clip(
            self.steady.cycle.mean_elapsed * stretch, shortest, self._longest_cycles[edges]
        )

    def cover(self, cycle_days: Array) -> Cover:
        dated = self.dated
        open_days = running_total(dated.pace > 0)
        cover = self._cover(cycle_days, open_days)
        never_closed = self._cover(
            cycle_days, running_total(dated.days.is_working | (dated.pace > 0))
        )
        return replace(cover, for_closures=np.maximum(cover.targets - never_closed.targets, 0))

    @cached_property
    def _longest_cycles(self) -> Array:
        """For each day. Items with a goal must last until their first run, so cycles start no
        longer than their stock allows, and lengthen by degrees.
        """
        line, ones = self.dated.line, np.ones(len(self.dated.days.edges))
        shortest, longest = self.steady.wheel.policy.cycle(np.array([-np.inf, np.inf])).elapsed
        stocks, first = line.column("on_hand"), longest
        if (bound := ~np.isnan(stocks + line.column("fill_rate"))).any():
            low, high = (self.cover(days * ones).targets[bound, 0] for days in (shortest, longest))
            share = ratio(stocks[bound] - low, np.maximum(high - low, 0), otherwise=1.0)
            first = shortest + (longest - shortest) * share.min().clip(0, 1)
        return np.minimum(first + _LENGTHENING * np.arange(len(self.dated.pace) + 1), longest)

    def _cover(self, cycle_days: Array, open_days: Array) -> Cover:
        line, edges = self.steady.line, self.dated.days.edges
        means, holds = line.mean_demands[:, None], line.release_days[:, None]
        safety, usual_cycle = (
            self._of_items("safety_stock")[:, None],
            self.steady.cycle.mean_elapsed,
        )
        before_run = np.array(self.steady.targets)[:, None] - safety
        usual_wait = ratio(np.maximum(before_run, 0), means) - holds
        # Batches, and a line that never stops, leave an item above its target on average.
        usual_surplus = np.maximum(-before_run, 0)
        intervals = line.intervals[:, None]

        def day_after(days_open: Array) -> Array:
            """The day on which the line has been open for so many days more, and is open."""
            wanted = open_days[edges] + days_open
            day = (open_days.searchsorted(wanted, side="right") - 1).clip(0, len(open_days) - 1)
            return day + (wanted - open_days[day])

        released = day_after(usual_wait * cycle_days / usual_cycle) + holds
        since = day_after(-intervals * cycle_days)
        at_risk = np.minimum(
            self.dated.demand_between(since, released),
            _LAST_FADE * self.dated.demand_between(edges, edges + (released - since)),
        )
        usual_at_risk = means * (intervals * usual_cycle + usual_wait + holds)
        growth = np.sqrt(ratio(at_risk, usual_at_risk))
        safety, surplus = safety * growth, usual_surplus * np.minimum(growth, 1)
        rates = ratio(at_risk, released - since)
        lots = np.maximum(rates * intervals * cycle_days, line.smallest_lots[:, None] * (rates > 0))
        return Cover(
            targets=self.dated.demand_between(edges, released) + safety - surplus,
            for_closures=0 * safety,
            spread=np.sqrt(line.column("vtmr")[:, None] * at_risk),
            lots=lots,
            carried=self.dated.demand_between(edges, edges + (intervals - 1) * cycle_days / 2),
            mean_stocks=np.maximum(safety + lots * (1 - line.busy_shares[:, None]) / 2, 0)
            + rates * holds,
            wait=released - edges,
        )

    def _setups(self, cycle: float) -> Array:
        """For each day, the days of setups in a cycle of this length."""
        line, days = self.steady.line, np.arange(len(self.dated.pace))
        apart = self.steady.wheel.policy.days_between_setups(line)
        shares = np.minimum(1 / line.intervals, ratio(cycle, apart, otherwise=1.0))
        return (line.setup_days * shares) @ (self.dated.demand_between(days - 7, days + 7) > 0)

    def _of_items(self, name: str) -> Array:
        return np.array([getattr(item, name) for item in self.steady.items])


def steady_basis(dated: DatedLine) -> SteadyBasis:
    """The steady plan is for the year's mix of items, at the load of the coming weeks.

    A line that is nearly full, but only in some months, is planned at an easier load. Its safety
    stocks would otherwise be those of a peak that never ends.
    """
    scenario = _with_limits_in_days(dated.home, dated.scenario)
    assert scenario.max_cycle is not None
    line, loads = _at_mean_demand(dated), (1 / dated.line.effective_rates) @ dated.expected
    easy = max(1 - line.setup_time / (_EASY_CYCLE * scenario.max_cycle.value), 0.05)
    is_flat = np.ptp(loads[dated.days.is_working]) < 0.02
    coming = dated.home.busy_share
    errors = []
    for load in dict.fromkeys(
        [coming if is_flat else min(coming, easy, 0.9), coming, min(easy, 0.9)]
    ):
        scale = Change("mean_demand", load / line.busy_share, relative=True)
        try:
            return SteadyBasis(dated, plan(line, replace(scenario, changes=(scale,))))
        except UnstableLine as error:
            errors.append(error)
    raise InputError(*errors[0].problems)


def _with_limits_in_days(home: Line, scenario: Scenario) -> Scenario:
    natural = home.natural_cycle
    if not np.isfinite(natural):
        natural = home.setup_time / (1 - _HIGHEST_LOAD_FOR_LIMITS)
    low, high = (limit.days(natural) for limit in default_limits(home, scenario))
    if not low > 0 or not high > 0:
        raise InputError("No item has a setup time. Give both cycle limits in days, such as 7d.")
    limits = CycleLimit(low, "d"), CycleLimit(high, "d")
    return Scenario(min_cycle=limits[0], max_cycle=limits[1], policy=scenario.policy)


def _at_mean_demand(dated: DatedLine) -> Line:
    """A plain line, on which each item has its mean demand over the year."""
    means = dated.expected.sum(axis=1) / dated.days.is_working.sum()
    if not means.any():
        means = dated.line.mean_demands
    facts = {fact.name: getattr(dated.line, fact.name) for fact in fields(Line)}
    pairs = zip(dated.line.items, means.tolist(), strict=True)
    facts["items"] = tuple(replace(item, mean_demand=mean) for item, mean in pairs)
    return Line(**facts)
