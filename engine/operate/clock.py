"""The third phase of a cycle: when each setup and run takes place, with its breakdowns.

Breakdowns strike only during runs. The times between them and the repairs are exponential, with
means H·A/(1 − A) and H. A run of p days therefore has a Poisson number of repairs, with mean
λ = p·(1 − A)/(A·H). That number is drawn, and then their sum, which is a gamma. Within the run,
one pause stands for the repairs. Its length gives output the variance that they would give it, and
the rest of them slows the whole run.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..compiled import Record, Records, inner, record_type
from ..demand.draws import gamma_draw, gamma_table, stratum_and_dither
from .decision import Decision, PolicyTerms, TimeLeft, pace_of

RUN = record_type("lot set_up start duration pause pause_share position")
"""An item's run in one cycle on one path. Times are line time from the start of the cycle.

    lot               In units.
    set_up            1 if the item's setup is done, or else 0.
    start, duration   Of the run itself, after its setup.
    pause             The part of the duration in which a repair stops output.
    pause_share       The share of the lot that is made before the pause.
    position          What the item's was expected to be at `start`, when its lot was fixed.
"""

_INSTANT = 1e-20
"""Days. It keeps a run without a lot from dividing by zero."""
_MANY = 100
_CHANCE_BITS, _SHARE_BITS = 22, 11
"""Of a run's 64 random bits. The 31 lowest draw the length of its repairs."""


class Luck(NamedTuple):
    """Random bits for each run of a cycle, with a row a path, and the `gamma_table`.

    Without bits, each run takes the time that it does on average.
    """

    bits: Array
    gammas: Array

    @classmethod
    def drawn(cls, paths: int, runs: int, random: np.random.Generator | None) -> "Luck":
        if random is None:
            return cls(np.zeros((paths, 0), np.int64), np.zeros(0, np.float32))
        return cls(random.bit_generator.random_raw((paths, runs)).view(np.int64), gamma_table())


class Timing(NamedTuple):
    """One stage on the clock. Its times count from the stage's own start.

    Attributes:
        worked: Days of setups and runs until the last lot that it settles is done.
        length: Days of line time until the cycle ends, as far as can now be told.
        pace: What overtime or short time turns a day of work into.
    """

    worked: float
    length: float
    pace: float


@inner
def clock(
    policy: PolicyTerms,
    items: Records,
    stage: Record,
    decision: Decision,
    left: TimeLeft,
    gone: float,
    luck: Luck,
    path: int,
    runs: Records,
) -> Timing:
    """Setups and runs in wheel order, from `gone` days into the cycle.

    Those of the `items` whose lots the stage settles are written into this path's `runs`.
    """
    worked = later = 0.0
    for place in range(stage.count):
        item = items[place]
        run = runs[item.index, path]
        run.lot, run.set_up = item.lot, item.is_set_up
        run.start, run.duration = worked + item.setup_before, item.lot * item.unit_time
        run.pause = run.pause_share = 0.0
        if luck.bits.shape[1] > 0:
            _break_down(run, item, luck.bits[path, stage.first + place], luck.gammas)
        worked = run.start + run.duration
    for item in items[stage.count :]:
        later += item.setup_before + item.lot * item.unit_time
    length = max(decision.least_length, worked + later + decision.closing_setup)
    pace = pace_of(policy, length, left)
    for item in items[: stage.count]:
        run = runs[item.index, path]
        run.position = item.position - item.mean_demand * pace * run.start
        run.start = gone + pace * run.start
        run.duration, run.pause = pace * run.duration, pace * run.pause
    return Timing(worked, length, pace)


@inner
def _break_down(run: Record, item: Record, bits: int, gammas: Array) -> None:
    """Put this run's own repairs in the place of the mean ones that its duration has."""
    expected = run.duration * item.downtime_share
    run.duration -= expected
    repairs = expected / (item.repair + _INSTANT)
    draw = _share_from(bits >> 31, _CHANCE_BITS)
    # The chance of a breakdown is below the mean number of them, which is quicker to tell.
    if draw >= repairs:
        return
    # Of very many repairs, one gamma with the sum's mean and variance will do.
    count, scale = (_poisson(repairs, 1 - draw), 1.0) if repairs < _MANY else (repairs, 2.0)
    stratum, dither = stratum_and_dither(bits)
    downtime = item.repair * gamma_draw(gammas, count, scale, stratum, dither)
    run.duration += downtime
    # A pause whose mean square is the downtime's variance gives every part of a run its own.
    run.pause = downtime * math.sqrt(2 / (repairs + 2))
    run.pause_share = _share_from(bits >> (31 + _CHANCE_BITS), _SHARE_BITS)


@inner
def _poisson(mean: float, share: float) -> float:
    """The quantile at this share."""
    count, chance = 0.0, math.exp(-mean)
    while share > chance:
        share, count = share - chance, count + 1
        chance *= mean / count
    return count


@inner
def _share_from(bits: int, count: int) -> float:
    """A number from 0 to 1, out of so many of the lowest bits."""
    return ((bits & ((1 << count) - 1)) + 0.5) / (1 << count)


@inner
def made_by(run: Record | Records, time: Any) -> Any:
    """The units of one run, or of many, that are made until this time. Output is continuous."""
    running, working = time - run.start, run.duration - run.pause + _INSTANT
    paused = np.minimum(np.maximum(running - run.pause_share * working, 0.0), run.pause)
    return run.lot * np.minimum(np.maximum((running - paused) / working, 0.0), 1.0)


@inner
def time_of(run: Record | Records, share: Any) -> Any:
    """When this share of the lot has been made."""
    return run.start + share * (run.duration - run.pause) + run.pause * (share > run.pause_share)
