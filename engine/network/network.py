"""A mill as a network."""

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
    Variable,
)
from engine.network.statement import Money
from engine.pack.mill import Mill

A = TypeVar("A", bound=Activity)
V = TypeVar("V", bound=Variable)


@dataclass(eq=False)
class Network:
    """Filled in by `compile`, and only read after that."""

    mill: Mill
    money: Money = field(default_factory=dict)
    """Paid whatever the plan."""
    variables: list[Variable] = field(default_factory=list)
    constraints: list[Constraint] = field(default_factory=list)
    switches: dict[SwitchId, Switch] = field(default_factory=dict)

    def add(self, variable: V) -> V:
        self.variables.append(variable)
        if isinstance(variable, Switch):
            self.switches[variable.id] = variable
        return variable

    def switch(self, kind: SwitchKind, *names: str) -> Switch:
        return self.switches[SwitchId(kind, names)]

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
