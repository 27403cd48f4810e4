"""A planner's work: the loaded line, the sliders, and the named scenarios."""

from dataclasses import dataclass

from .case import Case
from .scenario import Scenario


@dataclass(frozen=True)
class NamedScenario:
    name: str
    scenario: Scenario
    note: str = ""


@dataclass(frozen=True)
class Workspace:
    """`current` is what the sliders show. `pinned` names the scenario that serves as baseline."""

    case: Case
    current: Scenario
    scenarios: tuple[NamedScenario, ...] = ()
    pinned: str | None = None

    @property
    def baseline(self) -> NamedScenario:
        """The pinned scenario, or else the line as loaded."""
        pinned = (named for named in self.scenarios if named.name == self.pinned)
        return next(pinned, NamedScenario("As loaded", self.case.scenario))
