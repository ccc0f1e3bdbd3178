"""Flows that are 0 while their switch is off, and at least some minimum while it is on, such as a wood contract."""

from dataclasses import dataclass, replace

import numpy as np

from engine.program.entries import Entries, joined, matches
from engine.program.program import Mask, Matrix, Vector

WORTH_COUNTING = 0.05
"""A minimum below this share of its flow's upper bound lengthens the cuts, and hardly deepens them."""

NOISE = 1e-12
"""What rounding leaves of two terms that cancel, as a share of them."""


@dataclass(frozen=True)
class Minimums:
    """Each such flow x, with its switch z and its minimum m, can be written as  m z + extra."""

    least: Entries
    """Each m, in the row of its flow and the column of its switch."""

    @classmethod
    def of(cls, matrix: Matrix) -> "Minimums":
        least, most = _ties(matrix, matrix.row_lower == 0), _ties(matrix, matrix.row_upper == 0)
        width, upper = len(matrix.upper), matrix.upper[least.row]
        is_gated = np.isin(least.row * width + least.column, most.row * width + most.column)
        fits = (matrix.lower[least.row] == 0) & (least.value <= upper) & (least.value > WORTH_COUNTING * upper)
        least = least.at(is_gated & fits)
        return cls(least.at(np.unique(least.row, return_index=True)[1]))

    def applied(self, matrix: Matrix) -> Matrix:
        """The same rows and bounds, with each extra in its flow's place."""
        row, column, value = self._shifted(Entries(matrix.row, matrix.column, matrix.value), 1)
        upper = matrix.upper - np.bincount(self.least.row, self.least.value, len(matrix.upper))
        return replace(matrix, row=row, column=column, value=value, upper=upper)

    def extras(self, values: Vector) -> Vector:
        return values - self.least.times(values, len(values))

    def undone(self, rows: Entries) -> Entries:
        """Rows about the extras, as rows about the flows."""
        return self._shifted(rows, -1)

    def _shifted(self, rows: Entries, sign: int) -> Entries:
        entry, flow = matches(rows.column, self.least.row)
        if not len(entry):
            return rows
        added = Entries(rows.row[entry], self.least.column[flow], sign * rows.value[entry] * self.least.value[flow])
        noise = NOISE * np.bincount(added.row, np.abs(added.value), rows.row.max() + 1)
        rows = joined(rows, added).merged()
        return rows.at((np.abs(rows.value) > noise[rows.row]) | ~np.isin(rows.column, added.column))


def _ties(matrix: Matrix, rows: Mask) -> Entries:
    """Of these rows, those that hold only  a x - b z:  each as b/a, in the row of x and the column of z."""
    is_pair = rows & (np.bincount(matrix.row, minlength=len(rows)) == 2)
    entries = Entries(matrix.row, matrix.column, matrix.value).at(is_pair[matrix.row])
    is_switch = matrix.integer[entries.column]
    flows, switches = entries.at(~is_switch & (entries.value > 0)), entries.at(is_switch & (entries.value < 0))
    flow, switch = matches(flows.row, switches.row)
    return Entries(flows.column[flow], switches.column[switch], -switches.value[switch] / flows.value[flow])
