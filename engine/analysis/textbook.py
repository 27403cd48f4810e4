"""The spreadsheet rule that plans are compared with: Xᵢ = μᵢ(τᵢ + Lᵢ) + z·σᵢ·√(cycle + Lᵢ).

τᵢ is the start of the item's run in the usual cycle (4.8), Lᵢ its hold, σᵢ its daily SD, and z the
normal quantile of bᵢ/(bᵢ + hᵢ), or of its fill-rate goal. It takes no notice of the shared line.
"""

import numpy as np
from scipy import special

from ..arrays import Array
from ..operate.usual_cycle import usual_run_starts
from ..operate.wheel import Wheel


def textbook_targets(wheel: Wheel) -> Array:
    line = wheel.line
    scores = special.ndtri(np.minimum(line.service_levels, 1 - 1e-9))
    cover = line.intervals * wheel.nominal_cycle + line.release_days
    safety = scores * line.column("demand_sd") * np.sqrt(cover)
    return line.mean_demands * (usual_run_starts(wheel) + line.release_days) + safety
