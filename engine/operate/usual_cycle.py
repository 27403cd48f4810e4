"""The cycle in which every item that is due makes its mean lot."""

import numpy as np

from ..arrays import Array
from .clock import clock
from .policy import TimeLeft
from .wheel import Wheel


def usual_run_starts(wheel: Wheel) -> Array:
    """τᵢ: days from the start of a cycle in which each item runs, until its run starts."""
    line, policy, days = wheel.line, wheel.policy, wheel.nominal_cycle
    left = TimeLeft(*np.array([[policy.min_cycle], [policy.max_cycle], [days]]))
    lots, starts = (line.mean_demands * line.intervals * days)[:, None], np.zeros(len(line.items))
    # An item that is due in several turns gets the start in the first of them.
    for turn in reversed(range(wheel.turns)):
        stage = wheel.stage(turn)
        decision = policy.with_lots(lots[stage.items], left.usual, stage.to_run, left)
        starts[stage.items] = clock(wheel, stage, decision, left, np.zeros(1), None).runs.starts[
            :, 0
        ]
    return starts
