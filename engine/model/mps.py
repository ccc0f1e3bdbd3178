"""A program as free-format MPS, with every digit. MathOpt's own export keeps six."""

import math
import re
from collections.abc import Iterator, Sequence

import numpy as np

from engine.model.program import Key, Matrix


def mps(matrix: Matrix, keys: Sequence[Key]) -> str:
    return "\n".join(_lines(matrix, _names(keys), _names(matrix.row_keys))) + "\n"


def _names(keys: Sequence[Key]) -> list[str]:
    return [re.sub(r"\W+", "_", "_".join(key), flags=re.ASCII)[:80] + f"_{index}" for index, key in enumerate(keys)]


def _lines(matrix: Matrix, columns: list[str], rows: list[str]) -> Iterator[str]:
    sides = [
        (name, lower, upper)
        for name, lower, upper in zip(rows, matrix.row_lower.tolist(), matrix.row_upper.tolist())
        if lower > -math.inf or upper < math.inf
    ]
    kept = {name for name, _, _ in sides}
    yield from ("NAME fibreplan", "OBJSENSE", "    MAX", "ROWS", " N  profit")
    for name, lower, upper in sides:
        yield f" {'E' if lower == upper else 'L' if upper < math.inf else 'G'}  {name}"
    entries = [[("profit", profit)] for profit in matrix.profit.tolist()]
    for row, column, value in zip(matrix.row.tolist(), matrix.column.tolist(), matrix.value.tolist()):
        if rows[row] in kept:
            entries[column].append((rows[row], value))
    yield "COLUMNS"
    for whole in (False, True):
        yield from ["    begin 'MARKER' 'INTORG'"] * whole
        for column in np.flatnonzero(matrix.integer == whole).tolist():
            yield from (f"    {columns[column]} {row} {value!r}" for row, value in entries[column])
    # Readers disagree on the sign of a constant in the objective, so it is a variable fixed at 1.
    yield from ("    end 'MARKER' 'INTEND'", f"    overhead profit {float(matrix.offset)!r}", "RHS")
    yield from (f"    rhs {name} {upper if upper < math.inf else lower!r}" for name, lower, upper in sides)
    yield "RANGES"
    yield from (f"    range {name} {upper - lower!r}" for name, lower, upper in sides if 0 < upper - lower < math.inf)
    yield from ("BOUNDS", " FX bound overhead 1")
    for name, lower, upper in zip(columns, matrix.lower.tolist(), matrix.upper.tolist()):
        yield from [f" LO bound {name} {lower!r}"] * (lower != 0) + [f" UP bound {name} {upper!r}"] * (upper < math.inf)
    yield "ENDATA"
