from argparse import ArgumentParser

import pytest

from engine.commands.reading import add_reading_options, case_from
from engine.errors import InputError
from engine.files.examples import example
from tests.files.uploads import COSTS, HEADINGS, noise, wide, workbook


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def case(command, **files):
        for name, content in files.items():
            (tmp_path / name).write_bytes(getattr(content, "data", None) or content.encode())
        parser = ArgumentParser()
        add_reading_options(parser)
        return case_from(parser.parse_args(command.split()))

    return case


def test_an_example_with_no_options_is_the_example(read):
    assert read("--example plant") == example("plant")


def test_options_apply_to_an_example_too(read):
    case = read("--example paper --drop P1 --drop P2 --hours-per-day 16 --distribution gamma")
    assert case.line.codes == ("P3", "P4", "P5")
    assert (case.line.hours_per_day, case.line.distribution) == (16, "gamma")
    assert case.scenario == example("paper").scenario


def test_a_value_for_one_file_beats_one_for_all(read):
    case = read(
        "i --history h --decimal point --decimal history:comma --date-order dmy "
        "--column quantity=Kisten --current-targets t",
        i=f"item,{COSTS}\nA,9000,1.125,1,9".replace(",", ";"),
        h="date;item;Kisten;Kilo\n01/02/2024;A;1.000;1\n02/02/2024;A;3.000;2",
        t="item;target\nA;2.500",
    )
    (item,) = case.line.items
    assert (item.setup_hours, item.mean_demand, item.current_target) == (1.125, 2000, 2.5)


def test_the_flag_that_a_question_names_answers_it(read):
    rows = [HEADINGS.split(","), ["A", 1, 1, 9, 1, 1, 9]]
    with pytest.raises(InputError, match="--sheet items:North or --sheet items:South") as caught:
        read("book", book=workbook(North=rows[:1], South=rows))
    assert read(f"book {str(caught.value).split(' or ')[-1].rstrip('.')}").line.codes == ("A",)


def test_the_calendar_the_period_and_the_costs(read):
    case = read(
        "i --history h --working-week mon-fri --holidays 2024-01-09..2024-01-10 --holidays closed "
        "--from 2024-01-08 --to 2024-01-19 --carrying-rate 20% --overtime-cost 90 --no-calibration",
        i=f"item,{COSTS}\nA,1000,2,1,9",
        h=wide(A=noise(30)),
        closed="Holiday;Date\nFounders' day;15.01.2024",
    )
    assert [day.day for day in case.history.starts.tolist()] == [8, 11, 12, 16, 17, 18, 19]
    assert (case.line.carrying_rate, case.line.overtime_cost, case.calibrate) == (0.2, 90, False)


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ("--working-week weekdays", "like mon-fri"),
        ("--from 01/02/2024", "not a clear date"),
        ("--holidays 2024-05-02..2024-05-01", "must end within a year"),
        ("--decimal dot", "point, comma"),
        ("--carrying-rate 5", "0.25 or 25%"),
    ],
)
def test_a_bad_option_says_how_to_write_it(read, capsys, option, cause):
    with pytest.raises(SystemExit, match="2"):
        read(f"--example plant {option}")
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize("command", ["", "items.csv --example plant"])
def test_either_items_or_an_example(read, command):
    with pytest.raises(InputError, match="either an items file or --example"):
        read(command)
