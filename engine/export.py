"""The model as a file, for those who own another solver."""

import math
import time

import numpy as np

from engine.model.bounds import flow_bounds, gated_flows
from engine.model.build import Future, build
from engine.model.mps import mps
from engine.pack.check import prepare
from engine.pack.pack import Pack
from engine.pack.problems import PackError
from engine.plan.unlimited import missing_limits

SEARCH_SECONDS = 30


def write_mps(pack: Pack, scenario: str | None = None, *, minimise: bool = False) -> str:
    """The model that `solve` starts from. Raises PackError if the pack has errors, or lacks a limit for a big-M.

    It maximises the profit. With `minimise` it minimises minus the profit, which is the form that CBC and GLPK need.
    """
    from engine.solver.backend import run
    from engine.solver.exact import LOOSE, Exact, NoBoundError

    pack, _ = prepare(pack, scenario)
    model = build((Future(pack),))
    program, upper, gated = model.program, flow_bounds(model), gated_flows(model.program)
    relaxed = run(program.matrix(upper).relaxed()).values
    usual = math.inf if relaxed is None else LOOSE * relaxed.max(initial=0)
    if np.any(upper[gated] >= usual):  # then the big-Ms must come from the profit of a known plan
        search = Exact("highs", 0.05, time.monotonic() + SEARCH_SECONDS)
        try:
            search.solve(model)
        except NoBoundError as error:
            raise PackError(missing_limits(pack, error.route)) from None
        upper = upper if search.upper is None else search.upper
    if len(unlimited := np.flatnonzero(gated & np.isinf(upper))):
        raise PackError(missing_limits(pack, [program.keys[column] for column in unlimited]))
    return mps(program.matrix(upper), program.keys, minimise)
