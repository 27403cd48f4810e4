"""The third phase of a cycle: when each setup and run takes place, with its breakdowns.

Breakdowns strike only during runs. The times between them and the repairs are exponential, with
means H·A/(1 − A) and H. A run of p days therefore has a Poisson number of repairs, with mean
λ = p·(1 − A)/(A·H). Their sum is drawn at once: it is 0 with chance e^(−λ), and otherwise a gamma
with the right mean and variance. Within the run, one pause stands for the repairs. Its length
gives output the variance that they would give it, and the rest of them slows the whole run.
"""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from ..arrays import Array, running_sums
from ..demand.draws import gamma_draws
from ..demand.paths import EVERY_ITEM, Items
from ..line.line import Line
from .policy import Decision, TimeLeft
from .wheel import Stage, Wheel

_INSTANT = 1e-20
"""Days. It keeps a run without a lot from dividing by zero."""


@dataclass(frozen=True, eq=False)
class Runs:
    """A row an item and a column a path. Times are line time from the start of the cycle.

    Attributes:
        lots: In units.
        set_up: Whether the item's setup is done.
        starts, durations: Of the run itself, after its setup.
        pauses: The part of the duration in which a repair stops output.
        pause_shares: The share of the lot that is made before the pause.
    """

    lots: Array
    set_up: Array
    starts: Array
    durations: Array
    pauses: Array
    pause_shares: Array

    @classmethod
    def none(cls, items: int, paths: int) -> "Runs":
        return cls(*np.zeros((6, items, paths)))

    def put(self, items: Items, runs: "Runs") -> None:
        """Fill in these items' rows."""
        for field in fields(self):
            getattr(self, field.name)[items] = getattr(runs, field.name)

    def made_by(self, times: Array, items: Items = EVERY_ITEM) -> Array:
        """Units made until these times. Output is continuous."""
        running, working = times - self.starts[items], self.durations[items] + _INSTANT
        if self.pauses.any():
            working -= self.pauses[items]
            before_pause = self.pause_shares[items] * working
            running -= np.minimum(np.maximum(running - before_pause, 0), self.pauses[items])
        running /= np.maximum(working, _INSTANT)
        return running.clip(0, 1, out=running) * self.lots[items]

    def time_of(self, shares: Array | float) -> Array:
        """When these shares of the lots have been made."""
        times = self.starts + shares * self.durations
        if self.pauses.any():
            times += self.pauses * ((shares > self.pause_shares) - np.asarray(shares))
        return times


class Timing(NamedTuple):
    """One stage on the clock. Its times count from the stage's own start.

    Attributes:
        runs: Of the items whose lots the stage settles.
        worked: Days of setups and runs until the last of those is done.
        length: Days of line time until the cycle ends, as far as can now be told.
        pace: What overtime or short time turns a day of work into.
    """

    runs: Runs
    worked: Array
    length: Array
    pace: Array


def clock(
    wheel: Wheel,
    stage: Stage,
    decision: Decision,
    left: TimeLeft,
    gone: Array,
    random: np.random.Generator | None,
) -> Timing:
    """Setups and runs in wheel order, from `gone` days into the cycle.

    Without `random`, each run takes the time that it does on average.
    """
    count, unit_times = stage.fixed_count, stage.to_run.rules.unit_times
    lots, setups = decision.lots[:count], decision.setups[:count]
    durations = lots * unit_times[:count, None]
    pauses: Array = np.zeros((count, 1))
    pause_shares = pauses
    if random is not None and wheel.line.repair_days.any():
        delays, pauses = _breakdowns(wheel.line, stage.fixed, durations, random)
        durations += delays
        pause_shares = random.random(lots.shape, np.float32)
    ends = running_sums(setups + durations)
    later = unit_times[count:] @ decision.lots[count:] + decision.setups[count:].sum(axis=0)
    length = np.maximum(decision.least_length, ends[-1] + later + decision.closing_setup)
    pace = wheel.policy.pace(length, left)
    starts = ends - durations
    if (pace != 1).any():
        starts, durations, pauses = starts * pace, durations * pace, pauses * pace
    starts += gone
    runs = Runs(lots, decision.set_up[:count], starts, durations, pauses, pause_shares)
    return Timing(runs, ends[-1], length, pace)


def _breakdowns(
    line: Line, items: Items, durations: Array, random: np.random.Generator
) -> tuple[Array, Array]:
    """How much longer than these mean `durations` the runs take, and their pauses."""
    repair = line.repair_days[items, None]
    expected = durations * ((1 - line.availabilities[items, None]) * (repair > 0))
    repairs = (expected / (repair + _INSTANT) + 1e-12).astype(np.float32)
    chance = -np.expm1(-repairs)
    repairs_if_any = repairs / chance
    # The mean and the scale, in mean repairs, of the downtime of a run that has any.
    downtime = gamma_draws(repairs_if_any, 2 + repairs - repairs_if_any, random)
    downtime *= random.random(durations.shape, np.float32) < chance
    # A pause whose mean square is the downtime's variance gives every part of a run its own.
    pauses = downtime * np.sqrt(2 / (repairs + 2))
    return downtime * repair - expected, pauses * repair
