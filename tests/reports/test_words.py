from dataclasses import fields, replace

from hypothesis import given
from hypothesis import strategies as st

from engine.line.scenario import Change, CycleLimit, PaperSettings, Scenario
from engine.planning.comparison import Comparison
from engine.planning.plan import plan
from engine.reports import words
from tests.lines import reference_line

LINE = reference_line("steady")
EVERYTHING = Scenario(
    utilization=0.9,
    vtmr=2,
    min_cycle=CycleLimit(0.85),
    max_cycle=CycleLimit(12.5, "d"),
    fill_rate=0.995,
    policy="stretch",
    cost_model="paper",
    paper=PaperSettings(pooled=True),
    line_hours=16,
    changes=(Change("setup_hours", 0.5, relative=True, item="A"),),
    added=(replace(LINE.items[0], code="New"),),
    dropped=("B",),
    sequence=("C", "A"),
    line_name="East",
)


def test_the_headline_gives_stock_value_cost_and_change():
    before, after = plan(LINE), plan(LINE, Scenario(vtmr=LINE.vtmr / 4))
    total = after.expected_cost.total
    saved = 100 * (1 - total / before.expected_cost.total)
    assert words.headline(Comparison(before, after)) == (
        f"Hold {words.days(after.target_inventory)} of stock (${after.stock_value:,.0f}). "
        f"Expected cost is {words.money(total)} a day, {saved:.0f}% below the baseline."
    )


def test_a_negative_target_is_not_called_stock_to_hold():
    behind = plan(LINE).with_targets(dict.fromkeys(LINE.codes, -100.0))
    assert "behind demand ($0 of stock)" in words.stock_advice(behind)


def test_every_setting_of_a_scenario_is_described_both_ways():
    for field in fields(Scenario):
        other = replace(EVERYTHING, **{field.name: getattr(Scenario(), field.name)})
        assert len(words.describe_changes(other, EVERYTHING)) == 1, field.name
        assert len(words.describe_changes(EVERYTHING, other)) == 1, field.name
    described = words.describe_changes(Scenario(), EVERYTHING)
    assert {"Longest cycle 12.5 days", "Item A: setup hours −50%", "With New"} <= set(described)


def test_a_change_made_twice_is_described_twice():
    once = Scenario(changes=(Change("mean_demand", 1.1, relative=True),))
    twice = Scenario(changes=once.changes * 2)
    assert words.describe_changes(once, twice) == ("All items: demand +10%",)


@given(st.floats(1e-6, 1e12), st.sampled_from([-1, 1]))
def test_a_shown_number_is_within_half_a_percent(size, sign):
    shown = float(words.number(sign * size).replace(",", "").replace("−", "-"))
    assert abs(shown / (sign * size) - 1) <= 0.00501
