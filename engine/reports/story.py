"""Today against the proposal, in sentences and headline figures. Every page and export uses these,
so that one question has one answer."""

from typing import Any, NamedTuple

from ..files.findings import counted
from ..planning.comparison import BeforeAndAfter, Outcome
from ..pricing.costs import Cost
from .wording import Wording
from .words import COST_PARTS, TERMS

AnyComparison = BeforeAndAfter[Any]
"""Of one line, or of a plant."""
RULE_NAME = "the textbook rule"
_RULE = f"{RULE_NAME} (a service factor × the swing in demand over one cycle)"
_SMALL_MOVE = 0.02
"""A safety stock that moves by less than this share of itself counts as unchanged."""


class HeadlineFigure(NamedTuple):
    """A figure of the proposal and of today, in words. `change` is "" if none shows.

    `better` says whether the change is for the better, and is None without a change.
    """

    label: str
    value: str
    today: str
    change: str
    better: bool | None
    tip: str


def reference_name(comparison: AnyComparison) -> str:
    """For a legend or a column: "Today", or the pinned scenario's name."""
    if comparison.pinned == "Proposal":
        return "Proposal (pinned)"
    return comparison.pinned or "Today"


def reference_words(comparison: AnyComparison) -> str:
    """The same within a sentence."""
    return f"“{comparison.pinned}”" if comparison.pinned else "today"


def today_words(comparison: AnyComparison) -> str:
    """What the reference is."""
    if comparison.pinned:
        return f"The pinned scenario “{comparison.pinned}” takes the place of today."
    missing = len(comparison.by_rule)
    if missing == len(comparison.before.items):
        return f"Today is the line as loaded. No safety stocks were given, so {_RULE} stands in."
    own = "Today is the line as loaded, with your own safety stocks."
    if missing:
        return f"{own} For {counted(missing, 'item')} without one, {_RULE} stands in."
    return own


def headline(comparison: AnyComparison) -> str:
    """What to do and what it is worth against today, in cost, stock and service."""
    return f"{recommendation(comparison)} {stock_and_service_words(comparison)}"


def recommendation(comparison: AnyComparison) -> str:
    """What to do, and what it is worth a year."""
    wording, reference = Wording.of(comparison.after.line), reference_words(comparison)
    cost = wording.money(comparison.after.annual_cost)
    if not comparison.differs:
        return f"This is {reference}, at {cost} a year."
    action = _action(comparison)
    action = f"With these changes, {action}" if comparison.conditions_differ else action
    action = action[0].upper() + action[1:]
    if comparison.by_rule and len(comparison.by_rule) == len(comparison.before.items):
        reference = f"{reference}, by {RULE_NAME}"
    if abs(comparison.cost_change) < 0.0005:
        return f"{action}: the cost stays at {cost} a year."
    worth = wording.money(abs(comparison.annual_saving))
    side = "less" if comparison.annual_saving > 0 else "more"
    return f"{action}: it costs {worth} a year {side} than {reference}."


def stock_and_service_words(comparison: AnyComparison) -> str:
    wording, before, after = Wording.of(comparison.after.line), comparison.before, comparison.after
    stock = _movement(
        wording.money(before.average_stock_value),
        wording.money(after.average_stock_value),
        comparison.stock_change,
    )
    service = _movement(
        wording.share(before.fill_rate), wording.share(after.fill_rate), comparison.fill_rate_change
    )
    return f"Average stock {stock}, and the fill rate {service}."


def headline_figures(comparison: AnyComparison) -> tuple[HeadlineFigure, ...]:
    """Cost a year, average stock and fill rate."""
    wording, before, after = Wording.of(comparison.after.line), comparison.before, comparison.after

    def figure(
        label: str, new: str, old: str, change: str, better: bool, term: str
    ) -> HeadlineFigure:
        shows = new != old and change[0] in "+−"
        return HeadlineFigure(
            label, new, old, change if shows else "", better if shows else None, TERMS[term]
        )

    return (
        figure(
            "Cost a year",
            wording.money(after.annual_cost),
            wording.money(before.annual_cost),
            wording.money(-comparison.annual_saving, signed=True),
            comparison.annual_saving > 0,
            "annual_cost",
        ),
        figure(
            "Average stock",
            wording.money(after.average_stock_value),
            wording.money(before.average_stock_value),
            wording.money(comparison.stock_change, signed=True),
            comparison.stock_change < 0,
            "average_stock",
        ),
        figure(
            "Fill rate",
            wording.share(after.fill_rate),
            wording.share(before.fill_rate),
            wording.points(comparison.fill_rate_change),
            comparison.fill_rate_change > 0,
            "fill_rate",
        ),
    )


def bridge_words(comparison: AnyComparison) -> str:
    """The waterfall's steps, from today's cost to the proposal's."""
    wording = Wording.of(comparison.after.line)

    def effect(step: float) -> str:
        if abs(step) <= 0.0005 * comparison.before.annual_cost:
            return "leave the cost as it is"
        return f"{'add' if step > 0 else 'save'} {wording.money(abs(step))} a year"

    targets = effect(comparison.annual_targets_effect)
    if comparison.conditions_differ:
        conditions = effect(comparison.annual_conditions_effect)
        words = (
            f"With safety stocks left as they are, the changed conditions {conditions}. "
            f"New targets then {targets}."
        )
    else:
        words = f"The conditions stay as they are. New targets {targets}."
    has_goals = any(item.fill_rate is not None for item in comparison.after.line.items)
    if has_goals and targets.startswith("add"):
        words += " They are set to meet each item's fill-rate goal, not for the lowest cost."
    return words


def annual_parts(outcome: Outcome) -> dict[str, float]:
    """The parts of the cost a year, keyed as `COST_PARTS`."""
    cost: Cost = outcome.expected_cost
    return {part: getattr(cost, part) * outcome.line.days_a_year for part in COST_PARTS}


def cost_parts_words(outcome: Outcome) -> str:
    """Such as "holding €41,000, shortages €9,200", each a year."""
    wording = Wording.of(outcome.line)
    return ", ".join(
        f"{COST_PARTS[part].lower()} {wording.money(value)}"
        for part, value in annual_parts(outcome).items()
        if value
    )


def days_of_demand(outcome: Outcome) -> float:
    """The average stock in days of demand. Both are taken at cost, as units may differ."""
    daily = sum(item.mean_demand * item.unit_value for item in outcome.items)
    return outcome.average_stock_value / daily if daily else 0.0


def safety_stock_moves(comparison: AnyComparison) -> tuple[int, int]:
    """How many safety stocks go up, and how many go down."""
    today, up, down = comparison.todays_safety_stocks, 0, 0
    for item in comparison.after.items:
        old = today.get(item.item, item.safety_stock)
        if abs(item.safety_stock - old) > _SMALL_MOVE * abs(old) + 1e-6 * item.lot_size:
            up += item.safety_stock > old
            down += item.safety_stock < old
    return up, down


def _action(comparison: AnyComparison) -> str:
    up, down = safety_stock_moves(comparison)
    if up and down:
        return f"raise the safety stock of {counted(up, 'item')} and lower that of {down}"
    if up or down:
        return f"{'raise' if up else 'lower'} the safety stock of {counted(up or down, 'item')}"
    return "keep the safety stocks as they are"


def _movement(old: str, new: str, change: float) -> str:
    if old == new:
        return f"stays at {new}"
    return f"{'rises' if change > 0 else 'falls'} from {old} to {new}"
