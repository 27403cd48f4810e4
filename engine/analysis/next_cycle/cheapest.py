"""The execution model of Rappold & Yoho, (4.15)–(4.18): the cheapest lots from actual stocks.

It minimises ΣGᵢ + (ΣQᵢ + H̃)/T over the lots and the cycle's length, as the `paper` cost model
does from balanced stocks. An item that runs every n-th cycle must last n − 1 usual cycles more.
"""

from dataclasses import replace

import numpy as np

from ...arrays import Array
from ...demand.laws import Demand
from ...line.scenario import PaperSettings
from ...operate.decision import Decision
from ...operate.lots import Filling, fill, size_lots
from ...operate.needs import Needs, cut_back_from
from ...operate.policy import Policy
from ...operate.rest_of_cycle import RestOfCycle
from ...operate.wheel import Wheel
from ...paper.losses import Losses
from ...paper.lots import CheapestLots, least


def cheapest_decision(
    cycle: RestOfCycle, needs: Needs, settings: PaperSettings
) -> tuple[Decision, Array]:
    """The decision for the rest of the cycle, and the lots that it wanted before they were rounded.

    They are rounded up as needs are, and cut in equal days of supply if they then do not fit.
    """
    wheel, line, items, left = cycle.wheel, cycle.wheel.line, cycle.items, cycle.left
    needs = cut_back_from(needs, left.usual)
    closing_setup = cycle.with_lots(np.ones(len(items)), left.usual).closing_setup
    setups = float(items.setup_before.sum() + closing_setup)
    shortest, longest, usual = (max(float(days), setups + 1e-6) for days in left)
    policy = replace(
        wheel.policy, setup_time=setups, natural_cycle=usual, min_cycle=shortest, max_cycle=longest
    )
    due, stocks = np.zeros(len(line.items), bool), np.zeros(len(line.items))
    due[items.index], stocks[items.index] = True, items.position
    # The model knows no holds, so the stock that a hold ties up is set aside.
    stocks -= line.mean_demands * line.release_days
    usual_work = float(items.unit_time @ (items.base_need + items.rate * left.usual))
    shortfall = usual_work - line.busy_share * usual
    lots, days = _cheapest_lots(wheel, policy, due, stocks, shortfall, settings)

    items.base_need = wanted = lots[items.index]
    time = Filling(longest - setups, False, cycle.stage.has_batches, cycle.policy.precision)
    if size_lots(needs, 0.0, counts_setups=False).days > time.days * (1 + 1e-9):
        fill(needs, time, 0.0)
    return cycle.with_lots(items.lot, days), wanted


def _cheapest_lots(
    wheel: Wheel,
    policy: Policy,
    due: Array,
    on_hand: Array,
    shortfall: float,
    settings: PaperSettings,
) -> tuple[Array, float]:
    """Lots in units, and the days that the cycle takes on the calendar.

    `policy` has this cycle's setups, and `shortfall` is the one that the policy would be given.
    """
    line = wheel.line.ideal
    law, made = Demand(line).pooled, due & (line.loads > 0)
    if not made.any():
        return np.zeros(len(due)), policy.min_cycle
    losses = Losses.apart(line, made)
    opening = (on_hand / line.production_rates)[made, None]
    later = (line.intervals[made, None] - 1) * wheel.nominal_cycle
    limits = policy.cycle(np.array([-np.inf, np.inf]))
    shortest, longest = limits.elapsed
    ceiling = np.maximum(opening, 0) + limits.run_time[1]

    def best_for(days: float) -> tuple[float, Array]:
        lots = CheapestLots(losses, days + later, ceiling, detail=3)
        fewest, most = policy.run_times(days)

        def stocks_at(shares: Array) -> Array:
            cases = np.repeat(opening, len(shares), axis=1)
            return lots.stocks(cases, fewest + shares * (most - fewest))

        def cost(shares: Array) -> Array:
            stocks = stocks_at(shares)
            spare = (stocks - opening).sum(axis=0) - shortfall
            short = law.excess(spare, days)
            over = short + spare - law.mean * days
            penalty = settings.shortage_penalty * short + settings.surplus_penalty * over
            return lots.costs(stocks)[0] + penalty / days

        share = least(cost, (), rounds=16 if most > fewest else 0)[None]
        return float(cost(share)[0]), (stocks_at(share) - opening)[:, 0]

    def costs(shares: Array) -> Array:
        return np.array([best_for(shortest + share * (longest - shortest))[0] for share in shares])

    days = shortest
    if longest > shortest:
        days += least(costs, (), rounds=10) * (longest - shortest)
    units = np.zeros(len(line.items))
    units[made] = best_for(days)[1] * line.production_rates[made]
    return units, float(days)
