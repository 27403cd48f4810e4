"""A planner's work: the loaded line, the sliders, and the named scenarios."""

from dataclasses import dataclass, replace

from ..errors import InputError
from ..line.scenario import Scenario
from .case import Case
from .kept_plan import KeptPlan

AS_LOADED = "As loaded"
MOST_SCENARIOS = 200
LONGEST_NAME = 60
MOST_KEPT_PLANS = 3


@dataclass(frozen=True)
class NamedScenario:
    name: str
    scenario: Scenario
    note: str = ""


@dataclass(frozen=True)
class Workspace:
    """`current` is what the sliders show. `pinned` names the scenario that serves as baseline.

    `kept_plans` are the latest months' plans for the year ahead, oldest first.
    """

    case: Case
    current: Scenario
    scenarios: tuple[NamedScenario, ...] = ()
    pinned: str | None = None
    kept_plans: tuple[KeptPlan, ...] = ()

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
        """In a plant, this is for the line that the sliders show."""
        scenario = replace(self.case.scenario, line_name=self.current.line_name)
        return NamedScenario(AS_LOADED, scenario)

    @property
    def baseline(self) -> NamedScenario:
        """The pinned scenario, or else the line as loaded.

        It takes the sliders' line and cost model, since costs compare only by one yardstick.
        """
        pinned = (named for named in self.scenarios if named.name == self.pinned)
        named, now = next(pinned, self.as_loaded), self.current
        scenario = replace(
            named.scenario, line_name=now.line_name, cost_model=now.cost_model, paper=now.paper
        )
        return replace(named, scenario=scenario)

    def with_kept_plan(self, plan: KeptPlan) -> "Workspace":
        """It replaces any plan with the same start. The oldest makes room."""
        plans = [kept for kept in self.kept_plans if kept.start != plan.start]
        plans = sorted([*plans[1 - MOST_KEPT_PLANS :], plan], key=lambda kept: kept.start)
        return replace(self, kept_plans=tuple(plans))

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

    def with_current_pinned(self) -> "Workspace":
        """The sliders as the baseline. They are saved as a scenario first, unless they are one."""
        for named in self.scenarios:
            if named.scenario == self.current:
                return replace(self, pinned=named.name)
        return self.with_scenario(NamedScenario("Pinned", self.current)).with_current_pinned()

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
