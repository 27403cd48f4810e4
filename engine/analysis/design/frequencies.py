"""How often each item runs, and in which cycles: a short list of layouts, by local search.

Intervals are powers of two, so the rota repeats after at most eight cycles. Where the more
frequent items come first, each item follows the same ones every time, so its runs are evenly
spaced. That order can split a family, so with a changeover matrix the solver's order is tried too.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import combinations
from operator import itemgetter

import numpy as np

from ...arrays import Array
from ...line.rota import level
from .estimate import Estimator, Guess
from .layout import Layout
from .problem import Problem
from .sequence import hour_price

_GUESSES_A_START = 1200
_GUESSES_TO_EXPLORE = 4000
"""Counts, not times, so that the same line always gets the same design."""
_MOST_KICKS = 60
_CYCLE_SHARES = 2 ** (-np.arange(7) / 2)
"""Base cycles to start from, as shares of the pure rotation's."""
_NEIGHBOURS = 3
_SHORT_LIST = 4


def short_list(problem: Problem, order: Array) -> list[Layout]:
    """The pure rotation in this order, and the most promising layouts that start from it."""
    rotation, estimator = Layout.rotation(order), Estimator(problem)
    if problem.max_interval == 1 or len(order) == 1:
        return [rotation]
    whole, price = estimator.best(rotation).cycle, hour_price(problem, order)
    starts = {}
    for cycle in whole * _CYCLE_SHARES[_CYCLE_SHARES * problem.max_interval > 0.9]:
        intervals = estimator.best_intervals(rotation, cycle, price)
        shortest = intervals.min()
        starts[(intervals // shortest).tobytes()] = intervals // shortest, cycle * shortest
    found = _explored(problem, order, starts.values(), free_intervals=True)
    # Layouts that differ in their order or phases alone would cost the same in a plan too.
    best_last = {layout.intervals.tobytes(): layout for layout in reversed(found)}
    best_last.pop(rotation.intervals.tobytes(), None)
    return [rotation, *sorted(best_last.values(), key=found.index)[:_SHORT_LIST]]


def resequenced(problem: Problem, order: Array) -> Layout:
    """Today's intervals, in an order that starts from this one."""
    intervals = problem.layout.intervals
    if intervals.max() == 1:
        return Layout.rotation(order)
    start = intervals, problem.today.wheel.nominal_cycle
    return _explored(problem, order, [start], free_intervals=False)[0]


def _explored(
    problem: Problem, order: Array, starts: Iterable[tuple[Array, float]], free_intervals: bool
) -> list[Layout]:
    """Local optima, best first, from each start's intervals and base cycle."""
    if problem.brief.keep_sequence:
        nestings: tuple[bool, ...] = (False,)
    else:
        nestings = (True, False) if problem.sequence_matters else (True,)
    found = []
    for nested in nestings:
        search = _IntervalSearch(problem, Estimator(problem), nested, free_intervals)
        optima = [search.descend(search.levelled(order, *start)) for start in starts]
        best = min(optima, key=itemgetter(0))
        found += [*optima, search.explore(*best, _GUESSES_TO_EXPLORE // len(nestings))]
    return [layout for _, layout in sorted(found, key=itemgetter(0))]


@dataclass
class _IntervalSearch:
    """`nested` keeps the more frequent items first. Otherwise the most frequent one just leads."""

    problem: Problem
    estimator: Estimator
    nested: bool
    free_intervals: bool
    guesses: int = 0

    def levelled(self, order: Array, intervals: Array, cycle: float) -> Layout:
        line = self.problem.today.line
        hours = Layout.rotation(order).setups(self.problem.matrix).hours
        work = hours / line.hours_per_day + line.loads * intervals * cycle
        return self._arranged(order, intervals, level(work, intervals, np.full(len(work), np.nan)))

    def descend(self, start: Layout) -> tuple[Guess, Layout]:
        """Take every move that helps, until none does or the guesses are used up."""
        self.layout, self.guess = start, self.estimator.best(start)
        seen, moved = {start.key}, True
        while moved:
            moved = False
            for layout in self._moves():
                if len(seen) > _GUESSES_A_START:
                    break
                if layout.key not in seen:
                    seen.add(layout.key)
                    guess = self.estimator.near(layout, self.guess.cycle)
                    if guess[:2] < (self.guess.forbidden, self.guess.cost * (1 - 1e-7)):
                        self.layout, self.guess, moved = layout, guess, True
        self.guesses += len(seen)
        return self.estimator.best(self.layout), self.layout

    def explore(self, guess: Guess, layout: Layout, guesses: int) -> tuple[Guess, Layout]:
        """Kick a local optimum and descend again, since some gains need several moves at once."""
        random, last = np.random.default_rng(0), self.guesses + guesses
        count = len(layout.order)
        for _ in range(_MOST_KICKS):
            if self.guesses > last:
                break
            intervals, phases = layout.intervals.copy(), layout.phases.copy()
            kicked = random.choice(count, random.integers(1, min(count, 6) + 1), replace=False)
            for item in kicked:
                intervals[item] = random.choice(self._choices(intervals[item]))
                phases[item] = random.integers(intervals[item])
            if self._has_a_leader(intervals):
                found = self.descend(self._arranged(layout.order, intervals, phases))
                guess, layout = min((guess, layout), found, key=itemgetter(0))
        return guess, layout

    def _has_a_leader(self, intervals: Array) -> bool:
        """Some item must run in every cycle, so that each cycle opens with the same setup."""
        return not self.free_intervals or bool(intervals.min() == 1)

    def _moves(self) -> Iterator[Layout]:
        """Neighbours of whichever layout is the best when each is asked for."""
        line = self.problem.line
        items = np.argsort(-line.loads, kind="stable")
        if self.problem.sequence_matters:
            families = np.array([item.family for item in line.items])
            for family in dict.fromkeys(families[families != ""]):
                yield from self._family_moves(families == family)
        for item in items:
            yield from self._item_moves(item)
        if not self.nested:
            for item in items[self.layout.intervals[items] == 1]:
                order = self.layout.order
                yield self._reordered(np.roll(order, -order.tolist().index(item)))
        if self.problem.sequence_matters and not self.problem.brief.keep_sequence:
            for item in items:
                yield from self._order_moves(item)
        for pair in map(list, combinations(items, 2)):
            intervals, phases = self.layout.intervals, self.layout.phases.copy()
            if intervals[pair[0]] == intervals[pair[1]] and phases[pair[0]] != phases[pair[1]]:
                phases[pair] = phases[pair[::-1]]
                yield replace(self.layout, phases=phases)

    def _choices(self, interval: int) -> list[int]:
        near = (interval, interval // 2, interval * 2) if self.free_intervals else (interval,)
        longest = self.problem.max_interval if self.free_intervals else interval
        return [choice for choice in near if 1 <= choice <= longest]

    def _item_moves(self, item: int) -> Iterator[Layout]:
        now = int(self.layout.intervals[item])
        for interval in self._choices(now):
            intervals = self.layout.intervals.copy()
            intervals[item] = interval
            if not self._has_a_leader(intervals):
                continue
            for phase in range(interval):
                phases = self.layout.phases.copy()
                phases[item] = phase
                yield self._arranged(self.layout.order, intervals, phases)
            if interval != now:
                yield self.levelled(self.layout.order, intervals, self.guess.cycle)

    def _family_moves(self, members: Array) -> Iterator[Layout]:
        """A family's changeover is saved only in cycles that none of its items runs in."""
        start = self.layout
        now = int(start.intervals[members].min())
        for interval in self._choices(now):
            intervals = np.where(members & (start.intervals == now), interval, start.intervals)
            if not self._has_a_leader(intervals):
                continue
            for phase in range(interval):
                together = (start.phases // interval * interval + phase) % intervals
                yield self._arranged(
                    start.order, intervals, np.where(members, together, start.phases)
                )

    def _order_moves(self, item: int) -> Iterator[Layout]:
        """The item put straight after one of those that it follows most easily."""
        matrix = self.problem.matrix
        ease = np.lexsort((matrix.costs[:, item], matrix.hours[:, item], matrix.forbidden[:, item]))
        for before in ease[ease != item][:_NEIGHBOURS]:
            rest = self.layout.order[self.layout.order != item]
            yield self._reordered(np.insert(rest, rest.tolist().index(before) + 1, item))

    def _reordered(self, order: Array) -> Layout:
        return self._arranged(order, self.layout.intervals, self.layout.phases)

    def _arranged(self, order: Array, intervals: Array, phases: Array) -> Layout:
        if self.nested:
            return Layout(order[intervals[order].argsort(kind="stable")], intervals, phases)
        # The first item's setup ends each cycle, so it must be one that opens each cycle too.
        return Layout(np.roll(order, -intervals[order].argmin()), intervals, phases)
