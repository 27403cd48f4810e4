"""The columns of an items file, and a line written out in them."""

import math
from dataclasses import fields, replace

import pandas as pd

from ..line.item import Item
from ..line.line import Line
from .columns import ITEM, Field, words

_HOURLY = r"\b(?:h|hrs?|hours?)\b"
ON_HAND = Field(
    "on_hand",
    "the stock on hand",
    words("stock on hand, qty on hand, quantity on hand, on hand qty, current stock, soh"),
    loose=words("stock, inventory"),
)
_FIELDS = (
    ITEM,
    Field(
        "mean_demand",
        "the mean demand, in units a day",
        words(
            "average demand, avg demand, daily demand, demand per day, average daily demand, "
            "avg daily demand, mean daily demand, demand mean, demand rate, daily usage, adu"
        ),
        loose=words("demand, mean"),
        refused=_HOURLY,
    ),
    Field(
        "demand_sd",
        "the standard deviation of one day's demand",
        words(
            "demand std, demand stdev, demand std dev, demand standard deviation, sd of demand, "
            "std dev of demand, standard deviation of demand, daily sd"
        ),
        loose=words("sd, std, stdev, std dev, standard deviation, sigma"),
    ),
    Field(
        "vtmr",
        "the variance of one day's demand over its mean",
        words("vmr, variance to mean, variance to mean ratio"),
    ),
    Field(
        "production_rate",
        "the production rate, in units a day of line time",
        words(
            "production rate per day, production per day, rate per day, daily rate, "
            "output per day, daily output, capacity per day, daily capacity"
        ),
        loose=words("rate, run rate, prod rate, line rate, output rate, throughput"),
        refused=_HOURLY,
    ),
    Field(
        "setup_hours",
        "the changeover time, in hours",
        words(
            "setup hrs, setup h, setup time hours, changeover hours, changeover hrs, "
            "changeover time hours"
        ),
        loose=words("setup time, changeover time, setup, changeover"),
        refused=r"\bdays?\b|[$€£]|usd|eur|gbp",
    ),
    Field(
        "setup_cost",
        "the cost of a changeover",
        words("changeover cost, cost per setup, cost per changeover"),
    ),
    Field(
        "holding_cost",
        "the holding cost, per unit and day",
        words("holding cost per day, holding cost per unit per day, daily holding cost"),
        loose=words("carrying cost, storage cost, holding"),
        refused="%",
    ),
    Field(
        "unit_cost",
        "the cost of a unit",
        words("standard cost, std cost, cost per unit, item cost, unit value, cost price"),
        loose=words("cost"),
    ),
    Field(
        "backorder_cost",
        "the backorder cost, per unit and day",
        words("backorder cost per day, backorder cost per unit per day, backlog cost"),
        loose=words("shortage cost, stockout cost, penalty cost"),
        refused="%",
    ),
    Field(
        "fill_rate",
        "the share of demand to meet from stock",
        words("target fill rate, fill rate target, fill rate goal"),
        loose=words("service level, target service level, service target, service"),
    ),
    Field(
        "current_target",
        "today's stock target, in units",
        words("todays target, target stock, stock target, order up to level"),
        loose=words("target"),
        refused=r"\bdays?\b|%|[$€£]",
    ),
    Field(
        "current_safety_stock",
        "today's safety stock, in units",
        words("safety stock, todays safety stock, eisbe"),
        refused=r"\bdays?\b|%|[$€£]",
    ),
    ON_HAND,
    Field(
        "lot_multiple",
        "the multiple that lots come in",
        words("batch multiple, order multiple, rounding value, bstrf"),
    ),
    Field(
        "min_lot",
        "the smallest lot",
        words("minimum lot, min lot size, minimum lot size, min batch, minimum batch, moq, bstmi"),
    ),
    Field("shelf_life", "the shelf life, in line days", words("shelf life days")),
    Field("order_size", "the multiple that counted demand comes in"),
    Field("interval", "the cycles from one run to the next", words("run interval, run every")),
    Field("phase", "the first cycle in which the item runs, from 0"),
    Field("family", "the item's family", words("product family, product group, item group")),
    Field(
        "line", "the line that makes the item", words("production line, work center, work centre")
    ),
)
TEXTS = ("item", "family", "line")
FIELDS = tuple(replace(field, numeric=field.name not in TEXTS) for field in _FIELDS)
NUMBERS = tuple(field.name for field in FIELDS if field.numeric)
_DEFAULTS = {field.name: field.default for field in fields(Item)}


def items_frame(line: Line, carrying: float = math.nan) -> pd.DataFrame:
    """The line as an items file, with every column. Values that are not set are blank.

    So is a holding cost that is `carrying` times the unit cost, and will follow it again.
    """
    rows = []
    for item in line.items:
        row: dict[str, object] = {"item": item.code}
        for field in FIELDS[1:]:
            value = getattr(item, field.name)
            row[field.name] = None if value == _DEFAULTS.get(field.name) else value
        row["vtmr"] = None
        if item.unit_cost and math.isclose(item.holding_cost, item.unit_cost * carrying):
            row["holding_cost"] = None
        rows.append(row | {name: text for name, text in item.extra if name not in row})
    frame = pd.DataFrame(rows)
    return frame.astype({name: float if name in NUMBERS else "str" for name in frame.columns})
