"""Which column holds what: headings in any case, their usual synonyms, and the planner's word."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from .words.measures import Dimension, name_and_measure

# A remark in brackets is passed over only if it cannot change the unit: "Setup (min)" is no match.
_HARMLESS = re.compile(
    r"[(\[]\s*(?:%|\W?|usd|eur|gbp|h|hrs?|hours?|days?|qty|units?|pcs|pieces|ea|each|cases?|kg|t|l"
    r"|(?:\W?|usd|eur|gbp|units?|pcs|cases?|kg|t|l)(?:\s*(?:/|per|a)\s*(?:day|d|unit|case|kg))+"
    r")\s*[)\]]"
)
_LETTER = re.compile(r"[^\W\d]")


@dataclass(frozen=True)
class Field:
    """A column that a reader looks for. `meaning` completes "Which column holds …?".

    Its own name beats any synonym, and a synonym beats a `loose` one, which may mean another
    thing. `refused` is a pattern for headings that are in another unit. Only a column with
    numbers is offered for a `numeric` field. One with a `dimension` also matches a heading that
    adds a unit which can be converted to that.
    """

    name: str
    meaning: str
    synonyms: tuple[str, ...] = ()
    needed: bool = False
    loose: tuple[str, ...] = ()
    refused: str = ""
    numeric: bool = False
    dimension: Dimension | None = None

    @cached_property
    def ranks(self) -> dict[str, int]:
        tiers = enumerate(([self.name], self.synonyms, self.loose))
        return {key(word): rank for rank, words in reversed(list(tiers)) for word in words}

    def candidates(self, headings: Sequence[str]) -> list[int]:
        """The columns that fit best. More than one leaves the choice open."""
        ranks = map(self.rank, headings)
        ranked = {column: rank for column, rank in enumerate(ranks) if rank is not None}
        return [column for column, rank in ranked.items() if rank == min(ranked.values())]

    def rank(self, heading: str) -> int | None:
        """0 for its own name, 1 for a synonym, 2 for a loose one, and None for another heading."""
        if self.refused and re.search(self.refused, heading, re.IGNORECASE):
            return None
        if self.dimension is None or not _LETTER.search(heading):
            return self.ranks.get(key(heading))
        splits = name_and_measure(heading)
        names = [name for name, measure in splits if measure.fits(self.dimension)]
        if names or not splits or "(" not in heading.replace("[", "("):
            names.append(heading)
        return min((self.ranks[key(n)] for n in names if key(n) in self.ranks), default=None)


@lru_cache(maxsize=1 << 16)
def key(heading: str) -> str:
    """A heading without what does not matter.

    >>> key("Mean Demand (units/day)"), key("Quantité"), key("Setup [min]")
    ('meandemand', 'quantite', 'setupmin')
    """
    text = _HARMLESS.sub("", unicodedata.normalize("NFKD", heading[:200]).casefold())
    return "".join(filter(str.isalnum, text.replace("/", "per")))


def words(text: str) -> tuple[str, ...]:
    return tuple(word.strip() for word in text.split(","))


def column_letters(column: int) -> str:
    """A column's name in a spreadsheet, counted from 0.

    >>> column_letters(0), column_letters(27)
    ('A', 'AB')
    """
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


ITEM = Field(
    "item",
    "the item's code",
    words(
        "item code, item no, item number, item id, sku, sku code, sku id, material, material no, "
        "material number, material code, matnr, part no, part number, product code, product id, "
        "product no, product number, article no, article number, stock code, artikelnummer"
    ),
    needed=True,
    loose=words("product, part, article, artikel, articulo, producto, produit, code"),
)
