from datetime import date

import pytest

from engine.errors import InputError
from engine.files.findings import Findings
from engine.files.line_calendar import read_spans
from engine.files.source import Upload
from engine.line.calendar import LineCalendar, Span, days_between

MAY = Span(date(2027, 5, 1), date(2027, 5, 31), 20)


def read(text, lines=(), findings=None):
    return read_spans(Upload("calendar.csv", text.encode()), lines, findings=findings)


def hours(rows, first, last, week=(0, 1, 2, 3, 4), line="", findings=None):
    spans = read("from,to,hours,weekdays,line\n" + "\n".join(rows), ("A", "B"), findings)
    days = days_between(date.fromisoformat(first), date.fromisoformat(last))
    return LineCalendar(spans, week).hours(days, 16, line).tolist()


@pytest.mark.parametrize(
    "text",
    [
        "from,to,hours\n2027-05-01,2027-05-31,20",
        "Start date;End date;Hours a day\r\n01.05.2027;31.05.2027;20,0\r\n",
        "Line calendar\n\nFrom,To,Hours\n5/1/2027,5/31/2027,20\n",
        "from\tto\thours\n1 May 2027\t31 May 2027\t20",
    ],
)
def test_a_calendar_is_read_as_people_save_it(text):
    assert read(text) == (MAY,)


def test_a_blank_end_or_a_column_of_dates_means_one_day():
    day = Span(date(2027, 5, 6), date(2027, 5, 6), 0)
    assert read("from,to,hours\n2027-05-06,,0") == read("date,hours\n2027-05-06,0") == (day,)


@pytest.mark.parametrize(
    ("text", "days"),
    [("sat", (5,)), ("Sat Sun", (5, 6)), ("Mon – Wed", (0, 1, 2)), ("Saturdays", (5,))],
)
def test_weekdays_are_read_in_their_usual_spellings(text, days):
    assert read(f"from,to,hours,weekdays\n2027-05-01,2027-05-31,8,{text}")[0].weekdays == days


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("2027-08-22,2027-08-09,0,,", "row 3: It ends on 2027-08-09, before"),
        ("2027-05-20,2027-06-10,24,,", "rows 2 and 3 overlap: .* 2027-05-20"),
        ("2027-05-01,2027-05-31,0,,", "rows 2 and 3 overlap"),
        ("2027-08-01,2027-08-02,25,,", "row 3: A line runs 0 to 24 hours"),
        ("2027-08-01,2027-08-02,,,", "row 3.*gives no hours"),
        ("2027-08-01,soon,0,,", "row 3, column B.*not a date"),
        ("2027-08-01,2027-09,0,,", "row 3, column B.*names no day"),
        ("2027-08-01,2027-08-09,8,6,", "row 3.*names no weekdays"),
        ("2027-08-01,2027-08-09,8,,C", "row 3.*no line of the items"),
    ],
)
def test_a_wrong_row_is_named(row, words):
    with pytest.raises(InputError, match=words):
        read(f"from,to,hours,weekdays,line\n2027-05-01,2027-05-31,20,,\n{row}", ("A", "B"))


def test_a_column_of_ends_under_another_name_is_asked_for():
    with pytest.raises(InputError, match="Which holds the last date"):
        read("from,reopens after,hours\n2027-08-09,2027-08-22,0")


def test_longer_shifts_leave_the_weekend_closed_and_saturdays_open_it():
    rows = ["2027-05-01,2027-05-31,8,sat,", "2027-05-01,2027-05-31,20,,"]
    assert hours(rows, "2027-04-30", "2027-05-03") == [16, 8, 0, 20]
    assert hours(rows, "2027-04-30", "2027-05-03", week=tuple(range(7))) == [16, 8, 20, 20]


def test_a_span_inside_another_holds_whatever_their_order_and_both_rows_are_named():
    rows, findings = ["2027-05-04,2027-05-04,0,,", "2027-05-01,2027-05-31,20,,"], Findings()
    assert hours(rows, "2027-05-03", "2027-05-05", findings=findings) == [20, 0, 20]
    assert "rows 2 and 3" in findings.notices[-1]


def test_saturdays_that_reach_into_a_shutdown_leave_it_standing():
    rows = ["2027-08-09,2027-08-22,0,,", "2027-08-01,2027-08-15,8,sat,"]
    assert hours(rows, "2027-08-07", "2027-08-14")[::7] == [8, 0]


def test_each_line_of_a_plant_has_its_own_hours():
    rows = ["2027-05-03,2027-05-03,0,,a", "2027-05-03,2027-05-04,24,,B"]
    assert hours(rows, "2027-05-03", "2027-05-04", line="A") == [0, 16]
    assert hours(rows, "2027-05-03", "2027-05-04", line="B") == [24, 24]
