"""The switches that a solution has on to no purpose, as a rounding often leaves them."""

import numpy as np

from engine.program.program import Matrix, Vector

SLACK = 1e-6


def without_idle(matrix: Matrix, values: Vector) -> Vector:
    """With each switch off that earns nothing and that no row needs. Two that can stand in for each other both go, so
    the solution may no longer hold."""
    may_go, row, column = matrix.integer & (matrix.lower == 0) & (matrix.profit <= 0), matrix.row, matrix.column
    while True:
        left = np.bincount(row, matrix.value * values[column])[row] - matrix.value
        breaks = (left > matrix.row_upper[row] + SLACK) | (left < matrix.row_lower[row] - SLACK)
        idle = may_go & (values > 0.5) & (np.bincount(column, breaks, len(values)) == 0)
        if not idle.any():
            return values
        values = np.where(idle, 0, values)
