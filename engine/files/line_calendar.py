"""The calendar file: spans of dates on which the line runs other hours, or stands."""

import re
from collections.abc import Collection, Iterator
from datetime import date

import numpy as np
import pyarrow as pa

from ..errors import InputError
from ..line.calendar import WHOLE_WEEK, Span, days_between, weekday_of
from .columns import Field, words
from .findings import Findings, listed
from .options import AS_FOUND, FileOptions
from .periods.calendar import parse_week
from .periods.dates import read_dates
from .source import Source, too_large
from .table import Table, read_table
from .units import WorkingTime, converted, figures_in

MOST_SPANS = 5_000
CALENDAR_FIELDS = (
    Field(
        "from",
        "the first date",
        words("from date, date from, start, start date, first, first day, valid from, von, du"),
        needed=True,
        loose=words("date, datum"),
    ),
    Field(
        "to",
        "the last date",
        words("to date, date to, end, end date, last, last day, until, valid to, bis, au"),
    ),
    Field(
        "hours",
        "the line's hours a day",
        words("hours a day, hours per day, daily hours, line hours, hrs, stunden, heures"),
        needed=True,
        numeric=True,
    ),
    Field("weekdays", "the days of the week", words("weekday, days of week, day of week")),
    Field("line", "the line", words("production line, line name, work center, work centre")),
    Field("note", "a note", words("notes, comment, comments, reason, remark, description")),
)
_MONTH_OR_WEEK = re.compile(r"(?i)\w+\W+\w+|\d{6}|.*(?<![a-z])(?:w|wk|week|kw|cw)\W*\d.*")


def read_spans(
    source: Source,
    line_names: Collection[str] = (),
    options: FileOptions = AS_FOUND,
    findings: Findings | None = None,
) -> tuple[Span, ...]:
    """The file's spans, with those that hold over others last. A blank `to` means one day.

    A span for some weekdays or for one line holds over a general one, and a span that lies
    inside another holds over that. Any other overlap with different hours is a fault.
    """
    findings = findings or Findings()
    table = read_table(source, CALENDAR_FIELDS, findings, options, role="calendar")
    if len(table.rows) > MOST_SPANS:
        raise too_large(table.name, "rows", MOST_SPANS)
    before = findings.count
    if "to" not in table.place and (table.has("to") or _names_a_start(table)):
        table.need("to", optional=True)
    dates = _first_and_last_dates(table)
    written = figures_in(table, table.place["hours"], "hours")
    hours = converted(table, written, "hours", WorkingTime())
    blank = np.flatnonzero(np.isnan(hours) & ~written.unread)
    table.complain(blank, table.place["hours"], "gives no hours. Write 0 for a shutdown.")
    weekdays, lines = _weekdays(table), _lines(table, line_names)
    findings.check(before)
    spans = {}
    for row, note in enumerate(_texts(table, "note")):
        try:
            spans[row] = Span(*dates[row], float(hours[row]), weekdays[row], lines[row], note)
        except InputError as error:
            findings.fault(f"{table.where(row)}: {error}")
    rows = sorted(spans, key=lambda row: _precedence(spans[row]))
    _tell_overlaps(table, {row: spans[row] for row in rows})
    findings.check(before)
    return tuple(spans[row] for row in rows)


def _names_a_start(table: Table) -> bool:
    """Whether the dates are headed as starts, so that a column of ends must have been missed."""
    said_none = ("to", "") in table.options.columns
    heading = table.headings[table.place["from"]].strip().lower()
    return not said_none and heading not in CALENDAR_FIELDS[0].loose


def _texts(table: Table, field: str) -> list[str]:
    return table.texts(table.place[field]) if field in table.place else [""] * len(table.rows)


def _first_and_last_dates(table: Table) -> list[tuple[date, date]]:
    """Both columns are read as one, so that either can settle the order of day and month."""
    count, firsts = len(table.rows), _texts(table, "from")
    lasts = [last or first for first, last in zip(firsts, _texts(table, "to"), strict=True)]
    given = np.array([True] * count + [bool(text) for text in _texts(table, "to")])
    columns = np.repeat([table.place["from"], table.place.get("to", 0)], count)

    def blame(places: np.ndarray, why: str) -> None:
        places = places[given[places]]
        table.complain(places % count, columns[places], why)

    dates = read_dates(table, pa.array(firsts + lasts), blame)
    no_day = np.array([bool(_MONTH_OR_WEEK.fullmatch(text)) for text in firsts + lasts])
    blame(np.flatnonzero(no_day & ~np.isnat(dates)), "names no day. Write it like 2027-05-31.")
    return list(zip(dates[:count].tolist(), dates[count:].tolist(), strict=True))


def _weekdays(table: Table) -> list[tuple[int, ...]]:
    found = []
    for row, text in enumerate(_texts(table, "weekdays")):
        days: tuple[int, ...] = ()
        text = re.sub(r"\s*(?:[–—]|\bto\b|-)\s*", "-", text.lower())
        text = re.sub(r"(?:[\s,;/+&|]|\band\b)+", ",", text).strip(",")
        text = {"weekend": "sat,sun", "weekends": "sat,sun", "all": "mon-sun"}.get(text, text)
        try:
            # A bare number could be a count of days or the number of one.
            days = parse_week(f"day {text}" if text.isdigit() else text) if text else ()
        except InputError:
            why = "names no weekdays. Write them like sat, or mon-fri."
            table.complain([row], table.place["weekdays"], why)
        found.append(days)
    return found


def _lines(table: Table, line_names: Collection[str]) -> list[str]:
    texts = _texts(table, "line")
    known = {name.casefold(): name for name in line_names} | {"": ""}
    if not any(line_names) and len(set(texts) - {""}) == 1:
        table.notice("the items name no line, so every row was taken to be for theirs.")
        return [""] * len(texts)
    if unknown := [row for row, text in enumerate(texts) if text.casefold() not in known]:
        names = listed(filter(None, line_names)) or "none"
        table.complain(
            unknown, table.place["line"], f"is no line of the items, which name {names}."
        )
    return [known.get(text.casefold(), "") for text in texts]


def _precedence(span: Span) -> tuple[int, bool, bool]:
    return (span.first - span.last).days, bool(span.line), bool(span.weekdays)


def _tell_overlaps(table: Table, spans: dict[int, Span]) -> None:
    exceptions = []
    for row, other_row, day in _overlaps(spans):
        span, other = spans[row], spans[other_row]
        numbers = sorted(table.rows[[row, other_row]].tolist())
        inside = span.first <= other.first and other.last <= span.last
        if (inside and _precedence(span) != _precedence(other)) or _stands_over(span, other):
            exceptions.append(f"rows {numbers[0]} and {numbers[1]} from {day}")
            if len(exceptions) > 1000:
                break
        else:
            table.findings.fault(
                f"{table.name}, rows {numbers[0]} and {numbers[1]} overlap: one gives "
                f"{span.hours:g} hours on {day}, and the other {other.hours:g}. Shorten one."
            )
            if table.findings.count > 200:
                break
    if exceptions:
        table.notice(
            f"spans overlap in {listed(exceptions)}. The shorter span holds, and longer hours "
            "that reach into a shutdown leave it standing."
        )


def _stands_over(longer: Span, shorter: Span) -> bool:
    """Whether it is plain which holds, although neither lies inside the other."""
    general, special = sorted((longer, shorter), key=lambda span: bool(span.weekdays))
    return general.hours == 0 and not general.weekdays and bool(special.weekdays)


def _overlaps(spans: dict[int, Span]) -> Iterator[tuple[int, int, date]]:
    """Pairs of rows, in the order given, that differ about a day, with the first such day."""
    rows = list(spans)
    firsts = np.array([span.first for span in spans.values()], "datetime64[D]")
    lasts = np.array([span.last for span in spans.values()], "datetime64[D]")
    hours = np.array([span.hours for span in spans.values()])
    for place, span in enumerate(spans.values()):
        touching = (firsts <= lasts[place]) & (lasts >= firsts[place]) & (hours != span.hours)
        for other_place in place + 1 + np.flatnonzero(touching[place + 1 :]):
            other = spans[rows[other_place]]
            if span.line and other.line and span.line != other.line:
                continue
            weekdays = set(span.weekdays or WHOLE_WEEK) & set(other.weekdays or WHOLE_WEEK)
            days = days_between(max(span.first, other.first), min(span.last, other.last))[:7]
            if (shared := days[np.isin(weekday_of(days), list(weekdays))]).size:
                yield rows[place], rows[other_place], shared[0].item()
