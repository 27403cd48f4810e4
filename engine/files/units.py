"""The units stage: turn figures in the units that a file states into those that plans use."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import pyarrow.compute as pc

from ..arrays import Array
from ..line.line import DAYS_A_YEAR
from .cells import Table
from .columns import key
from .findings import Conversion
from .grid import distinct
from .measures import ANY_UNIT, Dimension, Measure, Unit, folded, parse_measure

_HOURS = {"second": 1 / 3600, "minute": 1 / 60, "hour": 1.0}
_MOST_UNITS = 30
_UNIT_HEADING = re.compile(r"(?:\b(?:units?|uom|um|me|unite|unidad|currency)|einheit|wahrung)\b")
_WANTED: dict[Dimension, str] = {
    "units": "{}",
    "units/day": "{} a day",
    "spread": "{} a day",
    "rate": "{} a day",
    "hours": "hours",
    "days": "days",
    "money": "",
    "money/unit": "per {}",
    "money/unit/day": "per {} and day",
    "share": "as a share",
}


@dataclass(frozen=True)
class WorkingTime:
    """How long the line works, which a rate per hour, shift, week or year depends on."""

    hours_per_day: float = 24.0
    days_a_week: int = 7
    shift_hours: float = 8.0

    @property
    def days_a_year(self) -> float:
        return DAYS_A_YEAR * self.days_a_week / 7

    def line_days(self, span: Unit, round_the_clock: bool) -> float:
        """The span in line days. A hold or a shelf life runs `round_the_clock`."""
        hours = _HOURS | {"shift": self.shift_hours}
        if span.name in hours:
            return hours[span.name] / (24 if round_the_clock else self.hours_per_day)
        year = self.days_a_year
        return {"day": 1, "week": self.days_a_week, "month": year / 12, "year": year}[span.name]

    def basis(self, span: Unit | None, wanted: Dimension) -> str:
        """What a conversion from this span takes for granted."""
        name = span.name if span else "hour" if wanted == "hours" else "day"
        bases = [f"{self.shift_hours:g} hours a shift"] * (name == "shift")
        if wanted != "days" and (name in (*_HOURS, "shift")) != (wanted == "hours"):
            bases.append(f"{self.hours_per_day:g} hours a day")
        if name in ("week", "month", "year"):
            bases.append(f"{self.days_a_week} line days a week")
        return " and ".join(bases)


@dataclass(frozen=True)
class Figures:
    """A column's numbers as written. Row r is in `measures[places[r]]`; None is not stated."""

    column: int
    rows: Array
    values: Array
    unread: Array
    measures: Sequence[Measure | None]
    places: Array

    def amounts(self) -> list[Unit | None]:
        """For each row, the named unit in which it counts the product."""
        units = [measure and measure.amount for measure in self.measures]
        named = [unit if unit and unit.kind != "any" else None for unit in units]
        return [named[place] for place in self.places]


def figures_in(table: Table, column: int, wanted: Dimension, rows: Array | None = None) -> Figures:
    """The column's figures. A cell's own unit beats one beside it, and that beats the heading's."""
    rows = np.arange(len(table.rows)) if rows is None else rows
    found = table.measured_numbers([column], rows, [column] * (wanted == "share"))
    heading = table.measure_of(column, wanted)
    texts, places = list(found.units), found.unit_places.ravel()
    if (beside := unit_column(table, column, wanted)) is not None:
        names, others = distinct(table.cells(beside, rows))
        places = np.where(places > 0, places, others + len(texts))
        texts += names.to_pylist()
    measures = [_completed(parse_measure(text), heading) for text in texts]
    return Figures(column, rows, found.values[:, 0], found.unread[:, 0], measures, places)


def unit_column(table: Table, column: int, wanted: Dimension) -> int | None:
    """The column of units that is named after this one, or that comes next."""
    name = key(table.headings[column])
    spare = table.spare_columns(numeric=False)
    headed = [c for c in spare if _UNIT_HEADING.search(folded(table.headings[c]))]
    named = [c for c in headed if name and name in key(table.headings[c])]
    for other in (*named[:5], *[column + 1] * (column + 1 in headed)):
        texts = pc.unique(table.cells(other))
        if len(texts) <= _MOST_UNITS:
            filled = [text for text in texts.to_pylist() if text]
            measures = [None if text.isdigit() else parse_measure(text) for text in filled]
            if measures and all(measure and measure.fits(wanted) for measure in measures):
                return other
    return None


def converted(
    table: Table,
    figures: Figures,
    wanted: Dimension,
    time: WorkingTime,
    item_units: Sequence[Unit] = (ANY_UNIT,),
    items: Array | int = 0,
) -> Array:
    """The figures in the wanted dimension, where row r is counted in `item_units[items[r]]`.

    Each conversion goes to the findings, with an example. So does what cannot be converted.
    """
    units = list(dict.fromkeys(item_units))
    unit_places = np.array([units.index(unit) for unit in item_units], int)[items]
    pairs = figures.places.astype(np.int64) * len(units) + unit_places
    values = figures.values.copy()
    for pair in np.flatnonzero(np.bincount(pairs[~np.isnan(values)])).tolist():
        measure, unit = figures.measures[pair // len(units)], units[pair % len(units)]
        if measure is None:
            continue
        chosen = np.flatnonzero((pairs == pair) & ~np.isnan(values))
        written = values[chosen]
        size = _amount_size(table, measure, unit)
        if not measure.fits(wanted):
            why = f"is in {measure.text}, which this column cannot be."
            table.complain(figures.rows[chosen], figures.column, why)
        elif size is None:
            _ask_size(table, figures.column, measure, unit)
        else:
            values[chosen] = _in_wanted(written, measure, wanted, size, time)
            _tell(table, figures.column, measure, wanted, unit, time, written, values[chosen])
    return values


def _completed(own: Measure | None, heading: Measure | None) -> Measure | None:
    """A cell's "€" under the heading "per kg" is € per kg."""
    if own is None or heading is None or own.per or not heading.per:
        return own or heading
    text = heading.text if heading.top == own.top else f"{own.text} ({heading.text})"
    return Measure(own.top, heading.per, text)


def _amount_size(table: Table, measure: Measure, unit: Unit) -> float | None:
    """How many of the item's units the measure's amount is."""
    if measure.amount is None:
        return 1.0
    for name, size in table.options.unit_sizes:
        if (given := parse_measure(name)) and given.amount == measure.amount != unit:
            return size
    return measure.amount.size_in(unit)


def _in_wanted(
    values: Array, measure: Measure, wanted: Dimension, size: float, time: WorkingTime
) -> Array:
    days = time.line_days(measure.time, wanted == "days") if measure.time else 1.0
    if wanted == "rate" and measure.top and measure.top.kind == "time":
        return np.divide(size, values * days, out=np.zeros_like(values), where=values != 0)
    money = measure.top.size if measure.top and measure.top.kind == "money" else 1.0
    factors: dict[Dimension, float] = {
        "units": size,
        "units/day": size / days,
        "rate": size / days,
        "spread": size / math.sqrt(days),
        "hours": days * time.hours_per_day,
        "days": days,
        "money": money,
        "money/unit": money / size,
        "money/unit/day": money / size / days,
        "share": 1.0,
    }
    # As a ratio of whole numbers, so that 90 minutes are 1.5 hours to the last digit.
    factor = Fraction(factors[wanted]).limit_denominator(10**12)
    return values * float(factor.numerator) / factor.denominator


def _ask_size(table: Table, column: int, measure: Measure, unit: Unit) -> None:
    assert measure.amount is not None
    name = measure.amount.name
    text = (
        f"'{table.labels[column]}' has figures in {name}, for items that are counted in "
        f"{unit.name}. How many {unit.name} go to one of those?"
    )
    table.ask("unit_sizes", text, (), name)


def _tell(
    table: Table,
    column: int,
    measure: Measure,
    wanted: Dimension,
    unit: Unit,
    time: WorkingTime,
    written: Array,
    values: Array,
) -> None:
    changed = np.flatnonzero(~np.isclose(written, values, rtol=1e-9, atol=0))
    if changed.size:
        name = unit.name or ("unit" if wanted.startswith("money") else "units")
        target = f"{measure.currency} {_WANTED[wanted].format(name)}".strip()
        example = float(written[changed[0]]), float(values[changed[0]])
        basis = time.basis(measure.time, wanted)
        table.findings.converted(
            Conversion(table.name, table.labels[column], measure.text, target, *example, basis)
        )
