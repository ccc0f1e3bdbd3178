"""Chip yards, as a program's rows show them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.program.choices import rival_rows
from engine.program.program import Indexes, Mask, Matrix, Rank, Vector


class Yard(NamedTuple):
    grades: Indexes
    places: int
    """No plan has more of them on."""


def yards(matrix: Matrix, ranks: Indexes) -> Iterator[Yard]:
    """One for each row that limits several grades, which are given as columns."""
    is_grade, is_yard = _grades_and_yards(matrix, ranks)
    for row in np.flatnonzero(is_yard):
        grades, others = matrix.column[(matrix.row == row) & is_grade], (matrix.row == row) & ~is_grade
        room = matrix.row_upper[row] + _most(matrix, matrix.column[others], -matrix.value[others])
        yield Yard(grades, int(np.clip(room + 1e-6, 0, len(grades))))


def yard_systems(matrix: Matrix, ranks: Indexes) -> Indexes:
    """The switches that give any yard its places, as columns. The largest is first."""
    gives = _grades_and_yards(matrix, ranks)[1][matrix.row] & matrix.integer[matrix.column] & (matrix.value < 0)
    return matrix.column[gives][np.argsort(matrix.value[gives], kind="stable")]


def _grades_and_yards(matrix: Matrix, ranks: Indexes) -> tuple[Mask, Mask]:
    """The entries that count a grade, and the rows that limit several."""
    is_grade = (matrix.integer & (ranks == Rank.GRADE))[matrix.column] & (matrix.value == 1)
    has_several = np.bincount(matrix.row, is_grade, len(matrix.row_upper)) > 1
    return is_grade, has_several & np.isfinite(matrix.row_upper)


def _most(matrix: Matrix, columns: Indexes, weights: Vector) -> float:
    """A weighted sum can't come to more. Of rival switches, only the greatest counts."""
    group, is_choice = len(matrix.row_upper) + np.arange(len(matrix.upper)), rival_rows(matrix)[matrix.row]
    group[matrix.column[is_choice]] = matrix.row[is_choice]
    ends = weights * np.where(weights > 0, matrix.upper[columns], matrix.lower[columns])
    return float(sum(ends[group[columns] == each].max(initial=0) for each in np.unique(group[columns])))
