"""Solvers' tolerances are absolute, so a pack in kilograms or in yen is first brought to ordinary sizes."""

from dataclasses import dataclass, replace

import numpy as np

from engine.program.program import Matrix, Vector

FLOWS = (2.0**4, 2.0**20)
WEIGHTS = (2.0**-2, 2.0**4)
PRICES = (2.0**4, 2.0**14)


@dataclass(frozen=True)
class Scale:
    """What one scaled unit is worth in the pack's own units."""

    columns: Vector
    rows: Vector
    money: float


def _factor(size: Vector, usual: tuple[float, float]) -> Vector:
    """The power of two that brings each size into the usual range; 1 for a size that is there, 0 or infinite."""
    size = np.where((size > 0) & np.isfinite(size), size, usual[0])
    return np.asarray(2.0 ** np.round(np.log2(size / np.clip(size, *usual))))


def _within_reach(limits: Vector) -> Vector:
    """Solvers refuse a limit past 1e20. No scaled row comes near one, so any such figure says the same."""
    return np.where(np.isfinite(limits), np.clip(limits, -1e18, 1e18), limits)


def scaled(matrix: Matrix, size: Vector) -> tuple[Matrix, Scale]:
    flow = ~matrix.integer & (size != 1)  # a switch stays a switch when it is relaxed
    columns = np.where(flow, _factor(size, FLOWS), 1.0)
    value = matrix.value * columns[matrix.column]
    largest = np.zeros(len(matrix.row_lower))
    np.maximum.at(largest, matrix.row, np.abs(value) * (flow & (size > 0))[matrix.column])
    rows = _factor(largest, WEIGHTS)
    profit = matrix.profit * columns
    money = float(_factor(np.abs(profit[flow & (size > 0)]).max(initial=0, keepdims=True), PRICES)[0])
    return replace(
        matrix,
        profit=profit / money,
        offset=matrix.offset / money,
        lower=matrix.lower / columns,
        upper=matrix.upper / columns,
        value=value / rows[matrix.row],
        row_lower=_within_reach(matrix.row_lower / rows),
        row_upper=_within_reach(matrix.row_upper / rows),
    ), Scale(columns, rows, money)
