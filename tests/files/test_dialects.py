"""A table written in any dialect reads back as the same values, or raises a question."""

import contextlib
import csv
import io
from datetime import date, datetime, timedelta

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.errors import InputError
from engine.files.findings import ReadError
from engine.files.load import load_case
from engine.files.options import FileOptions, ReadOptions
from engine.files.source import Upload
from engine.files.values.numbers import readings
from tests.files.uploads import COSTS, HEADINGS, case_of, items, refusal, text, told, workbook

CODES = ["00123", "1.10", "=SUM(A1)", "<b>x</b>", "*a*", "$5$", "NA", "Süße 5", '12" a,b;c', "1e5"]
SYNONYMS = [
    ["item", "SKU", " Item Code "],
    ["mean_demand", "Average Demand", "MEAN DEMAND (units/day)"],
    ["demand_sd", "Demand Std Dev"],
    ["production_rate", "Production Rate", "Output/day"],
    ["setup_hours", "Changeover (h)", "Set-up time"],
    ["unit_cost", "Standard Cost [€]"],
    ["fill_rate", "Service Level (%)"],
]
DATES = {
    "%Y-%m-%d": None,
    "%Y-%m-%dT%H:%M:%S+02:00": None,
    "%Y%m%d": None,
    "%d-%b-%y": None,
    "%A, %B %d, %Y": None,
    "%d.%m.%Y %H:%M": "dmy",
    "%d/%m/%y": "dmy",
    "%m/%d/%Y %I:%M %p": "mdy",
}
dialects = st.fixed_dictionaries(
    {
        "marks": st.sampled_from([".", ",", ".,", ",.", ", ", ",\xa0", ".'"]),
        "separator": st.sampled_from(",;\t|"),
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
        "newline": st.sampled_from(["\n", "\r\n", "\r"]),
        "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        "title": st.sampled_from([[], [["Report, May; final"], []], [["Date:", "3 May"], [""]]]),
        "total": st.booleans(),
        "excel": st.sampled_from([False, False, False, True]),
    }
)
amounts = st.integers(1, 10**8).map(lambda thousandths: thousandths / 1000)


def spelled(value, dialect, form="{}"):
    if dialect["excel"]:
        return value
    point, group = dialect["marks"][0], dialect["marks"][1:]
    digits = f"{value:,.3f}".rstrip("0").rstrip(".")
    return form.format(digits.translate({ord("."): point, ord(","): group}))


def written(headings, rows, dialect):
    total = [[], ["Total", *rows[0][1:]]] if dialect["total"] else []
    rows = [*dialect["title"], headings, rows[0], [""] * len(headings), *rows[1:], *total]
    if dialect["excel"]:
        return workbook(Data=rows)
    writer = csv.writer(
        out := io.StringIO(),
        delimiter=dialect["separator"],
        lineterminator=dialect["newline"],
        quoting=dialect["quoting"],
    )
    writer.writerows(rows)
    return text(out.getvalue(), encoding=dialect["encoding"])


def read_with_answers(read, dialect, order=None):
    """Read with no help, and then answer truthfully just what was asked."""
    try:
        return read(FileOptions())
    except ReadError as error:
        truth = {"decimal": "point" if dialect["marks"][0] == "." else "comma", "date_order": order}
        if not error.questions:
            raise
        return read(FileOptions(**{q.setting: truth[q.setting] for q in error.questions}))


@settings(max_examples=150)
@given(
    dialects,
    st.tuples(*map(st.sampled_from, SYNONYMS)),
    st.dictionaries(st.sampled_from(CODES), st.tuples(*[amounts] * 5), min_size=1),
    st.sampled_from(["{}", "${}", "{} €", "EUR {}"]),
)
def test_items_read_back_from_any_dialect(dialect, headings, table, money):
    goal = 0.975 if dialect["excel"] else spelled(97.5, dialect, "{}%")
    rows = [
        [code, *(spelled(v, dialect) for v in values[:4]), spelled(values[4], dialect, money), goal]
        for code, values in table.items()
    ]
    upload = written(list(headings), rows, dialect)
    line = read_with_answers(lambda o: load_case(upload, options=ReadOptions(o)), dialect).line
    assert line.codes == tuple(table)
    names = ("mean_demand", "demand_sd", "production_rate", "setup_hours", "unit_cost")
    read = np.column_stack([line.column(name) for name in names])
    assert read == pytest.approx(np.array(list(table.values())), rel=1e-12)
    assert line.column("fill_rate") == pytest.approx(0.975)


@settings(max_examples=150)
@given(
    dialects,
    st.sampled_from(sorted(DATES)),
    st.sampled_from(["long", "wide", "across"]),
    st.dates(date(2001, 1, 1), date(2030, 1, 1)),
    st.lists(st.tuples(amounts, amounts), min_size=2, max_size=20),
    st.booleans(),
)
def test_a_history_reads_back_from_any_dialect(dialect, spelling, layout, first, values, backwards):
    days = [datetime(*first.timetuple()[:3], 15, 30) + timedelta(n) for n in range(len(values))]
    dates = days if dialect["excel"] else [day.strftime(spelling) for day in days]
    codes = ["00123", "Süße 5"]
    values = [(values[0][0], 0.25), *values[1:]]
    rows = [
        [day, *(spelled(v, dialect) for v in row)] for day, row in zip(dates, values, strict=True)
    ]
    headings, *rows = [["Date", *codes], *(rows[::-1] if backwards else rows)]
    if layout == "long":
        rows = [[row[0], code, row[n]] for row in rows for n, code in enumerate(codes, 1)]
        headings = ["Order Date", "Material", "Qty"]
    if layout == "across":
        headings, *rows = map(list, zip(["Item", *codes], *rows, strict=True))
    upload = written(headings, rows, dialect)
    history = read_with_answers(
        lambda own: case_of(upload, codes, history=own, last_date=days[-1].date()),
        dialect,
        DATES[spelling],
    ).history
    assert history.starts.tolist() == [day.date() for day in days]
    assert history.quantities == pytest.approx(np.array(values), rel=1e-12)


@settings(max_examples=300)
@given(st.data(), st.booleans())
def test_a_damaged_file_gives_a_case_or_a_message(data, in_history):
    files = [
        bytearray(f"{HEADINGS}\nA,10,5,100,2,1,9\nB,20.5,5,100,2,1,9\n".encode()),
        bytearray(b"date,item,quantity\n2024-01-01,A,5\n2024-01-02,B,6.5\n2024-01-03,A,7\n"),
    ]
    junk = st.sampled_from(
        [b"", b",", b"\n", b'"', b"-", b"9e99", b"\xff", b"\0", b"%", b"0", b"="]
    )
    for _ in range(data.draw(st.integers(1, 3))):
        start = data.draw(st.integers(0, len(files[in_history])))
        files[in_history][start : start + data.draw(st.integers(0, 25))] = data.draw(junk)
    with contextlib.suppress(InputError):
        line = load_case(*(Upload("file.csv", bytes(file)) for file in files)).line
        assert np.isfinite([line.utilization, line.vtmr]).all()


def on_hand(*cells, separator=";", **options):
    rows = [
        f"{HEADINGS},on_hand".split(","),
        *([n, 1, 1, 9, 1, 1, 9, c] for n, c in enumerate(cells)),
    ]
    csv.writer(out := io.StringIO(), delimiter=separator).writerows(rows)
    return load_case(text(out.getvalue()), options=ReadOptions(FileOptions(**options)))


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("(1,200.50)", -1200.5),
        ("12-", -12),
        ("−3,5", -3.5),
        ("$ -7", -7),
        ("-$7.25", -7.25),
        ("12,34,567.8", 1234567.8),
        ("1.234.567", 1234567),
        ("0,125", 0.125),
        ("1.5E-03", 0.0015),
        ("1,234E+03", 1234),
        ("CHF 1’200", 1200),
        (".5", 0.5),
        (" $ - ", None),
        ("n/a", None),
    ],
)
def test_numbers_in_their_usual_spellings(cell, value):
    found = readings(pa.array([cell.strip()]), np.array([False]))
    read = found.comma[0] if found.proven_mark == "comma" else found.point[0]
    assert found.blank[0] if value is None else read == value


@pytest.mark.parametrize("cell", ["1,23,4", "12 5", "3 days", "5%", "1e999", "1-2", "#N/A", "(5"])
def test_what_is_no_number_is_not_made_into_one(cell):
    with pytest.raises(InputError, match=r"row 2 \(item 0\), column H \(on_hand\)"):
        on_hand(cell)


def test_one_thousand_or_about_one_is_asked_unless_the_file_shows_which():
    with pytest.raises(ReadError, match=r"1\.234 mean 1\.234 or 1234.*--decimal items:comma"):
        on_hand("1.234")
    assert on_hand("1.234", decimal="comma").line.items[0].on_hand == 1234
    assert on_hand("1.234", "2,5").line.items[0].on_hand == 1234
    assert on_hand("1.234", "2.5").line.items[0].on_hand == 1.234
    assert "so 1,234 is 1234" in told(on_hand("1,234", separator=","))


def test_two_decimal_marks_in_one_file_are_a_problem():
    with pytest.raises(InputError, match=r"row 4.*'3,5' is not a number with the file's decimal"):
        on_hand("1.5", "2.5", "3,5")


def test_day_and_month_order_is_asked_unless_the_file_shows_which():
    history = "date,A\n01/02/2024,5\n01/03/2024,6\n"
    (question,) = refusal(items("A"), text(history)).questions
    assert "1 February 2024 or 2 January 2024" in question.text
    assert case_of(text(history), history=FileOptions(date_order="dmy")).history.days[0] == 29
    assert str(case_of(text(history + "01/13/2024,7")).history.starts[0]) == "2024-01-02"


@pytest.mark.parametrize(
    ("first", "second", "start", "days"),
    [
        ("2024-02", "2024-03", "2024-02-01", 29),
        ("Feb-24", "Mar-24", "2024-02-01", 29),
        ("02/2024", "03/2024", "2024-02-01", 29),
        ("202402", "202403", "2024-02-01", 29),
        ("févr. 2024", "März 2024", "2024-02-01", 29),
        ("2024-W05", "2024-W06", "2024-01-29", 7),
        ("KW 5/2024", "KW 6/2024", "2024-01-29", 7),
        ("45292", "45293.75", "2024-01-01", 1),
        ("2024年3月1日", "2024年3月2日", "2024-03-01", 1),
        ("1st August 2024", "2 août 2024", "2024-08-01", 1),
    ],
)
def test_months_weeks_and_other_spellings(first, second, start, days):
    history = case_of(text(f"period,A\n{first},5\n{second},6")).history
    assert (str(history.starts[0]), history.days[0]) == (start, days)


def named(codes, encoding):
    return text("\n".join([HEADINGS, *(f"{c},1,1,9,1,1,9" for c in codes)]), encoding=encoding)


@pytest.mark.parametrize(
    ("encoding", "codes"),
    [
        ("cp1252", ("Café 250 ml",)),
        ("cp1250", ("Żółty ser łagodny", "Koncentrat")),
        ("cp1251", ("Кетчуп томатный",)),
        ("cp932", ("ケチャップ",)),
        ("gbk", ("番茄酱", "蛋黄酱", "辣椒酱大瓶")),
        ("mac_roman", ("Crème fraîche",)),
    ],
)
def test_legacy_code_pages_are_guessed_and_the_guess_is_shown(encoding, codes):
    case = load_case(named(codes, encoding))
    assert case.line.codes == codes
    assert f"gives '{codes[0]}'" in told(case)


def test_a_code_page_that_one_name_cannot_show_can_be_chosen():
    file = named(["Hořčice"], "cp1250")
    assert "choose the encoding" in told(load_case(file))
    options = ReadOptions(FileOptions(encoding="cp1250"))
    assert load_case(file, options=options).line.codes == ("Hořčice",)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b" \r\n,,\r\n", "is empty"),
        (HEADINGS.encode(), "no rows below its headings"),
        (b"%PDF-1.7", "another kind of file"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
        (b"PK\x03\x04 cut short", "cannot be opened as an Excel workbook"),
        (f'{HEADINGS}\nA,1,1,9,1,1,9\n"B,1,1,9,1,1,9\nC'.encode(), "row 3: a cell has no end"),
        (f"{HEADINGS}\nA,1,200,1,9,1,1,9".encode(), "row 2 (item A) has more cells than"),
        (f"item,{COSTS}\nSüße Soße\nCr".encode() + b"\xe8me", "line 3: a character is not UTF-8"),
    ],
)
def test_a_file_that_cannot_be_read_gets_its_cause(content, cause):
    assert cause in str(refusal(Upload("x.csv", content)))
