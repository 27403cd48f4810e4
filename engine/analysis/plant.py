"""A plant: several lines, each planned on its own, and their sum."""

from collections.abc import Callable, Mapping
from dataclasses import astuple, dataclass, replace
from functools import cached_property

from ..errors import InputError
from ..line.line import Line
from ..line.scenario import Change, Scenario
from ..planning.plan import ItemPlan, Plan, plan
from ..pricing.costs import Cost

Planner = Callable[[Line, Scenario], Plan]
"""`plan`, or a cache in front of it."""
_LINE_SETTINGS = (
    "utilization",
    "vtmr",
    "fill_rate",
    "line_hours",
    "policy",
    "min_cycle",
    "max_cycle",
    "availability",
    "repair_hours",
    "lots_fixed",
    "lost_sales",
)


@dataclass(frozen=True)
class PlantPlan:
    """Each line's plan, and for each line that has none, its name and the reason.

    The totals cover the lines that have a plan.
    """

    plans: tuple[Plan, ...]
    failures: tuple[tuple[str, str], ...] = ()

    @property
    def by_line(self) -> dict[str, Plan]:
        return {each.line.line_names[0]: each for each in self.plans}

    @property
    def expected_cost(self) -> Cost:
        parts = [astuple(each.expected_cost) for each in self.plans]
        return Cost(*map(sum, zip(*parts, strict=True))) if parts else Cost(0.0, 0.0)

    @property
    def stock_value(self) -> float:
        """The value of all targets."""
        return sum(each.stock_value for each in self.plans)

    @property
    def average_stock_value(self) -> float:
        return sum(each.average_stock_value for each in self.plans)

    @property
    def annual_cost(self) -> float:
        return sum(each.annual_cost for each in self.plans)

    @property
    def fill_rate(self) -> float:
        """The share of demand that is met from stock: by units, or by value where units differ."""
        if len(self.plans) < 2:
            return self.plans[0].fill_rate if self.plans else 0.0
        by_value = len({item.unit for item in self.line.items}) > 1
        weights = [i.mean_demand * (i.unit_value if by_value else 1) for i in self.items]
        return sum(w * i.fill_rate for w, i in zip(weights, self.items, strict=True)) / sum(weights)

    @cached_property
    def line(self) -> Line:
        """All lines' items, with what the lines share, such as the currency. It has no wheel."""
        items = tuple(item for each in self.plans for item in each.line.items)
        return replace(self.plans[0].line, items=items)

    @cached_property
    def items(self) -> tuple[ItemPlan, ...]:
        return tuple(item for each in self.plans for item in each.items)

    @property
    def targets_by_item(self) -> dict[str, float]:
        return {code: x for each in self.plans for code, x in each.targets_by_item.items()}

    @property
    def todays_targets(self) -> dict[str, float]:
        return {code: x for each in self.plans for code, x in each.todays_targets.items()}

    def with_targets(self, targets: Mapping[str, float]) -> "PlantPlan":
        """The same lines run with other targets. An item that is not named keeps its own."""
        return replace(self, plans=tuple(each.with_targets(targets) for each in self.plans))

    @property
    def warnings(self) -> tuple[str, ...]:
        left_out = (
            f"Line '{name}' is left out of the totals: {reason}" for name, reason in self.failures
        )
        doubts = (
            f"Line '{name}': {text}"
            for name, each in self.by_line.items()
            for text in each.warnings
        )
        return (*left_out, *doubts)


def plan_plant(
    line: Line,
    scenario: Scenario,
    *,
    others: Scenario | None = None,
    partly: bool = False,
    planner: Planner = plan,
) -> PlantPlan:
    """Plan each line named in the items' `line` column, as `line_scenarios` has them.

    A line that cannot be planned raises `InputError`, unless `partly` allows totals without it.
    """
    plans, failures = [], []
    for name, settings in line_scenarios(line, scenario, others).items():
        try:
            plans.append(planner(line, settings))
        except InputError as error:
            failures.append((name, " ".join(error.problems)))
    if failures and not partly:
        raise InputError(*(f"Line '{name}': {reason}" for name, reason in failures))
    return PlantPlan(tuple(plans), tuple(failures))


def line_scenarios(
    line: Line, scenario: Scenario, others: Scenario | None = None
) -> dict[str, Scenario]:
    """The scenario of each line in use, by the line's name.

    Its utilization, VTMR, fill rate, hours, breakdowns, policy and limits apply to each line in
    turn; or, given `others`, to its own `line_name` only, and the other lines take them from there.
    """
    rest = replace(scenario, **{name: getattr(others or scenario, name) for name in _LINE_SETTINGS})
    in_use = plant_items(line, scenario).line_names
    # In the file's order, which a move of its first item must not upset.
    return {
        name: replace(scenario if name == scenario.line_name else rest, line_name=name)
        for name in (*line.line_names, *in_use)
        if name in in_use
    }


def sets_line_alike(one: Scenario, other: Scenario) -> bool:
    """Whether two scenarios agree on all that `line_scenarios` can keep to one line."""
    return all(getattr(one, name) == getattr(other, name) for name in _LINE_SETTINGS)


def plant_items(line: Line, scenario: Scenario) -> Line:
    """All lines' items, with the scenario's additions, changes and moves."""
    edits = Scenario(changes=scenario.changes, added=scenario.added, dropped=scenario.dropped)
    return edits.apply(line)


def moved(
    scenario: Scenario,
    item: str,
    to_line: str,
    production_rate: float,
    setup_hours: float,
    setup_cost: float,
) -> Scenario:
    """The scenario with this item made on another line, at its rate and setup there."""
    move = (
        Change("line", to_line, item=item),
        Change("production_rate", production_rate, item=item),
        Change("setup_hours", setup_hours, item=item),
        Change("setup_cost", setup_cost, item=item),
    )
    fields = {change.field for change in move}
    kept = (c for c in scenario.changes if c.item != item or c.field not in fields)
    return replace(scenario, changes=(*kept, *move))
