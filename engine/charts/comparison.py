"""Charts of a comparison: the bridge between two profits, and Sankey diagrams on one scale."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import plotly.graph_objects as go

from engine.analysis.result import Analysis
from engine.charts.diagram import Bar, Diagram, diagram
from engine.charts.drawing import band_sizes, draw
from engine.charts.flows import Flow, flow_graph
from engine.charts.profit import staircase
from engine.charts.style import note_figure
from engine.pack.periods import measure
from engine.plan.plan import Plan

MOST_STEPS = 12
_NOISE = 1e-6
"""A change below this share is the solver's rounding."""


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
    """The same bars in the same places, on one scale.

    Colour marks what a plan has more of than the first, and in the first what any other lacks.
    """
    graphs = [flow_graph(plan).flows for plan in plans]
    diagrams, totals = _diagrams(graphs, detailed), [_totals(flows) for flows in graphs]
    frame: dict[tuple[Bar, Bar], float] = {}
    for flows, own in zip(graphs, diagrams):
        frame |= {band: max(size, frame.get(band, 0.0)) for band, size in band_sizes(flows, own).items()}
    figures = []
    for index, (flows, own) in enumerate(zip(graphs, diagrams)):
        if not flows:
            figures.append(note_figure("No fibre moves in this plan.", dark))
            continue
        extras = [_extra(totals[index], other) for other in (totals[:1] if index else totals[1:])]
        shares = [max((extra.get(_key(flow), 0.0) for extra in extras), default=0.0) for flow in flows]
        meaning = "is new or larger than in the first plan" if index else "shrinks or goes in another plan"
        note = f"In colour: the part of each flow that {meaning}. Grey: no change, or none in the totals at its ends."
        if not any(shares):
            note = f"All grey: no total {'is larger than in the first plan' if index else 'shrinks in another plan'}."
        figures.append(draw(flows, own, shares, [note], dark, frame))
    return figures


def _diagrams(graphs: Sequence[Sequence[Flow]], detailed: bool) -> list[Diagram]:
    """Columns and folded bars are settled once, on the flows of all the plans together."""
    whole, start, diagrams = diagram([flow for flows in graphs for flow in flows], detailed), 0, []
    for flows in graphs:
        bands = {
            band: own
            for band, members in whole.bands.items()
            if (own := [i - start for i in members if start <= i < start + len(flows)])
        }
        diagrams.append(replace(whole, bands=bands))
        start += len(flows)
    return diagrams


def _extra(own: dict[tuple, float], other: dict[tuple, float]) -> dict[tuple, float]:
    """The share of each flow that the other plan lacks. A swap between totals that stay as they are doesn't count."""
    ends, other_ends = _ends(own), _ends(other)
    moved = {end for end, tonnes in ends.items() if abs(tonnes - other_ends.get(end, 0.0)) > _NOISE * tonnes}
    shares = {key: 1 - other.get(key, 0.0) / tonnes for key, tonnes in own.items()}
    return {key: share for key, share in shares.items() if share > _NOISE and moved & {("out", key[0]), ("in", key[1])}}


def _ends(totals: dict[tuple, float]) -> dict[tuple, float]:
    ends: dict[tuple, float] = defaultdict(float)
    for (source, target, _), tonnes in totals.items():
        ends["out", source] += tonnes
        ends["in", target] += tonnes
    return ends


def _key(flow: Flow) -> tuple:
    """Which product of a group a customer gets is often a toss-up, so sales count by group."""
    sold = flow.target.stage == "market"
    return (flow.source.group or flow.source.name) if sold else flow.source, flow.target, flow.serves


def _totals(flows: Sequence[Flow]) -> dict[tuple, float]:
    totals: dict[tuple, float] = defaultdict(float)
    for flow in flows:
        totals[_key(flow)] += flow.amount
    return totals
