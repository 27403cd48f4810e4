"""What a line's VTMR means in a week.

Over T open days, demand needs ρ·T days of line time, with a variance of VTMR·ρ·T.
"""

import math

from ...line.line import Line


def weekly_load(line: Line) -> float:
    """Days of line time that a week's demand needs."""
    open_days = min(max(round(line.days_a_year / 52), 1), 7)
    return line.utilization * open_days


def weekly_swing(line: Line) -> float:
    """The standard deviation of a week's demand on the whole line, as a share of its mean."""
    return math.sqrt(line.vtmr / weekly_load(line))
