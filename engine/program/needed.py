"""The switches that every plan has on, since a contract can't be kept without them."""

import numpy as np

from engine.program.program import Indexes, Mask, Matrix
from engine.program.sides import Sides


def needed(matrix: Matrix, among: Mask) -> Indexes:
    """Those whose being off would stop a variable that has a minimum."""
    switches = np.flatnonzero(among)
    each_off, vital = np.eye(len(switches), dtype=bool), np.flatnonzero(matrix.lower > 0)
    return switches[Sides.of(matrix).stopped(len(among), switches, each_off, vital).any(axis=0)]
