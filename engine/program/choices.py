"""One more switch for each set of rivals, which is on if any of them is.

Turning one rival off only lets the next take its place in the relaxation. Turning this switch off or on settles
whether there is a line at all, and it stops whatever needs any of the rivals, which gives cuts.
"""

from dataclasses import dataclass, replace

import numpy as np

from engine.program.program import Indexes, Mask, Matrix


def rival_rows(matrix: Matrix) -> Mask:
    """The rows that allow at most one of several switches."""
    height = len(matrix.row_lower)
    count = np.bincount(matrix.row, minlength=height)
    switches = np.bincount(matrix.row, (matrix.value == 1) & matrix.integer[matrix.column], height)
    return (count > 1) & (count == switches) & (matrix.row_upper == 1)


@dataclass(frozen=True)
class Choices:
    matrix: Matrix
    """The program, with the new switches as its last columns."""
    rivals: list[Indexes]

    @classmethod
    def of(cls, matrix: Matrix) -> "Choices":
        """Each row  sum(y) <= 1  becomes  sum(y) = the new switch."""
        chosen = rival_rows(matrix) & (matrix.row_lower <= 0)
        rows = np.flatnonzero(chosen)
        ones = np.ones(len(rows))
        wider = replace(
            matrix.with_columns(rows, np.arange(len(rows)), -ones, np.zeros(len(rows)), ones),
            integer=np.concatenate([matrix.integer, np.ones(len(rows), bool)]),
            row_lower=np.where(chosen, 0.0, matrix.row_lower),
            row_upper=np.where(chosen, 0.0, matrix.row_upper),
        )
        return cls(wider, [matrix.column[matrix.row == row] for row in rows])

    def widened(self, figures: np.ndarray) -> np.ndarray:
        """A figure for each old column, and then the largest among each set of rivals."""
        return np.concatenate([figures, np.array([figures[each].max() for each in self.rivals], figures.dtype)])
