"""Charts of a comparison: the bridge between two profits, and Sankey diagrams on one scale."""

from collections import defaultdict
from collections.abc import Sequence

import plotly.graph_objects as go

from engine.analysis.result import Analysis
from engine.charts.diagram import diagram
from engine.charts.drawing import draw
from engine.charts.flows import Flow, flow_graph
from engine.charts.profit import staircase
from engine.charts.style import note_figure
from engine.pack.periods import measure
from engine.plan.plan import Plan

MOST_STEPS = 12


def bridge(comparison: Analysis, name: str, *, dark: bool = False) -> go.Figure:
    """What adds to and takes from the first plan's profit, on the way to that of the plan `name`."""
    table = comparison.tables["bridge"]
    steps = table[(table["plan"] == name) & (table["amount"].abs() >= 0.5)].sort_values(
        "amount", key=abs, ascending=False
    )
    if steps.empty:
        return note_figure("There is no difference in profit to show.", dark)
    rows = sorted(zip(steps["line"][:MOST_STEPS], steps["amount"]), key=lambda row: -row[1])
    if len(steps) > MOST_STEPS:
        rows.append((f"{len(steps) - MOST_STEPS} smaller changes", steps["amount"][MOST_STEPS:].sum()))
    return staircase(rows, f"Change in {measure(comparison.plans[name].pack)}", comparison.currency, dark, signed=True)


def sankeys(plans: Sequence[Plan], *, detailed: bool = False, dark: bool = False) -> list[go.Figure]:
    """One scale for all. Colour marks what a plan has more of than the first, and in the first what any other lacks."""
    graphs = [flow_graph(plan).flows for plan in plans]
    totals = [_totals(flows) for flows in graphs]
    drawings = []
    for index, flows in enumerate(graphs):
        own, others = totals[index], totals[:1] if index else totals[1:]
        extra = {
            key: 1 - min((other.get(key, 0) for other in others), default=tonnes) / tonnes
            for key, tonnes in own.items()
        }
        shares = [share if (share := extra[_key(flow)]) > 1e-6 else 0.0 for flow in flows]
        meaning = "is new or larger than in the first plan" if index else "shrinks or goes in another plan"
        note = f"In colour: the part of each flow that {meaning}. Grey is unchanged."
        drawings.append((flows, diagram(flows, detailed), shares, [note], dark) if flows else None)
    scale = min((draw(*drawing).layout.meta["scale"] for drawing in drawings if drawing), default=None)
    return [
        draw(*drawing, scale) if drawing else note_figure("No fibre moves in this plan.", dark) for drawing in drawings
    ]


def _key(flow: Flow) -> tuple:
    """Which product of a group a customer gets is often a toss-up, so sales count by group."""
    sold = flow.target.stage == "market"
    return (flow.source.group or flow.source.name) if sold else flow.source, flow.target, flow.serves


def _totals(flows: Sequence[Flow]) -> dict[tuple, float]:
    totals: dict[tuple, float] = defaultdict(float)
    for flow in flows:
        totals[_key(flow)] += flow.amount
    return totals
