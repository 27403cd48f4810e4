import re

import pytest
from playwright.sync_api import expect

from engine.reports.wording import Wording

BOMBERGER = "example=bomberger&min-cycle=1x&max-cycle=2x"
DOLLARS = Wording("USD")


def click_point(dashboard, index, layer=".scatterlayer"):
    """Click a point of the layer's first trace, and return what its tooltip said."""
    point = dashboard.main.locator(f"{layer} .trace").first.locator(".point").nth(index)
    tooltip, seen = dashboard.main.locator(".hovertext"), []
    # A chart is drawn again once it has found its width, which drops the tooltip and any click.
    while len(seen) < 2 or not seen[-1] or seen[-1] != seen[-2]:
        assert len(seen) < 200, "the tooltip never settled"
        box = point.bounding_box() or {"x": 0, "y": 0, "width": 0, "height": 0}
        nudge = len(seen) % 2
        dashboard.page.mouse.move(box["x"] + box["width"] / 2 + nudge, box["y"] + box["height"] / 2)
        dashboard.page.wait_for_timeout(400)
        seen.append(tooltip.all_text_contents())
    with dashboard.rerun():
        dashboard.page.mouse.down()
        dashboard.page.mouse.up()
    return seen[-1][0]


def amount(text, after=""):
    return float(re.search(rf"{after}\$([\d,]+(\.\d+)?)", text)[1].replace(",", ""))


def cost_on_what_if(dashboard):
    return amount(dashboard.go("What-if").figure("Cost a year"))


def test_actions_are_ranked_and_apply_gives_the_figure_of_the_detail(dashboard):
    rows = dashboard.open("improve?example=bomberger").main.locator('[class*="st-key-action_"]')
    worths = [amount(text) for text in rows.all_inner_texts()]
    assert len(worths) >= 4
    assert worths == sorted(worths, reverse=True)
    shift = rows.filter(has_text="Add a shift")
    worth = amount(shift.inner_text())
    shift.get_by_role("button", name="Detail").click()
    costs = dashboard.page.get_by_test_id("stPopoverBody").locator("tbody tr").first.locator("td")
    expect(costs).to_have_count(2)
    before, after = map(amount, costs.all_inner_texts())
    assert before - after == pytest.approx(worth, rel=0.006, abs=1)
    dashboard.page.keyboard.press("Escape")
    with dashboard.rerun():
        shift.get_by_role("button", name="Apply").click()
    assert dashboard.go("What-if").figure("Cost a year") == DOLLARS.money(after)


def test_a_click_on_a_lever_applies_it(dashboard):
    dashboard.open(f"improve?view=trade-offs&{BOMBERGER}")
    assert dashboard.answer.startswith("The largest lever on cost is the ")
    dashboard.sees("Run the line 10% faster? The line is better, yet costs $")
    assert click_point(dashboard, 5, ".barlayer").startswith("10% higher")
    dashboard.go("What-if").sees("Production rate +10% for all items")


def test_a_click_on_the_heat_map_applies_that_cell(dashboard):
    dashboard.open(f"improve?view=trade-offs&{BOMBERGER}").select("One more shift")
    assert dashboard.answer.startswith("One more shift (8 to 16 hours a day)")
    assert dashboard.unreadable() == []
    dashboard.select("Cycle limits")
    click_point(dashboard, -1)
    assert (dashboard.slider("Shortest"), dashboard.slider("Longest")) == ("3.00×", "3.00×")
    hover = click_point(dashboard, 20)
    assert dashboard.slider("Longest") == "1.53×"
    dashboard.select("Stability")
    assert dashboard.unreadable() == []
    assert cost_on_what_if(dashboard) == pytest.approx(amount(hover, "Cost "), rel=0.02)


def test_the_service_frontier_and_goal_seek_answer_and_apply(dashboard):
    dashboard.open(f"improve?view=trade-offs&{BOMBERGER}").select("Service")
    click_point(dashboard, 2)
    assert dashboard.slider("Service level") == "90%"
    dashboard.select("Goal seek")
    found = re.search(r"utilization of ([\d.]+%)", dashboard.answer)[1]
    stock = dashboard.figure("Average stock")
    dashboard.click("Apply this setting")
    assert dashboard.slider("Utilization") == found
    assert dashboard.go("What-if").figure("Average stock") == stock


def test_a_designed_wheel_becomes_the_scenario_with_the_same_saving(dashboard, tmp_path):
    dashboard.open("improve?view=design&example=bomberger")
    matrix = tmp_path / "matrix.csv"
    matrix.write_text("from,to,hours,cost\n9,7,1,10\n1,2,3,80\n", encoding="utf-8")
    dashboard.page.get_by_role("button", name="Add a changeover matrix").click()
    dashboard.upload("Changeover matrix", matrix)
    dashboard.page.keyboard.press("Escape")
    assert "new sequence" in dashboard.answer
    dashboard.sees("proven to be the best")
    cycles = dashboard.main.locator("tr", has_text="Average cycle").locator("td").all_inner_texts()
    expect(dashboard.main.locator(".annotation-text")).to_contain_text(cycles[1:])
    saving = amount(dashboard.answer, "It costs ")
    dashboard.click("Apply")
    assert amount(dashboard.go("What-if").answer, "that costs ") == saving


def test_an_impossible_shelf_life_gets_its_reason(dashboard):
    dashboard.open("improve?view=design&example=bomberger")
    dashboard.fill("Shelf life (days)", "20")
    assert dashboard.answer == "No wheel meets these rules."
    dashboard.sees("the shortest cycle that the line can keep is 31.9 days")
