"""The spreadsheet rule that plans are compared with: Xᵢ = μᵢτᵢ + z·σᵢ·√cycle.

τᵢ is the start of the item's run in the nominal cycle (4.8), σᵢ its daily SD, and z the normal
quantile of bᵢ/(bᵢ + hᵢ), or of its fill-rate goal. It takes no notice of the shared line.
"""

import numpy as np
from scipy import special

from ..arrays import Array
from ..operate.wheel import Wheel


def textbook_targets(wheel: Wheel) -> Array:
    line, cycle = wheel.line, wheel.nominal_cycle
    starts = np.zeros(len(line.items))
    for waits in wheel.waits[::-1]:
        due = waits == 0
        setups = line.setup_days[due]
        runs = (line.loads * line.intervals)[due] * cycle
        starts[due] = runs.cumsum() - runs + setups.cumsum() - setups[0]
    scores = special.ndtri(np.minimum(line.service_levels, 1 - 1e-9))
    safety = scores * line.column("demand_sd") * np.sqrt(line.intervals * cycle)
    return line.mean_demands * starts + safety
