"""Out-of-sample fill rate and cost on public and generated histories, with one set of defaults."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.histories import DEVELOPED_ON, HELD_OUT, SUPPLYGRAPH, TRAITS, case_of, generated
from benchmarks.timing import Result
from engine.analysis.backtest.reviews import Backtest, backtest
from engine.files.load import load_case
from engine.line.scenario import CycleLimit, Scenario
from engine.workspace.case import Case

_WHEEL = Scenario(min_cycle=CycleLimit(10, "d"), max_cycle=CycleLimit(10, "d"))
_UNSEEN_SEED = 11


def measure() -> Iterator[Result]:
    made = {trait: partial(generated, trait, seed=_UNSEEN_SEED) for trait in TRAITS}
    groups = {
        "developed on": {"SupplyGraph": _supplygraph, **_loaders(DEVELOPED_ON)},
        "held out": _loaders(HELD_OUT),
        "generated": _loaders(made),
    }
    for group, loaders in groups.items():
        ratios = []
        for name, load in loaders.items():
            try:
                case = load()
            except FileNotFoundError as error:
                yield Result(f"{name} ({group})", f"skipped: {error}", "", True)
                continue
            ours, free = backtest(case, _WHEEL), backtest(case, Scenario())
            plain = backtest(replace(case, calibrate=False), _WHEEL)
            quarterly = backtest(case, _WHEEL, review_days=91)
            ratios.append(ours.cost_ratio or 0)
            yield Result(
                f"{name} ({group})",
                f"{_figures(ours)}; textbook {ours.textbook.total.achieved:.1%}; "
                f"plain model {_figures(plain)}; quarterly {_figures(quarterly)}; "
                f"default limits {_figures(free)}",
                "within 2 points, cost below 1",
                ours.plan.total.kept and ratios[-1] < 1,
            )
        if ratios:
            mean = float(np.mean(ratios))
            yield Result(f"Mean cost ({group})", f"{mean:.2f}", "0.75", mean <= 0.75)


def _figures(result: Backtest) -> str:
    total = result.plan.total
    return f"{total.achieved:.1%} of {total.promised:.1%} at {result.cost_ratio:.2f}"


def _loaders(sales: Mapping[str, Callable[[], pd.DataFrame]]) -> dict[str, Callable[[], Case]]:
    return {name: partial(_case, name, load) for name, load in sales.items()}


def _case(name: str, load: Callable[[], pd.DataFrame]) -> Case:
    return case_of(name, load())


def _supplygraph() -> Case:
    if not SUPPLYGRAPH.is_dir():
        raise FileNotFoundError("its files are not here")
    return load_case(SUPPLYGRAPH / "items.csv", SUPPLYGRAPH / "sales-orders.csv")
