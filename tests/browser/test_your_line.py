"""The Your line page, as a planner uses it."""

from engine.files.load import load_case
from engine.files.source import Upload
from tests.files.uploads import COSTS, HEADINGS, wide


def saved(folder, name, content):
    path = folder / name
    path.write_bytes(content.data if isinstance(content, Upload) else content.encode())
    return path


def open_tab(dashboard, name):
    with dashboard.rerun():
        dashboard.page.get_by_role("tab", name=name).click()


def test_a_line_is_uploaded_reviewed_and_narrowed(dashboard, tmp_path):
    codes = ["<b>x</b>", "*a*", "$5$"]
    rows = "".join(f"\n{code},1000,2,1,9" for code in codes)
    history = wide("B", **{code: [100, 300] * 10 + [200, 400] * 10 for code in codes})
    dashboard.open("your-line")
    dashboard.upload("Items", saved(tmp_path, "Filler.csv", f"item,{COSTS}{rows}"))
    dashboard.sees("Filler.csv gives no demand")
    assert "Sauce plant" in dashboard.sidebar.inner_text()
    dashboard.upload("History", saved(tmp_path, "sales.csv", history))
    assert "3 items, whose demand took 75% of its time over 40 line days" in dashboard.answer
    dashboard.sees("Saturdays and Sundays have next to no demand")

    with dashboard.rerun():
        dashboard.pick("Items to drop", "<b>x</b>", "stMultiSelect")
    dashboard.sees("Dropped from the line: <b>x</b>.")
    assert "2 items, whose demand took 50%" in dashboard.answer

    with dashboard.rerun():
        dashboard.widget("stDateInput", "History from").get_by_role("spinbutton").first.click()
        dashboard.page.keyboard.type("20240129", delay=50)
        dashboard.main.locator("h3").first.click()
    dashboard.sees("2 items, whose demand took 60% of its time over 20 line days")
    assert "60% of its time over 20 line days" in dashboard.refresh().answer


def test_questions_are_answered_and_a_failed_upload_changes_nothing(dashboard, tmp_path):
    headings = HEADINGS.replace("setup_hours", "Rüstzeit").replace(",", ";")
    dashboard.open("your-line")
    dashboard.upload("Items", saved(tmp_path, "Werk.csv", f"{headings}\nA;1.200;50;4.000;2;1;9"))
    assert dashboard.answer.startswith("2 things to settle")
    dashboard.choose("Werk.csv: no column is named setup_hours", "Rüstzeit")
    dashboard.choose("Werk.csv: does 1.200 mean", "decimal comma")
    loaded = dashboard.answer
    assert loaded == "The line has 1 item, whose demand takes 30% of its time."

    dashboard.upload(
        "Items", saved(tmp_path, "bad.csv", f"{HEADINGS}\nA,x,1,9,1,1,9\nB,1,1,0,1,1,9")
    )
    dashboard.sees("row 2 (item A), column B (mean_demand): 'x' is not a number.")
    dashboard.sees("row 3 (item B), column D (production_rate)")
    assert "Werk" in dashboard.sidebar.inner_text()
    dashboard.click("Discard these changes")
    assert dashboard.answer == loaded


def test_a_template_is_downloaded_uploaded_and_edited(dashboard, tmp_path):
    open_tab(dashboard.open("your-line"), "Templates and samples")
    template = Upload("items.csv", dashboard.download("Items template"))
    dashboard.upload("Items", saved(tmp_path, "items.csv", template))
    assert "3 items, whose demand takes 73%" in dashboard.answer

    open_tab(dashboard, "Edit items")
    page = dashboard.page
    page.get_by_test_id("stDataFrame").locator(".dvn-scroller").click(position={"x": 60, "y": 50})
    page.keyboard.press("ArrowRight", delay=300)
    page.keyboard.press("Enter")
    page.locator(".gdg-input").fill("160")
    page.keyboard.press("Enter", delay=500)
    dashboard.click("Save the items")
    dashboard.sees("3 items, whose demand takes 53%")

    open_tab(dashboard, "Templates and samples")
    line = load_case(Upload("items.csv", dashboard.download("This line's items"))).line
    assert line.mean_demands.tolist() == [160, 250, 120]
