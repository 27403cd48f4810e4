"""The next cycle, from stock on hand: its lots, start times and length, and who may run out."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, get_args

import numpy as np

from ...arrays import Array, ratio
from ...errors import InputError
from ...line.line import Line
from ...operate.policy import Cycle, Policy
from ...operate.wheel import Wheel
from ...planning.plan import Plan
from .cheapest import cheapest_lots
from .rounding import TOLERANCE, LotRules, NoFit
from .stock import chances_of_running_out, opening_stocks, with_coming_demand

LotRule = Literal["equal-days", "lowest-cost"]
LIKELY = 0.5
_ALL_ASSUMED = "No stock on hand was given, so every item is taken to be on plan."


@dataclass(frozen=True)
class Run:
    """One item in the cycle. Stocks are in its units, and times in days from the cycle's start.

    `wanted_lot` is the lot before minimum lots and multiples. An item that is not due has no
    times. `run_out_chance` is the chance that its stock on hand is gone before it is next made.
    """

    item: str
    on_hand: float
    target: float
    wanted_lot: float
    lot_size: float
    setup_start: float | None
    setup_end: float | None
    start: float | None
    end: float | None
    days_of_cover: float | None
    closing_stock: float
    run_out_chance: float
    likely_to_run_out: bool
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class NextCycle:
    """`cycle_length`, and the times that add up to it, are days of line time. `elapsed` is days on
    the calendar, which differs only where the line flexes its hours. `turn` counts from 1.
    """

    rule: LotRule
    turn: int
    turns: int
    shortfall: float
    min_cycle: float
    max_cycle: float
    cycle_length: float
    run_time: float
    setup_time: float
    idle_time: float
    elapsed: float
    lot_rules_met: bool
    items: tuple[Run, ...]
    line_warnings: tuple[str, ...]

    @property
    def warnings(self) -> tuple[str, ...]:
        by_item = (f"Item {run.item}: {text}" for run in self.items for text in run.warnings)
        return (*self.line_warnings, *by_item)


class _Times(NamedTuple):
    """Calendar days, NaN for an item that is not due."""

    setup_start: Array
    setup_end: Array
    start: Array
    end: Array


def next_cycle(
    plan: Plan,
    on_hand: Mapping[str, float] | None = None,
    rule: LotRule = "equal-days",
    turn: int = 1,
) -> NextCycle:
    """The cycle that the rule makes of these net stocks, or else of the items' own `on_hand`.

    An item with neither is taken to be on plan, with a warning. `lowest-cost` takes φ and δ from
    the plan's scenario.
    """
    wheel, line, coming = plan.wheel, plan.line, with_coming_demand(plan.line)
    _check(wheel, rule, turn)
    stocks, assumed = opening_stocks(plan, on_hand or {}, turn)
    due = wheel.waits[turn - 1] == 0
    policy = replace(wheel.policy, setup_time=float(wheel.turn_setups[turn - 1]))
    deficits = ratio(np.array(plan.targets) - stocks, line.mean_demands)[:, None]
    shortfall = float(wheel.shortfall(deficits, turn - 1)[0])
    if rule == "equal-days":
        schedule = wheel.schedule(deficits, turn - 1)
        wanted, days = schedule.lots[:, 0] * line.mean_demands, float(schedule.cycle.elapsed[0])
    else:
        needed = float(wheel.to_make_up(deficits, turn - 1, np.array([shortfall]))[0])
        wanted, days = cheapest_lots(wheel, policy, due, stocks, needed, plan.scenario.paper)

    rules = LotRules(line, *policy.cycle(np.array([-np.inf, np.inf])).run_time)
    notes = [_ALL_ASSUMED] if assumed.all() else []
    needs_lot = wanted > TOLERANCE * line.mean_demands * days
    afterwards = _days_to_run(wheel, turn)
    # An item that would run out asks for its smallest lot, however little of that it needs.
    urgent = needs_lot & (chances_of_running_out(coming, stocks, days + afterwards) > LIKELY)
    try:
        lots, rules_met = rules.allowed(np.maximum(wanted, urgent * rules.smallest), due), True
    except NoFit as failure:
        lots, rules_met = wanted, False
        notes.append(_no_fit(rules, policy, failure))
    cycle = _cycle(policy, line.line_time(lots), days)
    times = _times(line, due, lots, float(cycle.pace))
    following = cycle.elapsed + afterwards
    until = np.where(lots > 0, times.start, following)
    chances = chances_of_running_out(coming, stocks, until)
    later = chances_of_running_out(coming, stocks + lots, following)

    def warnings(i: int) -> Iterator[str]:
        if assumed[i] and not assumed.all():
            yield "no stock on hand was given, so it is taken to be on plan."
        if needs_lot[i]:
            yield from _unmade(rules, policy, i, lots[i])
        yield from _shortages(stocks[i], coming.mean_demands[i], lots[i], until[i], chances[i])
        if lots[i] > 0 and later[i] > LIKELY:
            yield f"this lot will likely be gone before its next run, on day {following[i]:,.1f}."

    runs = []
    for i, item in enumerate(coming.items):
        mean, stock = item.mean_demand, float(stocks[i])
        run = Run(
            item.code,
            stock,
            plan.targets[i],
            float(wanted[i]),
            float(lots[i]),
            **{name: float(day[i]) if due[i] else None for name, day in times._asdict().items()},
            days_of_cover=stock / mean if mean else None,
            closing_stock=float(stock + lots[i] - mean * cycle.elapsed),
            run_out_chance=float(chances[i]),
            likely_to_run_out=bool(chances[i] > LIKELY),
            warnings=tuple(warnings(i)),
        )
        runs.append(run)
    idle = float(cycle.length - cycle.run_time - policy.setup_time)
    return NextCycle(
        rule=rule,
        turn=turn,
        turns=wheel.turns,
        shortfall=shortfall,
        min_cycle=policy.min_cycle,
        max_cycle=policy.max_cycle,
        cycle_length=float(cycle.length),
        run_time=float(cycle.run_time),
        setup_time=policy.setup_time,
        idle_time=idle if idle > TOLERANCE * cycle.length else 0.0,
        elapsed=float(cycle.elapsed),
        lot_rules_met=rules_met,
        items=tuple(runs),
        line_warnings=tuple(notes),
    )


def _check(wheel: Wheel, rule: str, turn: int) -> None:
    if rule not in get_args(LotRule):
        raise InputError(f"'{rule}' is not one of {', '.join(get_args(LotRule))}.")
    if turn not in range(1, wheel.turns + 1):
        turns = f"{wheel.turns} turns, counted from 1" if wheel.turns > 1 else "only one turn"
        raise InputError(f"There is no turn {turn}: this wheel has {turns}.")


def _cycle(policy: Policy, run_time: float, days: float) -> Cycle:
    """The cycle that holds this run time. One that may stop is no shorter than `days`."""
    length = max(policy.setup_time + run_time, days if policy.may_stop else 0)
    length = min(max(length, policy.min_cycle), policy.max_cycle)
    elapsed = policy.natural_cycle if policy.fixed_calendar else length
    return Cycle(*map(np.asarray, (elapsed, run_time, length, elapsed / length)))


def _times(line: Line, due: Array, lots: Array, pace: float) -> _Times:
    """The first item starts at once, and its setup follows the last run (4.8)."""
    first, durations = due.argmax(), lots / line.production_rates
    leading = line.setup_days * due
    leading[first] = 0
    ends = (leading + durations).cumsum()
    starts = np.maximum(ends - durations, 0)
    setup_ends = starts.copy()
    setup_ends[first] = ends[-1] + line.setup_days[first]
    days = (np.maximum(setup_ends - line.setup_days, 0), setup_ends, starts, ends)
    return _Times(*(np.where(due, pace * day, np.nan) for day in days))


def _days_to_run(wheel: Wheel, turn: int) -> Array:
    """From the end of this turn to the start of each item's next run, if all goes to plan."""
    days, waits = np.zeros(len(wheel.line.items)), wheel.waits[turn % wheel.turns]
    before = 0.0
    for ahead in range(wheel.turns):
        schedule = wheel.schedule(wheel.on_target(turn + ahead)[:, None], turn + ahead)
        days += (waits == ahead) * (before + schedule.starts[:, 0])
        before += float(schedule.cycle.elapsed[0])
    return days


def _shortages(stock: float, mean: float, lot: float, day: float, chance: float) -> Iterator[str]:
    run = f"its {'run' if lot > 0 else 'next run'} starts on day {day:,.1f}"
    if stock < 0 and mean == 0:
        yield "it has backorders but no demand in the plan, so no lot is planned for it."
    elif stock < 0:
        yield f"it is already out of stock, and {run}."
    elif chance > LIKELY:
        yield f"it is likely to run out: stock lasts about {stock / mean:,.1f} days, and {run}."


def _unmade(rules: LotRules, policy: Policy, index: int, lot: float) -> Iterator[str]:
    """Why an item that needs a lot gets none, or one that its rules do not allow."""
    smallest = f"its smallest allowed lot ({rules.smallest[index]:,.10g})"
    if rules.too_long[index]:
        days = rules.smallest[index] / rules.line.production_rates[index]
        yield (
            f"{smallest} takes {days:,.2f} days, and the longest cycle has only {rules.most:,.2f} "
            f"to run. It needs a longest cycle of at least {days + policy.setup_time:,.2f} days."
        )
    elif lot == 0:
        yield f"it is not made: {smallest} is far more than it needs, or leaves too little time."


def _no_fit(rules: LotRules, policy: Policy, failure: NoFit) -> str:
    found = "add up to" if failure.proven else "were found in time that add up to"
    return (
        f"No minimum lots and lot multiples {found} a run time of {rules.fewest:,.2f} to "
        f"{rules.most:,.2f} days, which cycles of {policy.min_cycle:,.2f} to "
        f"{policy.max_cycle:,.2f} days require. The lots shown are not rounded. Widen the cycle "
        "limits, or let the line stop when nothing is needed."
    )
