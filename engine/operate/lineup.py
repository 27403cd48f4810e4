"""The items that are due in a cycle, as the records that its phases read and fill in."""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Array, ratio
from ..compiled import Records, record_type, records
from ..line.line import Line

DUE_ITEM = record_type(
    "base_need rate negligible multiple per_multiple smallest unit_time setup need lot "
    "setup_before extra_cover mean_demand downtime_share repair position provided",
    counts="index is_set_up",
)
"""An item that is due. Quantities are in units, and times in days.

What the line says of it:
    index           Its place on the line.
    unit_time       The time that a unit takes, with repairs: 1/(Aᵢ·rᵢ).
    setup           The time of its setup.
    smallest        Its smallest lot above zero.
    multiple        0 if it has none, as is `per_multiple`, the inverse.
    negligible      A need up to this is a rounding error, and worth no lot.
    extra_cover     The line time that it must last beyond this cycle.
    downtime_share  The share of its runs that repairs take, and `repair` is the mean one.

What the phases work out, afresh on each path:
    position        Its net stock plus what is on hold.
    provided        Under dated targets, that plus the expected demand until now.
    base_need, rate Its need is `base_need` + `rate`·T for a horizon T.
    need, lot       For the horizon that was tried last.
    is_set_up       Whether its setup is done, and `setup_before` is the part just before its run.
"""

STAGE = record_type("load setups first_setup cycle_setups", counts="first count has_batches")
"""A moment in a cycle at which lots are decided, for the due items from the `first` on.

    count           How many of their lots are settled now.
    load            The line's busy share, less that of the items that have run.
    setups          The days of their setups, and `has_batches` is whether any has a lot rule.
    first_setup     The days of the setup of the cycle's first item.
    cycle_setups    The days of all the cycle's setups.
"""


class Lineup(NamedTuple):
    """`items` are `DUE_ITEM`s in wheel order. The phases write in them, so they take a copy."""

    items: Records
    stages: Records

    @classmethod
    def of(cls, line: Line, due: Array, cycle: float, most_stages: int, first: int = 0) -> "Lineup":
        """For cycles of about `cycle` days, in which the `due` items have run up to the `first`."""
        usual_lots = line.mean_demands * cycle
        facts = {
            "unit_time": 1 / line.effective_rates,
            "setup": line.setup_days,
            "smallest": line.smallest_lots,
            "multiple": line.lot_multiples,
            "per_multiple": ratio(1.0, line.lot_multiples, otherwise=0.0),
            "negligible": np.where(usual_lots > 0, 1e-9 * usual_lots, 1e-8 * line.effective_rates),
            "extra_cover": (line.intervals - 1) * cycle,
            "mean_demand": line.mean_demands,
            "downtime_share": (1 - line.availabilities) * (line.repair_days > 0),
            "repair": line.repair_days,
        }
        items = records(DUE_ITEM, len(due), index=due, **{k: v[due] for k, v in facts.items()})
        count = math.ceil((len(due) - first) / most_stages)
        firsts, setups = np.arange(first, len(due), count), line.setup_days[due]

        def from_each_first(values: Array) -> Array:
            return values[::-1].cumsum()[::-1][firsts]

        stages = records(
            STAGE,
            len(firsts),
            first=firsts,
            count=np.minimum(count, len(due) - firsts),
            load=line.busy_share - np.append(0, line.busy_shares[due].cumsum())[firsts],
            setups=from_each_first(setups),
            has_batches=from_each_first(line.smallest_lots[due]) > 0,
            first_setup=setups[0],
            cycle_setups=setups.sum(),
        )
        return cls(items, stages)
