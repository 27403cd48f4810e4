import os
from dataclasses import replace

import pytest

from engine.errors import InputError
from engine.files import autosave as module
from engine.files.autosave import Autosave, slot_for
from engine.files.examples import example
from engine.line.scenario import Scenario
from engine.workspace.case import Case
from engine.workspace.workspace import NamedScenario, Workspace
from tests.lines import equal_line


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("STEADYWHEEL_HOME", str(tmp_path))
    return tmp_path


def work(name="mine"):
    return Workspace(Case(name, equal_line(0.8, 1)), Scenario(), (NamedScenario("A", Scenario()),))


def save_at(autosave, name, second):
    """File times are too coarse to tell quick saves apart, so they are set."""
    autosave.save(work(name))
    for path in autosave.folder.glob(f"{slot(name)}.*"):
        os.utime(path, (second, second))


def slot(name="mine"):
    return slot_for(work(name).case)


def test_work_and_later_slider_moves_are_there_for_the_same_visitor_only():
    Autosave.of("ann").save(work())
    Autosave.of("ann").save_sliders(slot(), Scenario(vtmr=2))
    assert Autosave.of("ann").load(slot()) == replace(work(), current=Scenario(vtmr=2))
    assert Autosave.of("bob").load(slot()) is None
    assert Autosave.of("bob").slots() == []


def test_a_slot_name_cannot_lead_out_of_the_visitors_folder():
    ann, bob = Autosave.of("ann"), Autosave.of("bob")
    ann.save(work())
    bob.save(work("other"))
    assert bob.load(f"../{ann.folder.name}/{slot()}") is None


def test_a_full_save_supersedes_the_sliders_and_changes_the_version():
    ann = Autosave.of("ann")
    ann.save(work())
    first = ann.version(slot())
    ann.save_sliders(slot(), Scenario(vtmr=2))
    assert ann.version(slot()) == first
    ann.save(work())
    assert ann.version(slot()) != first
    assert ann.load(slot()) == work()


def test_a_save_that_fails_half_way_leaves_the_last_one_whole(monkeypatch):
    ann = Autosave.of("ann")
    ann.save(work())

    def disk_full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(OSError, match="No space"):
        ann.save(replace(work(), scenarios=()))
    assert ann.load(slot()) == work()
    assert len(list(ann.folder.iterdir())) == 1


def test_a_damaged_save_is_set_aside_and_not_overwritten():
    ann = Autosave.of("ann")
    ann.save(work())
    next(ann.folder.iterdir()).write_bytes(b"\x1f\x8bdamaged")
    with pytest.raises(InputError, match="damaged"):
        ann.load(slot())
    ann.save(work())
    assert b"\x1f\x8bdamaged" in [path.read_bytes() for path in ann.folder.iterdir()]


def test_a_sample_keeps_its_own_slot_until_it_is_edited():
    sample = example("bomberger")
    assert slot_for(sample) == "bomberger"
    assert slot_for(replace(sample, line=equal_line(0.8, 1))) != "bomberger"


def test_a_visitors_oldest_line_makes_way_and_nobody_elses(monkeypatch):
    monkeypatch.setattr(module, "MOST_SLOTS", 2)
    ann, bob = Autosave.of("ann"), Autosave.of("bob")
    save_at(bob, "oldest", 1)
    save_at(ann, "a", 2)
    save_at(ann, "b", 3)
    ann.save_sliders(slot("a"), Scenario(vtmr=2))
    ann.save(work("c"))
    assert set(ann.slots()) == {slot("a"), slot("c")}
    assert bob.slots() == [slot("oldest")]


@pytest.mark.parametrize("bound", ["MOST_BYTES", "MOST_WORKSPACES"])
def test_the_disk_stays_bounded_however_many_visit(bound, home, monkeypatch):
    save_at(Autosave.of("0"), "mine", 0)
    size = next(home.rglob("*.steadywheel")).stat().st_size
    monkeypatch.setattr(module, bound, 3 * size if bound == "MOST_BYTES" else 3)
    for visitor in range(1, 8):
        save_at(Autosave.of(str(visitor)), "mine", visitor)
    assert set((home / "autosave").iterdir()) == {Autosave.of(name).folder for name in "567"}
