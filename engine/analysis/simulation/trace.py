"""One replication of the simulator in full, for pictures: stock over time, and cycle lengths."""

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array
from ...operate.wheel import Wheel
from .demand import RandomDemand

_STEPS = 48


@dataclass(frozen=True, eq=False)
class Trace:
    """`gaps` is target less net stock in units: a row an item, a column for each of `days`."""

    days: Array
    gaps: Array
    lengths: Array


def trace(wheel: Wheel, seed: int = 0, cycles: int = 30) -> Trace:
    """A line that starts on target."""
    line, random = wheel.line, np.random.default_rng(seed)
    demand = RandomDemand(line, _STEPS, random)
    gaps, now = wheel.on_target()[:, None], 0.0
    days, path, lengths = [np.zeros(1)], [gaps], []
    for turn in range(cycles):
        cycle, lots, starts, durations = wheel.schedule(gaps, turn)
        step = cycle.elapsed[0] / _STEPS
        times = step * np.arange(1, _STEPS + 1)
        made = lots * np.clip((times - starts) / np.maximum(durations, 1e-20), 0, 1)
        path.append(gaps + demand.advance(np.full(_STEPS, step)).cumsum(axis=1) - made)
        days.append(now + times)
        lengths.append(cycle.length[0])
        gaps, now = path[-1][:, -1:], days[-1][-1]
    units = np.hstack(path) * line.mean_demands[:, None]
    return Trace(np.concatenate(days), units, np.array(lengths))


def without_limits(wheel: Wheel) -> Wheel:
    """The same wheel, free to take any cycle that is longer than its setups."""
    shortest = max(wheel.turn_setups.max() * 1.001, wheel.nominal_cycle / 100)
    return replace(wheel, policy=replace(wheel.policy, min_cycle=shortest, max_cycle=np.inf))
