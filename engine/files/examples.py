"""The sample lines."""

from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from ..errors import InputError
from ..line.scenario import CycleLimit, PaperSettings, Scenario
from ..workspace.case import Case
from .changeovers import with_changeovers
from .load import load_case
from .options import ReadOptions

_FOLDER = Path(__file__).resolve().parents[2] / "sample_data"


@dataclass(frozen=True)
class Sample:
    """A sample's files, how to read them, the settings it opens with and where it comes from."""

    title: str
    items: Path
    history: Path | None
    options: ReadOptions
    scenario: Scenario
    origin: str
    changeovers: Path | None = None
    forecast: Path | None = None
    calendar: Path | None = None


OPENING_EXAMPLE = "paint"
_SAMPLES = {
    "paint": Sample(
        "Paint line (generated, 12 items)",
        _FOLDER / "paint-items.csv",
        _FOLDER / "paint-history.csv",
        ReadOptions(
            working_week=(0, 1, 2, 3, 4),
            hours_per_day=16.0,
            overtime_cost=220.0,
            availability=0.92,
            repair_hours=2.0,
            currency="EUR",
        ),
        Scenario(min_cycle=CycleLimit(5.0, "d"), max_cycle=CycleLimit(10.0, "d")),
        "This line, its demand, its forecast and its calendar are generated. No real company is "
        "behind them.",
        forecast=_FOLDER / "paint-forecast.csv",
        calendar=_FOLDER / "paint-calendar.csv",
    ),
    "plant": Sample(
        "Sauce plant (generated, 12 items)",
        _FOLDER / "plant-items.csv",
        _FOLDER / "plant-history.csv",
        ReadOptions(overtime_cost=180.0, currency="USD"),
        Scenario(min_cycle=CycleLimit(0.9), max_cycle=CycleLimit(1.5)),
        "This plant and its three years of demand are generated. No real company is behind them.",
        _FOLDER / "plant-changeovers.csv",
    ),
    "paper": Sample(
        "The paper's example (5 equal items)",
        _FOLDER / "paper-items.csv",
        None,
        ReadOptions(hours_per_day=8.0, distribution="negative-binomial"),
        Scenario(
            min_cycle=CycleLimit(0.85),
            max_cycle=CycleLimit(1.15),
            policy="flex-hours",
            cost_model="paper",
            paper=PaperSettings(pooled=True, optimise_lots=False),
        ),
        "This is the worked example of Rappold & Yoho (2014), with the settings that match "
        "their tables best.",
    ),
    "bomberger": Sample(
        "Bomberger's stamping line (10 items)",
        _FOLDER / "bomberger-items.csv",
        None,
        ReadOptions(hours_per_day=8.0, currency="USD"),
        Scenario(),
        "Demand, rates, setups and holding costs are those of Bomberger (1966), whose demand is "
        "steady. The variability (a daily standard deviation of half the mean) and the "
        "backorder costs (19 times the holding cost) are assumed. His own case has a VTMR of 0 "
        "and a fill rate of 100%.",
    ),
}
EXAMPLES = {name: sample.title for name, sample in _SAMPLES.items()}


def sample(name: str) -> Sample:
    if name not in _SAMPLES:
        raise InputError(f"There is no example '{name}'. Choose from {', '.join(EXAMPLES)}.")
    return _SAMPLES[name]


def as_example(case: Case, name: str) -> Case:
    """A case that was read from this sample's files in another way, with the sample's settings."""
    plain, notices = example(name), (sample(name).origin, *case.notices)
    return replace(
        case,
        name=plain.name,
        scenario=plain.scenario,
        notices=notices,
        example=name,
        changeovers=plain.changeovers,
    )


@lru_cache(maxsize=len(_SAMPLES))
def example(name: str) -> Case:
    """The sample line `paint`, `plant`, `paper` or `bomberger`."""
    chosen = sample(name)
    files = chosen.items, chosen.history, chosen.forecast
    case = load_case(*files, chosen.options, calendar=chosen.calendar or ())
    if chosen.changeovers:
        case = with_changeovers(case, chosen.changeovers)[0]
    notices = (chosen.origin, *case.notices)
    return replace(case, name=chosen.title, scenario=chosen.scenario, notices=notices, example=name)
