"""The next cycle as a sentence, a table, JSON and text for a terminal."""

from dataclasses import asdict
from typing import Any

import pandas as pd

from ..analysis.next_cycle.planning import LotRule, NextCycle
from .words import days, number, share

RULE_NAMES: dict[LotRule, str] = {
    "equal-days": "Equal days of supply",
    "lowest-cost": "Lowest cost this cycle",
}
_NAMED = 4


def next_cycle_headline(cycle: NextCycle) -> str:
    made = sum(run.lot_size > 0 for run in cycle.items)
    short = [run.item for run in cycle.items if run.likely_to_run_out]
    if not short:
        risk = "No item is likely to run out before its run."
    elif len(short) == 1:
        risk = f"{short[0]} is likely to run out before its run."
    else:
        who = f"{', '.join(short[:-1])} and {short[-1]}"
        who = who if len(short) <= _NAMED else f"{len(short):,} items"
        risk = f"{who} are likely to run out before their runs."
    what = "nothing" if made == 0 else "1 item" if made == 1 else f"{made:,} items"
    return f"Make {what} in a cycle of {days(cycle.elapsed)}. {risk}"


def time_words(cycle: NextCycle) -> str:
    """Where the line's time goes."""
    parts = f"{days(cycle.run_time)} running and {days(cycle.setup_time)} of setups"
    idle = f", then {days(cycle.idle_time)} idle" if cycle.idle_time else ""
    change = cycle.cycle_length / cycle.elapsed - 1
    hours = f" That is {share(abs(change))} {'more' if change > 0 else 'less'} than normal hours."
    turn = f"Turn {cycle.turn} of {cycle.turns}: " if cycle.turns > 1 else ""
    return (
        f"{turn}{parts}{idle}.{hours if abs(change) >= 5e-4 else ''} "
        f"The limits are {number(cycle.min_cycle)} to {days(cycle.max_cycle)}."
    )


def next_cycle_table(cycle: NextCycle, line_warnings: bool = True) -> pd.DataFrame:
    """A row an item, unrounded. A file has no other place for the `line_warnings` than each row."""
    shared = cycle.line_warnings if line_warnings else ()
    table = pd.DataFrame([asdict(run) for run in cycle.items])
    table["warnings"] = [" ".join((*run.warnings, *shared)) for run in cycle.items]
    table["likely_to_run_out"] = table["likely_to_run_out"].map({True: "yes", False: "no"})
    figures = ["lot_size", "start", "end", "on_hand", "days_of_cover", "run_out_chance"]
    figures += ["target", "wanted_lot", "closing_stock", "setup_start", "setup_end"]
    table[figures] = table[figures].astype(float)
    return table[["item", *figures[:6], "likely_to_run_out", *figures[6:], "warnings"]]


def next_cycle_json(cycle: NextCycle) -> dict[str, Any]:
    data = asdict(cycle)
    del data["line_warnings"]
    items = [run | {"warnings": list(run["warnings"])} for run in data["items"]]
    return data | {"items": items, "warnings": list(cycle.warnings)}


def next_cycle_text(cycle: NextCycle) -> str:
    rows = [
        {
            "Item": run.item,
            "On hand": number(run.on_hand),
            "Lot": number(run.lot_size, 4),
            "Starts, day": "not due" if run.start is None else f"{run.start:,.2f}",
            "Ends, day": "" if run.end is None else f"{run.end:,.2f}",
            "Chance to run out": share(run.run_out_chance, 0),
        }
        for run in cycle.items
    ]
    table = pd.DataFrame(rows).to_string(index=False)
    warnings = (f"Warning: {warning}" for warning in cycle.warnings)
    return "\n".join([next_cycle_headline(cycle), time_words(cycle), "", table, *warnings])
