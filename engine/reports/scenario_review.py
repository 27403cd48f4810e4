"""The plans behind every export: one scenario of a workspace, its baseline, and the others."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from ..analysis.calibration import planning_line
from ..analysis.plant import PlantPlan, plan_plant, plant_items
from ..errors import InputError
from ..line.line import Line
from ..line.scenario import Scenario
from ..planning.plan import Plan, plan
from ..workspace.workspace import NamedScenario, Workspace
from .tables import targets_table

Planner = Callable[[Line, Scenario], Plan]
"""`plan`, or a cache in front of it."""


@dataclass(frozen=True)
class Entry:
    """A scenario with its plans, one for each line; or with the `problem` that it has none."""

    named: NamedScenario
    plans: PlantPlan | None
    problem: str = ""


@dataclass(frozen=True)
class Review:
    """`workspace.current` against its baseline. `given` stands in for its plan, and `name` says
    which it is, where several are alike.

    The current scenario's `line_name` picks one line of a plant, for every scenario alike.
    Without one, all lines are planned.
    """

    workspace: Workspace
    given: Plan | None = None
    name: str | None = None
    planner: Planner = plan

    @classmethod
    def of(
        cls, workspace: Workspace, name: str | None, line_name: str | None, planner: Planner = plan
    ) -> "Review":
        """The scenario of this name, or else the sliders; on one line, or else on all."""
        saved = {each.name: each.scenario for each in (workspace.as_loaded, *workspace.scenarios)}
        if name is not None and name not in saved:
            names = ", ".join(f"'{each}'" for each in saved)
            raise InputError(f"The workspace has no scenario called '{name}'. It has {names}.")
        scenario = workspace.current if name is None else saved[name]
        chosen = replace(workspace, current=replace(scenario, line_name=line_name))
        return cls(chosen, name=name, planner=planner)

    @cached_property
    def line(self) -> Line:
        return planning_line(self.workspace.case)

    @cached_property
    def named(self) -> NamedScenario:
        """The current scenario, under the name that it was saved with, if any."""
        space = self.workspace
        known = (*space.scenarios, space.baseline, space.as_loaded) if self.given is None else ()
        same = (
            each
            for each in known
            if self._scoped(each.scenario) == space.current and self.name in (None, each.name)
        )
        return next(same, NamedScenario(space.free_name("Proposal"), space.current))

    @cached_property
    def after(self) -> PlantPlan:
        """Raises `InputError` if a line cannot be planned: no export leaves items out."""
        return PlantPlan((self.given,)) if self.given else self._plans(self.workspace.current)

    @cached_property
    def baseline(self) -> Entry:
        return self._entry(self.workspace.baseline)

    @property
    def before(self) -> PlantPlan | None:
        """The baseline's plans, unless it has none or they are the scenario's own."""
        return None if self.baseline.plans == self.after else self.baseline.plans

    @cached_property
    def today(self) -> PlantPlan | None:
        """The scenario run with today's targets, if the items file has any."""
        if not any(each.todays_targets for each in self.after.plans):
            return None
        return PlantPlan(tuple(each.with_targets(each.todays_targets) for each in self.after.plans))

    @property
    def warnings(self) -> tuple[str, ...]:
        plans = self.after.plans
        return plans[0].warnings if len(plans) == 1 else self.after.warnings

    @cached_property
    def entries(self) -> tuple[Entry, ...]:
        """The baseline, each saved scenario, and the current one if it is none of those."""
        saved = (each for each in self.workspace.scenarios if each.name != self.baseline.named.name)
        entries = (self.baseline, *map(self._entry, saved))
        if any(entry.named.name == self.named.name for entry in entries):
            return entries
        return (*entries, Entry(self.named, self.after))

    @cached_property
    def targets(self) -> pd.DataFrame:
        """The item targets of all lines beside the baseline's, unrounded."""
        before = self.before
        if len(self.after.plans) == 1 and (before is None or len(before.plans) == 1):
            return targets_table(self.after.plans[0], before.plans[0] if before else None)
        # An item may have moved, so it is matched across the plant and not within its line.
        table = all_targets(self.after)
        if before is not None:
            old = all_targets(before).set_index("item").reindex(table["item"])
            added = ("baseline_target", "change", "baseline_safety_stock")
            table = table.rename(columns={name: f"{name} (file)" for name in added})
            table.insert(2, "baseline_target", old["target"].to_numpy())
            table.insert(3, "change", table["target"] - table["baseline_target"].fillna(0))
            table.insert(5, "baseline_safety_stock", old["safety_stock"].to_numpy())
        return table

    def file_name(self, kind: str, suffix: str) -> str:
        """A name that every file system takes, such as my-line-night-shift-sap.csv."""
        parts = (self.workspace.case.name, self.workspace.current.line_name, self.named.name, kind)
        words = re.findall(r"\w+", " ".join(part[:30] for part in parts if part).lower())
        return ("-".join(words) or "steadywheel") + suffix

    def _scoped(self, scenario: Scenario) -> Scenario:
        return replace(scenario, line_name=self.workspace.current.line_name)

    def _entry(self, named: NamedScenario) -> Entry:
        scenario = self._scoped(named.scenario)
        if self.given is None and scenario == self.workspace.current:
            return Entry(named, self.after)
        try:
            return Entry(named, self._plans(scenario))
        except InputError as error:
            return Entry(named, None, " ".join(error.problems))

    def _plans(self, scenario: Scenario) -> PlantPlan:
        if scenario.line_name is None and len(plant_items(self.line, scenario).line_names) > 1:
            return plan_plant(self.line, scenario)
        return PlantPlan((self.planner(self.line, scenario),))


def all_targets(plans: PlantPlan) -> pd.DataFrame:
    """`targets_table` for each line in turn."""
    return pd.concat(map(targets_table, plans.plans), ignore_index=True)
