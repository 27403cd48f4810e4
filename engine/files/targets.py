"""Read a file of item targets."""

import io
from collections.abc import Sequence

import pandas as pd

from .source import Source, fetch


def read_targets(source: Source, codes: Sequence[str]) -> dict[str, float]:
    """The targets that the file gives for these items."""
    frame = pd.read_csv(io.BytesIO(fetch(source).data), dtype={"item": str})
    pairs = zip(frame["item"], frame["target"], strict=True)
    return {code: float(target) for code, target in pairs if code in codes}
