"""Turns flows into what a Sankey diagram shows: bars in columns, and bands between neighbouring columns only."""

from collections import defaultdict
from collections.abc import Collection, Sequence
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
_PLURALS = {
    "log": "log grades",
    "chip": "chip grades",
    "converted": "products",
    "non_fibre": "additives",
    "utility": "utilities",
    "carrier": "forms of energy",
}
_MOST_BARS = {"source": 10, "non_fibre": 2, "mill": 99}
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
    unit: str = "t"


class Columns(NamedTuple):
    titles: list[str]
    places: dict[Station, int]
    """The column of each station, except of those that stand beside what they serve."""
    loop_words: tuple[str, str] = ("Reused in {target}", "Reused {source}")
    """For the two ends of a flow that runs backwards."""


def diagram(
    flows: Sequence[Flow], detailed: bool, keep: Trace | None = None, order: Columns | None = None, unit: str = "t"
) -> Diagram:
    """`keep` is never folded in with others. Without an `order`, the columns are the stages of the fibre."""
    titles, columns, loop_words = order or _columns(flows)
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
            leaves, returns = (words.format(source=source.name, target=target.name) for words in loop_words)
            steps = [
                (source, Bar(start + 1, source.stage, leaves, "return")),
                (Bar(end - 1, source.stage, returns, "return"), target),
            ]
        for step in steps:
            bands[step].append(i)
    return Diagram(titles, detailed, dict(bands), unit)


def _columns(flows: Sequence[Flow]) -> Columns:
    """A column for each stage in use, and a second where a pulp is made of pulp or a paper of paper."""
    later = {flow.target for flow in flows if flow.source.stage == flow.target.stage and flow.source != flow.target}
    stages = list(TITLES)
    nodes = {node for flow in flows for node in (flow.source, flow.target) if node.stage in TITLES}
    places = {node: (stages.index(node.stage), node in later) for node in nodes}
    used = sorted({*places.values(), (0, False), (len(stages) - 1, False)})
    titles = [
        TITLES[stages[stage]] + (", next step" if second and (stage, False) in used else "") for stage, second in used
    ]
    columns = {node: used.index(place) for node, place in places.items()}
    return _with_residues(flows, titles, columns)


def _with_residues(flows: Sequence[Flow], titles: list[str], columns: dict[Station, int]) -> Columns:
    """Residues stand beside the fibre, and get columns of their own where they couldn't otherwise run forwards."""
    if not any(flow.target.stage in ("residue", "outlet") for flow in flows):
        return Columns(titles, columns)
    for from_the_end in range(len(titles) - 1, 0, -1):
        stage_column = len(titles) - from_the_end
        # Where residues stand if the fibre from this column on is moved out of their way.
        far = len(flows) + len(titles)
        apart = _beside(flows, {node: at + far * (at >= stage_column) for node, at in columns.items()})
        is_last = stage_column == len(titles) - 1
        feeders = [
            apart[flow.source]
            for flow in flows
            if flow.source in apart and (is_last or columns.get(flow.target) == stage_column)
        ]
        more = max((at + 1 - stage_column for at in feeders if at < far), default=0)
        if more > 0:
            titles = [*titles[:stage_column], *["Residues"] * more, *titles[stage_column:]]
            columns = {node: at + more * (at >= stage_column) for node, at in columns.items()}
    return Columns(titles, columns | _beside(flows, columns))


def _beside(flows: Sequence[Flow], columns: dict[Station, int]) -> dict[Station, int]:
    """A residue stands one step after the last thing that it comes from, and so does the place where it ends."""
    beside = {node: 1 for flow in flows for node in (flow.source, flow.target) if node.stage in ("residue", "outlet")}
    for flow in flows:
        if flow.target in beside and flow.source in columns:
            beside[flow.target] = max(beside[flow.target], columns[flow.source] + 1)
    inner = _forwards([flow for flow in flows if flow.source in beside and flow.target in beside])
    return _pushed(beside, [(flow.source, flow.target) for flow in inner])


def depths(flows: Sequence[Flow], stages: Collection[str]) -> dict[Station, int]:
    """A column from 1 up for each station of these stages, after all of them that feed it."""
    inner = [flow for flow in flows if flow.source.stage in stages and flow.target.stage in stages]
    start = {node: 1 for flow in flows for node in (flow.source, flow.target) if node.stage in stages}
    return _pushed(start, [(flow.source, flow.target) for flow in _forwards(inner)])


def _pushed(columns: dict[Station, int], links: list[tuple[Station, Station]]) -> dict[Station, int]:
    """Moves stations to the right until every link runs forwards. The links have no loop."""
    columns = dict(columns)
    while late := [(source, target) for source, target in links if columns[target] <= columns[source]]:
        for source, target in late:
            columns[target] = max(columns[target], columns[source] + 1)
    return columns


def _forwards(flows: Sequence[Flow]) -> list[Flow]:
    """All but the smallest flow of each loop."""
    onward: dict[Station, set[Station]] = defaultdict(set)
    kept = []
    for flow in sorted(flows, key=lambda flow: -flow.amount):
        reached, edge = {flow.target}, {flow.target}
        while edge := {node for each in edge for node in onward[each]} - reached:
            reached |= edge
        if flow.source not in reached:
            onward[flow.source].add(flow.target)
            kept.append(flow)
    return kept


def _names(flows: Sequence[Flow], detailed: bool, keep: Trace | None) -> dict[Station, tuple[str, str]]:
    """The name and role of the bar that each node belongs to."""
    nodes = {node for flow in flows for node in (flow.source, flow.target)}
    if detailed:
        return {node: (node.name, "node") for node in nodes}
    sizes: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for flow in flows:
        for node in (flow.source, flow.target):
            sizes[node.stage][node.group or node.name] += flow.amount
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
