"""What every cost model offers, and the parts of an expected cost."""

from dataclasses import dataclass
from typing import Protocol

from ..arrays import Array


@dataclass(frozen=True)
class Cost:
    """Expected cost a day. `deviation` is the `paper` model's H̃, for ending a cycle off target."""

    holding: float
    backorder: float
    changeover: float = 0.0
    overtime: float = 0.0
    deviation: float = 0.0

    @property
    def total(self) -> float:
        return self.holding + self.backorder + self.changeover + self.overtime + self.deviation


class CostModel(Protocol):
    """Stock costs a day, without changeovers and overtime. Targets are in units, in wheel order.

    Another total, `target_inventory` (TIL, days of line time), shifts all of `targets` by equal
    days of supply.
    """

    def best_targets(self) -> Array:
        """The targets with the lowest expected cost (4.25)."""

    def stock_cost(self, targets: Array) -> Cost:
        """The expected cost of these targets."""

    def cost_curve(self, targets: Array, target_inventories: Array) -> Array:
        """Σπ(v)·Z̃(v, TIL) for each TIL."""

    def cost_by_shortfall(self, targets: Array, target_inventory: float, at: Array) -> Array:
        """Z̃(v, TIL): the cost a day of a cycle that starts with each shortfall of `at`."""
