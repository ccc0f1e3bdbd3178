"""A program cut down to what is still open once some switches are fixed. Its best solution stays."""

from dataclasses import dataclass, replace

import numpy as np

from engine.program.bounds import propagate
from engine.program.entries import Entries
from engine.program.program import Indexes, Mask, Matrix, Vector

ROUNDING = 1e-12
"""By this share, a sum of fixed columns may pass its limit, as 0.1 + 0.2 passes 0.3."""


@dataclass(frozen=True)
class Reduced:
    matrix: Matrix
    columns: Indexes
    """Where each column stands in the whole program."""
    rows: Indexes
    """Likewise, in rising order. Cuts are numbered on from the whole program's last row."""
    fixed: Vector
    """The whole program's values, right for the columns that have gone."""
    first_cut: int

    @classmethod
    def whole(cls, matrix: Matrix) -> "Reduced":
        width, height = len(matrix.profit), len(matrix.row_lower)
        return cls(matrix, np.arange(width), np.arange(height), np.zeros(width), height)

    @property
    def is_cut(self) -> Mask:
        return self.rows >= self.first_cut

    def expand(self, values: Vector) -> Vector:
        whole = self.fixed.copy()
        whole[self.columns] = values
        return whole

    def within(self, lower: Vector, upper: Vector, held: Mask | None = None) -> "Reduced":
        """`held` marks the whole program's switches whose state may matter elsewhere, so that both must stay open."""
        matrix = replace(self.matrix, lower=lower, upper=upper)
        matrix = _open_sides(_least_flows(replace(matrix, upper=propagate(matrix))))
        own = matrix.integer if held is None else matrix.integer & ~held[self.columns]
        matrix, free, constant = _with_constants_moved(_open_sides(_settle_switches(matrix, own)))
        binding = np.isfinite(matrix.row_lower) | np.isfinite(matrix.row_upper)
        # Once its switch is fixed, a cut says no more than the rows that it came from.
        binding &= ~self.is_cut | (np.bincount(matrix.row, (matrix.integer & free)[matrix.column], len(binding)) > 0)
        matrix = _narrow_gates(matrix.keeping(binding, free))
        return Reduced(matrix, self.columns[free], self.rows[binding], self.expand(constant), self.first_cut)

    def without_stopped(self) -> "Reduced":
        """Only the columns that are fixed or held at 0 go, and the rows that this leaves empty and true. Unlike
        `within`, it keeps every other limit as it is."""
        stopped = (propagate(self.matrix) == 0) & (self.matrix.lower == 0)
        matrix, free, constant = _with_constants_moved(self.matrix.fixing(stopped, self.matrix.lower))
        is_used = np.bincount(matrix.row, free[matrix.column], len(self.rows)) > 0
        binding = is_used | (matrix.row_lower > ROUNDING * np.abs(self.matrix.row_lower))
        binding |= matrix.row_upper < -ROUNDING * np.abs(self.matrix.row_upper)
        return Reduced(
            matrix.keeping(binding, free), self.columns[free], self.rows[binding], self.expand(constant), self.first_cut
        )

    def places(self, part: "Reduced") -> tuple[Indexes, Indexes]:
        """Where the columns and rows of a part of this program stand in it."""
        return np.searchsorted(self.columns, part.columns), np.searchsorted(self.rows, part.rows)

    def keeping(self, rows: Mask) -> "Reduced":
        return replace(self, matrix=self.matrix.keeping(rows), rows=self.rows[rows])

    def with_cuts(self, cuts: Entries, limits: Vector) -> "Reduced":
        matrix, count = self.matrix, len(limits)
        matrix = replace(
            matrix,
            row=np.concatenate([matrix.row, len(self.rows) + cuts.row]),
            column=np.concatenate([matrix.column, cuts.column]),
            value=np.concatenate([matrix.value, cuts.value]),
            row_lower=np.concatenate([matrix.row_lower, np.full(count, -np.inf)]),
            row_upper=np.concatenate([matrix.row_upper, limits]),
        )
        numbers = self.rows.max(initial=self.first_cut) + 1 + np.arange(count)
        return replace(self, matrix=matrix, rows=np.concatenate([self.rows, numbers]))


def _with_constants_moved(matrix: Matrix) -> tuple[Matrix, Mask, Vector]:
    """The limits and the offset allow for the fixed columns. Also gives the others, and the values of the fixed."""
    free = matrix.lower < matrix.upper
    constant = np.where(free, 0.0, matrix.lower)
    taken = np.bincount(matrix.row, matrix.value * constant[matrix.column], len(matrix.row_lower))
    row_lower, row_upper = matrix.row_lower - taken, matrix.row_upper - taken
    return replace(matrix, offset=matrix.earns(constant), row_lower=row_lower, row_upper=row_upper), free, constant


def _least_flows(matrix: Matrix) -> Matrix:
    """A minimum for a single flow, such as a contract, becomes its lower bound."""
    alone = np.bincount(matrix.row, minlength=len(matrix.row_lower)) == 1
    entries = np.flatnonzero((alone & (matrix.row_lower > 0))[matrix.row] & (matrix.value > 0))
    entries = entries[~matrix.integer[matrix.column[entries]]]
    lower = matrix.lower.copy()
    np.maximum.at(lower, matrix.column[entries], matrix.row_lower[matrix.row[entries]] / matrix.value[entries])
    return replace(matrix, lower=np.minimum(lower, np.maximum(matrix.upper, matrix.lower)))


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


def _settle_switches(matrix: Matrix, own: Mask) -> Matrix:
    """A switch that earns nothing and helps no row goes off; one that costs nothing and hinders none goes on."""
    capped, floored = np.isfinite(matrix.row_upper)[matrix.row], np.isfinite(matrix.row_lower)[matrix.row]
    helps, hinders = (
        np.bincount(matrix.column, np.where(matrix.value > 0, *sides), len(matrix.profit)) > 0
        for sides in ((floored, capped), (capped, floored))
    )
    upper = np.where(own & ~helps & (matrix.profit <= 0), matrix.lower, matrix.upper)
    lower = np.where(own & ~hinders & (matrix.profit >= 0), upper, matrix.lower)
    return replace(matrix, lower=lower, upper=upper)


def gates(matrix: Matrix) -> Mask:
    """The rows that say  sum(a x) <= sum(b u),  over variables that can't be negative."""
    signed = np.bincount(matrix.row, matrix.lower[matrix.column] < 0, len(matrix.row_lower)) > 0
    return (matrix.row_upper == 0) & np.isinf(matrix.row_lower) & ~signed


def _narrow_gates(matrix: Matrix) -> Matrix:
    """No switch need let through more than the flows can come to."""
    rising = matrix.value > 0
    most = np.bincount(
        matrix.row[rising], matrix.value[rising] * matrix.upper[matrix.column[rising]], len(matrix.row_lower)
    )
    narrowed = (gates(matrix) & (most > 0))[matrix.row] & matrix.integer[matrix.column]
    return replace(matrix, value=np.where(narrowed, np.maximum(matrix.value, -most[matrix.row]), matrix.value))
