"""`python -m steadywheel.engine.precompile` compiles the inner loops, so that no plan waits."""

import numpy as np

from .demand.paths import DemandPaths
from .line.item import Item
from .line.line import Line
from .planning.plan import plan


def compile_loops() -> None:
    """Use each loop once. Its machine code is then on disk."""
    item = Item("A", 50, 10, 100, setup_hours=4, holding_cost=1, lost_sale_cost=100)
    plan(Line((item,)), quick=True)
    DemandPaths.steady(np.ones(1)).of_item(0, np.ones((1, 1)))


if __name__ == "__main__":
    compile_loops()
