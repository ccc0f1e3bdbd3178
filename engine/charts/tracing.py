"""Follows one source or product through the mill, taking each product as evenly mixed."""

from collections.abc import Sequence

import numpy as np

from engine.charts.flows import Flow, Station
from engine.pack.kinds import PRODUCT_KINDS

Trace = tuple[str, str]
"""("source", name) or ("product", name)."""


def trace_of(node: Station) -> Trace | None:
    if node.stage == "source":
        return "source", node.name
    return ("product", node.name) if node.stage in PRODUCT_KINDS else None


def traced_shares(flows: Sequence[Flow], trace: Trace) -> list[float]:
    """The share of each flow that came from the traced source or product, or goes into making it."""
    came = _shares([(flow.target, flow.source, flow.amount) for flow in flows], trace)
    goes = _shares([(flow.source, flow.serves, flow.amount) for flow in flows], trace)
    if trace[0] == "source":
        return [came[flow.source] for flow in flows]
    return [1 - (1 - came[flow.source]) * (1 - goes[flow.serves]) for flow in flows]


def _shares(edges: list[tuple[Station, Station, float]], trace: Trace) -> dict[Station, float]:
    """1 for the traced nodes, and for any other the weighted mean of its neighbours. Solved at once, for cycles."""
    index = {node: i for i, node in enumerate(dict.fromkeys(node for edge in edges for node in edge[:2]))}
    traced = np.array([trace_of(node) == trace for node in index], dtype=float)
    weights = np.zeros((len(index), len(index)))
    for node, neighbour, tonnes in edges:
        if not traced[index[node]]:
            weights[index[node], index[neighbour]] += tonnes
    totals = weights.sum(axis=1, keepdims=True)
    weights /= np.where(totals > 0, totals, 1.0)
    # The slight leak keeps a closed loop, which nothing enters, from making the system singular.
    shares = np.linalg.solve(np.eye(len(index)) * (1 + 1e-13) - weights, traced)
    return dict(zip(index, shares.round(10).clip(0, 1).tolist()))
