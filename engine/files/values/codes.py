"""Find a line's items in another file, although an export may have changed or wrapped the codes."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import lru_cache

import numpy as np

from ...arrays import Array
from ..findings import OpenFile, listed

_BRACKETED = re.compile(r"^[\[(]([^\])]+)[\])]|[\[(]([^\[(]+)[\])]$")
_WORD_BREAK = re.compile(r"[\s_,:;#|()\[\]]+")
_MIXED = re.compile(r"(?=.*\d).*[^\W\d]")
_DIVIDER = re.compile(r"\s+[-–—|/:]\s+|\s*\|\s*|:\s+")


def match_codes(texts: Sequence[str], codes: Sequence[str], file: OpenFile | None = None) -> Array:
    """Each text's place among `codes`, or -1. The file gets a notice of any inexact match.

    Case and spacing may differ. So may leading zeros and dashes, and a name may stand beside the
    code, as in "A-1 Plum jam". But if the file also has the code as the line spells it, such a
    text is an item of its own, unless it starts with the code in square brackets.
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
    respelled = inexact & (places >= 0)
    _match_named_codes(texts, codes, places)
    for matched, kind in (
        (respelled, "differ in case, dashes or zeros"),
        (inexact & ~respelled & (places >= 0), "stand beside a name"),
    ):
        pairs = {f"{texts[i]} as {codes[places[i]]}": i for i in np.flatnonzero(matched).tolist()}
        if file and pairs:
            file.notice(f"codes that {kind} were matched: {listed(pairs, 3)}.")
    return places


class CodeFinder:
    """Tells quickly whether a text may name one of these items."""

    def __init__(self, codes: Collection[str]) -> None:
        self._codes = frozenset(codes)
        self._folded = frozenset(map(_folded, codes))

    def names_one(self, text: str) -> bool:
        if text in self._codes or not self._codes or not text:
            return text in self._codes
        return not self._folded.isdisjoint(map(_folded, (text, *_parts(text))))


def _match_named_codes(texts: Sequence[str], codes: Sequence[str], places: Array) -> None:
    """Fill in the places of texts that hold a code and a name, or of codes that do."""
    taken = set(places.tolist())
    exact = {code: place for place, code in enumerate(codes)}
    for row in np.flatnonzero(places < 0).tolist():
        if texts[row].startswith("["):
            places[row] = exact.get(texts[row][1:].partition("]")[0], -1)
    if (places >= 0).all() or len(taken) > len(codes):
        return
    index = _index(codes, lambda code: _bare(next(_parts(code), code))) | _index(codes, _bare)
    by_word: dict[int, list[int]] = {}
    for row in np.flatnonzero(places < 0).tolist():
        text = texts[row]
        found = {index.get(_bare(part), -1) for part in (text, *_parts(text))} - {-1}
        if len(found) == 1 and not found & taken:
            places[row] = found.pop()
        elif (place := _place_of_word(text, index, exact)) >= 0:
            by_word.setdefault(place, []).append(row)
    # "A 250 ml" and "A 500 ml" are two items. So is "A XL", in a file of bare codes.
    if len(by_word) >= len(taken - {-1}):
        for place, rows in by_word.items():
            if place not in places and len({texts[row] for row in rows}) == 1:
                places[rows] = place


def _place_of_word(text: str, index: Mapping[str, int], exact: Mapping[str, int]) -> int:
    """The code that is the text's first word, or any other if it has both letters and digits."""
    if " " in text and (place := index.get(_bare(text.split()[0]), -1)) >= 0:
        return place
    words = _WORD_BREAK.split(text[:300])
    found = {exact[word] for word in words if word in exact and _MIXED.match(word)}
    return found.pop() if len(found) == 1 and len(words) > 1 else -1


def _parts(text: str) -> Iterator[str]:
    """What may be the code in a text with a name: in brackets, or before or after a divider."""
    if found := _BRACKETED.search(text[:300]):
        yield (found[1] or found[2]).strip()
    elif len(parts := _DIVIDER.split(text[:300])) > 1:
        yield from (parts[0], parts[-1])


def _index(codes: Sequence[str], simplify: Callable[[str], str]) -> dict[str, int]:
    keys = [simplify(code) for code in codes]
    counts = Counter(keys)
    return {key: place for place, key in enumerate(keys) if counts[key] == 1}


@lru_cache(maxsize=1 << 15)
def _folded(code: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", code).casefold().split())


@lru_cache(maxsize=1 << 15)
def _bare(code: str) -> str:
    digits = re.fullmatch(r"'?0*(\d+?)(?:\.0)?", code[:60])
    return digits[1] if digits else re.sub("[-_–]", " ", _folded(code).removeprefix("'"))
