"""The options that say which files to read, and how."""

from argparse import ArgumentParser, Namespace

from ..errors import InputError
from ..files.examples import EXAMPLES, example
from ..files.load import load_case
from ..files.options import ReadOptions
from ..model.case import Case


def add_reading_options(parser: ArgumentParser) -> None:
    parser.add_argument("items", nargs="?", metavar="ITEMS")
    parser.add_argument("--example", choices=EXAMPLES)
    parser.add_argument("--history")
    parser.add_argument("--forecast")
    parser.add_argument("--hours-per-day", type=float, default=24.0)


def case_from(arguments: Namespace) -> Case:
    if arguments.example:
        return example(arguments.example)
    if not arguments.items:
        raise InputError("Give an items file, or --example plant.")
    options = ReadOptions(hours_per_day=arguments.hours_per_day)
    return load_case(arguments.items, arguments.history, arguments.forecast, options)
