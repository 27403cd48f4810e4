"""Find a line's items in another file, although a spreadsheet may have changed their codes."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from ..arrays import Array
from .cells import Table
from .findings import listed


def match_codes(texts: Sequence[str], codes: Sequence[str], table: Table | None = None) -> Array:
    """Each text's place among `codes`, or -1. The table gets a notice of any inexact match.

    Case and spacing may differ. So may leading zeros and dashes, unless the file also has the code
    as the line spells it, which shows that the other is an item of its own.
    """
    exact = {code: place for place, code in enumerate(codes)}
    places = np.array([exact.get(text, -1) for text in texts], int)
    inexact = places < 0
    for simplify in (_folded, _bare):
        taken = set(places.tolist()) if simplify is _bare else set()
        index = _index(codes, simplify)
        for row in np.flatnonzero(places < 0).tolist():
            if (place := index.get(simplify(texts[row]), -1)) not in taken:
                places[row] = place
    pairs = {
        f"{texts[i]} as {codes[places[i]]}": i
        for i in np.flatnonzero(inexact & (places >= 0)).tolist()
    }
    if table and pairs:
        table.notice(
            f"codes that differ in case, dashes or zeros were matched: {listed(pairs, 3)}."
        )
    return places


def _index(codes: Sequence[str], simplify: Callable[[str], str]) -> dict[str, int]:
    keys = [simplify(code) for code in codes]
    counts = Counter(keys)
    return {key: place for place, key in enumerate(keys) if counts[key] == 1}


def _folded(code: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", code).casefold().split())


def _bare(code: str) -> str:
    digits = re.fullmatch(r"'?0*(\d+?)(?:\.0)?", code[:60])
    return digits[1] if digits else re.sub("[-_–]", " ", _folded(code).removeprefix("'"))
