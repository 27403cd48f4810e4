"""Pieces that many pages show."""

import re
from collections.abc import Callable
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from engine.errors import InputError

CHART_CONFIG = {"displayModeBar": "hover", "displaylogo": False}


def plain(text: str) -> str:
    r"""Text that Markdown will show as it is.

    >>> print(plain("*a* costs $5$"))
    \*a\* costs \$5\$
    """
    # Streamlit finds :emoji: codes and arrows after it has read the escapes. A word joiner, which
    # has no width, hides them.
    text = re.sub(r":(?=[\w+-]+:)|(?<!\S)[-<>~](?=[->=]+(?!\S))", "\\g<0>\u2060", text)
    return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", text)


def answer(text: str) -> None:
    """The sentence that opens a page. `text` is plain, and is escaped here."""
    st.subheader(plain(text), anchor=False)


def chart(figure: go.Figure, key: str | None = None) -> None:
    """`key` is needed only where a page could show the same figure twice."""
    st.plotly_chart(figure, key=key, config=CHART_CONFIG, alt=figure.layout.title.text or None)


def table(texts: pd.DataFrame) -> None:
    """A small table of words, all of them plain, with its index as row headings."""
    st.table(texts.map(plain).rename(index=plain, columns=plain), border="horizontal")


def problems(error: InputError) -> None:
    texts = [plain(problem) for problem in error.problems]
    listed = "\n".join(f"- {text}" for text in texts)
    st.error(texts[0] if len(texts) == 1 else listed, icon=":material/error:")


def bound(key: str, value: object, on_change: Callable[[Any], object]) -> dict[str, Any]:
    """Arguments that make a widget show `value`, and report a new one.

    Give the widget `value` as its default too: a browser that draws it afresh starts from that.
    """
    # Setting an equal value again would snap back a slider that is being dragged.
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return {"key": key, "on_change": lambda: on_change(st.session_state[key])}
