"""Before and after: what new conditions cost, and what new targets win back."""

from dataclasses import dataclass
from functools import cached_property

from .plan import Plan


@dataclass(frozen=True)
class Comparison:
    before: Plan
    after: Plan

    @property
    def differs(self) -> bool:
        """False where the scenario is the baseline, and there is only one thing to show."""
        return self.before != self.after

    @cached_property
    def with_old_targets(self) -> Plan:
        """The new conditions, run with the baseline's targets. A new item keeps its new one."""
        return self.after.with_targets(self.before.targets_by_item)

    @cached_property
    def with_todays_targets(self) -> Plan | None:
        """The new conditions, run with the items file's current targets, if it has any.

        An item without one keeps its new target.
        """
        today = self.after.todays_targets
        return self.after.with_targets(today) if today else None

    @property
    def conditions_effect(self) -> float:
        """The change in cost a day if the conditions change and the targets do not."""
        return self.with_old_targets.expected_cost.total - self.before.expected_cost.total

    @property
    def targets_effect(self) -> float:
        """The further change from moving to the new targets."""
        return self.after.expected_cost.total - self.with_old_targets.expected_cost.total

    @property
    def cost_change(self) -> float:
        """The change in total expected cost, as a share of the baseline's."""
        before = self.before.expected_cost.total
        return self.after.expected_cost.total / before - 1 if before else 0.0
