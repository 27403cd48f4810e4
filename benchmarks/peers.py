"""The shortfall solver against QuantEcon, and the simulator against stockpyl."""

from collections.abc import Iterator

import numpy as np
from quantecon import MarkovChain
from scipy import stats
from stockpyl.sim import simulation as stockpyl_simulation
from stockpyl.supply_chain_network import single_stage_system

from engine.analysis.simulation.simulator import simulate
from engine.arrays import Array
from engine.files.examples import example
from engine.line.scenario import CycleLimit, Scenario
from engine.operate.wheel import Wheel
from engine.planning.plan import plan
from engine.shortfall.chain import shortfall_distribution

from .lines import generated_line
from .timing import Result, seconds


def _cut_chain(wheel: Wheel, reach: int) -> tuple[Array, Array]:
    """The chain in whole days from −reach to reach; a run time is split between two of them."""
    states, line = np.arange(-reach, reach + 1.0), wheel.line
    law = stats.nbinom(line.utilization * line.natural_cycle / (line.vtmr - 1), 1 / line.vtmr)
    whole, part = np.divmod(states - wheel.policy.cycle(states).run_time, 1)
    gaps = (states[:-1] - whole[:, None]).astype(int)
    table = law.cdf(np.arange(gaps.min() - 1, gaps.max() + 1))
    index, part = gaps - gaps.min(), part[:, None]
    below = (1 - part) * table[index + 1] + part * table[index]
    return states, np.diff(below, prepend=0, append=1).clip(min=0)


def _against_quantecon() -> Result:
    scenario = Scenario(0.99, 10, CycleLimit(0.95), CycleLimit(1.05), policy="flex-hours")
    wheel = Wheel.build(example("paper").line, scenario)
    sd = shortfall_distribution(wheel).sd
    for reach in range(400, 3000, 50):
        states, chain = _cut_chain(wheel, reach)
        masses = MarkovChain(chain).stationary_distributions[0]
        if abs(np.sqrt(masses @ (states - masses @ states) ** 2) / sd - 1) < 0.01:
            break
    theirs = seconds(lambda: MarkovChain(chain).stationary_distributions, 3)
    ours = seconds(lambda: shortfall_distribution(wheel), 21)
    return Result(
        f"π(v) against QuantEcon on the shortest chain within 1% in SD ({len(states):,} states)",
        f"{theirs / ours:,.0f}× ({ours * 1000:.1f} ms against {theirs * 1000:,.0f} ms)",
        "100×",
        theirs >= 100 * ours,
    )


def _against_stockpyl() -> Result:
    days = 2000

    def run_theirs() -> object:
        network = single_stage_system(
            holding_cost=1,
            stockout_cost=9,
            demand_type="N",
            mean=100,
            standard_deviation=20,
            policy_type="BS",
            base_stock_level=250,
            shipment_lead_time=2,
        )
        return stockpyl_simulation(network, days, 1, progress_bar=False, consistency_checks="N")

    found = plan(generated_line(1, 10, utilization=0.8))
    item_days = simulate(found.wheel).days_simulated(np.array(found.targets)) * len(found.targets)
    ours = item_days / seconds(lambda: simulate(found.wheel).price(np.array(found.targets)), 3)
    theirs = days / seconds(run_theirs, 3)
    return Result(
        f"Simulator against stockpyl, item-days a second ({found.cycle.mean:.0f}-day cycles)",
        f"{ours / theirs:,.0f}× ({ours / 1e6:,.0f} million against {theirs:,.0f})",
        "5,000×",
        ours >= 5000 * theirs,
    )


def measure() -> Iterator[Result]:
    yield _against_quantecon()
    yield _against_stockpyl()
