"""Test what was read for sense. Most misreadings give a line that no plant would run."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from ..arrays import Array
from ..demand.estimate import mean_rates
from ..demand.history import History
from ..line.line import Line
from .findings import listed

LOWEST_LOAD = 0.1
LONGEST_CYCLE_DAYS = 60
LONGEST_SETUP_HOURS = 24
FAR_FACTOR = 1.8
"""Two files' means are far apart if one is this many times the other, for the typical item."""
_FAR_FOR_ONE_ITEM = 4.0
_LIKELY_OVERLOAD = 1.5
_USUAL_LOADS = (0.3, 1.0)


def doubts_about(
    line: Line, stated: Mapping[str, float], history: History | None, forecast: History | None
) -> Iterator[str]:
    """Each thing that looks wrong, with its likely cause. `stated` has the items file's means."""
    for name in line.line_names:
        own = np.array([item.line == name for item in line.items])
        subject = f"line {name}" if name else "the line"
        yield from _about_time(line, own, subject, history is not None)
    if len(line.line_names) == len(line.items) > 2:
        yield "every item is on a line of its own. The column `line` may only number the rows."
    past = None if history is None else mean_rates(history.of(line.codes))
    given = np.array([stated.get(code, np.nan) for code in line.codes])
    if history is not None and _is_running_total(history):
        yield "the history only ever rises, as a running total does. Give each period's own demand."
    if past is not None:
        yield from _about_means(line, past, given, "the history", "the items file's mean_demand")
    if forecast is not None:
        other = (given, "the items file's mean_demand") if past is None else (past, "the history")
        yield from _about_means(line, mean_rates(forecast), other[0], "the forecast", other[1])


def _is_running_total(history: History) -> bool:
    """Whether every item's figures rise from period to period, but for a new start each year."""
    sold = history.quantities[(history.quantities > 0).all(axis=1)]
    if len(sold) < 8:
        return False
    rises = (np.diff(sold, axis=0) > 0).mean(axis=0)
    return bool(((rises > 0.9) & (sold.max(axis=0) > 5 * sold.min(axis=0))).all())


def _about_time(line: Line, own: Array, subject: str, has_history: bool) -> Iterator[str]:
    load = float(line.busy_shares[own].sum())
    if load > 1:
        stops = ", with its breakdowns" * bool((line.availabilities[own] < 1).any())
        why = _why_high(line, own, has_history)
        yield f"demand takes {load:,.0%} of {subject}'s time{stops}. {why}"
    elif 0 < load < LOWEST_LOAD:
        yield f"demand takes only {load:.1%} of {subject}'s time. {_why_low(line, load)}"
    setups = line.column("setup_hours")[own]
    cycle = (line.setup_days / line.intervals)[own].sum() / (1 - load) if load < 1 else math.nan
    if np.median(setups) > LONGEST_SETUP_HOURS or (cycle > LONGEST_CYCLE_DAYS and load < 0.95):
        lead = f"a typical changeover of {subject} takes {np.median(setups):g} hours"
        if load < 1:
            lead += f", so that a cycle takes at least {cycle:,.0f} days"
        yield f"{lead}. If changeovers are in minutes, say so in the heading: 'Changeover (min)'."
    elif cycle > LONGEST_CYCLE_DAYS:
        yield (
            f"a cycle of {subject} takes at least {cycle:,.0f} days, since demand leaves only "
            f"{1 - load:.1%} of its time for changeovers. Make sure of the rates and the hours."
        )


def _why_high(line: Line, own: Array, has_history: bool) -> str:
    loads = line.busy_shares[own]
    load = float(loads.sum())
    if len(loads) > 2 and load - loads.max() < 1 < loads.max():
        code = np.array(line.codes)[own][loads.argmax()]
        return f"Item {code} alone takes {loads.max():,.0%}: its rate may be in another unit."
    if load < _LIKELY_OVERLOAD:
        return "The line may be overloaded, or its rates may be for fewer hours than it runs."
    period = "each date may stand for a" if has_history else "mean_demand may be for a"
    causes = {
        line.hours_per_day: "production_rate may be per hour (then head it 'Rate (units/h)')",
        60 * line.hours_per_day: "production_rate may be per minute",
        7: f"{period} week",
        30.4: f"{period} month",
        365: f"{period} year",
        1000: "demand may be in g or kg where rates are in kg or t",
    }
    likely = [cause for factor, cause in causes.items() if _is_usual(load / factor)]
    if has_history and load < 4:
        likely.append("the history may count demand twice, in subtotals, copies or a forecast")
    likely.append(f"demand may be {'money, or ' * has_history}in a smaller unit than the rates")
    return f"Likely causes: {'; '.join(likely)}."


def _why_low(line: Line, load: float) -> str:
    causes = {
        7: "production_rate may be for a week",
        30.4: "production_rate may be for a month",
        line.hours_per_day: "demand may be per hour",
        1000: "demand may be in t or thousands where rates are in kg or units",
    }
    likely = [cause for factor, cause in causes.items() if _is_usual(load * factor)]
    likely.append("demand may be in cases where rates are in pieces, or some may be missing")
    return f"Likely causes: {'; '.join(likely)}."


def _is_usual(load: float) -> bool:
    return _USUAL_LOADS[0] <= load <= _USUAL_LOADS[1]


def _about_means(line: Line, means: Array, others: Array, name: str, other: str) -> Iterator[str]:
    both = (means > 0) & (others > 0)
    if not both.any():
        return
    ratios = means[both] / others[both]
    typical = float(np.median(ratios))
    if max(typical, 1 / typical) >= FAR_FACTOR:
        yield f"{name} has {typical:,.3g} times the demand of {other}. {_why_apart(typical)}"
    elif (far := np.maximum(ratios, 1 / ratios) >= _FAR_FOR_ONE_ITEM).any():
        codes = np.array(line.codes)[both][far]
        named = (
            f"{code} ({ratio:,.3g} times)" for code, ratio in zip(codes, ratios[far], strict=True)
        )
        yield (
            f"{name} is far from {other} for {listed(named, 4)}. Such an item may be in another "
            "unit in one of them, or its demand may have changed."
        )


def _why_apart(ratio: float) -> str:
    causes = {
        2: "One may count demand twice, in subtotals, copies or a forecast, or lack a channel.",
        4.35: "Weeks and months may have been taken for one another.",
        7: "One may be for a week where the other is for a day.",
        30.4: "One may be for a month where the other is for a day.",
        365: "One may be for a year where the other is for a day.",
        1000: "One may be in t or thousands where the other is in kg or units.",
    }
    times = max(ratio, 1 / ratio)
    likely = [cause for factor, cause in causes.items() if abs(times / factor - 1) < 0.15]
    return " ".join([*likely, "They may be in different units, such as cases, pieces or money."])
