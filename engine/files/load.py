"""Read a line's files into a case."""

import io
from dataclasses import fields

import numpy as np
import pandas as pd

from ..model.case import Case
from ..model.estimate import with_history
from ..model.history import History
from ..model.line import Item, Line
from .options import ReadOptions
from .source import Source, fetch


def _history(source: Source, codes: tuple[str, ...]) -> History:
    frame = pd.read_csv(io.BytesIO(fetch(source).data), index_col=0, parse_dates=[0])
    if "item" in frame:
        frame = frame.pivot_table("quantity", frame.index, "item", "sum", fill_value=0)
    frame = frame.reindex(columns=codes).asfreq("D", fill_value=0)
    return History(frame.index.to_numpy(), np.ones(len(frame)), codes, frame.to_numpy())


def load_case(
    items: Source,
    history: Source | None = None,
    forecast: Source | None = None,
    options: ReadOptions = ReadOptions(),
) -> Case:
    """The case that these clean CSV files describe."""
    upload, found = fetch(items), []
    names = {field.name for field in fields(Item)}
    for row in pd.read_csv(io.BytesIO(upload.data), dtype=str).to_dict("records"):
        code, sd = row.pop("item"), float(row.pop("demand_sd", 0))
        texts = {key: row.pop(key) for key in ("family", "line") if key in row}
        values = {"mean_demand": 0.0} | {k: float(v) for k, v in row.items() if k in names}
        values.setdefault("vtmr", sd**2 / (values["mean_demand"] or 1))
        values.setdefault("holding_cost", values.get("unit_cost", 0) * options.carrying_rate / 365)
        extra = tuple((key, text) for key, text in row.items() if key not in names)
        found.append(Item(code, **values, **texts, extra=extra))
    line = Line(
        tuple(found),
        options.hours_per_day,
        options.carrying_rate,
        options.overtime_cost,
        distribution=options.distribution,
    )
    past = _history(history, line.codes) if history else None
    ahead = _history(forecast, line.codes) if forecast else None
    line = with_history(line, past) if past else line
    return Case(upload.name, line, past, ahead, options.calibrate)
