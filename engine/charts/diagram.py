"""Turns flows into what a Sankey diagram shows: bars in columns, and bands between neighbouring columns only."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from engine.charts.flows import Flow, Station
from engine.charts.tracing import Trace, trace_of

TITLES = {
    "source": "Sources",
    "log": "Logs",
    "chip": "Chips",
    "pulp": "Pulps",
    "paper": "Papers",
    "converted": "Converted",
    "market": "Markets",
}
_PLURALS = {"log": "log grades", "chip": "chip grades", "converted": "products", "non_fibre": "additives"}
_MOST_BARS = {"source": 10, "non_fibre": 2}
_USUAL_BARS = 8


class Bar(NamedTuple):
    column: int
    stage: str
    name: str
    role: str = "node"
    """node; folded, for several small ones; lane, for a flow that passes this column; or return, for a loop's end."""


@dataclass(frozen=True)
class Diagram:
    titles: list[str]
    detailed: bool
    bands: dict[tuple[Bar, Bar], list[int]]
    """The flows in each band, by their place in the list of flows."""


def diagram(flows: Sequence[Flow], detailed: bool, keep: Trace | None = None) -> Diagram:
    """`keep` is never folded in with others."""
    titles, columns = _columns(flows)
    names = _names(flows, detailed, keep)
    bands = defaultdict(list)
    for i, flow in enumerate(flows):
        # Additives and gains enter just before their use, and a loss leaves beside what is being made.
        start = columns[flow.source] if flow.source in columns else columns[flow.serves] - 1
        end = columns[flow.target] if flow.target in columns else max(columns[flow.serves], start + 1)
        source = Bar(start, flow.source.stage, *names[flow.source])
        target = Bar(end, flow.target.stage, *names[flow.target])
        if start < end:
            lanes = [source._replace(column=column, role="lane") for column in range(start + 1, end)]
            steps = list(pairwise([source, *lanes, target]))
        else:  # a loop is cut in two, so that everything runs from left to right
            steps = [
                (source, Bar(start + 1, source.stage, f"Reused in {target.name}", "return")),
                (Bar(end - 1, source.stage, f"Reused {source.name}", "return"), target),
            ]
        for step in steps:
            bands[step].append(i)
    return Diagram(titles, detailed, dict(bands))


def _columns(flows: Sequence[Flow]) -> tuple[list[str], dict[Station, int]]:
    """A column for each stage in use, and a second where a pulp is made of pulp or a paper of paper."""
    later = {flow.target for flow in flows if flow.source.stage == flow.target.stage and flow.source != flow.target}
    stages = list(TITLES)
    nodes = {node for flow in flows for node in (flow.source, flow.target) if node.stage in TITLES}
    places = {node: (stages.index(node.stage), node in later) for node in nodes}
    used = sorted({*places.values(), (0, False), (len(stages) - 1, False)})
    titles = [
        TITLES[stages[stage]] + (", next step" if second and (stage, False) in used else "") for stage, second in used
    ]
    return titles, {node: used.index(place) for node, place in places.items()}


def _names(flows: Sequence[Flow], detailed: bool, keep: Trace | None) -> dict[Station, tuple[str, str]]:
    """The name and role of the bar that each node belongs to."""
    nodes = {node for flow in flows for node in (flow.source, flow.target)}
    if detailed:
        return {node: (node.name, "node") for node in nodes}
    sizes: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for flow in flows:
        for node in (flow.source, flow.target):
            sizes[node.stage][node.group or node.name] += flow.tonnes
    kept = {(node.stage, node.group or node.name) for node in nodes if keep and trace_of(node) == keep}
    folded: dict[tuple[str, str], tuple[str, str]] = {}
    for stage, size in sizes.items():
        most = _MOST_BARS.get(stage, _USUAL_BARS)
        if len(size) > most:
            small = sorted(size, key=lambda name: ((stage, name) not in kept, -size[name], name))[most - 1 :]
            label = f"{len(small)} other {_PLURALS.get(stage, stage + 's')}"
            folded |= {(stage, name): (label, "folded") for name in small}
    return {
        node: folded.get((node.stage, node.group or node.name), (node.group or node.name, "node")) for node in nodes
    }
