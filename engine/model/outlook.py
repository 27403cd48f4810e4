"""What a history or a forecast says of the coming months: the demand of a calibrated line.

Items are found by code, so a scenario may drop, add, move and reorder them. An item's paths
scale with its mean demand. Their spread scales with its coefficient of variation, √(VTMR/μ),
as the model's does. An item that the outlook does not know has the model's demand.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from .arrays import Array, ratio
from .cycles import Course, follow
from .demand import Demand
from .draws import DemandSource, ModelDemand
from .limits import UnstableLine, cycle_limits
from .line import Line
from .outlook_paths import PATHS, PathDemand, Paths, Timing
from .scenario import Scenario
from .shortfall import shortfall_distribution
from .wheel import Wheel

_MOST_CYCLES = 96
_WORK = 320_000
"""Items × cases × cycles that a plan has time for."""
_STEPS_BACK = 32
_HEADROOM = 0.01
START = 0


@dataclass(frozen=True)
class ItemOutlook:
    """One item's `row` of the paths, and what goes with it.

    `level` is the mean demand of its paths and `usual` that of the long run, both over its
    `mean_demand`. `lump_days` is VTMR/μ as calibrated; at 0 the item has no paths of its own.
    `hidden_lump_days` is that of the noise inside a period, which weekly or monthly totals hide.
    """

    row: int = 0
    level: float = 1.0
    usual: float = 1.0
    lump_days: float = 0.0
    hidden_lump_days: float = 0.0
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Outlook:
    """`key` stands for the data that all the rest was worked out from.

    Row 0 of the paths is flat. `by_month` has each row's demand in each of `months`, over the
    mean of its paths. `period_days` is the length of the history's periods.
    """

    key: tuple[object, ...]
    paths: Paths = field(compare=False, repr=False)
    items: Mapping[str, ItemOutlook] = field(compare=False, repr=False)
    months: tuple[str, ...] = field(compare=False, repr=False)
    by_month: Array = field(compare=False, repr=False)
    period_days: float = field(compare=False, repr=False)
    doubts: tuple[str, ...] = field(compare=False, repr=False)

    def course(self, wheel: Wheel, quick: bool = False) -> Course:
        """What the wheel goes through on the paths."""
        timing = _timing(wheel, quick)
        fit = _WORK / (len(wheel.line.items) * (timing.warm_up + timing.counted))
        cases = int(np.clip(2 ** np.floor(np.log2(fit)), 256, PATHS)) // (4 if quick else 1)
        source = self.source(
            wheel, np.arange(cases), lambda line: ModelDemand(Demand(line), cases), quick
        )
        shares = (np.arange(cases) * (int(0.2929 * cases) | 1) % cases + 0.5) / cases
        return follow(wheel, source, self.start(wheel, shares), source.warm_up, source.counted)

    def start(self, wheel: Wheel, shares: Array) -> Array:
        """Shortfalls to begin the warm-up with, at these shares of their distribution.

        A line that may stop is soon back on target. Any other wanders for years, as π(v) says.
        """
        if wheel.policy.may_stop and not START:
            return np.zeros(len(shares))
        return shortfall_distribution(wheel).quantile(shares)

    def source(
        self,
        wheel: Wheel,
        chosen: Array,
        noise: Callable[[Line], DemandSource],
        quick: bool = False,
    ) -> PathDemand:
        """Demand on the `chosen` paths, from 0 to `PATHS`. `noise` gives a line's model demand."""
        line = wheel.line
        lumps, known = Demand(line).lump_days, self._column(line, "lump_days")
        squared = np.round(ratio(lumps, known, 1.0), 9)
        hidden = self._column(line, "hidden_lump_days") * self._hidden_share(wheel.nominal_cycle)
        added = np.maximum(squared - 1, 0) * known + (known == 0) * lumps + hidden * squared
        pairs = zip(line.items, added * line.mean_demands, strict=True)
        model = replace(line, items=tuple(replace(item, vtmr=vtmr) for item, vtmr in pairs))
        return PathDemand(
            self.paths,
            chosen,
            rows=self._column(line, "row").astype(np.int32),
            levels=self._column(line, "level"),
            spreads=np.sqrt(squared),
            noise=noise(model),
            noisy=bool(added.any()),
            timing=_timing(wheel, quick),
        )

    def within_reach(self, line: Line, scenario: Scenario) -> Line:
        """The scenario's line, with means that its cycle limits allow, if the long run's do.

        A season can be more than the wheel can make. The lots then assume a mean nearer to the
        long run's, while the paths keep the season's demand, so the targets build stock for it.
        """
        if scenario.utilization is not None or _stable(line, scenario):
            return line
        usual = self._column(line, "usual")
        for step in range(1, _STEPS_BACK + 1):
            factors = 1 + (usual - 1) * step / _STEPS_BACK
            if _stable(_scaled(line, factors), scenario) and (
                step == _STEPS_BACK
                or all(
                    _stable(_scaled(line, factors * (1 + side * _HEADROOM)), scenario)
                    for side in (-1, 1)
                )
            ):
                return self.assuming(line, factors)
        return line

    def assuming(self, line: Line, factors: Array) -> Line:
        """The line with each mean times its factor, and the same paths in units."""
        items = dict(self.items)
        for code, factor in zip(line.codes, factors.tolist(), strict=True):
            if item := items.get(code):
                items[code] = replace(item, level=item.level / factor, usual=item.usual / factor)
        outlook = replace(self, key=(self.key, line.codes, *factors.tolist()), items=items)
        return replace(_scaled(line, factors), outlook=outlook)

    def warnings(self, wheel: Wheel) -> tuple[str, ...]:
        """Why the promise may not hold on this wheel."""
        return (*self._overloads(wheel), *self.doubts)

    def item_warnings(self, code: str) -> tuple[str, ...]:
        return self.items.get(code, _UNKNOWN).warnings

    def _overloads(self, wheel: Wheel) -> Iterator[str]:
        line, fullest = wheel.line, wheel.policy.cycle(np.array([np.inf]))
        capacity = float(fullest.run_time[0] / fullest.elapsed[0])
        loads = line.loads * self._column(line, "level")
        if abs(loads.sum() - line.utilization) > 1e-6:
            yield (
                f"Demand in the coming months needs {loads.sum():.0%} of the line's time, which "
                f"this wheel cannot follow. The lots assume {line.utilization:.0%}, and the "
                "targets allow for the difference. The fill rate holds only if stock is on "
                "target now."
            )
        monthly = loads @ self.by_month[self._column(line, "row").astype(int)]
        over = [
            f"{month} ({load:.0%})"
            for month, load in zip(self.months, monthly, strict=True)
            if load > capacity
        ]
        if over:
            yield (
                f"Demand is over the line's capacity in {', '.join(over)}: after setups, its "
                f"longest cycle leaves {capacity:.0%} of the time to run. Build stock ahead, "
                "allow longer cycles or add hours."
            )

    def _hidden_share(self, cycle: float) -> float:
        """The share of a cycle's variance that is lost by spreading a period's total evenly."""
        if self.period_days <= 1:
            return 0.0
        part = cycle / self.period_days
        return 1 - part * (1 - part / 3) if part < 1 else 1 / (3 * part)

    def _column(self, line: Line, name: str) -> Array:
        return np.array([getattr(self.items.get(code, _UNKNOWN), name) for code in line.codes])


_UNKNOWN = ItemOutlook()


def _timing(wheel: Wheel, quick: bool) -> Timing:
    return Timing.of(wheel.nominal_cycle, wheel.turns, _MOST_CYCLES // (2 if quick else 1))


def _scaled(line: Line, factors: Array) -> Line:
    """Means and VTMRs times the factors, which leaves each coefficient of variation as it is."""
    items = (
        replace(item, mean_demand=item.mean_demand * factor, vtmr=item.vtmr * factor)
        for item, factor in zip(line.items, factors.tolist(), strict=True)
    )
    return replace(line, items=tuple(items))


def _stable(line: Line, scenario: Scenario) -> bool:
    try:
        cycle_limits(line, scenario)
    except UnstableLine:
        return False
    return True
