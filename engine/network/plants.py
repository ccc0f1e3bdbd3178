"""The switches of what can run: sites, systems and converters."""

import math

from engine.network.network import Network
from engine.network.parts import Switch, SwitchKind
from engine.network.statement import Line
from engine.program.program import Rank


def sites(network: Network) -> None:
    """A site that costs nothing needs no switch."""
    for row in network.mill.sites:
        if row.fixed_cost:
            network.add(
                Switch(network.id(SwitchKind.SITE, row.site), row, {Line.SITES: -row.fixed_cost}, rank=Rank.LINE)
            )


def systems(network: Network) -> None:
    for row in network.mill.systems:
        # A yard is chosen after its grades: with a little of each, a relaxation does nearly as well in a small one.
        rank = Rank.OTHER if row.kind in ("chipping", "chip_handling", "converting") else Rank.LINE
        money = {Line.SYSTEMS: -row.fixed_cost}
        runs = network.add(Switch(network.id(SwitchKind.SYSTEM, row.system), row, money, row.status, rank))
        if site := network.switches.get(network.id(SwitchKind.SITE, network.mill.site_of(row))):
            runs.needs = [site]
        if not math.isnan(row.idle_cost):
            money = {Line.IDLE: -row.idle_cost}
            network.add(Switch(network.id(SwitchKind.IDLE, row.system), row, money, row.idle_status, rank))


def converters(network: Network) -> None:
    for row in network.mill.converters:
        network.add(Switch(network.id(SwitchKind.CONVERTER, row.converter), row, status=row.status))
