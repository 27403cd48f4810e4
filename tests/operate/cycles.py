"""Single cycles, for tests that work them by hand."""

import numpy as np

from engine.demand.paths import DemandPaths
from engine.operate.cycle import step
from engine.operate.ledger import Ledger


def cycle_from(wheel, days_short, turn=0, random=None):
    """The cycle of a line whose items (rows) are so many days of supply below their plan."""
    line, targets = wheel.line, np.zeros(len(wheel.line.items))
    short = np.asarray(days_short, float).reshape(len(targets), -1) * line.mean_demands[:, None]
    ledger = Ledger(line, wheel.on_plan(targets, turn)[:, None] - short, turn=turn)
    demand = DemandPaths.steady(line.mean_demands, short.shape[1])
    return step(wheel, wheel.aiming_at(targets), ledger, demand, random)
