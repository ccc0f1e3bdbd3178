"""A mill as a network, for one period."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

from engine.network.parts import (
    Activity,
    Bound,
    Choice,
    Constraint,
    Limit,
    Node,
    Switch,
    SwitchId,
    SwitchKind,
    Terms,
)
from engine.network.statement import Money
from engine.pack.mill import Mill
from engine.pack.schema import System

A = TypeVar("A", bound=Activity)
V = TypeVar("V", bound=Activity | Switch)


@dataclass(eq=False)
class Network:
    """Filled in by `compile`, and only read after that."""

    mill: Mill
    money: Money = field(default_factory=dict)
    """Paid whatever the plan."""
    period: str = ""
    variables: list[Activity | Switch] = field(default_factory=list)
    constraints: list[Constraint] = field(default_factory=list)
    switches: dict[SwitchId, Switch] = field(default_factory=dict)

    def add(self, variable: V) -> V:
        self.variables.append(variable)
        if isinstance(variable, Switch):
            self.switches[variable.id] = variable
        return variable

    def id(self, kind: SwitchKind, *names: str) -> SwitchId:
        return SwitchId(kind, names, self.period)

    def switch(self, kind: SwitchKind, *names: str) -> Switch:
        return self.switches[self.id(kind, *names)]

    def having(self, system: System) -> list[Switch]:
        """The switches that say that the mill has a system: it runs, or it is idle."""
        ids = (self.id(kind, system.system) for kind in (SwitchKind.SYSTEM, SwitchKind.IDLE))
        return [self.switches[id] for id in ids if id in self.switches]

    def switches_of(self, kind: SwitchKind) -> list[Switch]:
        return [switch for switch in self.switches.values() if switch.id.kind is kind]

    def activities(self, kind: type[A]) -> list[A]:
        return [variable for variable in self.variables if isinstance(variable, kind)]

    @property
    def limits(self) -> list[Limit]:
        return [constraint for constraint in self.constraints if isinstance(constraint, Limit)]

    @property
    def choices(self) -> list[Choice]:
        return [constraint for constraint in self.constraints if isinstance(constraint, Choice)]

    def bounds(self) -> Iterator[tuple[Limit, Bound]]:
        """Every minimum and maximum on a volume, blank or not."""
        for limit in self.limits:
            if not limit.counts_switches:
                yield from ((limit, bound) for bound in (limit.least, *limit.most) if bound)

    @cached_property
    def with_minimum(self) -> set[Switch]:
        """The switches that bring a minimum volume with them."""
        return {limit.least.switch for limit in self.limits if limit.least and limit.least.switch and limit.least.value}

    @cached_property
    def flows(self) -> dict[Node, Terms]:
        """At each node, what a unit of each activity brings, or with a minus sign takes."""
        flows: dict[Node, Terms] = defaultdict(dict)
        for activity in self.activities(Activity):
            for node, quantity in activity.outputs.items():
                flows[node][activity] = quantity
            for node, quantity in activity.inputs.items():
                flows[node][activity] = flows[node].get(activity, 0.0) - quantity
        return dict(flows)
