"""The paths that a calibrated line is planned on."""

import math

import numpy as np

from ..demand.future import demand_paths
from ..demand.paths import DemandPaths
from ..operate.wheel import Wheel
from ..pricing.sampling import PathSampler

_COUNTED_DAYS = 28


def path_sampler(wheel: Wheel, paths: int = 512, seed: int = 0) -> PathSampler:
    """The line starts on plan. Its first round does not count, and the next four weeks do."""
    line, round_days = wheel.line, wheel.nominal_cycle * wheel.turns
    warm_up, counted = math.ceil(round_days), math.ceil(max(_COUNTED_DAYS, 2 * round_days))
    beyond = math.ceil(2 * round_days + line.release_days.max())
    demand = DemandPaths(demand_paths(line, warm_up + counted + beyond, paths, seed))
    return PathSampler(wheel, demand, np.repeat([0.0, 1.0], [warm_up, counted]))
