import io

import numpy as np
import openpyxl
import pytest

from engine.errors import InputError
from engine.files.changeovers import template, with_changeovers
from engine.files.source import Upload
from engine.line.changeovers import Matrix
from engine.line.item import Item
from engine.line.line import Line
from engine.reports.formats.csv_file import csv_bytes
from engine.workspace.case import Case


def case_of(codes, families):
    pairs = zip(codes, families, strict=True)
    return Case(
        "", Line(tuple(Item(c, 1, 0, 10, 7, 1, 9, setup_cost=70, family=f) for c, f in pairs))
    )


CASE = case_of(["001", "B", "C"], ["Red", "Red", "Blue"])
HOURS = [[7, 1.5, 2], [3, 7, None], [4, 5, 7]]


def read(data, case=CASE, name="m.csv"):
    return with_changeovers(case, Upload(name, data.encode() if isinstance(data, str) else data))


def grid(case, name="hours"):
    matrix = Matrix.given(case.line, case.changeovers).filled(case.line)
    return np.where(matrix.forbidden, None, getattr(matrix, name)).tolist()


@pytest.mark.parametrize(
    "text",
    [
        "from,to,hours\n001,B,1.5\n001,C,2\nB,001,3\nB,C,forbidden\nC,001,4\nC,B,5",
        "From Item;To Item;Hours;Allowed\n1;b;1,5;yes\n1;C;2;\nB;1;3;\nB;C;;no\nC;1;4;\nC;B;5;",
        "to,from,minutes,forbidden\nB,001,90,\nC,001,120,0\n001,B,180,\nC,B,,x\n001,C,240,\nB,C,300,",
        ",001,B,C\n001,,1.5,2\nB,3,,forbidden\nC,4,5,",
        "Changeovers\n\nfrom \\ to;C;001;B\nB;X;3;-\n001;2;0;1,5\nC;X;4;5",
        "from/to (min)\t001\tB\tC\n001\t0\t90\t120\nB\t180\t0\tinf\nC\t240\t300\t0",
        "001,B,C,from,remark\n,1.5,2,001,\n3,,x,B,checked\n4,5,,C,",
        "item,001,B,C\n001,,1.5,2\nB,3,,forbidden\nC,4,5,",
        "Changeovers in minutes\n,001,B,C\n001,,90,120\nB,180,,x\nC,240,300,",
        ",001,B,C\n001,-,90 min,2\nB,3 h,-,x\nC,4:00,300 min,-",
    ],
)
def test_every_layout_gives_the_same_matrix(text):
    assert grid(read(text)[0]) == HOURS


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Changeover (min)", "90"),
        ("Rüstzeit [Min.]", "90"),
        ("Time (s)", "5400"),
        ("Time (days)", "0.0625"),
        ("Changeover", "1.5"),
        ("Duration", "90 min"),
        ("Duration", "1:30"),
        ("time,unit", "90,min"),
    ],
)
def test_a_time_is_converted_from_the_unit_that_it_states(headings, cells):
    case, notices = read(f"from,to,cost (EUR),{headings}\nB,C,12 €,{cells}")
    assert [(entry.hours, entry.cost) for entry in case.changeovers] == [(1.5, 12)]
    assert not any("left out" in notice for notice in notices)


def test_a_workbook_is_searched_for_its_matrix():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["item", "mean_demand"])
    book.active.append(["B", 3])
    sheet = book.create_sheet("Matrix")
    for row in ([None, 1, "B", "C"], [1, None, 1.5, 2], ["B", 3, None, "x"], ["C", 4, 5, None]):
        sheet.append(row)
    book.save(file)
    assert grid(read(file.getvalue(), name="m.xlsx")[0]) == HOURS


def test_a_square_can_hold_hours_and_cost():
    case, _ = read(
        "from,measure,Red,Blue\nRed,hours,1,2\nRed,cost,10,20\nBlue,hours,3,\nBlue,cost,30,"
    )
    assert grid(case) == [[7, 1, 2], [1, 7, 2], [3, 3, 7]]
    assert grid(case, "costs") == [[70, 10, 20], [10, 70, 20], [30, 30, 70]]


def test_gaps_and_unknown_names_get_a_notice():
    case, notices = read("from,to,cost,remark\nRed,C,5,\nGreen,C,6,")
    assert grid(case, "costs")[0] == [70, 70, 5]
    for part in ("left out Green", "no cost for 4 of the 6", "no hours for 6 of the 6", "remark"):
        assert any(part in notice for notice in notices)


def test_headings_settle_a_name_that_is_an_item_and_a_family():
    case = case_of("123", "112")
    assert grid(read("from_item,to_item,hours\n1,2,4", case)[0])[0] == [7, 4, 7]
    by_family, notices = read("from,to,hours\n1,2,4", case)
    assert grid(by_family)[0] == [7, 7, 4]
    assert "were read as families" in notices[0]


@pytest.mark.parametrize("locale", ["en", "de"])
def test_the_matrix_in_use_reads_back(locale):
    case, _ = read("from,to,hours,cost\nRed,Blue,1.25,1234.5\nB,Blue,x,\nC,001,2,")
    assert read(csv_bytes(template(case), locale))[0] == case


def test_the_template_lists_families_or_else_items():
    assert len(template(CASE)[["from_family", "to_family"]]) == 4
    plain = case_of("ABC", ["", "", ""])
    assert len(template(plain)[["from_item", "to_item"]]) == 6
    assert grid(read(csv_bytes(template(plain)), plain)[0]) == grid(plain)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to,hours\nB,C,-1", r"row 2, column C \(hours\): '-1' cannot be negative"),
        ("from,to,hours\nB,C,soon", "row 2.*is not a number"),
        ("from,to,hours\nB,C,1\nC,B,1\nB,C,2", "row 4.*another value in row 2"),
        ("from,to,hours\nB,,1", "row 2.*names no item or family"),
        ("from,to,forbidden\nB,C,maybe", "neither yes nor no"),
        ("from,to,seconds\nB,C,60", "needs a column of hours"),
        ("from,to,hours\nP,Q,1", "no change between items or families of this line"),
        ("date,quantity\n2024-01-01,3", "no changeover matrix"),
        (",B,C\nB,,1\nC,two,", "row 3, column B.*is not a number"),
    ],
)
def test_a_fault_names_its_place_and_cause(text, message):
    with pytest.raises(InputError, match=message):
        read(text)
