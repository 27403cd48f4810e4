"""Building, keeping and comparing scenarios in a real browser."""

from dataclasses import replace

from playwright.sync_api import expect

from engine.files.examples import example
from engine.files.workspace import read_workspace, workspace_bytes
from engine.line.line import Line
from engine.line.scenario import Change, Scenario
from engine.planning.plan import plan
from engine.reports.words import money
from engine.workspace.case import Case
from engine.workspace.workspace import NamedScenario, Workspace
from tests.browser.driver import Server
from tests.lines import REFERENCE, equal_line, reference_line


def saved(dashboard):
    return read_workspace(dashboard.download("Download workspace"))


def open_workspace(dashboard, tmp_path, workspace):
    path = tmp_path / "work.steadywheel"
    path.write_bytes(workspace_bytes(workspace))
    dashboard.open("scenarios").upload("Open a workspace file", path)
    expect(dashboard.sidebar).to_contain_text(workspace.case.name)
    dashboard.settle()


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
    page.get_by_role("tab", name="Line hours").click()
    page.get_by_label("Line hours a day", exact=True).fill("10")
    dashboard.click("Set hours")
    work = saved(dashboard)
    assert [item.code for item in work.current.added] == ["*new*"]
    assert replace(work.current, added=()) == Scenario(
        line_hours=10,
        changes=(Change("mean_demand", 0.8, True, codes[3]),),
        dropped=(codes[7],),
    )
    assert money(plan(work.case.line, work.current).expected_cost.total) in dashboard.answer
    dashboard.slide("Utilization", 1)
    dashboard.click("Release the slider")
    dashboard.click("With *new*")
    assert saved(dashboard).current == replace(work.current, added=())


def test_scenarios_are_copied_renamed_pinned_deleted_and_brought_back(dashboard):
    page = dashboard.open("scenarios?example=bomberger&utilization=0.8").page
    dashboard.save_scenario("<b>$5$</b> :smile:", "*a* -> b")
    dashboard.sees("<b>$5$</b> :\u2060smile:")
    dashboard.click("Copy")
    unpinned = dashboard.answer
    dashboard.click("Pin")
    assert dashboard.answer.endswith("the same as the baseline.")
    page.get_by_role("button", name="Edit").first.click()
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


def test_compare_sets_six_side_by_side_and_names_one_that_cannot_run(dashboard, tmp_path):
    line = reference_line("steady")
    scenarios = [NamedScenario(f"*{n}*", Scenario(utilization=n / 10)) for n in range(3, 10)]
    scenarios.append(NamedScenario("Too much", Scenario(utilization=1.2)))
    open_workspace(dashboard, tmp_path, Workspace(Case("Six", line), Scenario(), tuple(scenarios)))
    dashboard.go("Scenarios", "Compare")
    dashboard.sees("'Too much' cannot run")
    table = dashboard.main.get_by_test_id("stTable").first
    assert table.locator("thead th").all_inner_texts()[1:] == [
        "As loaded",
        "*6*",
        "*7*",
        "*8*",
        "*9*",
    ]
    assert table.locator("tbody tr").first.locator("td").all_inner_texts() == [
        money(plan(line, Scenario(utilization=share)).expected_cost.total)
        for share in (None, 0.6, 0.7, 0.8, 0.9)
    ]
    dashboard.sees("Items that moved most")


def test_a_damaged_file_is_refused_and_the_work_stays(dashboard, tmp_path):
    dashboard.open("scenarios?example=bomberger").save_scenario("Mine")
    path = tmp_path / "cut.steadywheel"
    path.write_bytes(dashboard.download("Download workspace")[:-40])
    dashboard.upload("Open a workspace file", path)
    dashboard.sees("cut.steadywheel: this workspace is damaged")
    assert saved(dashboard).names == ("Mine",)


def test_an_overloaded_line_is_compared_with_the_nearest_that_runs(dashboard, tmp_path):
    open_workspace(dashboard, tmp_path, Workspace(Case("Full", equal_line(1.1, 0.1)), Scenario()))
    dashboard.go("What-if").sees("110.0% of the line's time")
    dashboard.click("Use the nearest setting that works")
    dashboard.slide("Utilization", -1)
    dashboard.sees("cannot run")
    assert dashboard.answer.endswith("below the baseline.")


def test_a_plant_is_shown_a_line_at_a_time(dashboard, tmp_path):
    east, west = reference_line("steady"), equal_line(0.7, 0.1)
    items = [replace(item, line="East") for item in east.items]
    plant = Line((*items, *(replace(item, line="West") for item in west.items)))
    open_workspace(dashboard, tmp_path, Workspace(Case("Two lines", plant), Scenario()))
    assert money(plan(east).expected_cost.total) in dashboard.answer
    dashboard.choose("Line", "West")
    cost = money(plan(Line(west.items)).expected_cost.total)
    assert dashboard.answer.endswith(f"{cost} a day, the same as the baseline.")
    expect(dashboard.sidebar.get_by_role("button", name="Reset")).to_be_in_viewport(ratio=1)
    dashboard.go("Scenarios", "Whole plant")


def test_work_outlives_the_server_and_a_link_gives_nobody_else_any_of_it(visit, tmp_path):
    with Server(tmp_path) as server:
        ann = visit(server).open("your-line")
        ann.upload("Items", REFERENCE / "steady.csv")
        ann.go("Scenarios").save_scenario("Secret")
        ann.slide("Utilization", 1)
        work, link = saved(ann), ann.page.url.removeprefix(f"{server.url}/")
        server.stop()
        server.start()
        assert saved(ann.open("scenarios")) == work

        bob = visit(server).open(link)
        bob.sees("a line that this browser does not have")
        assert saved(bob) == Workspace(example("plant"), example("plant").scenario)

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


def test_a_visitor_whose_work_cannot_be_saved_is_told_and_can_go_on(visit, tmp_path):
    (tmp_path / "autosave").write_text("a file where the folder should be")
    with Server(tmp_path) as server:
        visitor = visit(server).open("scenarios?example=bomberger")
        visitor.save_scenario("Mine")
        visitor.sees("Autosave has stopped")
        assert saved(visitor).names == ("Mine",)
