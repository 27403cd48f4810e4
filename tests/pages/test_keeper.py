"""Work survives a disk that refuses for a while, as a virus scanner's lock makes it."""

import os
import time
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import pytest

from engine.files.autosave import Autosave, slot_for
from engine.line.scenario import Scenario
from engine.workspace.case import Case
from engine.workspace.workspace import NamedScenario, Workspace
from pages.shared.keeper import Keeper
from tests.lines import equal_line

EMPTY = Workspace(Case("mine", equal_line(0.8, 1)), Scenario())
OTHER = Workspace(Case("other", equal_line(0.7, 1)), Scenario())
SLOT = slot_for(EMPTY.case)


@pytest.fixture
def autosave(tmp_path, monkeypatch):
    monkeypatch.setattr(time, "sleep", lambda _: None)
    return Autosave(tmp_path / "autosave" / "ann")


@contextmanager
def refused(owner, name, times=10**9):
    real, calls = getattr(owner, name), []

    def locked(*arguments, **keywords):
        calls.append(arguments)
        if len(calls) <= times:
            raise PermissionError(13, "Access is denied")
        return real(*arguments, **keywords)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(owner, name, locked)
        yield


def opened(autosave):
    tab = Keeper(autosave)
    tab.show(tab.saved(SLOT) or EMPTY)
    return tab


def add(tab, name):
    tab.sync()
    tab.keep(tab.workspace.with_scenario(NamedScenario(name, Scenario())))


def slide(tab, vtmr):
    tab.sync()
    tab.keep(replace(tab.workspace, current=Scenario(vtmr=vtmr)))


def test_only_looking_writes_nothing(autosave):
    opened(autosave).sync()
    assert autosave.slots() == []


def test_a_short_lock_is_waited_out(autosave):
    tab = opened(autosave)
    with refused(os, "replace", times=2):
        add(tab, "A")
    assert (tab.unsaved, tab.notices, autosave.load(SLOT).names) == ("", [], ("A",))


def test_work_is_marked_unsaved_through_a_long_lock_and_saved_after_it(autosave):
    tab = opened(autosave)
    add(tab, "A")
    with refused(os, "replace"):
        add(tab, "B")
        slide(tab, 2)
        assert tab.unsaved == "Access is denied"
        assert (tab.workspace.names, autosave.load(SLOT).names) == (("A", "B"), ("A",))
    tab.sync()
    assert tab.unsaved == ""
    assert autosave.load(SLOT) == tab.workspace
    assert (tab.workspace.names, tab.workspace.current.vtmr) == (("A", "B"), 2)
    assert len(list(autosave.folder.iterdir())) == 1


def test_unsaved_work_on_one_line_outlasts_a_switch_to_another(autosave):
    tab = opened(autosave)
    with refused(os, "replace"):
        add(tab, "A")
        tab.keep(OTHER)
        assert tab.saved(SLOT).names == ("A",)
    tab.sync()
    assert autosave.load(SLOT).names == ("A",)
    assert tab.workspace == autosave.load(slot_for(OTHER.case)) == OTHER


@pytest.mark.parametrize("step", ["read_bytes", "stat"])
def test_a_save_that_cannot_be_read_is_neither_set_aside_nor_overwritten(autosave, step):
    add(opened(autosave), "Old")
    with refused(Path, step):
        tab = opened(autosave)
        add(tab, "New")
    assert "cannot be read just now" in tab.notices[0]
    assert tab.unsaved
    assert autosave.load(SLOT).names == ("Old",)
    tab.sync()
    assert tab.workspace.names == autosave.load(SLOT).names == ("New", "Old")


def test_a_save_appears_once_it_can_be_read(autosave):
    add(opened(autosave), "Old")
    with refused(Path, "read_bytes"):
        tab = opened(autosave)
        slide(tab, 2)
    tab.sync()
    assert (tab.workspace.names, tab.workspace.current.vtmr) == (("Old",), 2)
    assert autosave.load(SLOT) == tab.workspace


def test_two_tabs_keep_each_others_scenarios_and_deletions_through_a_lock(autosave):
    first, second = opened(autosave), opened(autosave)
    add(first, "Dropped")
    add(second, "Kept")
    first.sync()
    with refused(os, "replace"):
        first.keep(first.workspace.without("Dropped"))
        add(first, "First")
    add(second, "Second")
    first.sync()
    second.sync()
    assert first.workspace.names == second.workspace.names == ("Kept", "First", "Second")


def test_a_damaged_save_is_reported_once_and_work_goes_on(autosave):
    add(opened(autosave), "Old")
    next(autosave.folder.iterdir()).write_bytes(b"\x1f\x8bdamaged")
    tab = opened(autosave)
    add(tab, "New")
    assert ["set aside" in notice for notice in tab.notices] == [True]
    assert autosave.load(SLOT).names == ("New",)
