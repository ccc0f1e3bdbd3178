"""The ledger: each activity's volume and money in a solution. The tables, Sankey and margins are groupings of it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Generic

from engine.network.activities import Blend, CommonVolume, Deliver, Ship
from engine.network.network import A, Network
from engine.network.parts import Activity, Limit, Node, PlaceKind, Switch, Variable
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


@dataclass(frozen=True)
class Ledger:
    network: Network
    volumes: Mapping[Activity, float]
    """Those above 0."""
    on: frozenset[Switch]

    @classmethod
    def of_solution(cls, network: Network, values: Mapping[Variable, float]) -> "Ledger":
        noise = max(1e-9, 1e-13 * max(values.values(), default=0))
        volumes = {key: value for key, value in values.items() if isinstance(key, Activity) and value > noise}
        volumes |= {each: volume for each, volume in _dealt_out(network, volumes) if volume > noise}
        on = {key for key, value in values.items() if isinstance(key, Switch) and value > 0.5}
        return cls(network, volumes, working_switches(network, volumes, on))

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
        return float(variable in self.on) if isinstance(variable, Switch) else self.volumes.get(variable, 0.0)

    def used(self, limit: Limit) -> float:
        return sum((weight * self.volume(variable) for variable, weight in limit.terms.items()), 0.0)

    def statement(self) -> Money:
        amounts = defaultdict(list)
        for money in (
            self.network.money,
            *(switch.money for switch in self.on),
            *(each.money for each in self.entries),
        ):
            for line, amount in money.items():
                amounts[line].append(amount)
        return {line: math.fsum(amounts[line]) + 0.0 for line in Line}


def _dealt_out(network: Network, volumes: Mapping[Activity, float]) -> Iterator[tuple[Activity, float]]:
    """The sales that each pool stands for: its products go to its customers, both in order."""
    left = dict(volumes)
    deliveries = grouped((each for each in volumes if isinstance(each, Deliver)), lambda each: each.market.group)
    for ship in (each for each in volumes if isinstance(each, Ship)):
        for delivery in deliveries[network.mill.product[ship.origin.product].group]:
            volume = min(left[ship], left[delivery])
            if volume > 0:
                yield sale(network.mill, delivery.market, ship.origin), volume
                left[ship] -= volume
                left[delivery] -= volume
