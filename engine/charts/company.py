"""The Sankey diagram of a company: what goes to each mill, between the mills, and on to the markets."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import plotly.graph_objects as go

from engine.charts.diagram import Columns, depths, diagram
from engine.charts.drawing import draw
from engine.charts.flows import Flow, Scales, Station, year_ledger
from engine.charts.style import note_figure
from engine.network.activities import Buy, Convert, Haul, Sell
from engine.network.parts import Activity, Node, Place, PlaceKind
from engine.plan.ledger import Entry
from engine.plan.plan import Plan

_PLANTS = ("mill", "converter")


def company_sankey(plan: Plan, *, dark: bool = False) -> go.Figure:
    """In tonnes, so without energy and emissions."""
    if not plan.tables:
        return note_figure("There is no plan to draw.", dark)
    ledger = year_ledger(plan)
    scales = Scales(ledger.network.mill)
    deliveries = [
        replace(scales.flow(source, target, node, volume), product=scales.mill.product[node.product].group)
        for entry in ledger.entries
        for source, target, volumes in _deliveries(entry)
        for node, volume in volumes.items()
    ]
    graph = scales.graph([*deliveries, *_differences(deliveries)])
    if not graph.flows:
        return note_figure(graph.left_out if graph.massless else "No fibre moves in this plan.", dark)
    return draw(graph.flows, diagram(graph.flows, False, order=_columns(graph.flows)), None, graph.notes(), dark)


def _station(place: Place) -> Station:
    return Station(place.kind.value, place.name or "The mill")


def _deliveries(entry: Entry[Activity]) -> Iterator[tuple[Station, Station, dict[Node, float]]]:
    match activity := entry.activity:
        case Buy(main=Node() as main):
            yield Station("source", activity.offer.supplier), _station(main.place), entry.outputs
        case Haul():
            yield _station(activity.origin.place), _station(activity.destination), entry.inputs
        case Sell():
            yield _station(activity.origin.place), Station("market", activity.market.customer), entry.inputs
        case Convert(main=Node() as main) if main.place.kind is PlaceKind.CONVERTER:
            for node, volume in entry.inputs.items():
                if node.place != main.place:  # without sites, nothing hauls the paper there
                    yield _station(node.place), _station(main.place), {node: volume}


def _differences(deliveries: Sequence[Flow]) -> Iterator[Flow]:
    """What each plant takes in and doesn't send on, or the reverse."""
    kept: dict[Station, float] = defaultdict(float)
    for flow in deliveries:
        kept[flow.target] += flow.amount
        kept[flow.source] -= flow.amount
    for plant, tonnes in kept.items():
        if plant.stage in _PLANTS and tonnes > 0:
            name = "Burnt or lost" if plant.stage == "mill" else "Converting loss"
            yield Flow(plant, Station("loss", name), tonnes, tonnes, "t", plant)
        elif plant.stage in _PLANTS:
            yield Flow(Station("gain", "Water and other gain"), plant, -tonnes, -tonnes, "t", plant)


def _columns(flows: Sequence[Flow]) -> Columns:
    """A mill stands after those that supply it."""
    places = depths(flows, ("mill",))
    mills = max(places.values(), default=0)
    titles = ["Sources and suppliers", *("Mills, next step" if column else "Mills" for column in range(mills))]
    if converters := {flow.target: len(titles) for flow in flows if flow.target.stage == "converter"}:
        titles.append("Converters")
    places |= converters | {flow.source: 0 for flow in flows if flow.source.stage == "source"}
    places |= {flow.target: len(titles) for flow in flows if flow.target.stage == "market"}
    return Columns([*titles, "Markets"], places, ("To {target}", "From {source}"))
