"""Long work, done once for each request, behind a progress bar."""

from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

Result = TypeVar("Result")


def with_progress(
    name: str, request: object, work: Callable[[Callable[[float], None]], Result], text: str
) -> Result:
    """What `work` returns. The visitor keeps the last result of each `name`, for its `request`."""
    place = st.empty()
    if kept(name, request) is None:

        def progress(done: float) -> None:
            place.progress(min(done, 1.0), text)

        progress(0)
        _results()[name] = (request, work(progress))
        place.empty()
    result: Result = _results()[name][1]
    return result


def kept(name: str, request: object) -> Any:
    """The result that `with_progress` has for this request, or None."""
    last_request, result = _results().get(name, (None, None))
    return result if last_request == request else None


def _results() -> dict[str, tuple[object, Any]]:
    results: dict[str, tuple[object, Any]] = st.session_state.setdefault("long_work", {})
    return results
