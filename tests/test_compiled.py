"""The compiled loops: all are ready after `precompile`, and they do what their Python says."""

import json
import os
import subprocess
import sys

import pytest

from tests.lines import ROOT

COUNT_VERSIONS = """
import gc, json
from numba.extending import is_jitted
from engine.precompile import compile_loops

def versions():
    ours = (f for f in gc.get_objects() if is_jitted(f) and f.__module__.startswith("engine."))
    return {loop.__name__: len(loop.signatures) for loop in ours}

compile_loops()
before = versions()

from engine.api import plan, project, simulate
from engine.files.examples import example
from engine.workspace.planning_line import planning_line

paint, paper = example("paint"), example("paper")
assert plan(planning_line(paint), paint.scenario).items
assert project(planning_line(paint), paint.scenario, months=2)
assert simulate(plan(planning_line(paper), paper.scenario))
print(json.dumps([before, versions()]))
"""

FEW_CYCLES = """
import json
from dataclasses import replace
import numpy as np
from benchmarks.lines import generated_line, with_every_fact
from engine.demand.paths import DemandPaths
from engine.line.scenario import Scenario
from engine.operate.wheel import Wheel
from engine.pricing.sampling import PathSampler

line, figures = with_every_fact(generated_line(1, 4, utilization=0.7)), []
sales = np.random.default_rng(0).exponential(line.mean_demands[:, None, None], (4, 8, 90))
for policy in ("idle", "stretch", "flex-hours"):
    wheel, targets = Wheel.build(line, Scenario(policy=policy)), 8 * line.mean_demands
    run = PathSampler(wheel, DemandPaths(sales), np.ones(60)).run(targets)
    figures += [*run.sums.made, *run.sums.lost, *run.deficits.mean]
print(json.dumps(figures))
"""


def printed(script, **variables):
    command, env = [sys.executable, "-c", script], {**os.environ, **variables}
    return json.loads(subprocess.check_output(command, cwd=ROOT, env=env))


def test_nothing_is_left_to_compile_after_precompiling():
    before, after = printed(COUNT_VERSIONS)
    assert set(before.values()) == {1}
    assert after == before


def test_the_loops_give_the_same_figures_as_plain_python():
    # Plain Python would raise an error where the machine code read outside an array.
    plain = printed(FEW_CYCLES, NUMBA_DISABLE_JIT="1")
    assert printed(FEW_CYCLES) == pytest.approx(plain, rel=1e-6)
