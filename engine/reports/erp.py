"""Item targets in the fields of SAP, Dynamics 365 and Odoo.

An ERP knows no target at the start of a cycle. It gets the same stock as

    safety stock    the net stock expected when the item's run starts, and never below 0
    lead time       the days from one of the item's runs to the next, rounded up
    lot             the demand of that time
    reorder point   safety stock + lot, from the safety stock before it is raised to 0

The layouts follow the vendors' documentation, and were not tried on a live system.
"""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from ..files.findings import listed
from ..line.item import Item
from ..planning.plan import ItemPlan, Plan

_TOLERANCE = 1e-9
_PASSED = {
    "WERKS": ("werks", "plant", "plant_code"),
    "CoverageSiteId": ("CoverageSiteId", "site", "site_id", "plant", "plant_code"),
    "CoverageWarehouseId": ("CoverageWarehouseId", "warehouse", "warehouse_id"),
    "id": ("external_id", "id"),
    "warehouse_id": ("warehouse_id", "warehouse"),
    "location_id": ("location_id", "location"),
}
"""Fields that pass through, and the items file's headings that feed each, the best first."""


@dataclass(frozen=True)
class _Stocks:
    """One item's figures, rounded up as an ERP takes them."""

    item: Item
    figures: ItemPlan
    plan: Plan
    whole_units: bool

    def quantity(self, value: float) -> float:
        whole = self.whole_units or self.figures.lot_size >= 100
        scale = 1 if whole else 100 if value >= 1 else 1000
        return _steps(value * scale) / scale

    def batch(self, value: float) -> float:
        """The smallest lot of at least this size that the item can be made in."""
        value, multiple = max(value, self.item.min_lot or 0), self.item.lot_multiple
        return round(_steps(value / multiple) * multiple, 3) if multiple else self.quantity(value)

    def passed(self, field: str) -> str:
        texts = {_key(heading): text for heading, text in self.item.extra if text.strip()}
        return next((texts[key] for key in map(_key, _PASSED[field]) if key in texts), "")

    @property
    def safety_stock(self) -> float:
        return self.quantity(self.figures.safety_stock)

    @property
    def reorder_point(self) -> float:
        return self.quantity(self.figures.safety_stock + self.figures.lot_size)

    @property
    def lot(self) -> float:
        return self.batch(self.figures.lot_size)

    @property
    def largest_lot(self) -> float:
        """The item's share of the run time of the longest cycle."""
        line, usual = self.plan.line, self.figures.lot_size
        run_time = self.plan.wheel.policy.max_cycle - line.setup_time
        days = self.item.interval * run_time / line.utilization
        return self.batch(max(self.item.mean_demand * days, usual))

    @property
    def lead_time(self) -> int:
        return _steps(self.figures.lead_time)


def _sap(stocks: _Stocks) -> dict[str, object]:
    return {
        "MATNR": stocks.item.code,
        "WERKS": stocks.passed("WERKS"),
        "EISBE": stocks.safety_stock,
        "MINBE": stocks.reorder_point,
        "BSTMI": stocks.lot,
        "BSTMA": stocks.largest_lot,
        "BSTRF": stocks.item.lot_multiple,
        "MABST": round(stocks.reorder_point + stocks.lot, 3),
        "DZEIT": stocks.lead_time,
    }


def _dynamics(stocks: _Stocks) -> dict[str, object]:
    return {
        "ItemNumber": stocks.item.code,
        "CoverageSiteId": stocks.passed("CoverageSiteId"),
        "CoverageWarehouseId": stocks.passed("CoverageWarehouseId"),
        "MinimumOnHandInventoryQuantity": stocks.safety_stock,
        "MaximumOnHandInventoryQuantity": round(stocks.safety_stock + stocks.lot, 3),
        "ProductionLeadTimeDays": stocks.lead_time,
        "IsProductionLeadTimeOverridden": "Yes",
        "IsProductionLeadTimeUsingWorkingDays": "Yes",
    }


def _odoo(stocks: _Stocks) -> dict[str, object]:
    # Odoo rounds to the multiple by itself. Left out here, the safety stock can be read back.
    lot = stocks.quantity(stocks.figures.lot_size)
    return {
        "id": stocks.passed("id") or None,
        "product_id": stocks.item.code,
        "warehouse_id": stocks.passed("warehouse_id") or None,
        "location_id": stocks.passed("location_id") or None,
        "product_min_qty": stocks.reorder_point,
        "product_max_qty": round(stocks.reorder_point + lot, 3),
        "qty_multiple": stocks.item.lot_multiple,
    }


class Layout(NamedTuple):
    """Without the passed field `key` the system cannot place a row, as `lack` says.

    `heading` is the usual column for it in an items file.
    """

    title: str
    row: Callable[[_Stocks], dict[str, object]]
    key: str
    heading: str
    lack: str


LAYOUTS = {
    "sap": Layout("SAP", _sap, "WERKS", "plant", "SAP needs a plant for each material"),
    "dynamics": Layout(
        "Dynamics 365",
        _dynamics,
        "CoverageSiteId",
        "site",
        "Dynamics 365 needs a site for each item",
    ),
    "odoo": Layout(
        "Odoo", _odoo, "id", "external_id", "Odoo updates a rule only by its external id"
    ),
}


def erp_table(plans: Sequence[Plan], layout: str, whole_units: bool = False) -> pd.DataFrame:
    """A row for each item of each plan, in one of `LAYOUTS`.

    Quantities are whole where the lot is 100 units or more, and everywhere with `whole_units`.
    An optional field that no item fills is left out, so that an import does not clear it.
    """
    rows = map(LAYOUTS[layout].row, _stocks(plans, whole_units))
    return pd.DataFrame(rows).dropna(axis="columns", how="all")


def erp_notices(plans: Sequence[Plan], layout: str) -> Iterator[str]:
    """What a planner must know before importing the table."""
    chosen, items = LAYOUTS[layout], list(_stocks(plans, False))
    if codes := [each.item.code for each in items if not each.passed(chosen.key)]:
        yield (
            f"{chosen.lack}, and there is none for {listed(codes)}. Give the items file a "
            f"column '{chosen.heading}', or fill in {chosen.key}."
        )
    if codes := [each.item.code for each in items if each.figures.safety_stock < -_TOLERANCE]:
        yield (
            f"The safety stock is below 0 for {listed(codes)}: a few backorders are expected when "
            "the run starts. No field goes below 0, so the system may hold more stock than planned."
        )
    if codes := [s.item.code for s in items if s.figures.lot_size < (s.item.min_lot or 0)]:
        yield f"The planned lot is below the minimum lot for {listed(codes)}. Check the lot fields."


def _stocks(plans: Sequence[Plan], whole_units: bool) -> Iterator[_Stocks]:
    for plan in plans:
        for item, figures in zip(plan.line.items, plan.items, strict=True):
            yield _Stocks(item, figures, plan, whole_units)


def _steps(count: float) -> int:
    """Rounded up, to 0 or more; but 100.0000001 is 100."""
    return max(math.ceil(count - 1e-6 - _TOLERANCE * abs(count)), 0)


def _key(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading).casefold()
