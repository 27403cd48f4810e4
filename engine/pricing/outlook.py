"""What a history or a forecast says of the coming months: the demand of a calibrated line.

Items are found by code, so a scenario may drop, add, move and reorder them. An item's paths
scale with its mean demand. Their spread scales with its coefficient of variation, √(VTMR/μ),
as the model's does. An item that the outlook does not know has the model's demand.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Array, ratio
from ..demand.draws import DemandSource, ModelDemand
from ..demand.laws import Demand
from ..line.line import Line
from ..line.scenario import Scenario
from ..operate.wheel import Wheel
from ..shortfall.chain import shortfall_distribution
from .cycles import Course, follow
from .outlook_capacity import Calendar, capacity, days_to_peak_end, stable_factor
from .outlook_paths import PATHS, YEAR, PathDemand, Paths, Timing

_WORK = 320_000
"""Items × cases × cycles that a plan has time for."""
_LASTING_LOAD = 1.05
"""The most of the wheel's capacity that a path can need for a whole year."""
_RISKY = 0.1
"""The share of paths over capacity at which a plan says so."""


@dataclass(frozen=True)
class ItemOutlook:
    """One item's `row` of the paths, whose `mean` was this many units a day when calibrated.

    `level` is the paths' mean and `usual` that of the long run, both over the item's
    `mean_demand`. `lasting` is the coming year's mean over that of the paths. `lump_days` is
    VTMR/μ as calibrated; at 0 the item has the model's noise. `hidden_lump_days` is that of the
    noise inside a period, which weekly or monthly totals hide.
    """

    row: int = 0
    mean: float = 1.0
    level: float = 1.0
    usual: float = 1.0
    lasting: float = 1.0
    lump_days: float = 0.0
    hidden_lump_days: float = 0.0
    warnings: tuple[str, ...] = ()


_UNKNOWN = ItemOutlook()


@dataclass(frozen=True)
class Outlook:
    """`key` is the data that all the rest was worked out from. Row 0 of every array is flat.

    `period_days` is the length of the history's periods. The long run's demand could be as much
    as `leeway` times more or less than the history's, since that is only a sample of it.
    """

    key: tuple[object, ...] = field(repr=False)
    paths: Paths = field(compare=False, repr=False)
    items: Mapping[str, ItemOutlook] = field(compare=False, repr=False)
    calendar: Calendar = field(compare=False, repr=False)
    period_days: float = field(compare=False)
    leeway: float = field(compare=False)
    doubts: tuple[str, ...] = field(compare=False)

    def course(self, wheel: Wheel, quick: bool = False) -> Course:
        """What the wheel goes through on the paths. `quick` follows a quarter of them, and looks
        at short cycles less often.
        """
        timing = self._timing(wheel)
        fit = _WORK / (len(wheel.line.items) * (timing.warm_up + timing.counted))
        cases = int(np.clip(2 ** np.floor(np.log2(fit)), PATHS / 4, PATHS)) // (4 if quick else 1)
        chosen = np.arange(cases)
        source = self.source(wheel, chosen, lambda line: ModelDemand(Demand(line), cases))
        shares = (chosen * (int(0.2929 * cases) | 1) % cases + 0.5) / cases
        # An odd stride meets every turn of a rota.
        every = 3 if quick and source.counted >= 16 * wheel.turns else 1
        start = self.start(wheel, shares)
        return follow(wheel, source, start, source.warm_up, source.counted, every=every)

    def start(self, wheel: Wheel, shares: Array) -> Array:
        """Shortfalls to begin the warm-up with, at these shares of their distribution.

        A line that may stop is soon back on target. Any other wanders for years, as π(v) says.
        """
        if wheel.policy.may_stop:
            return np.zeros(len(shares))
        return shortfall_distribution(wheel, steps_per_sd=10).quantile(shares)

    def source(
        self, wheel: Wheel, chosen: Array, noise: Callable[[Line], DemandSource]
    ) -> PathDemand:
        """Demand on the `chosen` paths, from 0 to `PATHS`. `noise` gives a line's model demand."""
        line = wheel.line
        lumps, known = Demand(line).lump_days, self._column(line, "lump_days")
        squared = np.round(ratio(lumps, known, 1.0), 9)
        hidden = self._column(line, "hidden_lump_days") * self._hidden_share(wheel.nominal_cycle)
        added = np.maximum(squared - 1, 0) * known + (known == 0) * lumps + hidden * squared
        pairs = zip(line.items, (added * line.mean_demands).tolist(), strict=True)
        model = replace(line, items=tuple(replace(item, vtmr=vtmr) for item, vtmr in pairs))
        level, by_path = self._sustained(wheel)
        return PathDemand(
            self.paths,
            chosen,
            rows=self._column(line, "row"),
            levels=self._column(line, "level") * level,
            caps=by_path[chosen],
            spreads=np.sqrt(squared),
            noise=noise(model),
            noisy=bool(added.any()),
            timing=self._timing(wheel),
        )

    def within_reach(self, line: Line, scenario: Scenario) -> Line:
        """The scenario's line, with means that its cycle limits allow, if the long run's may.

        A season can be more than the wheel can make. The lots then assume a mean nearer to the
        long run's, while the paths keep the season's demand, so the targets build stock for it.
        A utilization that was asked for is never changed.
        """
        if scenario.utilization is not None:
            return line
        usual = line.loads @ self._column(line, "usual") / line.utilization
        factor = stable_factor(line, scenario, usual / self.leeway, usual * self.leeway)
        return line if factor == 1 else self.assuming(line, np.full(len(line.items), factor))

    def assuming(self, line: Line, factors: Array) -> Line:
        """The line with each mean times its factor, and the same paths in units."""
        known, items = dict(self.items), []
        for item, factor in zip(line.items, factors.tolist(), strict=True):
            was = known.get(item.code, _UNKNOWN)
            known[item.code] = replace(was, level=was.level / factor, usual=was.usual / factor)
            items.append(
                replace(item, mean_demand=item.mean_demand * factor, vtmr=item.vtmr * factor)
            )
        outlook = replace(self, key=(self.key, line.codes, *factors.tolist()), items=known)
        return replace(line, items=tuple(items), outlook=outlook)

    def warnings(self, wheel: Wheel) -> tuple[str, ...]:
        """Why the promise may not hold on this wheel."""
        return (*self._overloads(wheel), *self.doubts)

    def item_warnings(self, code: str) -> tuple[str, ...]:
        return self.items.get(code, _UNKNOWN).warnings

    def _overloads(self, wheel: Wheel) -> Iterator[str]:
        line, rows, loads = wheel.line, self._column(wheel.line, "row"), self._loads(wheel.line)
        level, by_path = self._sustained(wheel)
        if abs(loads.sum() - line.utilization) > 1e-6:
            yield (
                f"Demand in the coming months needs {loads.sum():.0%} of the line's time, which "
                f"does not suit this wheel, so its lots assume {line.utilization:.0%}. The fill "
                "rate holds only if stock is on target now."
            )
        if level < 1:
            yield (
                "Do not rely on the fill rate: demand has reached more than this wheel can make, "
                "and no end to that is in sight. No target makes up for it, so the plan assumes "
                "that you add hours or that demand eases."
            )
        elif (over := np.mean(by_path < 1)) >= _RISKY:
            yield (
                f"Going by past swings, there is a {over:.0%} chance that demand stays above what "
                "this wheel can make for months. The fill rate assumes that you would then add "
                "hours."
            )
        scaled = ratio(
            line.mean_demands * self._column(line, "level"), self._column(line, "mean"), 1.0
        )
        yield from self.calendar.overloads(wheel, rows, scaled / line.production_rates)

    def _sustained(self, wheel: Wheel) -> tuple[float, Array]:
        """Factors, on the level and then on each path, that keep a whole year near capacity.

        Stock covers a peak. No target helps a line that is flat out for good, since it never
        reaches it, and a high one would only leave a surplus when demand falls back.
        """
        line, most = wheel.line, _LASTING_LOAD * capacity(wheel)
        loads = self._loads(line) * self._column(line, "lasting")
        level = min(float(ratio(most, loads.sum(), 1.0)), 1)
        by_path = level * loads @ self.paths.means[self._column(line, "row")]
        return level, np.minimum(ratio(most, by_path, 1.0), 1)

    def _timing(self, wheel: Wheel) -> Timing:
        loads = self._loads(wheel.line) * self._sustained(wheel)[0]
        daily = self.paths.shape.daily(self._column(wheel.line, "row"), loads)
        return Timing.of(wheel.nominal_cycle, wheel.turns, days_to_peak_end(wheel, daily[:YEAR]))

    def _loads(self, line: Line) -> Array:
        """Each item's share of the line's time, on its paths."""
        return line.loads * self._column(line, "level")

    def _hidden_share(self, cycle: float) -> float:
        """The share of a cycle's variance that is lost by spreading a period's total evenly."""
        part = cycle / self.period_days
        return 1 - part * (1 - part / 3) if part < 1 else 1 / (3 * part)

    def _column(self, line: Line, name: str) -> Array:
        return np.array([getattr(self.items.get(code, _UNKNOWN), name) for code in line.codes])
