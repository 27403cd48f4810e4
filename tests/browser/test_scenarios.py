"""Building, keeping and comparing scenarios in a real browser."""

import io
import re
from dataclasses import replace

import pandas as pd
from playwright.sync_api import expect

from engine.analysis.plant import plan_plant
from engine.files.examples import OPENING_EXAMPLE, example
from engine.files.workspace import read_workspace
from engine.line.item import Item
from engine.line.line import Line
from engine.line.scenario import Change, CycleLimit, Scenario
from engine.planning.plan import plan
from engine.reports.wording import Wording
from engine.workspace.case import Case
from engine.workspace.workspace import NamedScenario, Workspace
from tests.browser.driver import Server
from tests.lines import equal_line, limits, reference_line

STEADY = reference_line("steady")


def saved(dashboard):
    return read_workspace(dashboard.download("Download workspace"))


def cost_words(line, scenario=None):
    return Wording.of(line).money(plan(line, scenario).annual_cost)


def test_the_editor_changes_adds_and_drops_items_and_sets_the_hours(dashboard):
    page, codes = (
        dashboard.open("scenarios?example=bomberger").page,
        example("bomberger").line.codes,
    )
    dashboard.pick("Which items", f"Item {codes[3]}")
    page.get_by_label("Amount").fill("-200")
    dashboard.click("Make the change")
    dashboard.sees("cannot be negative")
    page.get_by_label("Amount").fill("-20")
    dashboard.click("Make the change")
    page.get_by_role("tab", name="Add an item").click()
    page.get_by_label("New item's code").fill("*new*")
    dashboard.click("Add the item")
    page.get_by_role("tab", name="Drop items").click()
    dashboard.pick("Items to drop", codes[7], "stMultiSelect")
    page.keyboard.press("Escape")
    dashboard.click("Drop")
    page.get_by_role("tab", name="How the line runs").click()
    page.get_by_label("Line hours a day", exact=True).fill("10")
    dashboard.click("Make these changes")
    work = saved(dashboard)
    assert [item.code for item in work.current.added] == ["*new*"]
    assert replace(work.current, added=()) == Scenario(
        min_cycle=CycleLimit(31.89, "d"),
        max_cycle=CycleLimit(63.78, "d"),
        line_hours=10,
        changes=(Change("mean_demand", 0.8, True, codes[3]),),
        dropped=(codes[7],),
    )
    dashboard.click("With *new*")
    left = replace(work.current, added=())
    assert saved(dashboard).current == left
    assert dashboard.go("What-if").figure("Cost a year") == cost_words(work.case.line, left)


def test_each_floor_fact_can_be_set_and_reaches_another_visitor_by_link(visit):
    planner = visit().open("scenarios?example=bomberger&utilization=0.7")
    page = planner.page
    planner.pick("What changes", "Time on hold")
    planner.click("Make the change")
    planner.sees("These items have no days on hold to scale")
    planner.pick("How", "To")
    for field in ("Time on hold", "Minimum lot", "Lot multiple", "Cost of a lost sale"):
        planner.pick("What changes", field)
        planner.click("Make the change")
    page.get_by_role("tab", name="How the line runs").click()
    page.get_by_label("Availability (%)", exact=True).fill("95")
    page.get_by_label("Mean repair (h)", exact=True).fill("2")
    page.get_by_text("at each changeover").click()
    page.get_by_text("Demand that finds no stock is lost").click()
    planner.click("Make these changes")
    made = saved(planner).current
    facts = (made.availability, made.repair_hours, made.lots_fixed, made.lost_sales)
    assert facts == (0.95, 2, "changeover", True)
    fields = ("release_days", "min_lot", "lot_multiple", "lost_sale_cost")
    assert made.changes == tuple(Change(field, 10) for field in fields)
    manager = visit().open(page.url.removeprefix(f"{planner.server.url}/"))
    assert (saved(manager).current, manager.answer) == (made, planner.answer)


def test_shorter_setups_that_cost_more_get_their_reason(dashboard):
    costly = tuple(replace(item, setup_cost=9000) for item in equal_line(0.8, 0.05, items=3).items)
    multiples = limits("idle", "1x", "2x")
    dashboard.open_workspace(Workspace(Case("Costly", Line(costly), scenario=multiples), multiples))
    dashboard.pick("What changes", "Setup time")
    dashboard.page.get_by_label("Amount").fill("-30")
    dashboard.click("Make the change")
    dashboard.sees("The line uses the gain to turn faster")


def test_scenarios_are_copied_renamed_pinned_deleted_and_brought_back(dashboard):
    page = dashboard.open("scenarios?example=bomberger&utilization=0.8").page
    dashboard.save_scenario("<b>$5$</b> :smile:", "*a* -> b")
    dashboard.sees("<b>$5$</b> :\u2060smile:")
    dashboard.click("Copy")
    unpinned = dashboard.answer
    dashboard.click("Pin")
    assert dashboard.answer.startswith("This is “<b>$5$</b>")
    page.get_by_role("button", name="Edit").filter(visible=True).first.click()
    page.get_by_label("New name").filter(visible=True).fill("Quiet")
    dashboard.click("Save changes")
    kept = saved(dashboard)
    assert (kept.names, kept.pinned) == (("Quiet", "<b>$5$</b> :smile: (2)"), "Quiet")
    assert kept.scenarios[0].note == "*a* -> b"
    dashboard.click("Delete")
    dashboard.click("Delete")
    assert dashboard.answer == unpinned
    dashboard.click("Undo deleting")
    dashboard.click("Undo deleting")
    assert saved(dashboard) == kept


def test_compare_sets_six_side_by_side_and_names_one_that_cannot_run(dashboard):
    line = reference_line("steady")
    scenarios = [NamedScenario(f"*{n}*", Scenario(utilization=n / 10)) for n in range(3, 10)]
    scenarios.append(NamedScenario("Too much", Scenario(utilization=1.2)))
    dashboard.open_workspace(Workspace(Case("Six", line), Scenario(), tuple(scenarios)))
    dashboard.go("Scenarios", "Compare")
    dashboard.sees("'Too much' cannot run")
    table = dashboard.main.get_by_test_id("stTable").first
    assert table.locator("thead th").all_inner_texts()[1:] == [
        "Today",
        "*6*",
        "*7*",
        "*8*",
        "*9*",
    ]
    assert table.locator("tbody tr").first.locator("td").all_inner_texts()[1:] == [
        cost_words(line, Scenario(utilization=share)) for share in (0.6, 0.7, 0.8, 0.9)
    ]
    dashboard.sees("Items whose safety stock moved most")


def test_a_damaged_file_is_refused_and_the_work_stays(dashboard, tmp_path):
    dashboard.open("scenarios?example=bomberger").save_scenario("Mine")
    path = tmp_path / "cut.steadywheel"
    path.write_bytes(dashboard.download("Download workspace")[:-40])
    dashboard.upload("Open a workspace file", path)
    dashboard.sees("cut.steadywheel: this workspace is damaged")
    assert saved(dashboard).names == ("Mine",)


def test_an_overloaded_line_is_compared_with_the_nearest_that_runs(dashboard):
    dashboard.open_workspace(Workspace(Case("Full", equal_line(1.1, 0.1)), Scenario()))
    dashboard.go("What-if").sees("110.0% of the line's time")
    dashboard.click("Use the nearest setting that works")
    dashboard.slide("Utilization", -1)
    dashboard.sees("Today's wheel cannot run")
    assert dashboard.answer.startswith("With these changes")


def test_a_plant_is_shown_a_line_at_a_time_and_rolled_up(dashboard):
    south = "<b>South</b> $5$"
    items = [
        Item(code, 290, 33, 1000, 4, 0.01, 0.2, line="North" if code < "D" else south)
        for code in "ABCD"
    ]
    plant = Line(tuple(items), currency="EUR")
    dashboard.open_workspace(Workspace(Case("Two lines", plant), Scenario())).go("What-if")
    assert dashboard.figure("Cost a year") == cost_words(plant, Scenario(line_name="North"))
    dashboard.choose("Line", south)
    assert dashboard.figure("Cost a year") == cost_words(plant, Scenario(line_name=south))
    expect(dashboard.sidebar.get_by_role("button", name="Reset")).to_be_in_viewport(ratio=1)

    dashboard.go("Scenarios", "Whole plant")
    before = plan_plant(plant, Scenario()).annual_cost
    assert dashboard.figure("Cost a year") == Wording("EUR").money(before)
    assert dashboard.unreadable() == []
    dashboard.click(re.compile("^Move$"))
    content = io.BytesIO(dashboard.download("Download all lines"))
    sheets = pd.read_excel(content, sheet_name=None, engine="openpyxl")
    assert sheets["Targets"].set_index("item")["line"]["A"] == south
    after = sheets["Lines"]["annual_cost"].sum()
    assert after < before
    assert dashboard.figure("Cost a year") == Wording("EUR").money(after)

    dashboard.slide("Utilization", -1)
    rolled_up = dashboard.answer
    assert rolled_up.startswith(dashboard.go("Share").answer)


def test_work_outlives_the_server_and_a_link_gives_nobody_else_any_of_it(visit, tmp_path):
    with Server(tmp_path) as server:
        ann = visit(server).open_workspace(Workspace(Case("steady", STEADY), Scenario()))
        ann.save_scenario("Secret")
        ann.slide("Utilization", 1)
        work, link = saved(ann), ann.page.url.removeprefix(f"{server.url}/")
        server.stop()
        server.start()
        assert saved(ann.open("scenarios")) == work

        bob = visit(server).open(link)
        bob.sees("a line that this browser does not have")
        assert saved(bob) == Workspace(example(OPENING_EXAMPLE), example(OPENING_EXAMPLE).scenario)

        # Looking at a sample through a link costs Ann nothing.
        ann.open("scenarios?example=bomberger&vtmr=1").save_scenario("Other")
        ann.click("Your other lines")
        ann.click("steady")
        assert saved(ann) == work


def test_two_tabs_and_a_link_do_not_wipe_out_one_anothers_work(visit):
    first = visit().open("scenarios?example=bomberger")
    second = visit(context=first.context).open("scenarios?example=bomberger")
    second.save_scenario("From the second")
    first.save_scenario("From the first")
    first.click("Make the change")
    edited = saved(first.refresh())
    assert (edited.names, len(edited.current.changes)) == (("From the second", "From the first"), 1)
    linked = saved(second.open("scenarios?example=bomberger&vtmr=2"))
    assert linked.current == Scenario(vtmr=2)
    assert linked.scenarios[-1].scenario == edited.current
