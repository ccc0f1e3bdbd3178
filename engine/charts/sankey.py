"""The Sankey diagram of a plan: fibre from its sources to its markets, on one scale of mass."""

import plotly.graph_objects as go

from engine.charts.diagram import diagram
from engine.charts.drawing import draw
from engine.charts.flows import flow_graph
from engine.charts.style import note_figure
from engine.charts.tracing import Trace, trace_of, traced_shares
from engine.pack.kinds import PRODUCT_KINDS
from engine.plan.plan import Plan
from engine.wording.words import listed


def sankey(plan: Plan, *, detailed: bool = False, trace: Trace | None = None, dark: bool = False) -> go.Figure:
    """Shows product groups, or with `detailed` every product, source and customer.

    `trace`, one of `traceable(plan)`, lights up that source's or product's share of each flow.
    """
    graph = flow_graph(plan)
    left_out = f"Left out for a tonnes_per_unit of 0: {listed(graph.massless, 3)}."
    if graph.massless and not graph.flows:
        return note_figure(left_out, dark)
    if not graph.flows:
        return note_figure("No fibre moves in this plan." if plan.tables else "There is no plan to draw.", dark)
    notes, shares = [], None
    if trace:
        trace = kind, name = trace[0], trace[1]
        shares = traced_shares(graph.flows, trace)
        if not any(shares):
            notes.append(f"{name} has no flow in this plan.")
        elif kind == "source":
            notes.append(f"In colour: where the fibre from {name} goes.")
        else:
            notes.append(f"In colour: what goes into {name}, and where it ends up.")
    if graph.assumed_units:
        units = " or ".join(graph.assumed_units)
        notes.append(f"Where a product has no tonnes_per_unit, 1 {units} is drawn as 1 t, so losses are only rough.")
    if graph.massless:
        notes.append(f"{left_out} Losses and gains there aren't real.")
    return draw(graph.flows, diagram(graph.flows, detailed, trace), shares, notes, dark)


def traceable(plan: Plan) -> list[Trace]:
    """The sources and suppliers that deliver, then the products that flow, stage by stage."""
    stages = ("source", *PRODUCT_KINDS)
    nodes = {node for flow in flow_graph(plan).flows for node in (flow.source, flow.target) if node.stage in stages}
    ordered = sorted(nodes, key=lambda node: (stages.index(node.stage), node.name))
    return list(dict.fromkeys(trace for node in ordered if (trace := trace_of(node))))
