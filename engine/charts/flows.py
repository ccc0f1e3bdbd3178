"""A plan's ledger as a graph of mass flows, in which every product's inflow equals its outflow."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from engine.network.activities import Buy, Haul, Sell, Take
from engine.network.parts import Activity, Node, PlaceKind
from engine.pack.kinds import FIBRE
from engine.pack.mill import Mill
from engine.plan.ledger import Entry
from engine.plan.plan import Plan
from engine.plan.recall import ledger_of

_PROCESS = {"chip": "Chipping", "pulp": "Pulping", "paper": "Papermaking", "converted": "Converting"}
_NOISE = 1e-7


class Station(NamedTuple):
    """Where a flow starts or ends."""

    stage: str
    """A product kind, or source, market, loss or gain."""
    name: str
    group: str = ""
    lot: str = ""
    """For wood that is sold on, its source: it never mixes with the same grade from elsewhere."""


@dataclass(frozen=True)
class Flow:
    source: Station
    target: Station
    tonnes: float
    volume: float
    """The same amount, in `unit`."""
    unit: str
    serves: Station
    """The target, or for a loss the station in whose making it arises."""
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
    ledger = ledger_of(plan.in_period())
    scales = _Scales(ledger.network.mill)
    flows = [flow for entry in ledger.entries for flow in scales.flows(entry)]
    least = _NOISE * max((flow.tonnes for flow in flows), default=0.0)
    drawn = tuple(flow for flow in flows if flow.tonnes > least)
    return FlowGraph(drawn, tuple(sorted(scales.assumed_units)), tuple(sorted(scales.massless)))


class _Scales:
    """Weighs each entry of a ledger, and notes the products that it couldn't weigh."""

    def __init__(self, mill: Mill) -> None:
        self.mill = mill
        self.assumed_units: set[str] = set()
        self.massless: set[str] = set()

    def station(self, node: Node) -> Station:
        product = self.mill.product[node.product]
        lot = node.place.name if node.place.kind is PlaceKind.SOURCE else ""
        return Station(product.kind, product.product, product.group, lot)

    def tonnes(self, node: Node, volume: float) -> float:
        product, mass = self.mill.product[node.product], self.mill.tonnes(node.product)
        if product.kind in FIBRE and volume > 0:
            if mass is None:
                self.assumed_units.add(product.unit)
                return volume
            if mass == 0:
                self.massless.add(product.product)
        return 0.0 if mass is None else volume * mass

    def flow(self, source: Station, target: Station, node: Node, volume: float) -> Flow:
        return Flow(source, target, self.tonnes(node, volume), volume, self.mill.product[node.product].unit, target)

    def flows(self, entry: Entry[Activity]) -> Iterator[Flow]:
        activity = entry.activity
        match activity:
            case Take():
                yield self.sorting_loss(activity, entry)
            case Haul():
                if activity.origin.place.kind is PlaceKind.SOURCE:
                    yield from self.arrivals(activity.origin.place.name, entry.outputs)
            case Buy():
                yield from self.arrivals(activity.offer.supplier, entry.outputs)
            case Sell():
                origin = activity.origin
                if origin.place.kind is PlaceKind.SOURCE:
                    yield from self.arrivals(origin.place.name, entry.inputs)
                yield self.flow(self.station(origin), Station("market", activity.market.customer), origin, entry.volume)
            case Activity(main=Node() as main):
                yield from self.process(self.station(main), entry)

    def arrivals(self, source: str, volumes: dict[Node, float]) -> Iterator[Flow]:
        for node, volume in volumes.items():
            if self.mill.kind_of(node.product) in FIBRE:  # additives enter where they are used
                yield self.flow(Station("source", source), self.station(node), node, volume)

    def sorting_loss(self, take: Take, entry: Entry[Activity]) -> Flow:
        kept = sum(entry.outputs.values())
        density = sum(self.tonnes(node, volume) for node, volume in entry.outputs.items()) / kept if kept else 1.0
        source, lost = Station("source", take.option.source), entry.volume - kept
        unit = self.mill.product[take.grades[0].product].unit if take.grades else ""
        return Flow(source, Station("loss", "Sorting loss"), lost * density, lost, unit, source)

    def process(self, main: Station, entry: Entry[Activity]) -> Iterator[Flow]:
        """Each input splits among the outputs and the loss, all in one proportion."""
        outputs = {self.station(node): self.tonnes(node, volume) for node, volume in entry.outputs.items()}
        feeds = [self.flow(self.station(node), main, node, volume) for node, volume in entry.inputs.items()]
        made = sum(outputs.values())
        fibre = sum(feed.tonnes for feed in feeds if feed.source.stage in FIBRE)
        additives = sum(feed.tonnes for feed in feeds if feed.source.stage not in FIBRE)
        # Pulping chemicals wash out, so they count only where the pulp outweighs its fibre.
        counted = min(additives, max(made - fibre, 0.0)) if main.stage == "pulp" else additives
        fed = fibre + counted
        kept = min(made / fed, 1.0) if fed else 1.0
        loss = Station("loss", f"{_PROCESS.get(main.stage, 'Utility')} loss")
        for feed in feeds:
            part = counted / additives if additives and feed.source.stage not in FIBRE else 1.0
            mass, units = feed.tonnes * part, feed.volume * part
            for target, tonnes in outputs.items():
                share = kept * tonnes / made if made else 0.0
                lost = mass * (1 - kept) if target == main else 0.0
                yield Flow(feed.source, target, mass * share, units * share, feed.unit, target, lost)
            yield Flow(feed.source, loss, mass * (1 - kept), units * (1 - kept), feed.unit, main)
        for target, tonnes in outputs.items():
            gain = (made - fed) * tonnes / made if made else 0.0
            yield Flow(Station("gain", "Water and other gain"), target, gain, gain, "t", target)
