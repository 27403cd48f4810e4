"""The model's demand written out as paths, for a line that must be followed within its cycles.

Lost sales, and lots that are fixed at the changeover, depend on the order in which demand comes.
"""

import math

import numpy as np

from ..line.line import Line
from .draws import ModelDemand
from .laws import Demand
from .paths import CircularPaths, DemandSource
from .random_draws import RandomDemand

STEPS_A_CYCLE = 16
_STRANDS = 1024
"""The circle is drawn as this many stretches, side by side."""
_STEPS_AT_ONCE = 8


def follows_paths(line: Line) -> bool:
    """Whether the line needs demand as paths. Otherwise a fresh draw for each question will do."""
    return line.lots_fixed == "changeover" or bool(line.loses_sales.any())


def demand_on_paths(
    line: Line,
    paths: int,
    cycle: float,
    cycles: float,
    random: np.random.Generator | None = None,
    longest: float | None = None,
) -> CircularPaths:
    """Enough for each path to have `cycles` of its own, each of about `cycle` days and none much
    above `longest`. Without `random`, the draws are fixed and evenly spread.
    """
    step = cycle / STEPS_A_CYCLE
    source: DemandSource = ModelDemand(Demand(line), _STRANDS)
    if random is not None:
        source = RandomDemand(line, _STRANDS, random)
    days, count = np.full(_STRANDS, step), math.ceil(paths * cycles * STEPS_A_CYCLE / _STRANDS)
    # Evenly spread draws of one step add up to their mean, so they must go to different strands.
    quantities = np.empty((len(line.items), _STRANDS, count), np.float32)
    for first in range(0, count, _STEPS_AT_ONCE):
        steps = [source.advance(days) for _ in range(min(_STEPS_AT_ONCE, count - first))]
        quantities[:, :, first : first + len(steps)] = np.stack(steps, -1, dtype=np.float32)
    reach = 3 * (longest or cycle) + line.release_days.max() + 20 * line.repair_days.max()
    return CircularPaths(quantities.reshape(len(line.items), -1), step, paths, reach)
