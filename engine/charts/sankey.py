"""The Sankey diagram of a plan: fibre from its sources to its markets, on one scale of mass."""

import plotly.graph_objects as go

from engine.charts.diagram import diagram
from engine.charts.drawing import draw
from engine.charts.flows import flow_graph
from engine.charts.style import note_figure
from engine.charts.tracing import Trace, trace_of, traced_shares
from engine.pack.kinds import PRODUCT_KINDS
from engine.plan.plan import Plan


def sankey(
    plan: Plan, *, detailed: bool = False, trace: Trace | None = None, site: str | None = None, dark: bool = False
) -> go.Figure:
    """Shows product groups, or with `detailed` every product, source and customer.

    `trace`, one of `traceable(plan)`, lights up that source's or product's share of each flow.
    With `site`, it shows that mill alone, with its transfers in and out.
    """
    graph = flow_graph(plan, site)
    if graph.massless and not graph.flows:
        return note_figure(graph.left_out, dark)
    if not graph.flows:
        nothing = f"No fibre moves at {site}." if site else "No fibre moves in this plan."
        return note_figure(nothing if plan.tables else "There is no plan to draw.", dark)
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
    notes += graph.notes()
    return draw(graph.flows, diagram(graph.flows, detailed, trace), shares, notes, dark)


def traceable(plan: Plan, site: str | None = None) -> list[Trace]:
    """The sources and suppliers that deliver, then the products that flow, stage by stage."""
    stages = ("source", *PRODUCT_KINDS)
    nodes = {
        node for flow in flow_graph(plan, site).flows for node in (flow.source, flow.target) if node.stage in stages
    }
    ordered = sorted(nodes, key=lambda node: (stages.index(node.stage), node.name))
    return list(dict.fromkeys(trace for node in ordered if (trace := trace_of(node))))
