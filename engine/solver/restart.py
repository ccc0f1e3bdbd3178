"""Carrying an LP's solution over to one that has lost rows and columns, so that the dual simplex goes on from there.

What is left of a basis has gaps, and GLOP fills each with a row's own slack. That sets the row's price to 0, as if a
pulp were free, and undoing it takes longer than starting afresh. So the old prices are built into the new LP: each
column earns its reduced cost, and each priced limit gets a column for its slack, which costs the price. The LP is the
same, and any way of filling the gaps leaves the prices as they were.
"""

from dataclasses import dataclass, replace

import numpy as np

from engine.program.entries import Entries
from engine.program.program import Indexes, Mask, Matrix, Vector, dot
from engine.solver.simplex import AT_LOWER, AT_UPPER, BASIC, Basis, Relaxed

NOISE = 1e-12
"""As a share of the most that any column can earn or cost."""


@dataclass(frozen=True)
class Footing:
    """Where a solved LP stands: the status of each column and row, and each row's price."""

    columns: np.ndarray
    rows: np.ndarray
    prices: Vector

    @classmethod
    def blank(cls, matrix: Matrix) -> "Footing":
        width, height = len(matrix.profit), len(matrix.row_lower)
        return cls(np.full(width, AT_LOWER, np.int8), np.full(height, BASIC, np.int8), np.zeros(height))

    @property
    def tight(self) -> Mask:
        return (self.rows != BASIC) | (self.prices != 0)

    def at(self, columns: Indexes, rows: Indexes) -> "Footing":
        return Footing(self.columns[columns], self.rows[rows], self.prices[rows])

    def with_slack_rows(self, count: int) -> "Footing":
        rows = np.concatenate([self.rows, np.full(count, BASIC, np.int8)])
        return Footing(self.columns, rows, np.concatenate([self.prices, np.zeros(count)]))


@dataclass(frozen=True)
class Priced:
    """An LP with prices built in. Its first `width` columns, and a row for each price, are the original's."""

    matrix: Matrix
    width: int
    prices: Vector
    slack_rows: Indexes
    """The rows whose slacks are the next columns."""
    start: Basis | None = None

    @classmethod
    def plain(cls, matrix: Matrix) -> "Priced":
        return cls(matrix, len(matrix.profit), np.zeros(len(matrix.row_lower)), np.zeros(0, np.int64))

    @classmethod
    def of(cls, matrix: Matrix, footing: Footing) -> "Priced":
        entries, width = Entries(matrix.row, matrix.column, matrix.value), len(matrix.profit)
        size = np.where(np.isfinite(matrix.upper), matrix.upper, 1)
        noise = NOISE * (np.abs(matrix.profit) * size).max(initial=0)
        reach = entries._replace(value=np.abs(matrix.value)).times(size, len(footing.rows))
        side = np.where(footing.prices > 0, matrix.row_upper, matrix.row_lower)
        is_priced = np.isfinite(side) & (np.abs(footing.prices) * reach > noise)
        prices, side = (np.where(is_priced, figures, 0) for figures in (footing.prices, side))
        costs = matrix.profit - np.bincount(matrix.column, matrix.value * prices[matrix.row], width)
        repriced = replace(
            matrix,
            profit=costs,
            offset=matrix.offset + dot(prices, side),
            row_lower=np.where(is_priced, side, matrix.row_lower),
            row_upper=np.where(is_priced, side, matrix.row_upper),
        )
        rows = np.flatnonzero(is_priced & (matrix.row_lower < matrix.row_upper))
        slacks = Entries(rows, np.arange(len(rows)), np.sign(prices[rows]))
        wider = repriced.with_columns(*slacks, -np.abs(prices[rows]), _most_slack(matrix, prices)[rows])
        # A column whose row has gone now has a reduced cost, and belongs at a bound.
        ends = np.where((costs > 0) & np.isfinite(matrix.upper), AT_UPPER, AT_LOWER)
        columns = np.where(np.abs(costs) * size > 1000 * noise, ends, footing.columns)
        squared, start = _squared(wider, np.concatenate([columns, np.full(len(rows), AT_LOWER)]), footing.rows)
        return cls(squared, width, prices, rows, start)

    def footing(self, relaxed: Relaxed) -> Footing:
        """A solution's, in the original LP."""
        assert relaxed.basis is not None and relaxed.duals is not None
        (columns, rows), height = relaxed.basis, len(self.prices)
        rows = rows[:height].copy()
        prices = self.prices + np.where(rows == BASIC, 0, relaxed.duals[:height])
        slack = self.slack_rows[columns[self.width : self.width + len(self.slack_rows)] == BASIC]
        rows[slack], prices[slack] = BASIC, 0
        return Footing(columns[: self.width], rows, prices)


def _most_slack(matrix: Matrix, prices: Vector) -> Vector:
    """How far each row can be from the side that has the price."""
    towards = matrix.value * np.where(prices > 0, 1, -1)[matrix.row]
    ends = np.select([towards > 0, towards < 0], [matrix.lower[matrix.column], matrix.upper[matrix.column]])
    least = np.bincount(matrix.row, towards * ends, len(prices))
    side = np.where(prices > 0, matrix.row_upper, -matrix.row_lower)
    return np.clip(side - least, 0, matrix.row_upper - matrix.row_lower)


def _squared(matrix: Matrix, columns: np.ndarray, rows: np.ndarray) -> tuple[Matrix, Basis]:
    """MathOpt wants as many in a basis as there are rows. Empty rows or columns make up the count, which leaves it to
    GLOP to find what is really missing or too much."""
    surplus = int((columns == BASIC).sum() - (rows != BASIC).sum())
    new_columns, new_rows, none = np.zeros(max(-surplus, 0)), np.zeros(max(surplus, 0)), np.zeros(0, np.int64)
    matrix = replace(
        matrix.with_columns(none, none, np.zeros(0), new_columns, new_columns),
        row_lower=np.concatenate([matrix.row_lower, new_rows]),
        row_upper=np.concatenate([matrix.row_upper, new_rows]),
    )
    columns, rows = np.concatenate([columns, new_columns + BASIC]), np.concatenate([rows, new_rows + AT_UPPER])
    return matrix, (columns.astype(np.int8), rows.astype(np.int8))
