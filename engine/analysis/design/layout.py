"""A wheel without its cycle limits: which item runs when, and the setups that follow from that."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...line.changeovers import Matrix
from ...line.line import Line
from ...line.scenario import Change, Scenario


class Setups(NamedTuple):
    """For each item, the longest of its changeovers and their mean cost.

    Where items skip cycles, an item can follow different ones. Every run is given the longest
    time, so each cycle can be run as planned. `forbidden` has a row (from, to) for each use of
    a forbidden change.
    """

    hours: Array
    costs: Array
    forbidden: Array


@dataclass(frozen=True, eq=False)
class Layout:
    """Items are numbered by their place in today's wheel. `order` lists those numbers."""

    order: Array
    intervals: Array
    phases: Array

    @classmethod
    def rotation(cls, order: Array) -> "Layout":
        """Every item in every cycle."""
        return cls(order, np.ones(len(order), int), np.zeros(len(order), int))

    @cached_property
    def key(self) -> bytes:
        return np.array([self.order, self.intervals, self.phases], np.int64).tobytes()

    @cached_property
    def due(self) -> Array:
        """Whether each item (columns) runs in each cycle (rows)."""
        return np.arange(self.intervals.max())[:, None] % self.intervals == self.phases

    def setups(self, matrix: Matrix) -> Setups:
        runs = self.order[self.due[:, self.order].nonzero()[1]]
        before = np.concatenate([runs[-1:], runs[:-1]])
        hours = np.zeros(len(self.order))
        np.maximum.at(hours, runs, matrix.hours[before, runs])
        costs = np.bincount(runs, matrix.costs[before, runs]) * self.intervals / len(self.due)
        return Setups(hours, costs, np.array([before, runs]).T[matrix.forbidden[before, runs]])

    def scenario(self, base: Scenario, line: Line, matrix: Matrix) -> Scenario:
        """`base` with this layout. `line` is the line as `base` has it."""
        hours, costs, _ = self.setups(matrix)
        changes = []
        for index, item in enumerate(line.items):
            interval, phase = int(self.intervals[index]), int(self.phases[index])
            if not np.isclose(hours[index], item.setup_hours, atol=0, rtol=1e-12):
                changes.append(Change("setup_hours", float(hours[index]), item=item.code))
            if not np.isclose(costs[index], item.setup_cost, atol=0, rtol=1e-12):
                changes.append(Change("setup_cost", float(costs[index]), item=item.code))
            if interval != item.interval:
                changes.append(Change("interval", interval, item=item.code))
            if interval > 1 and (interval, phase) != (item.interval, item.phase):
                changes.append(Change("phase", phase, item=item.code))
        replaced = {(change.item, change.field) for change in changes}
        replaced |= {(code, "phase") for code, field in replaced if field == "interval"}
        kept = (c for c in base.changes if c.relative or (c.item, c.field) not in replaced)
        scenario = replace(base, changes=(*kept, *changes))
        sequence = tuple(line.codes[index] for index in self.order)
        if sequence == line.codes:
            return scenario
        other_lines = (code for code in base.sequence if code not in sequence)
        return replace(scenario, sequence=(*other_lines, *sequence))
