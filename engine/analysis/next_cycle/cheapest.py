"""The execution model of Rappold & Yoho, (4.15)–(4.18): the cheapest lots from actual stocks.

It minimises ΣGᵢ + (ΣQᵢ + H̃)/T over the lots and the cycle's length, as the `paper` cost model
does from balanced stocks. An item that runs every n-th cycle must last n − 1 usual cycles more.
"""

import numpy as np

from ...arrays import Array
from ...demand.laws import Demand
from ...line.scenario import PaperSettings
from ...operate.policy import Policy
from ...operate.wheel import Wheel
from ...paper.losses import Losses
from ...paper.lots import CheapestLots, least, run_times


def cheapest_lots(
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
    line, law = wheel.line, Demand(wheel.line).pooled
    made = due & (line.loads > 0)
    losses = Losses.apart(line, made)
    opening = (on_hand / line.production_rates)[made, None]
    later = (line.intervals[made, None] - 1) * wheel.nominal_cycle
    limits = policy.cycle(np.array([-np.inf, np.inf]))
    shortest, longest = limits.elapsed
    ceiling = np.maximum(opening, 0) + limits.run_time[1]

    def best_for(days: float) -> tuple[float, Array]:
        lots = CheapestLots(losses, days + later, ceiling, detail=3)
        fewest, most = run_times(policy, days)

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
