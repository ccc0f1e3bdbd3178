"""Arrays into and out of MathOpt's protos.

They go as bytes in protobuf's wire format, where a list of numbers is its field, its length and the numbers packed.
Going by Python lists takes many times as long, and holds up the search's other threads meanwhile.
"""

from typing import Any

import numpy as np

from engine.program.program import Indexes, Matrix, Vector
from engine.solver.door import mathopt

_LIST = 2
"""The wire type of packed numbers."""

_WHOLE_LIMIT = 1 << 28


def model_proto(matrix: Matrix) -> Any:
    model, priced = mathopt().model.ModelProto(), np.flatnonzero(matrix.profit)
    columns, rows = np.arange(len(matrix.profit)), np.arange(len(matrix.row_lower))
    fill(model.variables, ids=columns, lower_bounds=matrix.lower, upper_bounds=matrix.upper, integers=matrix.integer)
    model.objective.maximize, model.objective.offset = True, matrix.offset
    fill(model.objective.linear_coefficients, ids=priced, values=matrix.profit[priced])
    fill(model.linear_constraints, ids=rows, lower_bounds=matrix.row_lower, upper_bounds=matrix.row_upper)
    fill(model.linear_constraint_matrix, row_ids=matrix.row, column_ids=matrix.column, coefficients=matrix.value)
    return model


def fill(proto: Any, **lists: np.ndarray) -> None:
    """Extends these fields of doubles, whole numbers, statuses or flags."""
    pieces = list[bytes]()
    for name, figures in lists.items():
        field = proto.DESCRIPTOR.fields_by_name[name]
        if field.type == field.TYPE_DOUBLE:
            packed = figures.astype("<f8", copy=False).tobytes()
        elif field.type == field.TYPE_INT64:
            packed = _wholes(figures)
        else:
            packed = figures.astype(np.int8, copy=False).tobytes()
        pieces += _whole(field.number << 3 | _LIST), _whole(len(packed)), packed
    proto.MergeFromString(b"".join(pieces))


def take_figures(vector: Any) -> Vector:
    """The values of a vector of doubles, which loses its ids."""
    return _taken(vector, "<f8")


def take_statuses(vector: Any) -> np.ndarray:
    """Likewise, for a basis."""
    return _taken(vector, "i1")


def _taken(vector: Any, kind: str) -> np.ndarray:
    vector.ClearField("ids")
    packed = vector.SerializeToString()
    return np.frombuffer(packed[len(packed) - len(vector.values) * np.dtype(kind).itemsize :], kind)


def _whole(number: int) -> bytes:
    """Seven bits to a byte, the lowest first. A byte's top bit says that another follows."""
    return bytes([number]) if number < 0x80 else bytes([number & 0x7F | 0x80]) + _whole(number >> 7)


def _wholes(numbers: Indexes) -> bytes:
    """Likewise, but each in four bytes, needed or not, so that numpy can do all at once."""
    if numbers.max(initial=0) >= _WHOLE_LIMIT:
        raise OverflowError("too many rows or columns for the solver")
    low = numbers.astype(np.uint32)
    spread = low & 0x7F | low << 1 & 0x7F00 | low << 2 & 0x7F0000 | low << 3 & 0x7F000000
    return (spread | 0x808080).astype("<u4", copy=False).tobytes()
