"""The policy and the cycle limits for a layout, by pattern search on the planner's own cost.

Cost rises steeply as C_U nears the shortest cycle that the line can keep, so limits move in
shares of the slack above it. They move together first, and then one at a time.
"""

import math
from collections.abc import Iterable
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal

from ...model.limits import UnstableLine
from ...model.plan import plan
from ...model.policy import POLICIES
from ...model.scenario import CycleLimit, PolicyName
from .estimate import LEAST_SLACK, Estimator
from .layout import Layout
from .problem import Candidate, Problem

_FIRST_STEP, _LAST_STEP = 0.4, 0.04
_LAST_STEP_AT_A_RULE = 0.005
"""Where a rule stops the search, cost is not flat, so the last steps still matter."""
_MOST_PLANS = 60
_LONGEST_CYCLE = 1e4
_CONTENDERS = 2
_WITHIN_REACH = 1.05


def best_limits(problem: Problem, layouts: Iterable[Layout]) -> Candidate | None:
    """The best of these layouts at its best limits, priced in full; None if none can run."""
    first, *others = problem.policies
    searches = _ranked(_Search(problem, layout, first) for layout in layouts)
    if searches:
        rivals = (_Search(problem, searches[0].layout, policy) for policy in others)
        searches = _ranked([*searches, *rivals])
    if not searches:
        return None
    reach = searches[0].rank[1] * _WITHIN_REACH
    contenders = [s for s in searches if s.rank[1] <= reach or any(searches[0].rank[0])]
    for search in contenders[:_CONTENDERS]:
        search.descend()
    return min(contenders[:_CONTENDERS], key=lambda search: search.rank).in_full()


def _ranked(searches: Iterable["_Search"]) -> list["_Search"]:
    return sorted((search for search in searches if search.best), key=lambda search: search.rank)


class _Search:
    """One layout under one policy. It starts where the estimate is lowest."""

    def __init__(self, problem: Problem, layout: Layout, policy: PolicyName) -> None:
        self.problem, self.layout = problem, layout
        self.scenario = replace(problem.scenario(layout), policy=policy)
        self.best: Candidate | None = None
        self.tried: set[tuple[float, float]] = set()
        self.quick, self.met_a_rule = True, False

        line, guess = self.scenario.apply(problem.source), Estimator(problem).best(layout)
        setups = (layout.due[:, layout.order] @ line.setup_days).max()
        self.floor, self.shortest = guess.floor, 1.01 * float(setups)
        cap = float((problem.shelf_lives / layout.intervals).min())
        fits = self.floor * (1 + LEAST_SLACK) < cap and not POLICIES[policy].fixed_calendar
        self.longest = min(cap if fits else math.inf, _LONGEST_CYCLE)
        ratio = problem.widest_ratio
        if POLICIES[policy].may_stop:
            steady = not line.column("vtmr").any()
            self._try(guess.cycle, guess.cycle * (1 if steady else ratio))
        else:
            self._try(line.natural_cycle / math.sqrt(ratio), line.natural_cycle * math.sqrt(ratio))

    @property
    def rank(self) -> tuple[tuple[float, ...], float]:
        assert self.best
        return self.best.rank

    def descend(self, step: float = _FIRST_STEP) -> None:
        self._pattern(((1, 1), (-1, -1)), step)
        alone = ((1, 0), (0, -1), (-1, 0), (0, 1))
        if any(self._move(move, step / 2) for move in alone) or self.met_a_rule:
            self._pattern((*alone, (1, 1), (-1, -1)), step / 2)

    def in_full(self) -> Candidate:
        """Quick plans are a little rough, so a rule that one just kept may yet be broken."""
        assert self.best
        rough, self.quick, self.tried = self.best, False, set()
        self.best = self.problem.judge(self.layout, plan(self.problem.source, rough.plan.scenario))
        if self.best.breaches > rough.breaches and rough.allowed:
            self.descend(2 * _LAST_STEP)
        return self.best

    def _pattern(self, moves: tuple[tuple[int, int], ...], step: float) -> None:
        while step >= (_LAST_STEP_AT_A_RULE if self.met_a_rule else _LAST_STEP):
            helpful = next((move for move in moves if self._move(move, step)), None)
            if helpful is None:
                step /= 2
            else:
                moves = (helpful, *(move for move in moves if move != helpful))

    def _move(self, move: tuple[int, int], step: float) -> bool:
        assert self.best
        policy = self.best.plan.wheel.policy
        low, high = policy.min_cycle, policy.max_cycle
        factors = [1 + (1 - self.floor / high) * math.expm1(sign * step) for sign in move]
        return self._try(low * factors[0], high * factors[1])

    def _try(self, low: float, high: float) -> bool:
        """Price the nearest round limits that the rules allow, and keep them if they are better."""
        high = _rounded(max(high, self.floor * (1 + LEAST_SLACK)))
        high = min(high, _rounded(self.longest, ROUND_FLOOR))
        least = max(high / self.problem.widest_ratio, self.shortest)
        low = min(max(_rounded(low), _rounded(least, ROUND_CEILING)), high)
        if (low, high) in self.tried or len(self.tried) >= _MOST_PLANS:
            return False
        self.tried.add((low, high))
        scenario = replace(
            self.scenario, min_cycle=CycleLimit(low, "d"), max_cycle=CycleLimit(high, "d")
        )
        try:
            priced = plan(self.problem.source, scenario, quick=self.quick)
        except UnstableLine:
            return False
        candidate = self.problem.judge(self.layout, priced)
        if (
            self.best
            and candidate.breaches > self.best.breaches
            and candidate.cost < self.best.cost
        ):
            self.met_a_rule = True
        if self.best is None or candidate.beats(self.best):
            self.best = candidate
        return self.best is candidate


def _rounded(days: float, rounding: str = ROUND_HALF_EVEN) -> float:
    """To four significant digits, so that the limits on screen are the ones that were priced."""
    return float(Context(prec=4, rounding=rounding).plus(Decimal(f"{days:.12g}")))
