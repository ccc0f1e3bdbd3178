"""What a unit of each product has cost by the time that it is at a place, in a given plan.

Units of one product in one place are alike, so each bears their mean cost. An activity's costs go to its main output.
A by-product is credited at the mean net price that the plan gets for it outside, and whatever uses it pays the same.
"""

from collections import defaultdict

import numpy as np

from engine.network.parts import Activity, Node
from engine.network.statement import Line
from engine.pack.kinds import FIBRE
from engine.plan.ledger import Entry, Ledger
from engine.program.program import Vector

FIBRE_COST, OTHER_INPUTS, PROCESSING, CREDIT = COSTS = [
    "fibre_cost",
    "other_input_cost",
    "processing_cost",
    "byproduct_credit",
]


class UnitCosts:
    """Solves volume x unit cost = direct cost + the cost of the inputs for all nodes at once, loops and all."""

    def __init__(self, ledger: Ledger) -> None:
        self._mill, self._outside = ledger.network.mill, outside_prices(ledger)
        self._volume: dict[Node, float] = defaultdict(float)
        self._direct: dict[Node, Vector] = defaultdict(lambda: np.zeros(len(COSTS)))
        for entry in ledger.entries:
            self._post(entry)
        self._index = {node: i for i, node in enumerate(node for node, amount in self._volume.items() if amount > 1e-9)}
        shares, own = np.eye(len(self._index)), np.zeros((len(self._index), len(COSTS)))
        for node, i in self._index.items():
            own[i] = self._direct[node] / self._volume[node]
        for entry in ledger.entries:
            made = entry.activity.main
            for node, amount in entry.inputs.items():
                if made in self._index and node in self._index:
                    shares[self._index[made], self._index[node]] -= amount / self._volume[made]
        self._solved = np.linalg.lstsq(shares, own)[0] if self._index else own

    def of(self, node: Node) -> Vector:
        """A figure for each of COSTS. A credit is negative."""
        return np.asarray(self._solved[self._index[node]]) if node in self._index else np.zeros(len(COSTS))

    def _post(self, entry: Entry[Activity]) -> None:
        main, own_costs = entry.activity.main, entry.activity.own_costs()
        for node, amount in entry.outputs.items():
            self._volume[node] += amount
            if node in own_costs:
                self._charge(node, FIBRE_COST, amount * own_costs[node])
            elif main and node != main:
                worth = amount * self._outside.get(node.product, 0.0)
                self._charge(node, OTHER_INPUTS, worth)
                self._charge(main, CREDIT, -worth)
        if main:
            for line, amount in entry.money.items():
                self._charge(main, self._kind_of_cost(line, main), -amount)

    def _kind_of_cost(self, line: Line, main: Node) -> str:
        if line is not Line.PURCHASES:
            return PROCESSING
        return FIBRE_COST if self._mill.kind_of(main.product) in FIBRE else OTHER_INPUTS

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
