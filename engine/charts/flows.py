"""A plan's ledger as a graph of mass flows, in which every product's inflow equals its outflow."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from engine.charts.energy_units import gigajoules
from engine.network.activities import Buy, Dispose, Haul, Sell, Take
from engine.network.parts import Activity, Node, Place, PlaceKind
from engine.pack.kinds import FIBRE, LET_OFF, SIDE_STREAMS
from engine.pack.mill import Mill
from engine.pack.problems import PackError
from engine.plan.ledger import Entry, Ledger
from engine.plan.plan import Plan
from engine.plan.recall import ledger_of
from engine.wording.words import listed

_PROCESS = {"chip": "Chipping", "pulp": "Pulping", "paper": "Papermaking", "converted": "Converting"}
_FOLLOWED = (*FIBRE, "residue")
_NOISE = 1e-7


class Station(NamedTuple):
    """Where a flow starts or ends."""

    stage: str
    """A product kind, or source, market, outlet, loss or gain. The other diagrams have stages of their own."""
    name: str
    group: str = ""
    lot: str = ""
    """For wood that is sold on, its source: it never mixes with the same grade from elsewhere."""


_BURNT, _DISPOSED = Station("outlet", "Burnt for energy"), Station("outlet", "Disposed of")


@dataclass(frozen=True)
class Flow:
    source: Station
    target: Station
    amount: float
    """On the diagram's scale: tonnes, unless it is one of energy."""
    volume: float
    """The same amount, in `unit`."""
    unit: str
    serves: Station
    """The target, or for a loss the station in whose making it arises."""
    lost: float = 0.0
    """Further tonnes of this input that the process takes and loses. They have a flow of their own."""
    product: str = ""
    """What flows, where neither end is named for it."""


@dataclass(frozen=True)
class FlowGraph:
    flows: tuple[Flow, ...] = ()
    assumed_units: tuple[str, ...] = ()
    """Units of fibre that have no known mass, and count as one tonne each."""
    massless: tuple[str, ...] = ()
    """Fibre that moves in the plan but is stated to weigh nothing, and so has no flows."""

    @property
    def left_out(self) -> str:
        return f"Left out for a tonnes_per_unit of 0: {listed(self.massless, 3)}."

    def notes(self) -> list[str]:
        """What a reader should know about the weights."""
        notes = []
        if units := " or ".join(self.assumed_units):
            notes.append(
                f"Where a product has no tonnes_per_unit, 1 {units} is drawn as 1 t, so losses are only rough."
            )
        if self.massless:
            notes.append(f"{self.left_out} Losses and gains there aren't real.")
        return notes


def year_ledger(plan: Plan, site: str | None = None) -> Ledger:
    """The ledger of a plan's first year, whose pack must list `site`."""
    ledger = ledger_of(plan.in_period())
    if site and site not in ledger.network.mill.site_names:
        raise PackError(f"this pack has no site called '{site}'")
    return ledger


def visible(flows: Iterable[Flow]) -> tuple[Flow, ...]:
    """Without those that are only the solver's rounding."""
    flows = list(flows)
    least = _NOISE * max((flow.amount for flow in flows), default=0.0)
    return tuple(flow for flow in flows if flow.amount > least)


def flow_graph(plan: Plan, site: str | None = None) -> FlowGraph:
    """For one site, with its transfers, or for all together."""
    if not plan.tables:
        return FlowGraph()
    ledger = year_ledger(plan, site)
    scales = Scales(ledger.network.mill)
    reader = _Reader(scales, site)
    return scales.graph(flow for entry in ledger.entries for flow in reader.flows(entry))


class Scales:
    """Weighs products, and notes those that it couldn't weigh."""

    def __init__(self, mill: Mill) -> None:
        self.mill = mill
        self.assumed_units: set[str] = set()
        self.massless: set[str] = set()

    def tonnes(self, node: Node, volume: float) -> float:
        product, mass = self.mill.product[node.product], self.mill.tonnes(node.product)
        if product.kind in LET_OFF:
            return 0.0
        if product.kind in _FOLLOWED and volume > 0:
            if mass is None and product.kind == "residue" and gigajoules(product.unit):
                mass = 0.0
            if mass is None:
                self.assumed_units.add(product.unit)
                return volume
            if mass == 0:
                self.massless.add(product.product)
        return 0.0 if mass is None else volume * mass

    def flow(self, source: Station, target: Station, node: Node, volume: float) -> Flow:
        return Flow(source, target, self.tonnes(node, volume), volume, self.mill.product[node.product].unit, target)

    def graph(self, flows: Iterable[Flow]) -> FlowGraph:
        drawn = visible(flows)
        return FlowGraph(drawn, tuple(sorted(self.assumed_units)), tuple(sorted(self.massless)))


class _Reader:
    """Turns each entry of a ledger into flows."""

    def __init__(self, scales: Scales, site: str | None) -> None:
        self.mill, self.scales, self.site = scales.mill, scales, site

    def station(self, node: Node) -> Station:
        product = self.mill.product[node.product]
        lot = node.place.name if node.place.kind is PlaceKind.SOURCE else ""
        return Station(product.kind, product.product, product.group, lot)

    def flows(self, entry: Entry[Activity]) -> Iterator[Flow]:
        activity = entry.activity
        if self.site and isinstance(activity, Haul) and activity.origin.place == Place(PlaceKind.MILL, self.site):
            yield from self.departures(Station("market", f"To {activity.destination.name}"), entry.inputs)
        if self.site and activity.site != self.site:
            return
        match activity:
            case Take():
                yield self.sorting_loss(activity, entry)
            case Haul():
                if activity.origin.place.kind is PlaceKind.SOURCE:
                    yield from self.arrivals(activity.origin.place.name, entry.outputs)
                elif self.site:
                    yield from self.arrivals(f"From {activity.origin.place.name}", entry.outputs)
            case Buy():
                yield from self.arrivals(activity.offer.supplier, entry.outputs)
            case Sell():
                origin, market = activity.origin, Station("market", activity.market.customer)
                if origin.place.kind is PlaceKind.SOURCE:
                    yield from self.arrivals(origin.place.name, entry.inputs)
                yield self.scales.flow(self.station(origin), market, origin, entry.volume)
            case Dispose():
                yield from self.departures(_DISPOSED, entry.inputs)
            case Activity(main=Node() as main):
                yield from self.process(self.station(main), entry)

    def arrivals(self, source: str, volumes: dict[Node, float]) -> Iterator[Flow]:
        for node, volume in volumes.items():
            if self.mill.kind_of(node.product) in _FOLLOWED:  # additives enter where they are used
                yield self.scales.flow(Station("source", source), self.station(node), node, volume)

    def departures(self, end: Station, volumes: dict[Node, float]) -> Iterator[Flow]:
        for node, volume in volumes.items():
            if self.mill.kind_of(node.product) in _FOLLOWED:
                yield self.scales.flow(self.station(node), end, node, volume)

    def sorting_loss(self, take: Take, entry: Entry[Activity]) -> Flow:
        kept = sum(entry.outputs.values())
        mass = sum(self.scales.tonnes(node, volume) for node, volume in entry.outputs.items())
        source, lost = Station("source", take.option.source), entry.volume - kept
        unit = self.mill.product[take.grades[0].product].unit if take.grades else ""
        return Flow(source, Station("loss", "Sorting loss"), lost * (mass / kept if kept else 1.0), lost, unit, source)

    def process(self, main: Station, entry: Entry[Activity]) -> Iterator[Flow]:
        """Each input splits among the outputs and the rest, all in one proportion. In a boiler, the rest is burnt."""
        outputs = {self.station(node): self.scales.tonnes(node, volume) for node, volume in entry.outputs.items()}
        feeds = [self.scales.flow(self.station(node), main, node, volume) for node, volume in entry.inputs.items()]
        made = sum(outputs.values())
        fibre = sum(feed.amount for feed in feeds if feed.source.stage in _FOLLOWED)
        additives = sum(feed.amount for feed in feeds if feed.source.stage not in _FOLLOWED)
        # Pulping chemicals wash out, so they count only where the outputs outweigh the fibre. So too in a utility.
        counted = min(additives, max(made - fibre, 0.0)) if main.stage in ("pulp", *SIDE_STREAMS) else additives
        fed = fibre + counted
        kept = min(made / fed, 1.0) if fed else 1.0
        gains = _gains(outputs, max(made - fed, 0.0))
        if main.stage == "energy":
            rest = main = _BURNT
        else:
            rest = Station("loss", f"{_PROCESS.get(main.stage, 'Processing')} loss")
        for feed in feeds:
            part = counted / additives if additives and feed.source.stage not in _FOLLOWED else 1.0
            mass, units = feed.amount * part, feed.volume * part
            for target, tonnes in outputs.items():
                share = (tonnes - gains[target]) / fed if fed else 0.0
                lost = mass * (1 - kept) if target == main else 0.0
                yield Flow(feed.source, target, mass * share, units * share, feed.unit, target, lost)
            yield Flow(feed.source, rest, mass * (1 - kept), units * (1 - kept), feed.unit, main)
        for target, gain in gains.items():
            yield Flow(Station("gain", "Water and other gain"), target, gain, gain, "t", target)


def _gains(outputs: dict[Station, float], gain: float) -> dict[Station, float]:
    """Residues take it first: black liquor outweighs its wood by the chemicals in it."""
    residues = sum(tonnes for station, tonnes in outputs.items() if station.stage == "residue")
    others, first = sum(outputs.values()) - residues, min(gain, residues)
    residue_share = first / residues if residues else 0.0
    other_share = (gain - first) / others if others > 0 else 0.0
    return {
        station: tonnes * (residue_share if station.stage == "residue" else other_share)
        for station, tonnes in outputs.items()
    }
