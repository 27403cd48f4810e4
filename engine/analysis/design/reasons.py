"""What to know of today's wheel, and why none meets a brief, in a planner's words."""

from collections.abc import Iterator

from .problem import Candidate, Problem, spread


def about_today(problem: Problem, today: Candidate) -> Iterator[str]:
    """The rules that it breaks, which alone allow a dearer proposal; and what was assumed."""
    faults = []
    if today.breaches.forbidden:
        faults.append(f"it {_forbidden(problem, today)}")
    if today.breaches.intervals:
        faults.append(f"it has items that wait more than {_cycles(problem.max_interval)}")
    if today.breaches.stability:
        faults.append(
            f"its cycles may vary by ±{_percent(spread(today.plan.wheel))}, not "
            f"±{_percent(problem.stability)}"
        )
    if today.breaches.shelf_life:
        code, needed, given = _stalest(problem, today)
        faults.append(f"item {code} would need a shelf life of {needed:,.1f} days, not {given:g}")
    if faults:
        yield f"Today's wheel does not meet your rules: {'; '.join(faults)}."
    if today.plan.scenario.min_cycle is None and today.plan.scenario.max_cycle is None:
        policy = today.plan.wheel.policy
        yield (
            f"Today's cycles are assumed to take {policy.min_cycle:,.1f} to "
            f"{policy.max_cycle:,.1f} days. For a true saving, set the shortest and longest "
            "cycle that the line runs today."
        )


def why_impossible(problem: Problem, nearest: Candidate) -> str:
    """From the wheel that came nearest to the brief."""
    if nearest.breaches.forbidden:
        return f"Today's sequence {_forbidden(problem, nearest)}. Let the sequence change."
    if nearest.breaches.intervals or nearest.breaches.stability:
        return (
            f"No wheel was found that can run with cycles within ±{_percent(problem.stability)} "
            f"and no item waiting more than {_cycles(problem.max_interval)}. A line that never "
            "stops needs room on both sides of its natural cycle: allow more, or another policy."
        )
    if not nearest.breaches.shelf_life:
        return "These rules need more overtime than today. Give overtime a price."
    code, needed, given = _stalest(problem, nearest)
    natural = nearest.plan.line.natural_cycle
    if given <= natural:
        cause = f"the shortest cycle that the line can keep is {natural:,.1f} days"
    else:
        cause = f"even the freshest wheel found needs {needed:,.1f} days, with its safety stock"
    return (
        f"Item {code} has a shelf life of {given:g} days, but {cause}. Shorten the setups, take "
        "load off the line, or let slow movers skip cycles."
    )


def _forbidden(problem: Problem, candidate: Candidate) -> str:
    source, target = candidate.layout.setups(problem.matrix).forbidden[0]
    codes = problem.line.codes
    return f"makes the forbidden change from {codes[source]} to {codes[target]}"


def _stalest(problem: Problem, candidate: Candidate) -> tuple[str, float, float]:
    needed = problem.shelf_lives_needed(candidate.layout, candidate.plan)
    index = (needed / problem.shelf_lives).argmax()
    return problem.line.codes[index], needed[index], problem.shelf_lives[index]


def _cycles(count: int) -> str:
    return "one cycle" if count == 1 else f"{count} cycles"


def _percent(share: float) -> str:
    return f"{100 * share:.3g}%"
