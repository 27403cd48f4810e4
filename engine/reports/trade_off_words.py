"""The answer of each trade-off, in a sentence or two of plain text."""

from collections.abc import Callable, Sequence

from ..analysis.trade_offs.goal_seek import Goal
from ..analysis.trade_offs.levers import Measure, Shift, Tornado
from ..analysis.trade_offs.sweeps import LimitMap, Outcome
from .words import against, days, money, number, share

_NOISE = 0.01
"""A quick plan's cost is about this rough, so a smaller saving is not claimed."""


def limits_words(at: Outcome) -> str:
    if number(at.min_cycle) == number(at.max_cycle):
        return f"a fixed cycle of {days(at.max_cycle)}"
    return f"cycles of {number(at.min_cycle)} to {number(at.max_cycle)} days"


def shift_words(shift: Shift) -> str:
    before, after = shift.before, shift.after
    if shift.fits:
        total = number(shift.hours + shift.added_hours)
        subject = f"One more shift ({number(shift.hours)} to {total} hours a day)"
    else:
        subject = (
            f"The line already runs {number(shift.hours)} hours a day. A shift's worth of "
            f"capacity from elsewhere ({share(shift.added_hours / shift.hours, 0)} more)"
        )
    if after is None:
        return f"{subject} would need other cycle limits, or a line that may stand idle."
    saved, freed = before.cost - after.cost, before.stock_value - after.stock_value
    stock = f"{'free' if freed >= 0 else 'tie up'} {money(abs(freed))} of stock"
    if money(freed) == money(0):
        stock = "leave the targets' value as it is"
    if saved <= 0:
        return f"{subject} would {stock}, but add {money(-saved)} a day to expected cost."
    return f"{subject} would save {money(saved)} a day and {stock}."


def cheapest_limits_words(best: Outcome, now: Outcome) -> str:
    if best.cost >= now.cost * (1 - _NOISE):
        return (
            f"Nothing on this map is clearly cheaper than the present setting, {limits_words(now)}."
        )
    return (
        f"The cheapest setting is {limits_words(best)}: {money(best.cost)} a day, "
        f"{against(best.cost / now.cost - 1, 'the present one')}."
    )


def stability_words(limits: LimitMap) -> str:
    steadiest, cheapest = limits.frontier[0], limits.cheapest
    if steadiest == cheapest:
        return f"The steadiest setting, {limits_words(steadiest)}, is also the cheapest."
    if steadiest.cost <= cheapest.cost * (1 + _NOISE):
        return (
            f"Steadiness costs next to nothing here: the steadiest setting, "
            f"{limits_words(steadiest)}, is within 1% of the cheapest."
        )
    return (
        f"The steadiest setting, {limits_words(steadiest)}, costs "
        f"{money(steadiest.cost - cheapest.cost)} a day more than the cheapest, whose cycles "
        f"vary by ±{share(cheapest.cycle_spread, 0)}."
    )


def service_words(frontier: Sequence[Outcome]) -> str:
    stocks = {each.scenario.fill_rate: each.stock_value for each in frontier}
    return (
        f"A fill rate of 95% needs {money(stocks[0.95])} of stock. 98% needs "
        f"{money(stocks[0.98] - stocks[0.95])} more, and 99.5% another "
        f"{money(stocks[0.995] - stocks[0.98])}."
    )


def tornado_words(tornado: Tornado, measure: Measure) -> str:
    lever, *others = tornado.ranked(measure)
    noun, unit = ("cost", " a day") if measure == "cost" else ("stock", "")
    effects = []
    for move in (lever.down, lever.up):
        effect = tornado.effect(move, measure)
        if effect is None:
            effects.append(f"{move.words} is not stable")
        elif money(effect) == money(0):
            effects.append(f"{move.words} changes nothing")
        else:
            verb = "adds" if effect > 0 else "saves"
            effects.append(f"{move.words} {verb} {money(abs(effect))}{unit}")
    unstable = [
        f"{other.name.lower()} {move.words}"
        for other in others
        for move in (other.down, other.up)
        if move.outcome is None
    ]
    caution = f" Not stable: {', '.join(unstable)}." if unstable else ""
    if all(text.endswith("nothing") for text in effects):
        return f"None of these levers moves {noun} here.{caution}"
    both = ", and ".join(effects)
    return f"The largest lever on {noun} is the {lever.name.lower()}: {both}.{caution}"


def utilization_goal_words(goal: Goal) -> str:
    if not (goal.met and goal.best):
        return _missed(goal, lambda at: f"{share(at.utilization)} utilization")
    return (
        f"{money(goal.budget)} of stock carries a utilization of {share(goal.best.utilization)}"
        f"{'' if goal.beyond else ', the highest at which this scenario is stable'}."
    )


def limits_goal_words(goal: Goal) -> str:
    if not (goal.met and goal.best):
        return _missed(goal, limits_words)
    return f"{money(goal.budget)} of stock is enough for {limits_words(goal.best)}."


def shelf_words(goal: Goal) -> str | None:
    """A warning if the targets fit the budget but the stock on the shelf does not."""
    if not (goal.met and goal.best) or goal.best.shelf_value <= goal.budget:
        return None
    return (
        "The budget limits the targets, which are the stock when a cycle starts. Over a whole "
        f"cycle, the stock on the shelf averages {money(goal.best.shelf_value)}."
    )


def _missed(goal: Goal, setting: Callable[[Outcome], str]) -> str:
    if goal.best is None:
        return "None of the settings tried is stable. Change the cycle policy or the limits."
    return (
        f"{money(goal.budget)} is not enough. The least stock found is "
        f"{money(goal.best.stock_value)}, with {setting(goal.best)}."
    )
