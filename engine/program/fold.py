"""A relaxation that does without some switches."""

from dataclasses import dataclass, replace

import numpy as np

from engine.program.entries import Entries
from engine.program.program import Indexes, Mask, Vector
from engine.program.reduce import Reduced, gates


@dataclass(frozen=True)
class Folds:
    """Switches y that have a row  sum(a x) <= U y  to themselves, as places in one reduced program.

    Such a switch can leave with all its rows, if each x pays a/U of its cost a unit.
    """

    switches: Indexes
    rows: Indexes
    prices: Vector
    """Each switch's cost over its U."""
    shares: Entries
    """Each a/U, in a row for each switch."""

    @classmethod
    def of(cls, program: Reduced, among: Mask) -> "Folds":
        matrix = program.matrix
        count, row, column = len(program.rows), matrix.row, matrix.column
        alone = gates(matrix) & ~program.is_cut
        alone &= np.bincount(row, (matrix.value < 0) | matrix.integer[column], count) == 1
        entries = np.flatnonzero(alone[row] & (matrix.value < 0) & (among & (matrix.profit <= 0))[column])
        switches, first = np.unique(column[entries], return_index=True)
        rows, most, number = row[entries[first]], -matrix.value[entries[first]], np.full(count, -1)
        number[rows] = np.arange(len(rows))
        flows = Entries(number[row], column, matrix.value).at((number[row] >= 0) & (matrix.value > 0))
        return cls(switches, rows, -matrix.profit[switches] / most, flows._replace(value=flows.value / most[flows.row]))

    def only(self, chosen: Mask) -> "Folds":
        shares = self.shares.at(chosen[self.shares.row])
        shares = shares._replace(row=(np.cumsum(chosen) - 1)[shares.row])
        return Folds(self.switches[chosen], self.rows[chosen], self.prices[chosen], shares)

    def openings(self, values: Vector) -> Vector:
        """How far each switch must be open for these flows."""
        return self.shares.times(values, len(self.switches))

    def applied(self, program: Reduced) -> Reduced:
        if not len(self.switches):
            return program
        matrix, shares = program.matrix, self.shares
        kept = np.ones_like(matrix.integer)
        kept[self.switches] = False
        paid = np.bincount(shares.column, matrix.profit[self.switches][shares.row] * shares.value, len(kept))
        needed = np.bincount(matrix.row, ~kept[matrix.column], len(program.rows)) == 0
        matrix = replace(matrix, profit=matrix.profit + paid).keeping(needed, kept)
        return replace(program, matrix=matrix, columns=program.columns[kept], rows=program.rows[needed])
