"""What a unit of each product has cost by the time that it is at a place, in a given plan.

Units of one product in one place are alike, so each bears their mean cost. An activity's costs go to its main output.
A by-product is credited at the mean net price that the plan gets for it outside, and whatever uses it pays the same.
"""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np
import pandas as pd

from engine.network.parts import Activity, Node
from engine.network.statement import Line
from engine.pack.kinds import FIBRE, SIDE_STREAMS
from engine.plan.ledger import Entry, Ledger
from engine.program.program import Vector

FIBRE_COST, ENERGY, OTHER_INPUTS, PROCESSING, HAULAGE, CREDIT = COSTS = [
    "fibre_cost",
    "energy_cost",
    "other_input_cost",
    "processing_cost",
    "haulage_cost",
    "byproduct_credit",
]

CREDIT_RULE = (
    "A by-product is credited to what gives it at the mean net price that this plan gets for it outside, which is a "
    "charge where it costs money to be rid of. Whatever uses it pays the same, and one that never leaves is free."
)


def used_costs(table: pd.DataFrame) -> list[str]:
    """The kinds of cost that a table shows: a mill without energy, haulage or by-products has no column for them."""
    return [name for name in COSTS if name not in (ENERGY, HAULAGE, CREDIT) or table[name].abs().sum() > 1e-6]


def carried(ledger: Ledger, direct: Mapping[Node, Vector], width: int) -> dict[Node, Vector]:
    """For a unit at each node: its share of what arose there, and of what the inputs of its making brought.

    It solves  volume x unit figure = direct figure + the inputs' figures  for all nodes at once, loops and all.
    """
    volume: dict[Node, float] = defaultdict(float)
    for entry in ledger.entries:
        for node, amount in entry.outputs.items():
            volume[node] += amount
    index = {node: i for i, node in enumerate(node for node, amount in volume.items() if amount > 1e-9)}
    shares, own = np.eye(len(index)), np.zeros((len(index), width))
    for node in index.keys() & direct.keys():
        own[index[node]] = direct[node] / volume[node]
    for entry in ledger.entries:
        made = entry.activity.main
        for node, amount in entry.inputs.items():
            if made in index and node in index:
                shares[index[made], index[node]] -= amount / volume[made]
    solved = np.linalg.lstsq(shares, own)[0] if index else own
    solved = np.where(np.abs(solved) > 1e-11 * np.abs(solved).max(axis=0, initial=0), solved, 0.0)  # rounding
    return defaultdict(lambda: np.zeros(width), zip(index, solved))


class UnitCosts:
    def __init__(self, ledger: Ledger) -> None:
        self._mill, self._outside = ledger.network.mill, outside_prices(ledger)
        self._direct: dict[Node, Vector] = defaultdict(lambda: np.zeros(len(COSTS)))
        for entry in ledger.entries:
            self._post(entry)
        self._solved = carried(ledger, self._direct, len(COSTS))

    def of(self, node: Node) -> Vector:
        """A figure for each of COSTS. A credit is negative."""
        return self._solved[node]

    def _post(self, entry: Entry[Activity]) -> None:
        main = entry.activity.main
        for node, cost in entry.activity.own_costs().items():
            self._charge(node, FIBRE_COST, entry.outputs[node] * cost)
        if main:
            for node, quantity in entry.activity.byproducts().items():
                worth = entry.volume * quantity * self._outside.get(node.product, 0.0)
                self._charge(node, self._kind_of_input(node), worth)
                self._charge(main, CREDIT, -worth)
            for line, amount in entry.money.items():
                self._charge(main, self._kind_of_cost(line, main), -amount)

    def _kind_of_cost(self, line: Line, main: Node) -> str:
        if line is Line.PURCHASES:
            return self._kind_of_input(main)
        return {Line.HAULAGE: HAULAGE, Line.UTILITIES: ENERGY}.get(line, PROCESSING)

    def _kind_of_input(self, node: Node) -> str:
        kind = self._mill.kind_of(node.product)
        return FIBRE_COST if kind in FIBRE else ENERGY if kind in SIDE_STREAMS else OTHER_INPUTS

    def _charge(self, node: Node, kind: str, cost: float) -> None:
        self._direct[node][COSTS.index(kind)] += cost


def outside_prices(ledger: Ledger) -> dict[str, float]:
    """For each product that leaves the network, the mean of what a unit then brings in, after transport."""
    money: dict[str, float] = defaultdict(float)
    volume: dict[str, float] = defaultdict(float)
    for entry in ledger.entries:
        if not entry.activity.outputs:
            for node, amount in entry.inputs.items():
                money[node.product] += sum(entry.money.values())
                volume[node.product] += amount
    return {product: money[product] / volume[product] for product in volume}
