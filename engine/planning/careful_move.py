"""Targets that move towards the careful rule's, on a history where that rule has done better."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Array, ratio
from ..demand.calibrated import CalibratedLine
from ..demand.careful import careful_errors, careful_means
from ..operate.wheel import Wheel
from .rules_of_thumb import cover_days, rule_targets, with_means
from .track_record import TrackRecord

_WORTH_SAYING = 0.05


def movable(line: CalibratedLine) -> Array:
    """Whether each item's target is set by cost, from its own history."""
    outlook = line.outlook
    from_history = outlook.has_sales & ~outlook.has_forecast
    rows = [outlook.rows.get(code) for code in line.codes]
    known = np.array([row is not None and from_history[row] for row in rows], bool)
    return known & np.isnan(line.column("fill_rate")) & (line.mean_demands > 0)


def moved_targets(wheel: Wheel, targets: Array, weight: float) -> Array:
    line = wheel.line
    if weight == 0 or not isinstance(line, CalibratedLine):
        return targets
    outlook, cover = line.outlook, cover_days(wheel)
    rows = [outlook.rows.get(code, 0) for code in line.codes]
    sales = outlook.sales.of_items(rows)
    # The scenario's changes to demand apply to the rule's figures as they do to the plan's.
    growth = ratio(line.mean_demands, outlook.means[rows], 1.0)
    spread = np.sqrt(growth * ratio(line.column("vtmr"), outlook.line.column("vtmr")[rows], 1.0))
    means = careful_means(sales) * growth
    means = np.where(movable(line) & ~np.isnan(means), means, line.mean_demands)
    careful = rule_targets(with_means(wheel, means), careful_errors(sales, cover) * spread)
    # Lots will cover a cycle of the plan's mean, so the targets make up for the rule's own.
    careful += (means - line.mean_demands) * (cover - line.release_days)
    return np.where(movable(line), targets + weight * (careful - targets), targets)


def record_warnings(line: CalibratedLine, record: TrackRecord) -> Iterator[str]:
    """What the track record has changed, where that is enough to notice."""
    trial = f"In a trial of the last {record.plans} monthly plans on this history"
    if record.plans == 1:
        trial = "In a trial of last month's plan on this history"
    if record.achieved < record.promised - 0.02:
        yield (
            f"{trial}, {record.achieved:.0%} of demand was met from stock where "
            f"{record.promised:.0%} was expected. The fill rate shown allows for that."
        )
    if record.careful_weight >= _WORTH_SAYING and movable(line).any():
        yield (
            f"{trial}, the careful rule (a 13-week mean, with safety stock from its past errors) "
            f"cost {1 - 1 / record.cost_ratio:.0%} less. So the targets are moved "
            f"{record.careful_weight:.0%} of the way towards that rule's."
        )
