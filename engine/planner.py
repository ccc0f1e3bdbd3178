"""The main job, end to end: check, apply the scenario, build, solve, audit."""

import math
import time
from dataclasses import replace

from engine.model.build import Future, build
from engine.pack.check import prepare
from engine.pack.pack import Pack
from engine.pack.problems import PackError, Problem
from engine.plan.assemble import assemble
from engine.plan.audit import audit
from engine.plan.plan import Plan
from engine.plan.unlimited import missing_limits

SOLVERS = ("highs", "scip")


def solve(
    pack: Pack,
    scenario: str | None = None,
    *,
    solver: str = "highs",
    gap: float = 1e-4,
    time_limit: float | None = None,
) -> Plan:
    """The best plan for a pack, audited. Bad data gives a Plan whose status and problems say so."""
    if solver not in SOLVERS or not 0 <= gap < math.inf or not (time_limit is None or time_limit > 0):
        raise ValueError("solver must be 'highs' or 'scip', gap 0 or more, and time_limit above 0")
    started = time.monotonic()
    try:
        applied, warnings = prepare(pack, scenario)
    except PackError as error:
        return Plan("invalid", pack, scenario, solver, problems=tuple(error.problems))
    plan = _optimise(Plan("no_solution", applied, scenario, solver), gap, started + (time_limit or math.inf))
    return replace(plan, problems=(*plan.problems, *warnings), seconds=time.monotonic() - started)


def _optimise(empty: Plan, gap: float, deadline: float) -> Plan:
    from engine.solver.backend import SolverError
    from engine.solver.exact import Exact, NoBoundError, UnboundedError

    model = build((Future(empty.pack),))
    try:
        result = Exact(empty.solver, gap, deadline).solve(model)
    except NoBoundError as error:
        problems = tuple(missing_limits(empty.pack, error.route))
        return replace(empty, status="unbounded" if isinstance(error, UnboundedError) else "invalid", problems=problems)
    except SolverError as error:
        return replace(empty, problems=(Problem(f"the solver failed: {error}"),))
    bound = result.bound if math.isfinite(result.bound) else None
    if result.values is None:
        return replace(empty, status="infeasible" if result.ending == "infeasible" else "no_solution", bound=bound)
    tables = assemble(empty.pack, dict(zip(model.program.keys, result.values.tolist())))
    profit = math.fsum(tables["statement"]["amount"])
    plan = replace(
        empty,
        status="optimal" if result.ending == "optimal" else "feasible",
        profit=profit,
        bound=None if bound is None else max(bound, profit),
        tables=tables,
    )
    faults = audit(plan)
    # Dropping idle switches may raise the profit, up to the bound. Anything else means that the model is wrong.
    slack = 1e-6 * tables["statement"]["amount"].abs().sum() + 1e-4
    if not result.profit - slack <= profit <= result.bound + slack:
        faults.append(Problem(f"the plan failed its audit: the model earns {result.profit}, the plan {profit}"))
    return replace(empty, problems=tuple(faults)) if faults else plan
