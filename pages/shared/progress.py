"""Long work, done once for each request, behind a progress bar."""

from collections.abc import Callable
from typing import TypeVar

import streamlit as st

Result = TypeVar("Result")


def with_progress(
    name: str, request: object, work: Callable[[Callable[[float], None]], Result], text: str
) -> Result:
    """What `work` returns. The visitor keeps the last result of each `name`, for its `request`."""
    kept: dict[str, tuple[object, Result]] = st.session_state.setdefault("long_work", {})
    place = st.empty()
    if name not in kept or kept[name][0] != request:

        def progress(done: float) -> None:
            place.progress(min(done, 1.0), text)

        progress(0)
        kept[name] = (request, work(progress))
        place.empty()
    return kept[name][1]
