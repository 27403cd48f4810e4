"""The figures that the paper prints.

From J. A. Rappold and K. D. Yoho, "Setting safety stocks for stable rotation cycle schedules",
International Journal of Production Economics 156 (2014), 146–158. It is a work of the U.S.
Government.
"""

from itertools import product
from typing import NamedTuple

from ...arrays import frozen


class Setting(NamedTuple):
    """One of the paper's scenarios. The cycle limits are multiples of the natural cycle."""

    utilization: float
    vtmr: float
    min_cycle: float
    max_cycle: float


_LEVELS = ((0.9, 0.95, 0.99), (1.01, 5.0, 10.0), (0.75, 0.85, 0.95), (1.05, 1.15, 1.25))
SETTINGS = tuple(Setting(*levels) for levels in product(*_LEVELS))
"""Table 1's 81 scenarios. Below, a row is one utilization and VTMR, and a column two limits."""

_TABLE_2 = """
     12   5   3  11   4   2   6   0  -1
     26  12   7  23   9   3   0 -13 -18
      8  13   7   0   7   1   0 -39 -50
     15   6   4  14   5   3   9   2   0
     34  17  11  30  13   7   2  -7 -12
     28  21  13  17  12   5   0 -34 -44
     26  16  14  22  12   9  16   5   2
     63  34  24  57  28  18  31   8   0
     63  45  33  51  35  23   0   0 -10
"""
_TABLE_3 = """
      17073    5824    4159   17443    6846    4912   22093   12746   11573
      91366   39673   25837   93080   44384   31438  232372  125011  117060
      57227   79438   57340  381466   88623   69119 1053007  315739  294824
      16190    6237    5031   15676    6267    5110   19083   10722    9828
      76137   35929   24723   76968   39015   28662  118255   99144   91990
      87870   68966   52143   92752   79244   64661  410483  286668  271892
      15273   10666   11596   14722    9591   10272   15968   10972   11428
      61122   32344   26546   60841   33310   27618   75750   54429   50287
      75439   56871   46296   76811   60583   51201  291019  135593  122516
"""
TARGET_INVENTORIES = frozen(_TABLE_2.split())
"""TIL* in days of line time, for each of `SETTINGS`."""
COSTS = frozen(_TABLE_3.split())
"""The expected cost a day at TIL*, for each of `SETTINGS`."""

SHORTFALLS = {
    Setting(0.99, 10.0, 0.95, 1.05): (5.84, 141.19),
    Setting(0.99, 1.01, 0.95, 1.05): (0.27, 15.51),
    Setting(0.9, 1.01, 0.95, 1.05): (0.40, 12.99),
    Setting(0.9, 5.0, 0.95, 1.05): (23.92, 76.01),
    Setting(0.9, 10.0, 0.95, 1.05): (216.21, 293.66),
}
"""The means and SDs of the shortfall, in days, that the text gives for Figs. 4 to 7."""

WORKED_EXAMPLE = Setting(0.9, 5.0, 0.85, 1.15)
WORKED_TARGET_INVENTORY = 8.0
"""The text's TIL* for Figs. 9 and 10. Table 2 has 9."""
