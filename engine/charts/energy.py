"""The Sankey diagram of a plan's energy: from fuels, through boilers and turbines, to its uses."""

from collections.abc import Sequence

import plotly.graph_objects as go

from engine.charts.diagram import Columns, depths, diagram
from engine.charts.drawing import draw
from engine.charts.energy_flows import energy_graph
from engine.charts.flows import Flow
from engine.charts.style import note_figure
from engine.plan.plan import Plan


def energy_sankey(plan: Plan, *, site: str | None = None, dark: bool = False) -> go.Figure:
    """For one site, with its transfers, or for all together. Notes under it say what was assumed."""
    if not plan.tables:
        return note_figure("There is no plan to draw.", dark)
    graph = energy_graph(plan, site)
    if not graph.flows:
        nothing = f"No energy flows at {site}." if site else "No energy flows in this plan."
        return note_figure(graph.notes[-1] if graph.notes else nothing, dark)
    shown = diagram(graph.flows, False, order=_columns(graph.flows), unit=graph.unit)
    return draw(graph.flows, shown, None, graph.notes, dark)


def _columns(flows: Sequence[Flow]) -> Columns:
    places = depths(flows, ("utility", "carrier"))
    last = max(places.values(), default=0) + 1
    titles = [
        "Conversion" if any(node.stage == "utility" and at == column for node, at in places.items()) else "Energy"
        for column in range(1, last)
    ]
    places |= {flow.source: 0 for flow in flows if flow.source.stage == "fuel"}
    places |= {flow.target: last for flow in flows if flow.target.stage in ("user", "market", "outlet")}
    return Columns(["Fuels and supply", *titles, "Uses"], places, ("Back to {target}", "From {source}"))
