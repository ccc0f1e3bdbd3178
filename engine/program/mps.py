"""A program as free-format MPS, with every digit. MathOpt's own export keeps six."""

import math
import re
from collections.abc import Hashable, Iterator, Sequence
from itertools import chain

import numpy as np

from engine.program.program import Matrix


def mps(matrix: Matrix, keys: Sequence[Hashable], minimise: bool = False) -> str:
    """With `minimise`, the objective is minus the profit: CBC ignores an OBJSENSE section, and GLPK refuses one."""
    return "\n".join(_lines(matrix, _names(keys), _names(matrix.row_keys), minimise)) + "\n"


def _names(keys: Sequence[Hashable]) -> list[str]:
    return [
        re.sub(r"\W+", "_", str(key), flags=re.ASCII)[:80].rstrip("_") + f"_{index}" for index, key in enumerate(keys)
    ]


def _sides(name: str, lower: float, upper: float) -> list[tuple[str, str, float]]:
    """Two limits make two rows: RANGES holds only their difference, in which a huge maximum swallows the minimum."""
    if lower == upper:
        return [(name, "E", upper)]
    return [side for side in ((f"{name}_min", "G", lower), (name, "L", upper)) if math.isfinite(side[2])]


def _lines(matrix: Matrix, columns: list[str], rows: list[str], minimise: bool) -> Iterator[str]:
    sides = list(map(_sides, rows, matrix.row_lower.tolist(), matrix.row_upper.tolist()))
    if minimise:
        objective, sign = "minus_profit", -1.0
        yield "NAME fibreplan FREE"  # without FREE, CBC guesses line by line whether the fields are in fixed columns
    else:
        objective, sign = "profit", 1.0
        yield from ("NAME fibreplan", "OBJSENSE", "    MAX")
    yield from ("ROWS", f" N  {objective}")
    yield from (f" {sense}  {name}" for name, sense, _ in chain.from_iterable(sides))
    entries = [[(objective, sign * profit)] for profit in matrix.profit.tolist()]
    for row, column, value in zip(matrix.row.tolist(), matrix.column.tolist(), matrix.value.tolist()):
        entries[column] += [(name, value) for name, _, _ in sides[row]]
    yield "COLUMNS"
    for whole in (False, True):
        if whole:
            yield "    begin 'MARKER' 'INTORG'"
        for column in np.flatnonzero(matrix.integer == whole).tolist():
            yield from (f"    {columns[column]} {row} {value!r}" for row, value in entries[column])
    # Readers disagree on the sign of a constant in the objective, so it is a variable fixed at 1.
    yield from ("    end 'MARKER' 'INTEND'", f"    overhead {objective} {sign * float(matrix.offset)!r}", "RHS")
    yield from (f"    rhs {name} {limit!r}" for name, _, limit in chain.from_iterable(sides))
    yield from ("BOUNDS", " FX bound overhead 1")
    for name, lower, upper in zip(columns, matrix.lower.tolist(), matrix.upper.tolist()):
        if lower != 0:
            yield f" LO bound {name} {lower!r}"
        if upper < math.inf:
            yield f" UP bound {name} {upper!r}"
    yield "ENDATA"
