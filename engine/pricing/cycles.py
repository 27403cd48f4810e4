"""Follows many cases through a few cycles, to integrate over all that moves an item's stock.

At time t of a cycle, item i's deficit is

    zᵢ + dᵢ(t) − qᵢ·clip((t − startᵢ)/durationᵢ, 0, 1)

where the lots qᵢ and the starts follow from all items' deficits z, and so from earlier demand.
That has no closed form once a lot can be zero, so it is integrated over fixed points.

The slow part needs no sampling: the shortfall can take millions of cycles to mix, but its law
is known. Each cycle therefore `anchors` the cases, in their order, to the quantiles of π(v),
and only the items' positions against one another, which forget quickly, are carried forward.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, ratio
from ..demand.draws import DemandSource
from ..operate.wheel import Wheel
from ..shortfall.distribution import Nodes, Shortfall
from .deficits import Deficits, Tally

_SEEN_CASES, _KEPT_CASES = 16_384, 4096


@dataclass(frozen=True, eq=False)
class Course:
    """What the cases went through.

    `shortfalls` are those at the start of each counted cycle, and `lengths`, `elapsed` and
    `run_times` are those cycles' own. `sample` keeps some deficits (a row an item), in the order
    of the shortfalls `sample_shortfalls` that their cycles began with.
    """

    deficits: Deficits
    shortfalls: Nodes
    lengths: Array
    elapsed: Array
    run_times: Array
    sample: Array
    sample_shortfalls: Array


def follow(
    wheel: Wheel,
    source: DemandSource,
    start: Array,
    warm_up: int,
    counted: int,
    anchor: Shortfall | None = None,
    every: int = 1,
) -> Course:
    """Run cases that begin with the shortfalls `start`, shared out in equal days of supply.

    Of the `counted` cycles, one in `every` is looked at.
    """
    line, cases = wheel.line, len(start)
    load, loads = line.utilization, line.loads.astype(np.float32)
    shortfall = np.array(start, float)
    # Deficits less the equal share v/ρ: small numbers, which single precision holds well.
    apart = np.repeat(wheel.on_target()[:, None], cases, axis=1).astype(np.float32)
    ones = np.ones(cases)
    tally, figures = None, []
    kept: list[tuple[Array, Array]] = []
    run_starts, runs = np.zeros(len(loads)), np.zeros(len(loads))
    for turn in range(warm_up + counted):
        if anchor is not None and turn:
            offset = ((turn - warm_up) % counted + 0.5) / counted
            shortfall[shortfall.argsort()] = anchor.quantile((np.arange(cases) + offset) / cases)
        cycle, lots, starts, durations = wheel.schedule(apart, turn, shortfall)
        if turn >= warm_up and (turn - warm_up) % every == every // 2:
            weights = source.weights() * ones
            opening = apart + (shortfall / load).astype(np.float32)
            moments = source.moments()

            days = moments * cycle.elapsed.astype(np.float32)
            seen = source.within(days)
            days -= starts
            days /= durations + np.float32(1e-20)
            seen -= days.clip(0, 1, out=days) * lots
            seen += opening
            if len(kept) * cases < _SEEN_CASES:
                kept.append((seen.copy(), shortfall))
            tally = tally or Tally(seen)
            tally.add(seen, weights * cycle.elapsed)

            seen = source.within(starts + moments * durations)
            seen -= moments * lots
            seen += opening
            tally.add(seen, lots * weights, over_output=True)

            due = wheel.waits[turn % wheel.turns] == 0
            run_starts += due * ((opening + starts) @ weights.astype(np.float32))
            runs += due * weights.sum()
            figures.append((shortfall, weights, cycle.length, cycle.elapsed, cycle.run_time))
        apart -= lots
        apart += source.advance(cycle.elapsed)
        moved = loads @ apart - np.float32(line.loads @ wheel.on_target(turn + 1))
        apart -= moved / np.float32(load)
        shortfall = shortfall + moved

    assert tally is not None
    shortfalls, weights, lengths, elapsed, run_times = np.concatenate(figures, axis=1)
    began = np.concatenate([shortfall for _, shortfall in kept])
    # Thinned most in the middle, so that the rare shortfalls keep all of their cases.
    ranks = np.sin(np.linspace(0, np.pi / 2, _KEPT_CASES)) ** 2 * (len(began) - 1)
    order = began.argsort()[np.unique(ranks.round().astype(int))]
    return Course(
        tally.deficits(ratio(run_starts, runs)),
        Nodes(shortfalls, weights / weights.sum()),
        lengths,
        elapsed,
        run_times,
        np.concatenate([seen for seen, _ in kept], axis=1).take(order, axis=1),
        began[order],
    )
