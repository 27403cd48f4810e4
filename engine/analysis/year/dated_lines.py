"""Each line's demand and hours on the days of the year, with the dated what-ifs applied."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from ...arrays import Array, ratio
from ...demand.calibrated import CalibratedLine
from ...demand.future import demand_paths, expected_demand, line_dates
from ...errors import InputError
from ...line.calendar import LATEST, ONE_DAY, LineCalendar
from ...line.events import Event
from ...line.item import Item
from ...line.line import Line
from ...line.scenario import Scenario
from ..plant import line_scenarios
from .days import SPARE_MONTHS, YearDays, as_date, at, first_of_month, running_total, sums_between


@dataclass(frozen=True, eq=False)
class DatedLine:
    """One line of the plant. Item arrays have a row for each item of `line`.

    Attributes:
        line: Its own items and then those that move to it, in wheel order.
        home: The line with only its own items, as the steady plan has it.
        hours: Its hours on each day.
        expected: Each item's expected demand on each day, as far as this line has to meet it.
        rows: Each item's row among the plant's items.
        makes: Whether the item is made on this line, on each day.
    """

    name: str
    line: Line
    home: Line
    scenario: Scenario
    days: YearDays
    hours: Array
    expected: Array
    rows: Array
    makes: Array

    @cached_property
    def pace(self) -> Array:
        """Each day's hours over the usual ones."""
        return self.hours / self.line.hours_per_day

    @cached_property
    def demand_until(self) -> Array:
        """Expected demand until the start of each day."""
        return running_total(self.expected)

    @cached_property
    def is_steady(self) -> bool:
        """Whether every day is alike, as the steady plan has them: demand, its spread and hours."""
        if isinstance(self.line, CalibratedLine) and self.line.outlook.history is not None:
            return False
        demand = self.expected[:, self.days.is_working]
        is_flat = (np.ptp(demand, axis=1) <= 0.01 * demand.mean(axis=1)).all()
        return bool(is_flat and (self.pace == self.days.is_working).all())

    def share_of(self, demand: Array) -> Array:
        """This line's part of the plant's demand paths."""
        if len(self.rows) == len(demand) and self.makes.all():
            return demand
        return demand[self.rows] * self.makes[:, None, : demand.shape[2]]

    def demand_between(self, first: Array, last: Array) -> Array:
        """Expected demand between two days. Outside the year it is that of the nearest weeks."""
        before = self.expected[:, :14].mean(axis=1, keepdims=True)
        after = self.expected[:, -14:].mean(axis=1, keepdims=True)

        def total(day: Array) -> Array:
            beyond = np.maximum(day - len(self.hours), 0)
            return at(self.demand_until, day) + before * np.minimum(day, 0) + after * beyond

        return np.maximum(total(last) - total(first), 0)

    @cached_property
    def sold_within_shelf_life(self) -> Array:
        """From each of the year's edges. It is infinite for an item that keeps."""
        lives, edges = self.line.column("shelf_life")[:, None], self.days.edges
        dates = np.append(self.days.dates, self.days.dates[-1] + ONE_DAY).astype(float)
        expiry = dates[edges] + np.nan_to_num(lives)
        last_days = np.interp(expiry, dates, np.arange(len(dates)))
        last_days += np.maximum(expiry - dates[-1], 0) * len(dates) / np.ptp(dates)
        return np.where(np.isnan(lives), np.inf, self.demand_between(edges, last_days))

    @cached_property
    def extra_hours(self) -> Array:
        """Each day's hours above the usual ones."""
        return np.maximum(self.hours - self.line.hours_per_day * self.days.is_working, 0)


@dataclass(frozen=True, eq=False)
class DatedPlant:
    """The lines that a scenario concerns.

    Attributes:
        homes: Each line's own items, as the scenario has them. In turn, they are `items`.
        calendar: With the hours of the `events`.
    """

    days: YearDays
    homes: dict[str, Line]
    scenarios: dict[str, Scenario]
    calendar: LineCalendar
    events: tuple[Event, ...]

    @cached_property
    def items(self) -> tuple[Item, ...]:
        return tuple(item for home in self.homes.values() for item in home.items)

    @cached_property
    def factors(self) -> Array:
        """What the events multiply each item's demand by, on each day."""
        factors = np.ones((len(self.items), len(self.days.dates)), np.float32)
        for event in self.events:
            during = self._during(event)
            if event.kind == "demand":
                factors[np.ix_(self._concerned(event), during)] *= event.value
            elif event.kind in ("launch", "end"):
                factors[np.ix_(self._concerned(event), during == (event.kind == "end"))] = 0
        return factors

    @cached_property
    def expected(self) -> Array:
        working = int(self.days.is_working.sum())
        expected = np.zeros(self.factors.shape)
        parts = [expected_demand(home, working) for home in self.homes.values()]
        expected[:, self.days.is_working] = np.vstack(parts)
        return expected * self.factors

    @cached_property
    def lines(self) -> tuple[DatedLine, ...]:
        names = list(self.homes)
        own = np.array([names.index(item.line) for item in self.items])
        made_on = np.repeat(own[:, None], len(self.days.dates), axis=1)
        moves = sorted((e for e in self.events if e.kind == "move"), key=lambda e: e.first)
        for move in moves:
            made_on[np.ix_(self._concerned(move), self._during(move))] = names.index(move.line)
        lines = []
        for place, (name, home) in enumerate(self.homes.items()):
            arriving = np.flatnonzero((own != place) & (made_on == place).any(axis=1))
            rows = np.concatenate([np.flatnonzero(own == place), arriving])
            guests = tuple(self._as_guest(self.items[row], home, moves) for row in arriving)
            makes = made_on[rows] == place
            lines.append(
                DatedLine(
                    name=name,
                    line=replace(home, items=home.items + guests),
                    home=home,
                    scenario=self.scenarios[name],
                    days=self.days,
                    hours=self.calendar.hours(self.days.dates, home.hours_per_day, name),
                    expected=self.expected[rows] * makes,
                    rows=rows,
                    makes=makes,
                )
            )
        return tuple(lines)

    def demand_paths(self, paths: int, seed: int, drift: bool = True) -> Array:
        """Demand by item, path and reported day. Each month's mean is exactly what is expected,
        which takes most of the chance out of the results, and lets the grid show the forecast.
        """
        days, edges = self.days.reported, self.days.month_edges
        working = self.days.is_working[:days]
        parts = [
            demand_paths(home, int(working.sum()), paths, seed, drift)
            for home in self.homes.values()
        ]
        demand = parts[0] if len(parts) == 1 else np.concatenate(parts)
        if not working.all():
            demand = demand[:, :, np.maximum(working.cumsum() - 1, 0)]
        factors = self.factors[:, :days] * working
        drawn = sums_between(demand.mean(axis=1, dtype=float) * factors, edges)
        scales = ratio(sums_between(self.expected, edges), drawn, otherwise=1.0)
        demand *= (factors * scales.repeat(np.diff(edges), axis=1)).astype(np.float32)[:, None]
        return demand

    def hand_over(self, shares: list[Array], left_over: list[Array]) -> bool:
        """Let each line that an item has left meet its demand, until its stock there is sold.

        `shares` are the lines' demand paths, which are changed. `left_over` is each line's last
        stock, by item and path. False if no item leaves a line.
        """
        days, handed = np.arange(self.days.reported), False
        for old, own, stock in zip(self.lines, shares, left_over, strict=True):
            made_here = old.makes[:, days]
            for place in np.flatnonzero(~made_here[:, -1]):
                gone = days > np.flatnonzero(made_here[place]).max(initial=-1)
                left, handed = np.maximum(stock[place], 0)[:, None], True
                for new, theirs in zip(self.lines, shares, strict=True):
                    for there in np.flatnonzero((new.rows == old.rows[place]) & (new is not old)):
                        sold = np.minimum((theirs[there] * gone).cumsum(axis=1, dtype=float), left)
                        taken = np.minimum(np.diff(sold, prepend=0), theirs[there])
                        theirs[there] -= taken
                        own[place] += taken
                        left = left - sold[:, -1:]
        return handed

    def _during(self, event: Event) -> Array:
        dates = self.days.dates
        return (dates >= np.datetime64(event.first)) & (
            dates <= np.datetime64(event.last or LATEST)
        )

    def _concerned(self, event: Event) -> Array:
        return np.array([event.concerns(item) for item in self.items])

    def _as_guest(self, item: Item, host: Line, moves: list[Event]) -> Item:
        """The item on a line that it moves to: as fast an hour, unless the move gives a rate."""
        name = host.line_names[0]
        given = [move.value for move in moves if move.line == name and move.concerns(item)]
        rate = item.production_rate * host.hours_per_day / self.homes[item.line].hours_per_day
        return replace(item, line=name, production_rate=given[0] or rate, on_hand=0.0, phase=None)


def dated_plant(
    line: Line,
    scenario: Scenario,
    calendar: LineCalendar,
    others: Scenario | None = None,
) -> DatedPlant:
    """Every line; or the scenario's `line_name`, with the lines that a move ties to it."""
    months, scenarios = scenario.months, line_scenarios(line, scenario, others)
    homes = {name: own.apply(line) for name, own in scenarios.items()}
    if problems := list(_unknown_names(scenario.events, homes)):
        raise InputError(*problems)
    if scenario.line_name is not None and others is None:
        homes = _tied_to(scenario.line_name, homes, scenario.events)
    events = tuple(e for e in scenario.events if e.kind != "move" or e.line in homes)
    if isinstance(line, CalibratedLine):
        calendar = replace(calendar, working_week=line.outlook.week)
    spans = tuple(event.span for event in events if event.kind == "hours")
    calendar = replace(calendar, spans=calendar.spans + spans)
    start = start_of(line)
    dates = np.arange(np.datetime64(start), first_of_month(start, months + SPARE_MONTHS))
    is_working = calendar.is_working_day(dates)
    if isinstance(line, CalibratedLine):
        is_working = np.isin(dates, line_dates(line, months + SPARE_MONTHS))
    is_open = np.array([calendar.hours(dates, 1, name) > 0 for name in homes])
    used = is_working | is_open.any(axis=0)
    stops_or_starts = dates[is_working][1:][np.diff(is_open[:, is_working]).any(axis=0)]
    turning = [np.datetime64(event.first) for event in events]
    turning += [np.datetime64(event.last) + ONE_DAY for event in events if event.last]
    turning_dates = np.append(stops_or_starts, np.array(turning, "datetime64[D]"))
    days = YearDays(start, months, dates[used], is_working[used], turning_dates)
    if not is_working[dates < days.end].any():
        raise InputError(f"There is no working day from {start} to the end. Plan more months.")
    return DatedPlant(days, homes, scenarios, calendar, events)


def start_of(line: Line) -> date:
    """The day after the history or the forecast's first, whichever is later; else today."""
    return as_date(line.outlook.start) if isinstance(line, CalibratedLine) else date.today()


def _tied_to(name: str, homes: dict[str, Line], events: tuple[Event, ...]) -> dict[str, Line]:
    if name not in homes:
        raise InputError(f"No item is made on a line called '{name}'.")
    ties = [
        {move.line, *(own for own, home in homes.items() if any(map(move.concerns, home.items)))}
        for move in events
        if move.kind == "move"
    ]
    tied = {name}
    for _ in ties:
        tied = tied.union(*(tie for tie in ties if tie & tied))
    return {own: home for own, home in homes.items() if own in tied}


def _unknown_names(events: tuple[Event, ...], homes: dict[str, Line]) -> Iterator[str]:
    items = [item for home in homes.values() for item in home.items]
    for event in events:
        lead = f"The what-if from {event.first} names"
        if not any(map(event.concerns, items)):
            name = f"item {event.item}" if event.item else f"family {event.family}"
            yield f"{lead} {name}, which the line does not have. Remove it."
        if event.line and event.line not in homes:
            yield f"{lead} line '{event.line}', on which no item is made. Remove it."
