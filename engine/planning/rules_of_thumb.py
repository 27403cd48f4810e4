"""The spreadsheet rules that plans are compared with: Xᵢ = μᵢ(τᵢ + Lᵢ) + z·eᵢ.

τᵢ is the start of the item's run in the usual cycle, Lᵢ its hold, and z the normal quantile of
bᵢ/(bᵢ + hᵢ), or of its fill-rate goal. eᵢ is the error over the time that stock must cover: one
cycle and the hold. The textbook rule has eᵢ = σᵢ·√cover. The careful rule measures μᵢ and eᵢ as
`demand/careful.py` says. Neither takes notice of the shared line.
"""

from dataclasses import replace

import numpy as np
from scipy import special

from ..arrays import Array
from ..demand.careful import careful_errors, careful_means
from ..demand.days import DailyDemand
from ..line.line import Line
from ..operate.usual_cycle import usual_run_starts
from ..operate.wheel import Wheel


def cover_days(wheel: Wheel) -> Array:
    return wheel.line.intervals * wheel.nominal_cycle + wheel.line.release_days


def known_errors(wheel: Wheel, errors: Array | None = None) -> Array:
    """These eᵢ, with the textbook rule's where they are NaN or not given."""
    modelled = wheel.line.column("demand_sd") * np.sqrt(cover_days(wheel))
    return modelled if errors is None else np.where(np.isnan(errors), modelled, errors)


def rule_targets(wheel: Wheel, errors: Array | None = None) -> Array:
    """With the `known_errors` of these."""
    line, errors = wheel.line, known_errors(wheel, errors)
    scores = special.ndtri(np.minimum(line.service_levels, 1 - 1e-9))
    return line.mean_demands * (usual_run_starts(wheel) + line.release_days) + scores * errors


def careful_rule(wheel: Wheel, sales: DailyDemand) -> tuple[Wheel, Array]:
    """The wheel with the careful rule's means, and that rule's targets.

    `sales` has the wheel's items. One that has no sales to go by keeps its own figures.
    """
    means = careful_means(sales)
    wheel = with_means(wheel, np.where(np.isnan(means), wheel.line.mean_demands, means))
    return wheel, rule_targets(wheel, careful_errors(sales, cover_days(wheel)))


def with_means(wheel: Wheel, means: Array) -> Wheel:
    """The same cycle limits in days, for other demand."""
    pairs = zip(wheel.line.items, means.tolist(), strict=True)
    items = tuple(replace(item, mean_demand=mean) for item, mean in pairs)
    return with_line(wheel, replace(wheel.line, items=items))


def with_line(wheel: Wheel, line: Line) -> Wheel:
    """The same cycle limits in days, whether or not this line can keep up under them."""
    return Wheel(line, replace(wheel.policy, utilization=max(line.busy_share, 1e-9)))
