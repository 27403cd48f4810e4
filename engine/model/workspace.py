"""A planner's work: the loaded line, the sliders, and the named scenarios."""

from dataclasses import dataclass, replace

from ..errors import InputError
from .case import Case
from .scenario import Scenario

AS_LOADED = "As loaded"
MOST_SCENARIOS = 200
LONGEST_NAME = 60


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

    def __post_init__(self) -> None:
        if len(self.scenarios) > MOST_SCENARIOS:
            raise InputError(f"A workspace holds up to {MOST_SCENARIOS} scenarios. Delete some.")
        for index, name in enumerate(self.names):
            if not 0 < len(name.strip()) <= LONGEST_NAME:
                raise InputError(f"Give the scenario a name of 1 to {LONGEST_NAME} characters.")
            if name == AS_LOADED or name in self.names[:index]:
                raise InputError(f"The name '{name}' is taken. Choose another.")

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(named.name for named in self.scenarios)

    @property
    def as_loaded(self) -> NamedScenario:
        return self._on_current_line(NamedScenario(AS_LOADED, self.case.scenario))

    @property
    def baseline(self) -> NamedScenario:
        """The pinned scenario, or else the line as loaded; in a plant, on the line being shown."""
        pinned = (named for named in self.scenarios if named.name == self.pinned)
        return self._on_current_line(next(pinned, self.as_loaded))

    def _on_current_line(self, named: NamedScenario) -> NamedScenario:
        return replace(named, scenario=replace(named.scenario, line_name=self.current.line_name))

    def free_name(self, wanted: str) -> str:
        """`wanted`, with a number after it if it is taken."""
        name, count = wanted.strip()[:LONGEST_NAME], 1
        while name == AS_LOADED or name in self.names:
            count += 1
            name = f"{wanted.strip()[: LONGEST_NAME - 6]} ({count})"
        return name

    def with_scenario(self, named: NamedScenario, place: int | None = None) -> "Workspace":
        """One more scenario, last or at `place`. It never overwrites: a taken name is numbered."""
        scenarios = list(self.scenarios)
        named = replace(named, name=self.free_name(named.name))
        scenarios.insert(len(scenarios) if place is None else place, named)
        return replace(self, scenarios=tuple(scenarios))

    def with_revised(self, name: str, revised: NamedScenario) -> "Workspace":
        """`revised` in place of the scenario called `name`. A pin follows a new name."""
        scenarios = tuple(revised if named.name == name else named for named in self.scenarios)
        pinned = revised.name if self.pinned == name else self.pinned
        return replace(self, scenarios=scenarios, pinned=pinned)

    def without(self, name: str) -> "Workspace":
        scenarios = tuple(named for named in self.scenarios if named.name != name)
        return replace(
            self, scenarios=scenarios, pinned=None if self.pinned == name else self.pinned
        )
