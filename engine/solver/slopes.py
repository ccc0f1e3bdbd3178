"""The slope of an LP's best value in each of its limits.

A solver's dual price can be anything between the two slopes where several limits bind together, as they often do. So
each slope comes from an LP of its own: the best direction in which the solution can move when that one limit does.
"""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from engine.program.program import Matrix, Vector, dot
from engine.solver.backend import SolverError, run
from engine.solver.simplex import Simplex

FARTHEST = 1e6
"""No flow moves further than this for a unit's change in a limit."""


class Slopes:
    """The profit's slopes at the best solution of an LP."""

    def __init__(self, matrix: Matrix, values: Vector) -> None:
        parts = matrix.value * values[matrix.column]
        level, size = (np.bincount(matrix.row, figures, len(matrix.row_lower)) for figures in (parts, np.abs(parts)))
        near = 1e-9 * size + 1e-9
        self.tight = {1: level >= matrix.row_upper - near, -1: level <= matrix.row_lower + near}
        self._upper = matrix.row_upper
        self._warm: Simplex | None = None
        self._rows = {key: index for index, key in enumerate(matrix.row_keys)}
        self._cone = replace(
            matrix,
            offset=0.0,
            lower=np.where(values > matrix.lower + 1e-9, -FARTHEST, 0.0),
            upper=np.full(len(values), FARTHEST),
            row_lower=np.where(self.tight[-1], 0.0, -np.inf),
            row_upper=np.where(self.tight[1], 0.0, np.inf),
        )
        # Flows that a switch holds at 0 can't move, which leaves a small LP.
        self._moving = matrix.lower < matrix.upper
        single = np.bincount(matrix.row, minlength=len(level)) == 1
        shut = (single & (matrix.row_upper == 0) & np.isinf(matrix.row_lower))[matrix.row] & (matrix.value > 0)
        self._shut = dict(zip(matrix.row[shut].tolist(), matrix.column[shut].tolist()))

    def binds(self, key: Hashable, side: int) -> bool:
        return key in self._rows and bool(self.tight[side][self._rows[key]])

    def limits(self, key: Hashable, typed: float) -> bool:
        """Whether a row binds at this very figure, and not at a rival's or because its switch is off."""
        return self.binds(key, 1) and self._upper[self._rows[key]] == typed

    def slope(self, key: Hashable, side: int, step: float) -> float | None:
        """The profit from moving a row's upper side (1), lower side (-1) or both (0) by `step`; None if it can't."""
        if side and not self.binds(key, side):
            return 0.0
        row, lower, upper = self._rows[key], self._cone.row_lower.copy(), self._cone.row_upper.copy()
        if side >= 0:
            upper[row] += step
        if side <= 0:
            lower[row] += step
        if lower[row] > upper[row]:
            return None
        moving = self._moving.copy()
        moving[[column for other, column in self._shut.items() if other != row]] = False
        used = np.bincount(self._cone.row, moving[self._cone.column], len(lower)) > 0
        usual = used[row] and row not in self._shut
        used[row] = True
        used &= self.tight[1] | self.tight[-1]
        cone = replace(self._cone, row_lower=lower, row_upper=upper).keeping(used, moving)
        try:
            move = self._restart(cone) if usual else _afresh(cone)
        except SolverError:
            self._warm, move = None, _afresh(cone)
        if move is None:
            return None
        # Far-off moves that earn nothing add only rounding.
        profit, noise = dot(cone.profit, move), 1e-14 * dot(np.abs(cone.profit), np.abs(move) + 1)
        return 0.0 if abs(profit) <= noise else float(f"{profit:.10g}")

    def _restart(self, cone: Matrix) -> Vector | None:
        """Most limits share one LP but for its rows' sides. As bounds on slack columns, those can change in place."""
        width, height = len(cone.profit), len(cone.row_lower)
        lower = np.concatenate([np.where(cone.lower < 0, -np.inf, 0.0), cone.row_lower])
        upper = np.concatenate([np.full(width, np.inf), cone.row_upper])
        if not self._warm:
            row = np.concatenate([cone.row, np.arange(height)])
            column = np.concatenate([cone.column, width + np.arange(height)])
            value, order = np.concatenate([cone.value, -np.ones(height)]), np.lexsort((column, row))
            profit, whole, sides = np.pad(cone.profit, (0, height)), np.zeros(len(lower), bool), np.zeros(height)
            self._warm = Simplex(
                Matrix(profit, 0.0, lower, upper, whole, row[order], column[order], value[order], sides, sides)
            )
        values = self._warm.solve(lower, upper, None, np.inf).values
        return _afresh(cone) if values is None else values[:width]


def _afresh(cone: Matrix) -> Vector | None:
    return run(cone, size=np.full(len(cone.profit), 100.0)).values
