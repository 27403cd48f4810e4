"""The sign of each row. A stock ledger has demand below zero, and credit notes may be above it."""

import numpy as np

from ...arrays import Array
from ..options import Signs
from .records import Records

_RETURNS_AT_MOST = 0.15
"""Of demand. More than this against the run of the rows is likelier to be receipts."""
_FEWEST_ISSUES = 5


def signs_of_rows(records: Records) -> Array:
    """What each row's figures are multiplied by, so that demand is positive and returns are not."""
    table = records.table
    choice = table.options.signs or _found_signs(records)
    if choice == "issues":
        table.skip((records.values > 0) & ~records.returns, "receipts")
    signs = np.full(len(table.rows), 1.0 if choice == "as-written" else -1.0)
    returns = records.returns
    if np.sign(records.values * signs)[returns].sum() > 0:
        signs[returns] *= -1
    return signs


def _found_signs(records: Records) -> Signs:
    table, values = records.table, records.values[~records.returns]
    issues, receipts = -values[values < 0], values[values > 0]
    by_row = "item" in table.place
    allowed = _RETURNS_AT_MOST * issues.sum() if by_row else 0
    if len(issues) > len(receipts) and receipts.sum() <= allowed:
        table.notice("the quantities are negative, as in a stock ledger, so signs were reversed.")
        return "reversed"
    are_many = len(issues) >= max(_FEWEST_ISSUES, 0.3 * (len(issues) + len(receipts)))
    if by_row and are_many and issues.sum() >= 0.4 * receipts.sum():
        text = (
            f"{len(issues):,} rows are negative and {len(receipts):,} positive, as the issues and "
            "receipts of a stock ledger are. Which are demand?"
        )
        choices = [
            ("issues", "The negative rows. The others are receipts."),
            ("reversed", "The negative rows. The others are returns."),
            ("as-written", "The positive rows. The others are returns."),
        ]
        table.ask("signs", text, choices)
    return "as-written"
