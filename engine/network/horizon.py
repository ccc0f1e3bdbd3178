"""A pack's whole model: a network for each period, and the one-off costs and rules that link them."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from engine.network.compile import compile_pack, network_of
from engine.network.network import Network
from engine.network.parts import OneOff, OneOffKind, Switch, SwitchId, SwitchKind
from engine.pack.finance import payment
from engine.pack.pack import Pack, derived
from engine.pack.periods import Stretch, stretches_of
from engine.pack.schema import System


@dataclass(eq=False)
class Horizon:
    """Without periods it has one network, of one year."""

    stretches: Sequence[Stretch]
    networks: list[Network]
    one_offs: dict[tuple[OneOffKind, str, int], OneOff] = field(default_factory=dict)
    """By kind, system and the period's position."""

    @cached_property
    def switches(self) -> dict[SwitchId, Switch]:
        return {id: switch for network in self.networks for id, switch in network.switches.items()}

    @cached_property
    def linked(self) -> set[Switch]:
        """The switches that matter even while they do no work: they bear on a one-off cost, or on a site's subsidy."""
        costly = {rival for each in self.one_offs.values() if each.amount for rival in self.rivals(each.system)}
        linked = {switch for network in self.networks for system in costly for switch in network.having(system)}
        for network in self.networks:
            systems = network.switches_of(SwitchKind.SYSTEM)
            linked |= {each for each in systems for site in each.needs or () if sum(site.money.values()) > 0}
        return linked

    @property
    def systems(self) -> list[System]:
        """As they are at the start. Their names, sites, kinds and lines stay."""
        return self.networks[0].mill.systems

    def rivals(self, system: System) -> list[System]:
        """With the system itself."""
        mill = self.networks[0].mill
        return mill.lines[mill.line_of(system)]

    def having(self, system: System, period: int) -> list[Switch]:
        return self.networks[period].having(system)

    def worth(self, one_off: OneOff) -> float:
        """What it adds to the profit."""
        return -one_off.yearly * math.fsum(own.weight * share for own, share in zip(self.stretches, one_off.shares))

    def incurred(self, on: Collection[Switch]) -> Iterator[OneOff]:
        """The one-off costs that these switches bring."""

        def has(system: System, period: int) -> bool:
            return system.existing == "yes" if period < 0 else any(each in on for each in self.having(system, period))

        for (kind, _, period), one_off in self.one_offs.items():
            system = one_off.system
            if kind is OneOffKind.CAPITAL:
                falls = has(system, period) and not has(system, period - 1)
            else:
                falls = has(system, period - 1) and not any(has(rival, period) for rival in self.rivals(system))
            if falls and one_off.amount:
                yield one_off


def horizon_of(pack: Pack) -> Horizon:
    """Compiled once for each pack."""
    return derived(pack, _whole_horizon)


def _whole_horizon(pack: Pack) -> Horizon:
    return compile_horizon(stretches_of(pack))


def compile_horizon(stretches: Sequence[Stretch]) -> Horizon:
    networks = [compile_pack(each.pack, each.name) if each.row else network_of(each.pack) for each in stretches]
    horizon = Horizon(stretches, networks)
    for period, network in enumerate(networks):
        for row in network.mill.systems:
            # With several periods even a free start is counted, since a system can be had only once.
            if row.existing != "yes" and (row.capital_cost or len(stretches) > 1):
                _add(horizon, OneOffKind.CAPITAL, row, period, row.capital_cost)
            if row.closure_cost and (period or row.existing == "yes"):
                _add(horizon, OneOffKind.CLOSURE, row, period, row.closure_cost)
    return horizon


def _add(horizon: Horizon, kind: OneOffKind, system: System, period: int, amount: float) -> None:
    stretch = horizon.stretches[period]
    shares = [each.share_of(stretch.start, system.life_years) for each in horizon.stretches]
    yearly = payment(stretch.rate, system.life_years, amount)
    horizon.one_offs[kind, system.system, period] = OneOff(kind, system, stretch.name, amount, yearly, shares)
