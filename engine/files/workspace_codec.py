"""Between the model's values and plain JSON, by the keys of `SCHEMA`.

Reading builds only the classes that the schema lists, so a file can hold no code.
"""

import operator
from dataclasses import MISSING, fields
from datetime import date
from functools import lru_cache, reduce
from types import UnionType
from typing import Annotated, Any, Union, get_args, get_origin, get_type_hints

import numpy as np

from ..arrays import Array
from ..errors import InputError
from .workspace_schema import SCHEMA


def stored(value: Any) -> Any:
    """What JSON holds for a value that it has no type for. Subclasses lose what they add."""
    for kind in type(value).__mro__:
        if kind in SCHEMA:
            return {key: getattr(value, name) for key, name in SCHEMA[kind].items()}
    if isinstance(value, date):
        return value.isoformat()
    array = np.asarray(value)
    if array.dtype.kind == "M":
        return array.astype(str).tolist()
    return np.where(np.isnan(array), np.array(None), array).tolist()


def built(kind: type, data: Any) -> Any:
    """The value of this kind that parsed JSON describes. `InputError` names what is wrong."""
    # Imported here because a first visit reads no file, and should not wait for pydantic.
    from pydantic import ValidationError

    try:
        return _adapter(kind).validate_python(data)
    except ValidationError as error:
        faults = error.errors(include_input=False)[:5]
    problems = []
    for fault in faults:
        place = ".".join(map(str, fault["loc"])) or "its top"
        if fault["type"] == "extra_forbidden":
            problems.append(f"{place} is unknown here. A newer steadywheel may have saved it.")
        else:
            cause = fault["msg"].removeprefix("Value error, ").rstrip(".")
            problems.append(f"this workspace is damaged at {place}: {cause}.")
    raise InputError(*problems)


@lru_cache(maxsize=2)
def _adapter(kind: type) -> Any:
    from pydantic import TypeAdapter

    return TypeAdapter(_checked(kind))


def _checked(hint: Any) -> Any:
    """The type that pydantic checks stored data against, and that turns it into a `hint`."""
    from pydantic import AfterValidator, FailFast

    if hint == Array:
        return Annotated[list[Any], AfterValidator(_array)]
    if hint in SCHEMA:
        return _record(hint)
    origin, parts = get_origin(hint), get_args(hint)
    if origin in (Union, UnionType):
        return reduce(operator.or_, map(_checked, parts))
    if origin is tuple:
        # Without FailFast, a million wrong entries would be a million errors in memory.
        return Annotated[origin[tuple(map(_checked, parts))], FailFast()]
    return hint


def _record(kind: Any) -> Any:
    from pydantic import AfterValidator, ConfigDict, Field, create_model

    hints = get_type_hints(kind, localns={"Outlook": object})
    required = {field.name for field in fields(kind) if field.default is MISSING}
    members: dict[str, Any] = {
        name: (_checked(hints[name]), Field(... if name in required else None, alias=key))
        for key, name in SCHEMA[kind].items()
    }
    model = create_model(kind.__name__, __config__=ConfigDict(extra="forbid"), **members)

    def build(given: Any) -> Any:
        return kind(**{name: getattr(given, name) for name in given.model_fields_set})

    return Annotated[model, AfterValidator(build)]


def _array(values: list[Any]) -> Array:
    try:
        return np.array(values, "datetime64[D]" if values and isinstance(values[0], str) else float)
    except (TypeError, OverflowError):
        raise ValueError("it should hold numbers or dates") from None
