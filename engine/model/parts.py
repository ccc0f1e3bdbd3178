"""What the search needs to know to plan each period of each future by itself."""

import math
from collections import defaultdict
from collections.abc import Iterator

from engine.model.block import Block
from engine.network.horizon import Horizon
from engine.network.parts import OneOffKind, Switch, Terms
from engine.pack.schema import System
from engine.program.program import Part, Row


def parts_of(block: Block, probability: float) -> Iterator[Part]:
    for period, network in enumerate(block.horizon.networks):
        rents = block.weights(_rents(block.horizon, period))
        shared = [
            block.columns[each] for each in network.variables if isinstance(each, Switch) and each.id.kind.is_commitment
        ]
        prices = {column: probability * (block.profit[column] + rents.get(column, 0.0)) for column in shared}
        yield Part([block.columns[each] for each in network.variables], prices)


def _rents(horizon: Horizon, period: int) -> Terms:
    """A period's fair share of the one-off costs: what putting each off until the next period would save.

    Having a new system costs that share of its capital, and having anything on a line saves that of its closure.
    """

    def share(kind: OneOffKind, system: System) -> float:
        now, later = (horizon.one_offs.get((kind, system.system, each)) for each in (period, period + 1))
        return (horizon.worth(now) if now else 0.0) - (horizon.worth(later) if later else 0.0)

    rents: Terms = defaultdict(float)
    for system in horizon.systems:
        for switch in horizon.having(system, period):
            rents[switch] += share(OneOffKind.CAPITAL, system)
            rents[switch] -= sum(
                share(OneOffKind.CLOSURE, old) for old in horizon.rivals(system) if old.existing == "yes"
            )
    return rents


def budgets_so_far(block: Block) -> Iterator[Row]:
    """The new systems that a period has were paid for out of the budgets up to it."""
    horizon, budget, cheapest = block.horizon, 0.0, dict[System, float]()
    costs = [(each, period) for (kind, _, period), each in horizon.one_offs.items() if kind is OneOffKind.CAPITAL]
    if any(each.amount < 0 for each, _ in costs):
        return
    first = {system.system: system for system in horizon.systems}
    for period, stretch in enumerate(horizon.stretches):
        budget += stretch.row.capital_budget if stretch.row else math.inf
        for built, when in costs:
            if when == period:
                system = first[built.system.system]
                cheapest[system] = min(cheapest.get(system, math.inf), built.amount)
        most, size = min(budget, horizon.stretches[0].pack.setting("capital_budget")), max(cheapest.values(), default=0)
        if size and most < sum(cheapest.values()):
            terms: Terms = {
                each: cost / size for system, cost in cheapest.items() for each in horizon.having(system, period)
            }
            yield Row("budget so far", block.weights(terms), upper=most / size)
