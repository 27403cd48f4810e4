"""The quantities of a history, forecast or stock file, in the units of their items."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ..table import Table
from ..words.measures import ANY_UNIT, Measure, Unit, is_money, parse_measure, unit_named
from .conversion import Figures, WorkingTime, converted


class Quantities(NamedTuple):
    """`values` by row and column. `units` has each item's unit, which the file may have named.

    `per` is the span of time that a heading such as "Demand (kg/week)" states, or "".
    """

    values: Array
    units: list[str]
    per: str


def quantities_in(
    table: Table, columns: Sequence[int], unit_column: int | None, items: Array, units: list[str]
) -> Quantities:
    """`items` has the item of each row or of each column, as a place among the items' `units`.

    A cell's own unit beats that in the unit column, and that beats the heading's.
    """
    rows = np.arange(len(table.rows))
    found = table.measured_numbers(columns, rows)
    _blank_merged_repeats(table, columns, found.values)
    headings = [table.measure_of(column, "units/day") for column in columns]
    measures = [*map(parse_measure, found.units), *dict.fromkeys(headings)]
    stated: Array = np.array([measures.index(heading) for heading in headings])[None, :]
    if unit_column is not None:
        texts, beside = table.distinct(unit_column)
        names = texts.to_pylist()
        stated = np.where(
            table.blank(unit_column)[:, None], stated, beside[:, None] + len(measures)
        )
        measures += [
            parse_measure(name) if is_money(name) else Measure(unit_named(name), (), name)
            for name in names
        ]
    places = np.where(found.unit_places > 0, found.unit_places, stated).ravel()
    spans = [measure.per[0].name for measure in headings if measure and _is_flow(measure)]
    measures = [_without_time(measure) if measure else None for measure in measures]
    measures = _told_from_packs(table, measures, places[~np.isnan(found.values.ravel())])
    shape = found.values.shape
    down, across = np.repeat(rows, len(columns)), np.tile(columns, len(rows))
    items = np.broadcast_to(items, shape).ravel()
    label = table.labels[columns[0]] if len(columns) == 1 else "the quantities"
    figures = Figures(
        label, across, down, found.values.ravel(), found.unread.ravel(), measures, places
    )
    units = _with_stated_units(units, figures, items)
    own = [unit_named(name) for name in units]
    values = converted(table, figures, "units", WorkingTime(), own, items).reshape(shape)
    return Quantities(values, units, "".join(spans[:1]))


def _told_from_packs(
    table: Table, measures: list[Measure | None], places: Array
) -> list[Measure | None]:
    """Beside cases or dozens, a plain "unit" is a piece. A figure without a unit may be either."""
    used = [measures[place] for place in np.flatnonzero(np.bincount(places))]
    amounts = [measure.amount for measure in used if measure and measure.amount]
    packs = [unit for unit in amounts if unit.kind == "pack" or unit.name == "dozen"]
    if not packs:
        return measures
    if None in used:
        table.doubt(
            f"some quantities are in {packs[0].name}, and others state no unit. Those were taken "
            "to be in their item's unit. If they are not, give each row its unit."
        )
    return [
        replace(measure, top=unit_named("pcs")) if measure and measure.top == ANY_UNIT else measure
        for measure in measures
    ]


def _with_stated_units(units: list[str], figures: Figures, items: Array) -> list[str]:
    """An item without a unit takes the most basic of those that its figures are in."""
    if all(units) or not any(figures.measures):
        return units
    count, given = len(figures.measures), ~np.isnan(figures.values)
    pairs = np.bincount(items[given].astype(np.int64) * count + figures.places[given])
    stated: dict[int, list[Unit]] = {}
    for pair in np.flatnonzero(pairs).tolist():
        measure = figures.measures[pair % count]
        if measure and measure.amount and measure.amount.name:
            stated.setdefault(pair // count, []).append(unit_named(measure.amount.name))

    def most_basic(found: list[Unit]) -> str:
        return min(found, key=lambda u: (u.kind != "piece", u.kind == "pack", u.size != 1)).name

    return [
        name or (most_basic(stated[item]) if item in stated else "")
        for item, name in enumerate(units)
    ]


def _is_flow(measure: Measure) -> bool:
    return measure.fits("units/day") and bool(measure.per)


def _without_time(measure: Measure) -> Measure | None:
    if not _is_flow(measure):
        return measure
    return measure.top and Measure(measure.top, (), measure.text)


def _blank_merged_repeats(table: Table, columns: Sequence[int], values: Array) -> None:
    """A quantity in a merged cell counts once."""
    if not table.grid.repeats:
        return
    rows = {number - 1: row for row, number in enumerate(table.rows.tolist())}
    places = {column: place for place, column in enumerate(columns)}
    for row, column in table.grid.repeats:
        if row in rows and column in places:
            values[rows[row], places[column]] = np.nan
