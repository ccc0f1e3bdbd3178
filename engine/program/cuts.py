"""Rows that every plan obeys, and that a relaxation with half-open switches does not.

Take any limit or balance, read as  sum(a x) <= c + sum(b u)  over flows that can't be negative, and a switch y.
Let J be the flows on the left that must stop when y is off. Then, for any choice between the two forms of each u,

    sum over J of (a x)  <=  c y + sum(b min(u, upper(u) y)).

With y on this is weaker than the row itself, and with y off its left side is 0; so it holds whatever the costs,
cycles or contracts. It says, for instance, that a chip grade which is a third in the yard can take a third of each
source's wood, and serve a third of each customer.
"""

from collections import defaultdict

import numpy as np

from engine.program.program import Matrix, Row, Vector, Weights

Side = tuple[Weights, Weights, float]
"""(left, right, c), for left <= right + c."""


def _stoppers(matrix: Matrix, free: list[int], sides: list[Side]) -> list[int]:
    """For each variable, a bit for each of the `free` switches whose being off holds it at 0."""
    everything, stopped = (1 << len(free)) - 1, [0] * len(matrix.upper)
    for bit, switch in enumerate(free):
        stopped[switch] = 1 << bit
    # In a row sum(a x) <= sum(b u), whatever stops every u stops every x.
    closed = [(left, right) for left, right, room in sides if room <= 0 and right]
    changed = True
    while changed:
        changed = False
        for left, right in closed:
            common = everything
            for column in right:
                if not (common := common & stopped[column]):
                    break
            for column in left if common else ():
                if common & ~stopped[column]:
                    stopped[column] |= common
                    changed = True
    return stopped


def _sides(matrix: Matrix) -> list[Side]:
    """Each finite side of a row whose variables can't be negative."""
    plus: list[Weights] = [{} for _ in matrix.row_lower]
    minus: list[Weights] = [{} for _ in matrix.row_lower]
    kept = matrix.upper[matrix.column] != 0
    for row, column, value in zip(matrix.row[kept].tolist(), matrix.column[kept].tolist(), matrix.value[kept].tolist()):
        (plus if value > 0 else minus)[row][column] = abs(value)
    signed = set(matrix.row[matrix.lower[matrix.column] < 0].tolist())
    return [
        (left, right, room)
        for row, (lower, upper) in enumerate(zip(matrix.row_lower.tolist(), matrix.row_upper.tolist()))
        for left, right, room in ((plus[row], minus[row], upper), (minus[row], plus[row], -lower))
        if left and room < np.inf and row not in signed
    ]


class Cuts:
    """All the candidates for one program, of which `violated` picks those that a relaxed solution breaks."""

    def __init__(self, matrix: Matrix) -> None:
        self.upper, sides = matrix.upper, _sides(matrix)
        free = np.flatnonzero(matrix.integer & (matrix.lower < matrix.upper)).tolist()
        whole, bounds = set(np.flatnonzero(matrix.integer).tolist()), matrix.upper.tolist()
        switches = [[free[bit] for bit in _bits(bits)] for bits in _stoppers(matrix, free, sides)]
        sides = [
            side
            for side in sides
            if whole.isdisjoint(side[0]) and whole.isdisjoint(side[1]) and len(side[0]) + len(side[1]) > 1
        ]
        sides += [({c: 1.0}, {}, upper) for c, upper in enumerate(bounds) if c not in whole and 0 < upper < np.inf]
        self.candidates: list[tuple[int, Weights, Weights, float]] = []
        for left, right, room in sides:
            stopped: dict[int, Weights] = defaultdict(dict)
            for column, weight in left.items():
                for switch in switches[column]:
                    stopped[switch][column] = weight
            self.candidates += [(switch, terms, right, max(room, 0.0)) for switch, terms in stopped.items()]
        self.switch = np.array([candidate[0] for candidate in self.candidates], np.int64)
        self.room = np.array([candidate[3] for candidate in self.candidates])
        self.left = _entries([candidate[1] for candidate in self.candidates])
        self.right = _entries([candidate[2] for candidate in self.candidates])

    def violated(self, values: Vector, most: int, least: float = 0.02) -> list[Row]:
        """The worst `most`, measured by how much further the switch would have to open."""
        count, opened = len(self.candidates), values[self.switch]
        row, column, weight = self.left
        excess = np.bincount(row, weight * values[column], count) - self.room * opened
        row, column, weight = self.right
        upper = np.where(np.isfinite(self.upper), self.upper, 0)[column]
        scaled = np.isfinite(self.upper)[column] & (values[column] > upper * opened[row])
        excess -= np.bincount(row, weight * np.where(scaled, upper * opened[row], values[column]), count)
        slope = self.room + np.bincount(row, weight * upper * scaled, count)
        depth = np.where(slope > 0, excess, 0) / np.maximum(slope, 1e-300)
        cuts = []
        for index in np.argsort(-depth)[: min(most, int((depth > least).sum()))].tolist():
            switch, left, right, _ = self.candidates[index]
            limit = self.upper * max(values[switch], 1e-300)
            kept = {column: -weight for column, weight in right.items() if values[column] <= limit[column]}
            reach = self.room[index] + sum(weight * self.upper[c] for c, weight in right.items() if c not in kept)
            cuts.append(Row("cut", left | kept | {switch: -reach}, upper=0.0))
        return cuts


def _bits(bits: int) -> list[int]:
    found = []
    while bits:
        found.append(bits.bit_length() - 1)
        bits ^= 1 << found[-1]
    return found


def _entries(rows: list[Weights]) -> tuple[np.ndarray, np.ndarray, Vector]:
    row = np.repeat(np.arange(len(rows)), [len(terms) for terms in rows])
    column = np.array([column for terms in rows for column in terms], np.int64)
    return row, column, np.array([weight for terms in rows for weight in terms.values()])
