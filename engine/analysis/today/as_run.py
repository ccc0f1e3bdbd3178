"""The plan that keeps to the actuals, or comes closest to them."""

import math
import time

import numpy as np

from engine.analysis.runs import Runs
from engine.analysis.today.standing import Actual, actuals
from engine.model.block import Block
from engine.model.build import build_one
from engine.network.horizon import horizon_of
from engine.network.network import Network
from engine.network.parts import Limit
from engine.pack.problems import PackError
from engine.plan.plan import Plan
from engine.program.program import Row, Weights
from engine.solver.backend import SolverError
from engine.solver.exact import Exact, NoBoundError, largest_limit

PARTS = 1e6
"""Misses are counted in parts a million, so that the solver's tolerances are far below any that matters."""


def measured(network: Network) -> dict[Actual, Limit]:
    """For each row that has an actual, the limit whose terms add up to its volume."""
    limits = {limit.most[0].record: limit for limit in network.limits}
    return {row: limits[row] for row in actuals(network.mill)}


def hold_actuals(block: Block) -> None:
    for row, limit in measured(block.horizon.networks[0]).items():
        block.program.rows.append(Row(row, block.weights(limit.terms), row.actual, row.actual))


def as_run(runs: Runs) -> Plan:
    """For a pack as it stands. If the actuals can't all hold: of the closest plans, the one that earns most."""
    plan = runs.plan(restrict=hold_actuals)
    if plan.status != "infeasible":
        return plan
    least = _least_misses(runs)
    if least is None:
        return runs.plan()

    def stay_closest(block: Block) -> None:
        block.program.rows.append(Row("misses", _misses(block), upper=least * (1 + 1e-9) + 1e-3))

    return runs.plan(restrict=stay_closest)


def _misses(block: Block) -> Weights:
    """Lets each volume miss its actual, and gives the sum of the relative misses. An actual below 1 counts as 1."""
    program, total = block.program, Weights()
    for row, limit in measured(block.horizon.networks[0]).items():
        over, under = program.variable("over"), program.variable("under", upper=row.actual)
        program.rows.append(Row(row, block.weights(limit.terms) | {over: -1.0, under: 1.0}, row.actual, row.actual))
        total |= dict.fromkeys((over, under), PARTS / max(row.actual, 1.0))
    return total


def _least_misses(runs: Runs) -> float | None:
    """None if there is no plan even with all volumes free."""
    model, block = build_one(horizon_of(runs.pack))
    program, misses = model.program, _misses(block)
    # Nothing rewards a large flow here, so a generous cap on each loses no closer plan, and gives every big-M a bound.
    program.upper = np.minimum(program.upper, 1e3 * largest_limit(program)).tolist()
    program.objective, program.offset = {column: -weight for column, weight in misses.items()}, 0.0
    try:
        result = Exact(runs.solver, 1e-9, time.monotonic() + (runs.time_limit or math.inf)).solve(program)
    except (NoBoundError, SolverError) as error:
        raise PackError(f"the plan that is closest to the actuals couldn't be found: {error}") from None
    if result.values is None and result.ending == "stopped":
        raise PackError("the plan that is closest to the actuals wasn't found in time; raise the time limit")
    return None if result.values is None else -result.profit
