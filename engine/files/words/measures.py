"""Units of measure as headings and cells state them: min, kg/h, EUR per 100 pcs, Stück/Schicht."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

UnitKind = Literal["any", "piece", "pack", "mass", "volume", "length", "time", "money", "share"]
Dimension = Literal[
    "units", "units/day", "spread", "rate", "hours", "days", "money", "money/unit",
    "money/unit/day", "share",
]  # fmt: skip
"""What a column is wanted in. `rate` is units a day of running, and `spread` a daily SD."""


class Unit(NamedTuple):
    """`size` is in the kind's base: pieces, kg, litres, metres. A span of time has `size` times its
    name, as 12 hours have."""

    kind: UnitKind
    name: str
    size: float = 1.0

    @property
    def is_amount(self) -> bool:
        return self.kind not in ("time", "money", "share")

    def size_in(self, other: "Unit") -> float | None:
        """How many of `other` one of this is; None if that depends on the product."""
        if "any" in (self.kind, other.kind):
            return self.size if self.kind == "any" else 1.0
        if self.kind == "piece" and other.kind == "pack" and other.name not in _OUTER_PACKS:
            return self.size  # A piece of an item that is counted in drums is a drum.
        if self.kind != other.kind or (self.kind == "pack" and self.name != other.name):
            return None
        return self.size / other.size


_OUTER_PACKS = ("cases", "packs", "pallets", "trays")
ANY_UNIT = Unit("any", "")
_SPELLINGS = {
    ANY_UNIT: "unit units u un qty item items einheit einheiten unite unites unidad "
    "unidades ud uds unita bme me",
    Unit(
        "piece", "pcs"
    ): "pc pcs pce piece pieces ea each eaches st stk stck stuck stueck stuk stuks pz "
    "pza pzas pieza piezas pezzi szt ks nos single singles шт 個 个",
    Unit("piece", "bottles"): "bottle bottles btl flasche flaschen",
    Unit("piece", "jars"): "jar jars",
    Unit("piece", "cans"): "can cans",
    Unit("piece", "tubs"): "tub tubs",
    Unit("piece", "tubes"): "tube tubes",
    Unit("piece", "pouches"): "pouch pouches sachet sachets",
    Unit("piece", "pails"): "pail pails bucket buckets",
    Unit("piece", "dozen", 12): "dozen doz dz dozens",
    Unit(
        "pack", "cases"
    ): "case cases cs cse carton cartons ctn ktn kar karton kartons krt box boxes "
    "bx caja cajas caisse caisses colis doos cartone cartoni",
    Unit("pack", "packs"): "pack packs pk pak pck pkg packung",
    Unit("pack", "pallets"): "pallet pallets pal plt palette paletten palettes palet palets",
    Unit("pack", "bags"): "bag bags sack sacks",
    Unit("pack", "drums"): "drum drums",
    Unit("pack", "rolls"): "roll rolls rol",
    Unit("pack", "trays"): "tray trays",
    Unit("mass", "kg"): "kg kgs kgm kilo kilos kilogram kilograms kilogramm",
    Unit("mass", "g", 0.001): "g gram grams gramm",
    Unit("mass", "t", 1000): "t to mt ton tons tonne tonnes tonnen tonelada toneladas",
    Unit("mass", "lb", 0.45359237): "lb lbs",
    Unit("volume", "l"): "l lt ltr litre litres liter liters litro litros litri",
    Unit("volume", "ml", 0.001): "ml",
    Unit("volume", "hl", 100): "hl",
    Unit("volume", "m³", 1000): "m3",
    Unit("volume", "US gal", 3.785411784): "gal gallon gallons",
    Unit("length", "m"): "m metre metres meter meters",
    Unit("length", "km", 1000): "km",
    Unit("length", "ft", 0.3048): "ft feet",
    Unit("time", "second"): "s sec secs second seconds sek sekunden",
    Unit("time", "minute"): "min mins mn minute minutes minuten minuto minutos minuti minuter",
    Unit("time", "hour"): "h hr hrs hour hours hourly std stunde stunden heure heures hora horas "
    "hh:mm h:mm ora ore uur uren",
    Unit("time", "shift"): "shift shifts schicht schichten equipe poste turno turnos ploeg",
    Unit("time", "day"): "d day days daily tag tage tagen j jour jours dia dias giorno giorni dag "
    "dagen",
    Unit("time", "week"): "w wk wks week weeks weekly woche wochen semaine semaines semana semanas "
    "settimana weken",
    Unit("time", "month"): "mo mth month months monthly monat monate monaten mois mes meses mese "
    "mesi maand maanden",
    Unit("time", "year"): "y yr yrs year years yearly annual annum jahr jahre an ans annee ano "
    "anno jaar",
    Unit("share", "%"): "% percent pct share fraction ratio prozent",
    Unit("money", ""): "kr money currency",
    Unit("money", "EUR"): "€ euro euros",
    Unit("money", "USD"): "$ us$ dollar dollars",
    Unit("money", "GBP"): "£",
    Unit("money", "JPY"): "¥",
    Unit("money", "INR"): "₹ rs",
    Unit("money", "BRL"): "r$",
    Unit("money", "CAD"): "c$ ca$",
    Unit("money", "AUD"): "a$ au$",
    Unit("money", "CHF"): "fr",
    Unit("money", "PLN"): "zł",
    Unit("money", "CZK"): "kc",
    Unit("money", "CNY"): "rmb",
    Unit("money", "EUR", 1000): "k€ keur teur t€",
    Unit("money", "USD", 1000): "k$ $k kusd",
}
CURRENCY_CODES = (
    "USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|RON|BRL|MXN|ZAR|TRY|SGD|BDT|"
    "AED|SAR|ILS|KRW|THB|IDR|MYR|HKD|TWD|CLP|COP|ARS|UAH|EGP|NGN|KES|PKR|VND"
)
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_UNITS |= {code.lower(): Unit("money", code) for code in CURRENCY_CODES.split("|")}
_PER = re.compile(r"/|\b(?:per|pro|je|par|por|al|a|an)\b(?!\$)(?=\s+\S)")
_NO_MATTER = re.compile(
    r"^in |\b(?:line|working|calendar|machine|operating|op\.|running|run|production) (?=\w)|\(s\)?$"
    r"|(?: ?/ ?| per )(?:run|changeover|setup|change)$"
)
"""Words that leave the unit as it is, as in "per machine hour", "Unit(s)" and "min/run"."""
_SPACED_RATE = re.compile(r"^(kg|t|l|pcs|units|cases) (h|hr|hour|min)(?:[-−]1)?$")
_COUNTED = re.compile(r"(?:x\s*)?(1[.,' ]?000|'?000s?|100|10|1|thousands?|tsd|k(?= ))?\s*(.*)")
_WORD_BREAK = re.compile(r"_|(?<=[a-z]{2})(?=[A-Z][a-z])")
_REMARK = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_HOURS_LONG = re.compile(r"(\d\d?(?:[.,]\d)?) ?(?:h|hrs?|hours?|std)(?: (?:shift|schicht|day))?")
_SHORT_RATES = {
    f"{letter}p{span[0]}": f"{amount}/{span}"
    for letter, amount in (
        ("u", "units"),
        ("p", "units"),
        ("b", "units"),
        ("c", "units"),
        ("t", "t"),
    )
    for span in ("hour", "minute")
    if letter + span[0] != "pm"
} | {"kgh": "kg/hour"}
"""Such as bpm. Whether that counts bottles, bags or boxes is left to the item."""
_COMPOUNDS = {"jahres": "yearly", "monats": "monthly", "wochen": "weekly", "stunden": "hourly"}
_PERIODIC = re.compile(r"\b(hourly|daily|weekly|monthly|yearly|annual)\b")


@dataclass(frozen=True)
class Measure:
    """A unit over others. "per hour" has no `top`. `text` is how it was written."""

    top: Unit | None
    per: tuple[Unit, ...]
    text: str

    @property
    def amount(self) -> Unit | None:
        """The unit in which it counts the product."""
        return next((unit for unit in (self.top, *self.per) if unit and unit.is_amount), None)

    @property
    def time(self) -> Unit | None:
        return next((unit for unit in (self.top, *self.per) if unit and unit.kind == "time"), None)

    @property
    def currency(self) -> str:
        return self.top.name if self.top and self.top.kind == "money" else ""

    def fits(self, wanted: Dimension) -> bool:
        """Whether a column in this measure can be of that dimension."""
        top, *per = (
            "" if unit is None else "amount" if unit.is_amount else unit.kind
            for unit in (self.top, *self.per)
        )
        return "/".join([top, *sorted(per)]) in _SHAPES[wanted]


_FLOW = ("amount", "amount/time", "/time")
_PRICE = ("money", "money/amount", "/amount")
_SHAPES: dict[Dimension, tuple[str, ...]] = {
    "units": ("amount",),
    "units/day": _FLOW,
    "spread": _FLOW,
    "rate": (*_FLOW, "time/amount"),
    "hours": ("time",),
    "days": ("time",),
    "money": ("money",),
    "money/unit": _PRICE,
    "money/unit/day": (*_PRICE, "money/time", "/time", "money/amount/time", "/amount/time"),
    "share": ("share",),
}


def folded(text: str) -> str:
    """Lower case, without accents, and with single spaces for underscores too."""
    letters = unicodedata.normalize("NFKD", text[:200].casefold()).replace("_", " ")
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


@lru_cache(maxsize=4096)
def parse_measure(text: str) -> Measure | None:
    """The measure that this text is, and nothing besides.

    >>> [unit.name for unit in parse_measure("€ per kg and year").per]
    ['kg', 'year']
    >>> parse_measure("EUR/100 St.").amount.size, parse_measure("Plum jam")
    (100.0, None)
    """
    plain = _NO_MATTER.sub("", folded(text).strip("()[] "))
    plain = _SPACED_RATE.sub(r"\1/\2", plain)
    plain = re.sub(r"\bp\.? ?a\.?$", "/year", _SHORT_RATES.get(plain, plain))
    plain = re.sub(r"(?<=\d)-(?=h)", " ", plain)
    first, *rest = _PER.split(re.sub(r" (?:and|und|et) |[·*]|(?<=\w)-(?=\w)", "/", plain))
    top = _unit(first)
    per = tuple(filter(None, map(_unit, rest)))
    if len(per) < len(rest) or (top is None and (first.strip() or not per)):
        return None
    return Measure(top, per, text.strip("()[] "))


def is_money(text: str) -> bool:
    measure = parse_measure(text)
    return bool(measure and measure.top and measure.top.kind == "money")


def unit_named(text: str) -> Unit:
    """The unit of an item. One that is not known is a pack of its own kind."""
    measure = parse_measure(text)
    if measure and measure.top and measure.top.is_amount and not measure.per:
        return measure.top
    return Unit("pack", folded(text)) if text else ANY_UNIT


@lru_cache(maxsize=4096)
def name_and_measure(heading: str) -> tuple[tuple[str, Measure], ...]:
    """Each way to read a heading as a name and a measure, the longest measure first.

    >>> [(name, measure.text) for name, measure in name_and_measure("Weekly demand (t)")]
    [('demand', 't per week'), ('weekly demand', 't')]
    """
    text, splits = " ".join(_WORD_BREAK.sub(" ", heading[:200]).split()), []
    text = re.sub(rf"(?i)\b({'|'.join(_COMPOUNDS)})(?=\w{{4}})", _spelled_out, text)
    remarks = [found for found in _REMARK.findall(text) if parse_measure(found)]
    if remarks:
        text = _REMARK.sub(lambda found: "" if found[1] in remarks else found[0], text).strip()
    starts = [0, *(found.end() for found in re.finditer(r"[ ,:]+|(?=/)", text))][-7:]
    for start in (*starts, len(text)):
        name, tail = folded(text[:start]), text[start:]
        if tail and _PER.search(f"{' '.join(name.split()[1:][-1:])} x"):
            continue  # "Hours a day" is not in days.
        wholes = [f"{tail} {''.join(remarks[:1])}", f"{''.join(remarks[:1])} {tail}"]
        if measure := next(filter(None, (parse_measure(whole.strip()) for whole in wholes)), None):
            splits.append((name, measure))
    for name, stated in [(name, m.text) for name, m in splits][::-1] or [(folded(text), "")]:
        if period := _PERIODIC.search(name):
            measure = parse_measure(f"{stated} per {_UNITS[period[1]].name}".strip())
            if measure:
                splits.insert(0, (" ".join(name.replace(period[1], "").split()), measure))
    return tuple(dict.fromkeys(splits))


def time_mentioned(heading: str, wanted: Dimension) -> Measure | None:
    """The unit of a heading that names one span of time among words that are not known.

    A rate must say "per" before it, since "Demand, last year" is no yearly demand.

    >>> time_mentioned("Minutes per changeover", "hours").text
    'minutes'
    >>> time_mentioned("Tubs/h at full speed", "rate").text, time_mentioned("Min rate", "rate")
    ('per h', None)
    """
    words = re.findall(r"[^\W\d]+|/", folded(_WORD_BREAK.sub(" ", heading)))
    spans = [
        (before, word)
        for before, word in zip(["", *words], words, strict=False)
        if word in _UNITS and _UNITS[word].kind == "time" and not _PER.fullmatch(word)
    ]
    if wanted in ("hours", "days"):
        # At the start, "min" is short for minimum.
        texts = [word for before, word in spans if (before, word) != ("", "min") and word[1:]]
    else:
        texts = [f"per {word}" for before, word in spans if _PER.match(f"{before} x")]
    measure = parse_measure(texts[0]) if len(texts) == 1 else None
    return measure if measure and measure.fits(wanted) else None


def _spelled_out(compound: re.Match[str]) -> str:
    return f"{_COMPOUNDS[compound[1].lower()]} "


def _unit(text: str) -> Unit | None:
    word = text.strip(" .")
    if word in _UNITS:
        return _UNITS[word]
    if (long := _HOURS_LONG.fullmatch(word)) and (hours := float(long[1].replace(",", "."))):
        return Unit("time", "hour", hours)
    counted = _COUNTED.fullmatch(word)
    if not counted or not counted[1] or (counted[2] and counted[2] not in _UNITS):
        return None
    unit = _UNITS.get(counted[2], ANY_UNIT)
    if unit.kind in ("time", "share") or (counted[1] in ("1", "10") and not counted[2]):
        return None
    return unit._replace(size=unit.size * {"1": 1, "10": 10, "100": 100}.get(counted[1], 1000.0))
