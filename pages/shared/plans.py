"""The engine behind bounded caches.

Visitors share the caches. That gives nothing away: a result is found only by the whole line that
it was made from.
"""

import math
from functools import lru_cache

from engine.line.line import Line
from engine.line.scenario import Scenario
from engine.planning.plan import Plan, plan
from engine.workspace.case import Case
from engine.workspace.planning_line import planning_line

KEPT = {50: 48, 400: 12, 2000: 7, math.inf: 3}
"""How many plans are kept of lines with up to so many items. Memory grows with the items."""
_CACHES = {most_items: lru_cache(maxsize=kept)(plan) for most_items, kept in KEPT.items()}


@lru_cache(maxsize=16)
def cached_line(case: Case) -> Line:
    return planning_line(case)


def cached_plan(line: Line, scenario: Scenario) -> Plan:
    """`plan`, which raises `InputError` for a line that cannot be planned."""
    count = len(scenario.added) + sum(scenario.line_name in (None, i.line) for i in line.items)
    return next(cache for most, cache in _CACHES.items() if count <= most)(line, scenario)
