"""A program cut down to what is still open once some switches are fixed. Its best solution stays."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from engine.program.bounds import propagate
from engine.program.program import Matrix, Vector


@dataclass(frozen=True)
class Reduced:
    matrix: Matrix
    columns: NDArray[np.int64]
    """Where each column stands in the whole program."""
    fixed: Vector
    """The whole program's values, right for the columns that have gone."""

    @classmethod
    def whole(cls, matrix: Matrix) -> "Reduced":
        return cls(matrix, np.arange(len(matrix.profit)), np.zeros(len(matrix.profit)))

    def expand(self, values: Vector) -> Vector:
        whole = self.fixed.copy()
        whole[self.columns] = values
        return whole

    def within(self, lower: Vector, upper: Vector) -> "Reduced":
        matrix = replace(self.matrix, lower=lower, upper=upper)
        for _ in range(2):
            matrix = _settle_switches(_open_sides(replace(matrix, upper=propagate(matrix))))
        matrix = _open_sides(matrix)
        free = matrix.lower < matrix.upper
        constant = np.where(free, 0.0, matrix.lower)
        taken = np.bincount(matrix.row, matrix.value * constant[matrix.column], len(matrix.row_lower))
        matrix = replace(
            matrix,
            offset=matrix.offset + float(matrix.profit @ constant),
            row_lower=matrix.row_lower - taken,
            row_upper=matrix.row_upper - taken,
        )
        binding = np.isfinite(matrix.row_lower) | np.isfinite(matrix.row_upper)
        return Reduced(matrix.keeping(binding, free), self.columns[free], self.expand(constant))


def _open_sides(matrix: Matrix) -> Matrix:
    """Drop each side of a row that the variables' own bounds already keep."""
    ends = matrix.value * matrix.lower[matrix.column], matrix.value * matrix.upper[matrix.column]
    least, most = (np.bincount(matrix.row, end(*ends), len(matrix.row_lower)) for end in (np.minimum, np.maximum))
    lower, upper = matrix.row_lower, matrix.row_upper
    return replace(
        matrix,
        row_lower=np.where(least >= lower - 1e-8 * np.abs(lower), -np.inf, lower),
        row_upper=np.where(most <= upper + 1e-8 * np.abs(upper), np.inf, upper),
    )


def _settle_switches(matrix: Matrix) -> Matrix:
    """A switch that earns nothing and helps no row goes off; one that costs nothing and hinders none goes on."""
    capped, floored = np.isfinite(matrix.row_upper)[matrix.row], np.isfinite(matrix.row_lower)[matrix.row]
    helps, hinders = (
        np.bincount(matrix.column, np.where(matrix.value > 0, *sides), len(matrix.profit)) > 0
        for sides in ((floored, capped), (capped, floored))
    )
    upper = np.where(matrix.integer & ~helps & (matrix.profit <= 0), matrix.lower, matrix.upper)
    lower = np.where(matrix.integer & ~hinders & (matrix.profit >= 0), upper, matrix.lower)
    return replace(matrix, lower=lower, upper=upper)


def without_switches(matrix: Matrix, minor: NDArray[np.bool_]) -> Matrix:
    """A smaller relaxation. Each `minor` switch y with a row x <= U y goes, and x pays 1/U of its cost a unit."""
    pair = np.bincount(matrix.row, minlength=len(matrix.row_lower)) == 2
    gate = (pair & (matrix.row_upper == 0))[matrix.row]
    columns, values = matrix.column[gate].reshape(-1, 2), matrix.value[gate].reshape(-1, 2)
    profit, gone = matrix.profit.copy(), np.zeros_like(minor)
    for (first, second), (a, b) in zip(columns.tolist(), values.tolist()):
        switch, flow = (first, second) if a < 0 else (second, first)
        if a * b < 0 and minor[switch] and profit[switch] <= 0 and not (matrix.integer[flow] or gone[switch]):
            profit[flow] += profit[switch] / min(-min(a, b) / max(a, b), matrix.upper[flow])
            profit[switch], gone[switch] = 0.0, True
    rows = np.ones(len(matrix.row_lower), bool)
    rows[matrix.row[gone[matrix.column]]] = False
    return replace(matrix, profit=profit, integer=matrix.integer & ~gone).keeping(rows)
