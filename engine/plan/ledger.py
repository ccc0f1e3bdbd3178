"""The ledger: each activity's volume and money in a solution. The tables, Sankey and margins are groupings of it."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, NamedTuple

from engine.network.activities import Blend, CommonVolume, Deliver, Ship
from engine.network.horizon import Horizon
from engine.network.network import A, Network
from engine.network.parts import Activity, Limit, Node, OneOff, PlaceKind, Switch, SwitchId, Variable
from engine.network.sales import sale
from engine.network.statement import Line, Money
from engine.pack.mill import grouped
from engine.plan.working import working_switches


@dataclass(frozen=True)
class Entry(Generic[A]):
    activity: A
    volume: float
    inputs: dict[Node, float]
    """With the members of a furnish in the place of the furnish."""
    blended: dict[Node, float]
    """The part of `inputs` that an open furnish chose."""

    @property
    def outputs(self) -> dict[Node, float]:
        return {node: self.volume * quantity for node, quantity in self.activity.outputs.items()}

    @property
    def money(self) -> Money:
        return {line: self.volume * amount for line, amount in self.activity.money.items()}


class Charge(NamedTuple):
    """A one-off cost, as one period bears it."""

    one_off: OneOff
    yearly: float


def ledgers_of(horizon: Horizon, values: Mapping[Variable, float], held: Collection[SwitchId] = ()) -> list["Ledger"]:
    """A solution's ledger for each period. The switches that are `held` stay on even if they do no work."""
    noise = max(1e-9, 1e-13 * max(values.values(), default=0))
    flows = []
    for network in horizon.networks:
        volumes = {each: values[each] for each in network.activities(Activity) if values[each] > noise}
        flows.append(volumes | {each: volume for each, volume in _dealt_out(network, volumes) if volume > noise})
    on = {key for key, value in values.items() if isinstance(key, Switch) and value > 0.5}
    on = working_switches(horizon, {activity for volumes in flows for activity in volumes}, on, held)
    incurred = list(horizon.incurred(on))
    return [
        Ledger(
            network,
            volumes,
            frozenset(on.intersection(network.switches.values())),
            tuple(Charge(each, each.yearly * each.shares[period]) for each in incurred if each.shares[period]),
        )
        for period, (network, volumes) in enumerate(zip(horizon.networks, flows))
    ]


@dataclass(frozen=True)
class Ledger:
    """For a year of one period."""

    network: Network
    volumes: Mapping[Activity, float]
    """Those above 0."""
    on: frozenset[Switch]
    charges: tuple[Charge, ...] = ()

    @cached_property
    def entries(self) -> list[Entry[Activity]]:
        """What really happens. Pools and furnishes only shorten the model, and have no entries."""
        blends = grouped((each for each in self.volumes if isinstance(each, Blend)), lambda blend: blend.main)
        return [
            self._entry(activity, blends)
            for activity in self.volumes
            if not isinstance(activity, Ship | Deliver | Blend | CommonVolume)
        ]

    def _entry(self, activity: Activity, blends: Mapping[Node | None, list[Blend]]) -> Entry[Activity]:
        volume, inputs, blended = self.volumes[activity], dict[Node, float](), dict[Node, float]()
        for node, quantity in activity.inputs.items():
            if node.place.kind is not PlaceKind.FURNISH:
                inputs[node] = volume * quantity
                continue
            whole = sum(self.volumes[blend] for blend in blends[node])
            for blend in blends[node]:
                (member,) = blend.inputs
                blended[member] = self.volumes[blend] * volume * quantity / whole
        for member, amount in blended.items():
            inputs[member] = inputs.get(member, 0.0) + amount
        return Entry(activity, volume, inputs, blended)

    def entries_of(self, kind: type[A]) -> list[Entry[A]]:
        return [
            Entry(entry.activity, entry.volume, entry.inputs, entry.blended)
            for entry in self.entries
            if isinstance(entry.activity, kind)
        ]

    def volume(self, variable: Variable) -> float:
        return self.volumes.get(variable, 0.0) if isinstance(variable, Activity) else float(variable in self.on)

    def used(self, limit: Limit) -> float:
        return sum((weight * self.volume(variable) for variable, weight in limit.terms.items()), 0.0)

    def statement(self) -> Money:
        amounts = defaultdict(list)
        for money in (
            self.network.money,
            *(switch.money for switch in self.on),
            *(each.money for each in self.entries),
            *({each.one_off.line: -each.yearly} for each in self.charges),
        ):
            for line, amount in money.items():
                amounts[line].append(amount)
        totals = {line: math.fsum(amounts[line]) + 0.0 for line in Line}
        return {line: amount for line, amount in totals.items() if line.always or amount}


def _dealt_out(network: Network, volumes: Mapping[Activity, float]) -> Iterator[tuple[Activity, float]]:
    """The sales that each pool stands for: its products go to its customers, both in order.

    Where there are several sites they go in proportion, or the order of the rows would decide which site earns more.
    """
    left, in_proportion = dict(volumes), len(network.mill.site_names) > 1
    deliveries = grouped((each for each in volumes if isinstance(each, Deliver)), lambda each: each.market.group)
    for ship in (each for each in volumes if isinstance(each, Ship)):
        own = deliveries[network.mill.product[ship.origin.product].group]
        whole = sum(volumes[delivery] for delivery in own)
        for delivery in own:
            volume = volumes[ship] * volumes[delivery] / whole if in_proportion else min(left[ship], left[delivery])
            if volume > 0:
                yield sale(network.mill, delivery.market, ship.origin), volume
                left[ship] -= volume
                left[delivery] -= volume
