"""The model as a file, for those who own another solver."""

import math
import time

import numpy as np

from engine.checks.check import prepare
from engine.model.build import build_one
from engine.network.horizon import horizon_of
from engine.pack.pack import Pack
from engine.pack.problems import PackError
from engine.planning.unlimited import missing_limits
from engine.program.bounds import flow_bounds, gated_flows
from engine.program.mps import mps
from engine.solver.backend import run
from engine.solver.exact import LOOSE, Exact, NoBoundError

SEARCH_SECONDS = 30


def write_mps(pack: Pack, scenario: str | None = None, *, minimise: bool = False) -> str:
    """The model that `solve` starts from. Raises PackError if the pack has errors, or lacks a limit for a big-M.

    It maximises the profit. With `minimise` it minimises minus the profit, which is the form that CBC and GLPK need.
    """

    pack, _ = prepare(pack, scenario)
    model, block = build_one(horizon_of(pack))
    program, upper, gated = model.program, flow_bounds(model.program), gated_flows(model.program)
    relaxed = run(program.matrix(upper).relaxed()).values
    usual = math.inf if relaxed is None else LOOSE * relaxed.max(initial=0)
    if np.any(upper[gated] >= usual):  # then the big-Ms must come from the profit of a known plan
        search = Exact("highs", 0.05, time.monotonic() + SEARCH_SECONDS)
        try:
            search.solve(program)
        except NoBoundError as error:
            raise PackError(missing_limits(block, error.columns)) from None
        upper = upper if search.upper is None else search.upper
    if len(unlimited := np.flatnonzero(gated & np.isinf(upper))):
        raise PackError(missing_limits(block, unlimited.tolist()))
    return mps(program.matrix(upper), program.keys, minimise)
