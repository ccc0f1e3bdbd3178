"""Upper bounds on every flow, carried through the balances from supply, capacity and demand."""

import math

import numpy as np

from engine.program.entries import Entries
from engine.program.program import Matrix, Program, Row, Vector

ROUNDS = 30
TINY = 1e-6
"""As a share of the smallest limit, the least that a bound above 0 is made."""


def flow_bounds(program: Program, upper: Vector | None = None) -> Vector:
    """A bound for each variable that no plan exceeds, given that none exceeds `upper`."""
    # Propagation would add up rivals as if all could be chosen: so each gate at its widest, and each envelope's best.
    rows = [Row(gate.key, gate.terms, upper=program.widest(gate)) for gate in program.gates]
    widest = {flow: row.upper / weight for row in rows if len(row.terms) == 1 for flow, weight in row.terms.items()}
    for envelope in program.envelopes:
        most = max((weight * widest.get(flow, math.inf) for flow, weight in envelope.rivals.items()), default=0.0)
        rows.append(Row("envelope", envelope.terms, upper=most))
    return propagate(program.columns(upper).with_rows(program.rows + program.implied + rows))


def propagate(matrix: Matrix) -> Vector:
    """In a row a.x <= b, no term can exceed b less the least that the others can come to. Repeats until steady.

    The bounds get no safety margin: given a hair's breadth above a contract, HiGHS may call the pack infeasible.
    """
    # Each finite side of a row, written as <=.
    sides = [(sign, np.isfinite(limit)[matrix.row]) for sign, limit in ((1, matrix.row_upper), (-1, matrix.row_lower))]
    count = len(matrix.row_upper)
    row = np.concatenate([matrix.row[kept] + (count if sign < 0 else 0) for sign, kept in sides])
    column = np.concatenate([matrix.column[kept] for _, kept in sides])
    value = np.concatenate([sign * matrix.value[kept] for sign, kept in sides])
    limit = np.concatenate([matrix.row_upper, -matrix.row_lower])
    entries = Entries(row, column, value)
    # Switches that are on use up room too; flows are taken at 0, or at -inf if they may be negative.
    spare = limit - entries.at(value > 0).times(matrix.lower, 2 * count)
    rising, falling = entries.at((value > 0) & (matrix.lower[column] == 0)), entries.at(value < 0)
    upper = matrix.upper.copy()
    for _ in range(ROUNDS):
        room = np.maximum(spare - falling.times(upper, 2 * count), 0)
        tighter = upper.copy()
        np.minimum.at(tighter, rising.column, room[rising.row] / rising.value)
        tighter = np.where(matrix.integer, np.floor(tighter + 1e-6), tighter)
        steady = np.all(tighter >= upper * 0.999)
        upper = tighter
        if steady:
            break
    # Round a loop that nothing feeds, bounds shrink without reaching 0, until no solver can take them.
    least = TINY * np.abs(limit[limit != 0]).min(initial=1.0)
    return np.where(upper > 0, np.clip(least, upper, matrix.upper), upper)


def gated_flows(program: Program) -> np.ndarray:
    """Marks the flows whose bounds become big-Ms."""
    gated = np.zeros(len(program.keys), bool)
    for gate in program.gates:
        if not program.is_settled(gate):
            gated[list(gate.terms)] = True
    return gated
