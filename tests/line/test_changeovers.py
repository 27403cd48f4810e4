import math

import pytest

from engine.errors import InputError
from engine.line.changeovers import Changeover, Matrix
from engine.line.item import Item
from engine.line.line import Line

LINE = Line(
    tuple(
        Item(code, 1, 0, 10, 7, 1, 9, setup_cost=70, family=family)
        for code, family in zip("abcd", "XXYY", strict=True)
    )
)


def matrix(*entries):
    return Matrix.given(LINE, entries).filled(LINE)


def test_the_most_specific_entry_holds_in_any_order():
    entries = (
        Changeover("a", "c", 1),
        Changeover("X", "c", 2, source_is_family=True),
        Changeover("b", "Y", 3, target_is_family=True),
        Changeover("X", "Y", 4, 40, source_is_family=True, target_is_family=True),
    )
    for found in (matrix(*entries), matrix(*entries[::-1])):
        assert found.hours[:2, 2:].tolist() == [[1, 4], [2, 3]]
        assert (found.costs[:2, 2:] == 40).all()


def test_an_item_keeps_its_own_setup_without_an_entry_and_after_itself():
    found = matrix(Changeover("X", "X", 1, source_is_family=True, target_is_family=True))
    assert found.hours[:2].tolist() == [[7, 1, 7, 7], [1, 7, 7, 7]]
    assert (found.costs == 70).all()


def test_an_item_entry_allows_what_its_family_forbids():
    family = Changeover("X", "Y", forbidden=True, source_is_family=True, target_is_family=True)
    found = matrix(Changeover("a", "c", 1), family)
    assert found.forbidden[:2, 2:].tolist() == [[False, True], [True, True]]


@pytest.mark.parametrize("hours", [-1, math.nan, math.inf])
def test_hours_are_checked(hours):
    with pytest.raises(InputError, match="from a to b"):
        Changeover("a", "b", hours)
