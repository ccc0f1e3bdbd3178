"""A plan as a graph of mass flows, in which every product's inflow equals its outflow."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from engine.pack.mill import tonnes
from engine.pack.schema import WOOD
from engine.plan.plan import Plan

_PROCESS = {"chip": "Chipping", "pulp": "Pulping", "paper": "Papermaking", "converted": "Converting"}
_NOISE = 1e-7


class Node(NamedTuple):
    stage: str
    """A product kind, or source, market, loss or gain."""
    name: str
    group: str = ""
    lot: str = ""
    """For wood that is sold on, its source: it never mixes with the same grade from elsewhere."""


@dataclass(frozen=True)
class Flow:
    source: Node
    target: Node
    tonnes: float
    volume: float
    """The same amount, in `unit`."""
    unit: str
    serves: Node
    """The target, or for a loss the node in whose making it arises."""
    lost: float = 0.0
    """Further tonnes of this input that the process takes and loses. They have a flow of their own."""


@dataclass(frozen=True)
class FlowGraph:
    flows: tuple[Flow, ...] = ()
    assumed_units: tuple[str, ...] = ()
    """Units of fibre that have no known mass, and count as one tonne each."""
    massless: tuple[str, ...] = ()
    """Fibre that moves in the plan but is stated to weigh nothing, and so has no flows."""


def flow_graph(plan: Plan) -> FlowGraph:
    if not plan.tables:
        return FlowGraph()
    mill = _Mill(plan)
    flows = [*mill.supply(), *mill.production(), *mill.sales()]
    least = _NOISE * max((flow.tonnes for flow in flows), default=0.0)
    drawn = tuple(flow for flow in flows if flow.tonnes > least)
    return FlowGraph(drawn, tuple(sorted(mill.assumed_units)), tuple(sorted(mill.massless)))


class _Mill:
    def __init__(self, plan: Plan) -> None:
        self.rows = {name: list(table.itertuples(index=False)) for name, table in plan.tables.items()}
        self.products = plan.pack._products
        self.masses = {name: tonnes(plan.pack, name) for name in self.products}
        self.assumed_units: set[str] = set()
        self.massless: set[str] = set()

    def node(self, name: str, lot: str = "") -> Node:
        product = self.products[name]
        return Node(product.kind, name, product.group or name, lot if product.kind in WOOD else "")

    def tonnes(self, name: str, volume: float) -> float:
        product, mass = self.products[name], self.masses[name]
        if product.kind != "non_fibre" and volume > 0:
            if mass is None:
                self.assumed_units.add(product.unit)
                return volume
            if mass == 0:
                self.massless.add(name)
        return 0.0 if mass is None else volume * mass

    def flow(self, source: Node, target: Node, product: str, volume: float) -> Flow:
        return Flow(source, target, self.tonnes(product, volume), volume, self.products[product].unit, target)

    def supply(self) -> Iterator[Flow]:
        sold: dict[tuple[str, str], float] = defaultdict(float)
        for row in self.rows["sales"]:
            sold[row.origin, row.product] += row.volume
        for taken in self.rows["sorting"]:
            source, grades = Node("source", taken.source), []
            for row in self.rows["supply"]:
                if row.source == taken.source:
                    resold = sold[row.source, row.product]
                    grades.append(self.flow(source, self.node(row.product), row.product, row.volume - resold))
                    grades.append(self.flow(source, self.node(row.product, row.source), row.product, resold))
            yield from grades
            kept = sum(flow.volume for flow in grades)
            density = sum(flow.tonnes for flow in grades) / kept if kept else 1.0
            lost = taken.volume - kept
            yield Flow(source, Node("loss", "Sorting loss"), lost * density, lost, taken.unit, source)
        for row in self.rows["purchases"]:
            if self.products[row.product].kind != "non_fibre":  # additives enter where they are used
                yield self.flow(Node("source", row.supplier), self.node(row.product), row.product, row.volume)

    def production(self) -> Iterator[Flow]:
        inputs: dict[str, dict[str, float]] = defaultdict(dict)
        for row in self.rows["allocation"]:
            inputs[row.recipe][row.product] = row.volume
        for row in self.rows["recipes"]:
            yield from self.process(row.output, row.volume, inputs[row.recipe])
        for row in self.rows["conversions"]:
            yield from self.process(row.output, row.volume, {row.input: row.input_volume})

    def process(self, output: str, volume: float, inputs: dict[str, float]) -> Iterator[Flow]:
        """Each input splits between the output and the loss, in one proportion."""
        target, made = self.node(output), self.tonnes(output, volume)
        feeds = [self.flow(self.node(name), target, name, amount) for name, amount in inputs.items()]
        fibre = sum(flow.tonnes for flow in feeds if flow.source.stage != "non_fibre")
        additives = sum(flow.tonnes for flow in feeds if flow.source.stage == "non_fibre")
        # Pulping chemicals wash out, so they count only where the pulp outweighs its fibre.
        counted = min(additives, max(made - fibre, 0.0)) if target.stage == "pulp" else additives
        fed = fibre + counted
        kept = min(made / fed, 1.0) if fed else 1.0
        loss = Node("loss", f"{_PROCESS[target.stage]} loss")
        for feed in feeds:
            part = counted / additives if additives and feed.source.stage == "non_fibre" else 1.0
            mass, units = feed.tonnes * part, feed.volume * part
            yield Flow(feed.source, target, mass * kept, units * kept, feed.unit, target, mass * (1 - kept))
            yield Flow(feed.source, loss, mass * (1 - kept), units * (1 - kept), feed.unit, target)
        yield Flow(Node("gain", "Water and other gain"), target, made - fed, made - fed, "t", target)

    def sales(self) -> Iterator[Flow]:
        for row in self.rows["sales"]:
            yield self.flow(self.node(row.product, row.origin), Node("market", row.customer), row.product, row.volume)
