"""Marginal values: the slope of the profit in each limit, with the plan's switches held."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

from engine.model.block import row_key
from engine.model.build import build_one
from engine.network.compile import network_of
from engine.network.horizon import Horizon, horizon_of
from engine.network.parts import Bound, Limit, Switch, SwitchId, at_site
from engine.pack.kinds import WOOD
from engine.pack.periods import Stretch
from engine.plan.plan import Plan
from engine.plan.recall import switches_on
from engine.program.fixed import fixed_lp
from engine.solver.exact import polish
from engine.solver.slopes import Slopes


class MarginalValue(NamedTuple):
    limit: Limit
    bound: Bound
    more: float | None
    """The profit from a unit more; None if there is no figure, and then `note` says why."""
    less: float | None
    note: str


def held_switches(plan: Plan) -> set[SwitchId]:
    """The plan's switches, and those that it could turn on for nothing: leaving them off would hide real value."""
    network, on = network_of(plan.pack), switches_on(plan)
    rivalled = {rival for choice in network.choices if len(choice.rivals) > 1 for rival in choice.rivals}
    counting = [limit for limit in network.limits if limit.counts_switches]
    counted = {switch for limit in counting for switch in limit.terms}
    linked = horizon_of(plan.pack).linked
    for switch in network.switches.values():  # what a switch needs comes before it
        free = switch.status != "off" and not any(switch.money.values()) and switch not in network.with_minimum
        supported = switch.needs is None or any(needed.id in on for needed in switch.needs)
        if free and supported and switch not in rivalled and switch not in counted and switch not in linked:
            on.add(switch.id)
    for limit in counting:
        if sum(bound.value for bound in limit.most if bound.switch and bound.switch.id in on) >= len(limit.terms):
            on |= {switch.id for switch in limit.terms if isinstance(switch, Switch)}
    return on


class Marginals:
    """For one year. With the switches held, one-off costs and the other periods have no bearing on it."""

    def __init__(self, plan: Plan) -> None:
        self.network, self.on = network_of(plan.pack), held_switches(plan)
        model, _ = build_one(Horizon([Stretch(plan.pack)], [self.network]))
        switches = model.switch_values(self.on)
        values = polish(model.program, switches).values
        assert values is not None, "a plan's own switches always have a solution"
        self.slopes = Slopes(fixed_lp(model.program, switches), values)

    def values(self) -> Iterator[MarginalValue]:
        """For each limit that was typed."""
        for limit, bound in self.network.bounds():
            if math.isfinite(bound.value) and (bound is not limit.least or bound.value):
                yield self._value(limit, bound)

    def _value(self, limit: Limit, bound: Bound) -> MarginalValue:
        if bound.switch and bound.switch.id not in self.on:
            return MarginalValue(limit, bound, None, None, "switched off in this plan")
        key, side = row_key(limit, bound), -1 if bound is limit.least else 1
        more, less = self.slopes.slope(key, side, 1), self.slopes.slope(key, side, -1)
        if more is None:
            note = "no plan with these switches allows more"
        elif not self.slopes.binds(key, side):
            note = "doesn't bind"
        elif less is None or abs(more + less) > 1e-6 * max(abs(more), abs(less)):
            note = "binds together with another limit, so lowering it differs"
        else:
            note = ""
        return MarginalValue(limit, bound, more, less, note)

    def grades(self) -> Iterator[tuple[str, str, str, float | None, str]]:
        """The most to pay for one more unit of each wood grade or bought pulp, delivered to each site."""
        mill = self.network.mill
        for row, site in itertools.product(mill.products, mill.site_names):
            if row.kind in WOOD or (row.kind == "pulp" and mill.offers_of[row.product]):
                worth = self.slopes.slope(at_site(row.product, site), 0, -1)
                note = "" if worth is not None else "nothing that this plan runs can take more"
                yield site, row.product, row.unit, worth, note
