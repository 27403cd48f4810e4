"""Items that are launched, and items that replace others."""

from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..line.line import Line
from .history import History

_BY_CHANCE = 0.001
"""A run of periods without a sale that is less likely than this did not come by chance."""


def from_launch(history: History) -> History:
    """The history, in which an item is not on sale before its launch.

    Periods without a sale at the start are before the launch if the item has sold so regularly
    since that chance cannot explain them. A slow mover's count as demand of zero.
    """
    quantities = history.quantities.copy()
    for column in quantities.T:
        sales = np.flatnonzero(column > 0)
        if sales.size:
            before = np.count_nonzero(column[: sales[0]] == 0)
            # The first sale is left out of the share: it is what ended the run.
            selling = (sales.size - 1) / np.count_nonzero(column[sales[0] :] >= 0)
            if (1 - selling) ** before < _BY_CHANCE:
                column[: sales[0]] = np.nan
    return replace(history, quantities=quantities)


def heirs(line: Line) -> dict[str, str]:
    """For each item that another of the line replaces, the last one in its chain of successors."""
    successors = {item.code: item.successor for item in line.items if item.successor in line.codes}
    found = {}
    for code in successors:
        chain = [code]
        while chain[-1] in successors:
            chain.append(successors[chain[-1]])
            if chain[-1] in chain[:-1]:
                raise InputError(
                    f"The successors go round in a circle: {' → '.join(chain)}. The newest item "
                    "must have no successor."
                )
        found[code] = chain[-1]
    return found


def inherited(history: History, line: Line) -> History:
    """The history of the line's items, with each replaced item's demand moved to its successor."""
    history = history.of(line.codes)
    quantities = history.quantities.copy()
    for code, heir in heirs(line).items():
        old, new = (quantities[:, line.codes.index(name)] for name in (code, heir))
        new[:] = np.where(np.isnan(old), new, old + np.nan_to_num(new))
        old[:] = 0
    return replace(history, quantities=quantities)
