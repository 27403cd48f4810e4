"""The cycles that a wheel settles into when demand is exactly its mean."""

from dataclasses import dataclass

import numpy as np

from ...operate.wheel import Wheel

_MOST_ROUNDS = 200
_SETTLED = 1e-9


@dataclass(frozen=True)
class Run:
    """A setup and the run after it. Times are calendar days, from the start of the cycle."""

    item: str
    follows: str
    setup_start: float
    setup_time: float
    start: float
    end: float
    lot_size: float


@dataclass(frozen=True)
class Turn:
    """One cycle. The first item's setup comes last, as the model has it, before any idle time."""

    length: float
    runs: tuple[Run, ...]

    @property
    def setup_time(self) -> float:
        return sum(run.setup_time for run in self.runs)

    @property
    def run_time(self) -> float:
        return sum(run.end - run.start for run in self.runs)

    @property
    def idle_time(self) -> float:
        return max(self.length - self.setup_time - self.run_time, 0.0)


def timetable(wheel: Wheel) -> tuple[Turn, ...]:
    """One round of the rota, after which stocks are back where they began."""
    line = wheel.line
    deficits = wheel.on_target()[:, None].astype(float)
    for _ in range(_MOST_ROUNDS):
        opening, schedules = deficits, []
        for turn in range(wheel.turns):
            schedules.append(wheel.schedule(deficits, turn))
            deficits = deficits - schedules[-1].lots + schedules[-1].cycle.elapsed
        if np.abs(deficits - opening).max() < _SETTLED * wheel.nominal_cycle:
            break
    turns = []
    for turn, (cycle, lots, starts, durations) in enumerate(schedules):
        due = np.flatnonzero(wheel.waits[turn] == 0)
        before = [np.flatnonzero(wheel.waits[turn - 1] == 0)[-1], *due[:-1]]
        setups, ends = line.setup_days * cycle.pace[0], (starts + durations)[:, 0]
        runs = tuple(
            Run(
                item=line.codes[index],
                follows=line.codes[previous],
                setup_start=float(
                    ends[due[-1]] if index == due[0] else starts[index, 0] - setups[index]
                ),
                setup_time=float(setups[index]),
                start=float(starts[index, 0]),
                end=float(ends[index]),
                lot_size=float(lots[index, 0] * line.mean_demands[index]),
            )
            for index, previous in zip(due, before, strict=True)
        )
        turns.append(Turn(float(cycle.elapsed[0]), runs))
    return tuple(turns)
