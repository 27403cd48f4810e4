"""The shelf life that a wheel asks of each item, with stock sold first in, first out.

An item that runs every nᵢ-th cycle needs the longer of two times:

    nᵢ · (the longest cycle on the calendar)     it is made at least once a shelf life
    (safety stock + 2 · cycle stock)/μᵢ          its peak stock sells in time, at mean demand

and its hold on top of that. The second is the expected age at which the last unit of a lot is
sold, counted from its release.
"""

import numpy as np

from ..arrays import Array, ratio
from ..operate.capacity import longest_elapsed
from ..operate.wheel import Wheel


def shelf_life_needed(wheel: Wheel, peak_stocks: Array) -> Array:
    """Days for each item, from its expected stock at the end of a run; 0 without demand."""
    line = wheel.line
    needed = np.maximum(
        line.intervals * longest_elapsed(wheel), ratio(peak_stocks, line.mean_demands)
    )
    return np.where(line.mean_demands > 0, needed + line.release_days, 0.0)
