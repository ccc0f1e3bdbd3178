"""One call of HiGHS or SCIP, through MathOpt's protos, which load some 15 times faster than its expressions."""

import math
import time
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np

from engine.program.program import Matrix, Vector
from engine.solver.door import mathopt
from engine.solver.protos import model_proto, take_figures
from engine.solver.scaling import scaled

Ending = Literal["optimal", "stopped", "infeasible", "unbounded", "either"]
_SOLVERS = {"highs": "SOLVER_TYPE_HIGHS", "scip": "SOLVER_TYPE_GSCIP"}
_ENDINGS: dict[str, Ending] = {
    "TERMINATION_REASON_OPTIMAL": "optimal",
    "TERMINATION_REASON_FEASIBLE": "stopped",
    "TERMINATION_REASON_NO_SOLUTION_FOUND": "stopped",
    "TERMINATION_REASON_INFEASIBLE": "infeasible",
    "TERMINATION_REASON_UNBOUNDED": "unbounded",
    "TERMINATION_REASON_INFEASIBLE_OR_UNBOUNDED": "either",
}
_SCIP_SKIPS = (
    "presolving/maxrestarts",
    "misc/usesymmetry",
    "propagating/maxrounds",
    "propagating/probing/maxprerounds",
    "branching/relpscost/maxproprounds",
)


class SolverError(RuntimeError):
    """The solver failed, as opposed to finding that there is no plan."""


@dataclass(frozen=True)
class Result:
    ending: Ending
    values: Vector | None = None
    profit: float = -math.inf
    bound: float = math.inf


def run(
    matrix: Matrix,
    solver: str = "highs",
    *,
    gap: float = 0.0,
    seconds: float = math.inf,
    size: Vector | None = None,
    cutoff: float = -math.inf,
    lean: bool = False,
) -> Result:
    """Solve a program. `size` says how large each variable may be, where its upper bound doesn't.

    SCIP passes over solutions that earn less than `cutoff`, so the bound holds only if it is above that.
    `lean` skips the work that pays off on hard programs only.
    """
    deadline = time.monotonic() + seconds
    attempt = partial(_run, solver=solver, gap=gap, deadline=deadline, size=size, lean=lean)
    try:
        result = attempt(matrix, cutoff=cutoff)
    except SolverError:
        if cutoff > -math.inf:  # MathOpt fails when SCIP proves an optimum that is below the cutoff
            return run(matrix, solver, gap=gap, seconds=deadline - time.monotonic(), size=size, lean=lean)
        # On an unbounded program SCIP may return an infinite "solution", which MathOpt rejects.
        if attempt(matrix.ray(), solver="highs", size=None).profit <= 1e-9 * np.abs(matrix.profit).max(initial=0):
            raise
        result = Result("either")
    if result.ending in ("unbounded", "either"):
        if np.isfinite(matrix.upper).all():
            return Result("infeasible", bound=-math.inf)
        # Solvers say "unbounded" of the relaxation; that holds for the program only if it has a solution at all.
        ending = attempt(matrix.maximising([])).ending
        if ending == "optimal" and attempt(matrix.ray(), solver="highs", size=None).profit > 0:
            return Result("unbounded")
        return Result("stopped") if ending == "stopped" else Result("infeasible", bound=-math.inf)
    return result


def run_inner(matrix: Matrix, *, seconds: float, gap: float = 0.0, cutoff: float = -math.inf) -> Result:
    """One of the search's own small programs. These have their cuts, and SCIP branches on them faster than HiGHS."""
    return run(matrix, "scip", gap=gap, seconds=seconds, cutoff=cutoff, lean=True)


def _run(
    original: Matrix,
    *,
    solver: str,
    gap: float,
    deadline: float,
    size: Vector | None,
    lean: bool,
    cutoff: float = -math.inf,
) -> Result:
    api = mathopt()
    if (seconds := deadline - time.monotonic()) <= 0:
        return Result("stopped")
    if not len(original.value):  # HiGHS takes no empty model
        if np.any(original.row_lower > 0) or np.any(original.row_upper < 0):
            return Result("infeasible", bound=-math.inf)
        if not len(original.profit):
            return Result("optimal", original.lower, original.offset, original.offset)
    matrix, scale = scaled(original, original.upper if size is None else size)
    parameters = api.parameters.SolveParametersProto(relative_gap_tolerance=gap, absolute_gap_tolerance=1e-7)
    if seconds < 1e8:
        parameters.time_limit.FromMicroseconds(int(seconds * 1e6) + 1)
    if lean:
        _make_lean(parameters, solver)
    if solver == "scip" and cutoff > -math.inf and matrix.integer.any():
        parameters.cutoff_limit = cutoff / scale.money
        # MathOpt fails if SCIP comes within a gap of the cutoff while it has no solution.
        parameters.relative_gap_tolerance = parameters.absolute_gap_tolerance = 0
    try:
        answer = api.core.solve(
            model_proto(matrix),
            getattr(api.parameters, _SOLVERS[solver]),
            api.parameters.SolverInitializerProto(),
            parameters,
            api.model_parameters.ModelSolveParametersProto(),
            None,
            api.callback.CallbackRegistrationProto(),
            None,
            None,
        )
    except Exception as error:  # the binding's own exception type can't be imported
        raise SolverError(str(error)) from None
    if answer.termination.limit == api.result.LIMIT_CUTOFF:
        return Result("infeasible", bound=-math.inf)
    if (ending := _ENDINGS.get(api.result.TerminationReasonProto.Name(answer.termination.reason))) is None:
        raise SolverError(answer.termination.detail or "numerical trouble")
    if ending not in ("optimal", "stopped"):
        return Result(ending, bound=-math.inf if ending == "infeasible" else math.inf)
    bound = answer.termination.objective_bounds.dual_bound * scale.money
    solutions = (solution.primal_solution for solution in answer.solutions)
    found = [solution for solution in solutions if solution.feasibility_status == api.solution.SOLUTION_STATUS_FEASIBLE]
    if not found:
        return Result("stopped", bound=bound)
    values = take_figures(found[0].variable_values) * scale.columns
    profit = found[0].objective_value * scale.money
    return Result(ending, values, profit, profit if ending == "optimal" and not matrix.integer.any() else bound)


def _make_lean(parameters: Any, solver: str) -> None:
    if solver == "highs":
        for heuristic in ("rins", "rens", "root_reduced_cost", "feasibility_jump"):
            parameters.highs.bool_options[f"mip_heuristic_run_{heuristic}"] = False
        parameters.highs.bool_options["mip_allow_restart"] = False
        parameters.highs.int_options["mip_pscost_minreliable"] = 0
    else:
        emphasis, scip = mathopt().parameters, parameters.gscip
        parameters.heuristics = parameters.cuts = emphasis.EMPHASIS_OFF
        parameters.presolve = emphasis.EMPHASIS_LOW
        scip.int_params.update(dict.fromkeys(_SCIP_SKIPS, 0) | {"lp/refactorinterval": 40})
        scip.bool_params.update({"conflict/enable": False, "branching/relpscost/probingbounds": False})
        scip.real_params.update({"branching/relpscost/maxreliable": 1.0, "branching/scorefac": 0.3})
        # A split is scored by a weighted sum of its losses, since one of the two is often next to nothing.
        scip.char_params.update({"branching/scorefunc": "s", "lp/pricing": "d"})
