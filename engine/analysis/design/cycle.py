"""The policy and the cycle limits for a layout, by pattern search on the planner's own cost.

Cost rises steeply as C_U nears the shortest cycle that the line can keep, so limits move in
shares of the slack above it. They move together first, and then one at a time. At the end, room
that saves nothing is taken away, since a steadier wheel is easier to run.
"""

import itertools
import math
from collections.abc import Iterable
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal

from ...line.scenario import CycleLimit, PolicyName
from ...operate.limits import UnstableLine
from ...operate.policy import POLICIES
from ...planning.plan import plan
from .estimate import LEAST_SLACK, Estimator
from .layout import Layout
from .problem import Breaches, Candidate, Problem

_Move = tuple[int, int]
"""Which way C_L and C_U go."""
_TOGETHER: tuple[_Move, ...] = ((1, 1), (-1, -1))
_ALONE: tuple[_Move, ...] = ((1, 0), (0, -1), (-1, 0), (0, 1))
_FIRST_STEP, _LAST_STEP = 0.4, 0.04
_LAST_STEP_AT_A_RULE = 0.005
"""Where a rule stops the search, cost is not flat, so the last steps still matter."""
_MOST_PLANS = 60
_LONGEST_CYCLE = 1e4
_CONTENDERS = 2
_WITHIN_REACH = 1.05
_WORTH_A_NEW_POLICY = 1.005
_ALIKE = 1.003
"""Costs this close are within the noise of quick plans, so the rounder limits are taken."""


def best_limits(problem: Problem, layouts: Iterable[Layout]) -> Candidate | None:
    """The best of these layouts at its best limits, priced in full; None if none can run."""
    first, *others = problem.policies
    searches = _ranked(_LimitSearch(problem, layout, first) for layout in layouts)
    if not searches:
        return None
    rivals = [_LimitSearch(problem, searches[0].layout, policy) for policy in others]
    leader, *rest = _ranked([*searches, *rivals])
    reach = leader.best.cost * _WITHIN_REACH if leader.best.allowed else math.inf
    contenders = [leader, *(search for search in rest if search.best.cost <= reach)][:_CONTENDERS]
    for search in contenders:
        search.descend(_FIRST_STEP)
    return _ranked(contenders)[0].finished()


def _ranked(searches: Iterable["_LimitSearch"]) -> list["_LimitSearch"]:
    def rank(search: _LimitSearch) -> tuple[Breaches, float]:
        familiar = search.scenario.policy == search.problem.today.scenario.policy
        return search.best.breaches, search.best.cost * (1 if familiar else _WORTH_A_NEW_POLICY)

    return sorted((search for search in searches if search.found), key=rank)


class _LimitSearch:
    """One layout under one policy. `found` lists ever better candidates."""

    def __init__(self, problem: Problem, layout: Layout, policy: PolicyName) -> None:
        self.problem, self.layout = problem, layout
        self.scenario = replace(problem.scenario(layout), policy=policy)
        self.found: list[Candidate] = []
        self.tried: set[tuple[float, float]] = set()
        self.quick, self.met_a_rule = True, False

        line, guess, kind = problem.today.line, Estimator(problem).best(layout), POLICIES[policy]
        setups = layout.due @ layout.setups(problem.matrix).hours / line.hours_per_day
        natural, ratio = float(setups.mean()) / (1 - line.busy_share), problem.widest_ratio
        self.floor, self.shortest = guess.floor, 1.01 * float(setups.max())
        cap = float((problem.shelf_lives / layout.intervals).min())
        cap = cap if self.floor * (1 + LEAST_SLACK) < cap else math.inf
        self.longest = kind.highest_max_cycle(natural, cap, problem.most_overtime)
        for low, high in kind.limits_to_try(guess.cycle, natural, ratio):
            self._try(low, high)

    @property
    def best(self) -> Candidate:
        return self.found[-1]

    def descend(self, step: float) -> None:
        self._pattern(_TOGETHER, step)
        if any(self._move(move, step / 2) for move in _ALONE) or self.met_a_rule:
            self._pattern((*_ALONE, *_TOGETHER), step / 2)

    def finished(self) -> Candidate:
        rough = self._plainer(self._narrowed())
        full = self.problem.judge(self.layout, plan(self.problem.source, rough.plan.scenario))
        # Quick plans are a little rough, so a rule that one just kept may yet be broken.
        if rough.allowed and full.breaches > rough.breaches:
            self.found, self.tried, self.quick = [full], set(), False
            self.descend(2 * _LAST_STEP)
            return self._plainer(self.best)
        return full

    def _narrowed(self) -> Candidate:
        narrowest, self.tried = self.best, set()
        fixed = self._priced(*[self.best.plan.wheel.nominal_cycle] * 2)
        if fixed and not self.best.beats(fixed):
            return fixed
        for raise_low, lower_high in ((0, 1), (1, 0)):
            for _ in range(3):
                low, high = _limits(narrowest)
                half = (high - low) / 2
                narrower = half and self._priced(low + half * raise_low, high - half * lower_high)
                if not narrower or self.best.beats(narrower):
                    break
                narrowest = narrower
        return narrowest

    def _plainer(self, candidate: Candidate) -> Candidate:
        """With fewer digits, where demand varies and so the plan could not tell them apart."""
        roundings = itertools.product((2, 3), (ROUND_HALF_EVEN, ROUND_FLOOR, ROUND_CEILING))
        for digits, rounding in roundings if candidate.plan.line.vtmr else ():
            low, high = (_rounded(days, rounding, digits) for days in _limits(candidate))
            low = max(low, _rounded(high / self.problem.widest_ratio, ROUND_CEILING, digits))
            if (low, high) == _limits(candidate):
                break
            plainer = self._priced(low, high)
            if plainer and plainer.rank <= (candidate.breaches, candidate.cost * _ALIKE):
                return plainer
        return candidate

    def _pattern(self, moves: tuple[_Move, ...], step: float) -> None:
        while step >= (_LAST_STEP_AT_A_RULE if self.met_a_rule else _LAST_STEP):
            helpful = next((move for move in moves if self._move(move, step)), None)
            if helpful is None:
                step /= 2
            else:
                moves = (helpful, *(move for move in moves if move != helpful))

    def _move(self, move: _Move, step: float) -> bool:
        low, high = _limits(self.best)
        factors = [1 + (1 - self.floor / high) * math.expm1(sign * step) for sign in move]
        return self._try(low * factors[0], high * factors[1])

    def _try(self, low: float, high: float) -> bool:
        """Keep these limits if they are better."""
        candidate = self._priced(low, high)
        if candidate is None:
            return False
        if self.found and not candidate.beats(self.best):
            self.met_a_rule |= candidate.breaches > self.best.breaches
            return False
        self.found.append(candidate)
        return True

    def _priced(self, low: float, high: float) -> Candidate | None:
        """At the nearest round limits within the rules; None if unstable, or tried before."""
        high = _rounded(max(high, self.floor * (1 + LEAST_SLACK)))
        high = min(high, _rounded(min(self.longest, _LONGEST_CYCLE), ROUND_FLOOR))
        least = max(high / self.problem.widest_ratio, self.shortest)
        low = min(max(_rounded(low), _rounded(least, ROUND_CEILING)), high)
        if (low, high) in self.tried or len(self.tried) >= _MOST_PLANS:
            return None
        self.tried.add((low, high))
        scenario = replace(
            self.scenario, min_cycle=CycleLimit(low, "d"), max_cycle=CycleLimit(high, "d")
        )
        try:
            priced = plan(self.problem.source, scenario, quick=self.quick)
        except UnstableLine:
            return None
        return self.problem.judge(self.layout, priced)


def _limits(candidate: Candidate) -> tuple[float, float]:
    return candidate.plan.wheel.policy.min_cycle, candidate.plan.wheel.policy.max_cycle


def _rounded(days: float, rounding: str = ROUND_HALF_EVEN, digits: int = 4) -> float:
    """To significant digits, so that the limits on screen are the ones that were priced."""
    return float(Context(prec=digits, rounding=rounding).plus(Decimal(f"{days:.12g}")))
