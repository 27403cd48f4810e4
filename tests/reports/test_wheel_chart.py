from dataclasses import replace

import pytest

from engine.analysis.design.timetable import timetable
from engine.operate.wheel import Wheel
from engine.reports.charts.wheel import wheel_figure
from tests.lines import limits, reference_line

LINE = reference_line("steady")


@pytest.mark.parametrize("policy", ["idle", "stretch", "flex-hours"])
def test_at_mean_demand_a_cycle_is_the_natural_one(policy):
    (turn,) = timetable(Wheel.build(LINE, limits(policy, "0.8x", "1.2x")))
    assert turn.length == pytest.approx(LINE.natural_cycle)
    assert turn.idle_time == pytest.approx(0, abs=1e-9)
    assert [run.lot_size for run in turn.runs] == pytest.approx(LINE.mean_demands * turn.length)


def test_each_ring_is_one_whole_cycle_of_the_items_that_are_due():
    last = replace(LINE.items[-1], code="<b>x</b>", interval=2, phase=1)
    wheel = Wheel.build(replace(LINE, items=(*LINE.items[:-1], last)), limits("idle", "40d", "40d"))
    rings = [trace for trace in wheel_figure(wheel).data if trace.type == "pie"]
    assert [sum(ring.values) for ring in rings] == pytest.approx([40, 40])
    runs = [dict(zip(ring.text, ring.values, strict=True)) for ring in rings]
    assert "&lt;b&gt;x&lt;/b&gt;" not in runs[0]
    assert runs[1]["&lt;b&gt;x&lt;/b&gt;"] == pytest.approx(80 * LINE.loads[-1])
