"""When a backtest makes its plans."""

from ...demand.days import period_ends
from ...demand.history import History
from ...errors import InputError

_LEARN_DAYS = 56
_YEAR, _LONG_HISTORY = 365, 548
_FEWEST_PERIODS = 6
_MOST_REVIEWS = 400


def review_periods(history: History, review_days: int, learn_days: int | None) -> list[int]:
    """The periods that start with a review. The last has at least half an interval after it."""
    starts = (history.starts - history.starts[0]).astype(int)
    span = int((period_ends(history)[-1] - history.starts[0]).astype(int))
    if learn_days is None:
        learn_days = _YEAR if span >= _LONG_HISTORY else _LEARN_DAYS
    for days, meaning in ((review_days, "between reviews"), (learn_days, "to learn from")):
        if not 7 <= days <= 3650:
            raise InputError(f"{days} days {meaning} cannot be used; give from 7 to 3,650.")
    length = span / len(starts)
    periods, due = [], max(learn_days, round(_FEWEST_PERIODS * length))
    learn, needed = due, due + max(review_days, round(length))
    while (period := int(starts.searchsorted(due - length / 2))) < len(starts):
        if span - starts[period] < review_days / 2:
            break
        periods.append(period)
        due = starts[period] + max(review_days, length)
    if span < needed - length / 2 or not periods:
        raise InputError(
            f"The history covers {span:,} days, and a backtest needs at least {needed:,}: "
            f"{learn:,} to plan from and {needed - learn:,} to test the plan on."
        )
    if len(periods) > _MOST_REVIEWS:
        raise InputError(
            f"That makes {len(periods):,} reviews, and the most is {_MOST_REVIEWS}. Review less "
            "often, or use a shorter part of the history."
        )
    return periods
