"""Convert figures from the units that a file states, and say how."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import pyarrow.compute as pc

from ...arrays import Array
from ...line.line import DAYS_A_YEAR
from ..columns import key
from ..findings import Conversion
from ..grid.cells import distinct
from ..table import Table
from ..words.measures import ANY_UNIT, Dimension, Measure, Unit, folded, parse_measure, unit_named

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
            return span.size * hours[span.name] / (24 if round_the_clock else self.hours_per_day)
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
    """Numbers as written, with the column and row of each.

    The n-th is in `measures[places[n]]`, where None is not stated. `label` names them all.
    """

    label: str
    columns: Array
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
    return figures_by_column(table, {column: wanted}, rows)[0]


def figures_by_column(
    table: Table, wanted: Mapping[int, Dimension], rows: Array | None = None
) -> list[Figures]:
    """As `figures_in`, for columns that are read together and so share a decimal mark."""
    rows = np.arange(len(table.rows)) if rows is None else rows
    shares = [column for column, dimension in wanted.items() if dimension == "share"]
    found, figures = table.measured_numbers(list(wanted), rows, shares), []
    for at, (column, dimension) in enumerate(wanted.items()):
        texts, places = list(found.units), found.unit_places[:, at]
        if (beside := column_of_units(table, column, dimension)) is not None:
            names, others = distinct(table.cells(beside, rows))
            places = np.where(places > 0, places, others + len(texts))
            texts += names.to_pylist()
        heading = table.measure_of(column, dimension)
        measures = [_completed(parse_measure(text), heading) for text in texts]
        numbers = found.values[:, at], found.unread[:, at]
        columns = np.full(len(rows), column)
        figures.append(Figures(table.labels[column], columns, rows, *numbers, measures, places))
    return figures


def column_of_units(table: Table, column: int, wanted: Dimension) -> int | None:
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
    if not any(figures.measures):
        return figures.values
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
            table.complain(figures.rows[chosen], figures.columns[chosen], why)
        elif size is None:
            _ask_size(table, figures.label, measure, unit)
        else:
            values[chosen] = _in_wanted(written, measure, wanted, size, time)
            _tell(table, figures.label, measure, wanted, unit, time, written, values[chosen])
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
        if unit_named(name) == measure.amount != unit:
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


def _ask_size(table: Table, label: str, measure: Measure, unit: Unit) -> None:
    assert measure.amount is not None
    name = measure.amount.name
    pack = f"of the {name}" if measure.per or measure.text == name else measure.text
    text = (
        f"'{label}' has figures in two units, or in another unit than the items: {measure.text} "
        f"where they are counted in {unit.name}. How many {unit.name} go to one {pack}?"
    )
    table.ask("unit_sizes", text, (), name)


def _tell(
    table: Table,
    label: str,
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
            Conversion(table.name, label, measure.text, target, *example, basis)
        )
