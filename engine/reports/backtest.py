"""A backtest in words, tables and JSON. Costs are per day, and shares are from 0 to 1."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from ..analysis.backtest.result import Backtest
from ..analysis.backtest.scores import Score
from . import words

METHODS = {
    "plan": "steadywheel",
    "careful": "Careful rule",
    "textbook": "Textbook rule",
    "today": "Today's targets",
}
_FEW_DAYS = 180
_SURPRISE = 1.1
_LEFT_OVER = 0.25
"""Days of line time."""
_NAMED = 8


def verdict(result: Backtest) -> str:
    """The answer in one sentence."""
    ours, ratio = result.plan.total, result.cost_ratio
    cost = "" if ratio is None else f", at a cost {words.against(ratio - 1, 'the textbook rule')}"
    return (
        f"On history that they had not seen, the plans {'kept' if ours.kept else 'missed'} their "
        f"promise: {words.share(ours.achieved)} of demand met from stock against "
        f"{words.share(ours.promised)} promised{cost}."
    )


def method_words(result: Backtest) -> str:
    count = len(result.reviews)
    return (
        f"{count} plan{'s' * (count != 1)} from {result.reviews[0]:%d %b %Y} on, each from earlier "
        f"sales only. The demand that followed, up to {result.end:%d %b %Y}, was then run through "
        "the line. A promise counts as kept within 2 points."
    )


def doubts(result: Backtest) -> tuple[str, ...]:
    """Where the promise, or this test of it, cannot be trusted, and why."""
    return (*_why_missed(result), *_other_doubts(result))


def _why_missed(result: Backtest) -> Iterator[str]:
    ours = result.plan
    if ours.total.kept:
        return
    short = ours.replay.short[ours.scored].sum(axis=0)
    over = result.actual > result.capacity
    behind = over | np.append(False, over[:-1])
    surprised = result.actual > _SURPRISE * result.expected
    # Stock that a whole interval's demand would not have brought down to its target.
    left = (ours.replay.on_shelf / ours.replay.days - ours.replay.demand).T - ours.targets
    left = left.clip(min=0) / ours.line.production_rates
    if short[left.sum(axis=1) > _LEFT_OVER].sum() > short.sum() / 2:
        yield (
            "Do not rely on the promise while dead stock counts. Stock of "
            f"{ours.line.codes[left.sum(axis=0).argmax()]} was left far above its target when its "
            "sales fell. The line took that for a surplus and stopped too soon, so the other "
            "items ran short. Drop an item from the wheel when it stops selling."
        )
    elif short[behind].sum() > short.sum() / 2:
        yield (
            f"Do not rely on the promise near capacity. Demand was more than the line could make "
            f"after {over.sum()} of {len(over)} reviews, and "
            f"{words.share(short[behind].sum() / short.sum(), 0)} of the shortages came then or "
            "just after. A higher target cannot help a line that is already running flat out: "
            "build stock earlier, allow longer cycles or add hours."
        )
    elif short[surprised].sum() > short.sum() / 2:
        yield (
            "Do not rely on the promise when demand is rising. After "
            f"{surprised.sum()} of {len(over)} reviews, it was over 10% more than the history had "
            f"suggested, and {words.share(short[surprised].sum() / short.sum(), 0)} of the "
            "shortages came then. A forecast that knows of such rises would help."
        )
    else:
        yield (
            "Do not rely on the promise as it stands. The line as a whole kept up, but single "
            "items had peaks beyond what their history had shown. Add a forecast with their "
            "promotions, or ask for a higher fill rate."
        )


def _other_doubts(result: Backtest) -> Iterator[str]:
    items = result.plan.by_item
    missed = sorted(
        (code for code, score in items.items() if not score.kept),
        key=lambda code: items[code].achieved - items[code].promised,
    )
    if missed:
        more = f" and {len(missed) - _NAMED:,} more" if len(missed) > _NAMED else ""
        yield (
            f"{len(missed):,} of {len(items):,} items fell more than 2 points short of their own "
            f"promise: {', '.join(missed[:_NAMED])}{more}."
        )
    if (result.cost_ratio or 0) > 1.005:
        ours, theirs = result.plan.total.cost, result.textbook.total.cost
        reason = (
            "the plans held stock against swings that did not come"
            if ours.holding - theirs.holding > ours.backorder - theirs.backorder
            else "the plans ran short more often"
        )
        yield f"The textbook rule was cheaper on this history: {reason}."
    if (days := (result.end - result.reviews[0]).days + 1) < _FEW_DAYS:
        yield f"Only {days} days were tested, so luck can move the fill rate by several points."


def backtest_json(result: Backtest) -> dict[str, Any]:
    """Each of `plan`, `textbook` and `today` is a score, for the line, an item or a review."""
    outcomes = result.outcomes
    return {
        "start": result.reviews[0].isoformat(),
        "end": result.end.isoformat(),
        "promise_kept": result.plan.total.kept,
        "cost_ratio": result.cost_ratio,
        **{name: _score_json(outcome.total) for name, outcome in outcomes.items()},
        "items": [
            {"item": code, **{name: _score_json(o.by_item[code]) for name, o in outcomes.items()}}
            for code in result.plan.by_item
        ],
        "reviews": [
            {
                "date": day.isoformat(),
                "expected_utilization": float(result.expected[at]),
                "actual_utilization": float(result.actual[at]),
                "capacity": float(result.capacity[at]),
                "targets": dict(
                    zip(result.plan.line.codes, result.plan.targets[at].tolist(), strict=True)
                ),
                **{name: _score_json(o.by_review[at]) for name, o in outcomes.items()},
            }
            for at, day in enumerate(result.reviews)
        ],
        "warnings": [*doubts(result), *result.notices],
    }


def _score_json(score: Score) -> dict[str, Any]:
    parts = {name: value for name, value in asdict(score.cost).items() if name != "deviation"}
    return {
        "promised_fill_rate": score.promised,
        "achieved_fill_rate": score.achieved,
        "promised_stock_value": score.promised_stock_value,
        "stock_value": score.stock_value,
        "promised_cost": score.promised_cost,
        "cost": {"total": score.cost.total, **parts},
    }


def methods_table(result: Backtest) -> pd.DataFrame:
    """The line's scores as text, a row for each way of setting targets."""
    scores = {METHODS[name]: outcome.total for name, outcome in result.outcomes.items()}
    rows = {
        name: {
            "Promised fill": words.share(score.promised),
            "Achieved fill": words.share(score.achieved),
            "Mean stock": words.money(score.stock_value),
            "Holding": words.money(score.cost.holding),
            "Backorders": words.money(score.cost.backorder),
            "Setups, overtime": words.money(score.cost.changeover + score.cost.overtime),
            "Total cost a day": words.money(score.cost.total),
            "Promised cost": "–"
            if score.promised_cost is None
            else words.money(score.promised_cost),
        }
        for name, score in scores.items()
    }
    return pd.DataFrame(rows).T


def items_table(result: Backtest) -> pd.DataFrame:
    """A row an item. The other methods' columns start with `textbook_` and `today_`."""
    rows = []
    for code, ours in result.plan.by_item.items():
        row: dict[str, Any] = {"item": code, "promise_kept": "yes" if ours.kept else "no"}
        row["promised_fill_rate"] = ours.promised
        row["promised_stock_value"], row["promised_cost"] = (
            ours.promised_stock_value,
            ours.promised_cost,
        )
        for name, outcome in result.outcomes.items():
            score, prefix = outcome.by_item[code], "" if name == "plan" else f"{name}_"
            row[f"{prefix}achieved_fill_rate"] = score.achieved
            row[f"{prefix}stock_value"] = score.stock_value
            row[f"{prefix}cost"] = score.cost.total
        rows.append(row)
    return pd.DataFrame(rows)


def backtest_text(result: Backtest) -> str:
    rows = [
        {
            "Item": code,
            "Promised": words.share(ours.promised),
            "Achieved": words.share(ours.achieved),
            "Cost a day": words.money(ours.cost.total),
            "Textbook achieved": words.share(theirs.achieved),
            "Textbook cost": words.money(theirs.cost.total),
        }
        for (code, ours), theirs in zip(
            result.plan.by_item.items(), result.textbook.by_item.values(), strict=True
        )
    ]
    return "\n".join(
        [
            verdict(result),
            method_words(result),
            "",
            methods_table(result).to_string(),
            "",
            pd.DataFrame(rows).to_string(index=False),
            *(f"Warning: {warning}" for warning in (*doubts(result), *result.notices)),
        ]
    )
