"""Today's safety stocks, from an ERP's planning fields.

SAP and Dynamics 365 have a field for the safety stock. A reorder point, which is all that Odoo
has, also holds the demand of the lead time, and that is taken off again.
"""

from typing import Protocol

import numpy as np

from ..errors import InputError
from ..line.line import DAYS_A_YEAR, Line
from .columns import Field, words
from .findings import listed
from .table import Table

PLANNED_SAFETY_STOCK = "planned_safety_stock"
"""The column by which our own ERP files give the plan back."""
_STOCK_FIELDS = (
    Field(PLANNED_SAFETY_STOCK, "the safety stock of an exported plan"),
    Field(
        "safety_stock",
        "the safety stock, in units",
        words(
            "current safety stock, eisbe, sicherheitsbestand, minimum on hand inventory quantity"
        ),
        dimension="units",
    ),
    Field(
        "reorder_point",
        "the reorder point, in units",
        words(
            "product min qty, minbe, meldebestand, reorder level, min quantity, minimum quantity, "
            "min qty"
        ),
        loose=words("min, minimum"),
        dimension="units",
    ),
)
_MAXIMUM = Field("product_max_qty", "Odoo's maximum")
_WORKING_DAYS = (
    Field(
        "replenishment_days",
        "the working days from an order until it can ship",
        words("dzeit, in house production time, eigenfertigungszeit"),
        loose=words("lead time, lead time days"),
        dimension="days",
    ),
    Field(
        "webaz",
        "SAP's goods receipt processing time",
        words("gr processing time"),
        dimension="days",
    ),
)
_CALENDAR_DAYS = Field(
    "produce_delay",
    "Odoo's lead time",
    words("lead days, manufacturing lead time, manuf lead time"),
    dimension="days",
)
ERP_FIELDS = (*_STOCK_FIELDS, _MAXIMUM, *_WORKING_DAYS, _CALENDAR_DAYS)


class ItemValues(Protocol):
    def __call__(self, field: str, days_a_week: int = 7) -> dict[str, float]:
        """A field's figure for each item that has one; none if the table lacks the field."""


def has_stock_levels(table: Table) -> bool:
    return any(table.has(field.name) for field in _STOCK_FIELDS)


def safety_stocks(table: Table, figures: ItemValues, line: Line) -> dict[str, float]:
    """Each item's safety stock. A reorder point stands in where that is missing or 0."""
    if planned := figures(PLANNED_SAFETY_STOCK):
        table.notice(
            f"this is an export of ours, so its {PLANNED_SAFETY_STOCK} was read. Delete that "
            "column to have the ERP's own fields read."
        )
        return planned
    stated = figures("safety_stock")
    points = {
        code: point for code, point in figures("reorder_point").items() if not stated.get(code)
    }
    if not any(points.values()):
        return points | stated
    covered = _lead_time_demands(table, figures, line)
    left = {code: point - covered[code] for code, point in points.items()}
    if short := [code for code, stock in left.items() if stock < 0 < points[code]]:
        table.notice(
            f"the minimum of {listed(short)} does not cover the lead time's demand. Such a rule "
            "relies on orders being booked ahead, so the safety stock was taken as 0."
        )
    return stated | {code: max(stock, 0.0) for code, stock in left.items()}


def _lead_time_demands(table: Table, figures: ItemValues, line: Line) -> dict[str, float]:
    days = dict.fromkeys(line.codes, 0.0)
    for code, calendar_days in figures(_CALENDAR_DAYS.name).items():
        days[code] = calendar_days * line.days_a_year / DAYS_A_YEAR
    days_a_week = round(7 * line.days_a_year / DAYS_A_YEAR)
    days |= figures("replenishment_days", days_a_week)
    for code, hold in figures("webaz", days_a_week).items():
        days[code] += hold
    if negative := [code for code, lead_time in days.items() if lead_time < 0]:
        raise InputError(f"{table.name}: the lead time of {listed(negative)} cannot be negative.")
    if any(field.name in table.place for field in (*_WORKING_DAYS, _CALENDAR_DAYS)):
        table.notice("safety stock was taken as the minimum less the demand of the lead time.")
    elif lots := _lots_of_an_early_export(figures, line):
        table.notice(
            "every maximum is one cycle's demand above its minimum, as in an export of "
            "steadywheel 0.1. Safety stock was taken as the minimum less that demand."
        )
        return lots
    else:
        table.notice(
            "the file states no lead time, so it was taken as 0 and each minimum as safety stock. "
            "If the minimums cover a lead time, give it in a column replenishment_days."
        )
    return {item.code: item.mean_demand * days[item.code] for item in line.items}


def _lots_of_an_early_export(figures: ItemValues, line: Line) -> dict[str, float]:
    """Release 0.1 wrote Odoo rules without a lead time: minimum = safety stock + lot, and
    maximum = minimum + lot. All its lots last for the same cycle, as hand-set ones hardly do.
    """
    lows, highs = figures("reorder_point"), figures(_MAXIMUM.name)
    items = [item for item in line.items if item.code in lows and item.mean_demand]
    lots = {code: highs.get(code, 0.0) - lows.get(code, 0.0) for code in line.codes}
    cycles = np.array([lots[item.code] / item.mean_demand / item.interval for item in items])
    alike = len(items) > 1 and cycles.min() > 0 and cycles.max() < 1.02 * cycles.min()
    return lots if alike and all(lows[item.code] > lots[item.code] / 2 for item in items) else {}
