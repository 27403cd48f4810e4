"""The sliders' settings as URL parameters, which are named like the command line's options.

A link holds only what differs from the line as loaded. `none` clears a setting that it opens with.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from engine.errors import InputError
from engine.line.scenario import CycleLimit, Scenario
from engine.workspace.case import Case


def _yes_or_no(text: str) -> bool:
    return bool(("no", "yes").index(text))


_OPTIONAL: dict[str, Callable[[str], Any]] = {
    "utilization": float,
    "vtmr": float,
    "min_cycle": CycleLimit.parse,
    "max_cycle": CycleLimit.parse,
    "fill_rate": float,
    "line_hours": float,
    "line_name": str,
}
_PAPER: dict[str, Callable[[str], Any]] = {
    "shortage_penalty": float,
    "surplus_penalty": float,
    "pooled": _yes_or_no,
    "optimise_lots": _yes_or_no,
}
_READERS = {**_OPTIONAL, "policy": str, "cost_model": str, **_PAPER}


def to_parameters(case: Case, scenario: Scenario) -> dict[str, str]:
    return {
        name.replace("_", "-"): _text(_value(scenario, name))
        for name in _READERS
        if _value(scenario, name) != _value(case.scenario, name)
    }


def from_parameters(case: Case, parameters: Mapping[str, str]) -> tuple[Scenario, list[str]]:
    """The scenario that a link describes, and a notice for each parameter that was left out."""
    scenario, notices = case.scenario, []
    for key, text in parameters.items():
        try:
            scenario = _with_parameter(case, scenario, key.replace("-", "_"), text)
        except ValueError as error:
            reason = str(error) if isinstance(error, InputError) else "It is not a valid value."
            notices.append(f"The link's {f'{key}={text}'[:60]} was left out. {reason[:200]}")
    return scenario, notices


def _with_parameter(case: Case, scenario: Scenario, name: str, text: str) -> Scenario:
    if name not in _READERS:
        raise InputError("There is no such setting.")
    value: Any = None if text == "none" and name in _OPTIONAL else _READERS[name](text)
    if name in _PAPER:
        return replace(scenario, paper=replace(scenario.paper, **{name: value}))
    if name == "utilization" and value is not None and not 0.01 <= value < 1:
        raise InputError("Utilization is a share from 0.01 to below 1, such as 0.85.")
    scenario = replace(scenario, **{name: value})
    scenario.apply(case.line)
    return scenario


def _value(scenario: Scenario, name: str) -> object:
    return getattr(scenario.paper if name in _PAPER else scenario, name)


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, CycleLimit):
        # All its digits, so that a refresh finds the link and the saved work to be the same.
        return str(value.value).removesuffix(".0") + value.unit
    return "none" if value is None else str(value)
