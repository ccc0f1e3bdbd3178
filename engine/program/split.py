"""A program as parts that stand alone, and a small link that ties their shared switches together."""

from dataclasses import dataclass, replace

import numpy as np

from engine.program.program import Indexes, Mask, Matrix, Part, Vector


@dataclass(frozen=True)
class Piece:
    matrix: Matrix
    columns: Indexes
    """Where each column stands in the whole program."""


@dataclass(frozen=True)
class Split:
    """Where the parts and the link agree on the shared switches, their profits add up to the whole program's."""

    whole: Matrix
    parts: list[Piece]
    link: Piece
    shared: Mask

    def joined(self, part: Piece) -> Piece:
        """A part together with the link, in which the other parts' switches may be half open."""
        own, profit = np.zeros_like(self.shared), np.zeros(len(self.shared))
        own[part.columns], profit[part.columns] = True, part.matrix.profit
        profit[self.link.columns] += self.link.matrix.profit
        columns = own.copy()
        columns[self.link.columns] = True
        return _piece(replace(self.whole, integer=self.whole.integer & own), columns, profit)


def split_up(matrix: Matrix, parts: list[Part]) -> Split | None:
    """None if there is only one part, or if anything but switches ties the parts together."""
    if len(parts) < 2:
        return None
    pieces, rest = list[Piece](), matrix.profit.copy()
    owners, placed = np.zeros(len(rest), int), np.zeros(len(matrix.row_lower), bool)
    for part in parts:
        columns, profit = np.zeros_like(matrix.integer), matrix.profit.copy()
        columns[part.columns], profit[list(part.prices)] = True, list(part.prices.values())
        pieces.append(_piece(replace(matrix, offset=0.0), columns, profit))
        rest -= profit * columns
        owners += columns
        placed |= _rows_within(matrix, columns)
    rest[np.abs(rest) <= 1e-12 * np.abs(matrix.profit)] = 0
    linked = (owners != 1) | (rest != 0)
    linked[matrix.column[~placed[matrix.row]]] = True
    shared = linked & (owners > 0)
    return Split(matrix, pieces, _piece(matrix, linked, rest), shared) if matrix.integer[shared].all() else None


def _rows_within(matrix: Matrix, columns: Mask) -> Mask:
    return np.bincount(matrix.row, ~columns[matrix.column], len(matrix.row_lower)) == 0


def _piece(matrix: Matrix, columns: Mask, profit: Vector) -> Piece:
    kept = replace(matrix, profit=profit).keeping(_rows_within(matrix, columns), columns)
    return Piece(kept, np.flatnonzero(columns))
