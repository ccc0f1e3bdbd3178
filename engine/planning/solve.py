"""The main job, end to end: check, apply the scenario, build, solve, audit."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import pandas as pd

from engine.audit.audit import audit
from engine.checks.check import prepare
from engine.jobs.job import timed_as_a_whole
from engine.jobs.worker import cores
from engine.model.block import Block
from engine.model.build import build_one
from engine.network.horizon import horizon_of
from engine.pack.pack import Pack, format_of, table_in
from engine.pack.problems import PackError, Problem
from engine.pack.settings import SETTINGS
from engine.plan.ledger import ledgers_of
from engine.plan.plan import Plan, Status
from engine.plan.recall import switches_on
from engine.plan.tables import tables_of
from engine.planning.conflicts import conflicts
from engine.planning.progress import reporting
from engine.planning.ties import nearest
from engine.planning.unlimited import missing_limits
from engine.solver.backend import Result, SolverError
from engine.solver.exact import Exact, NoBoundError, UnboundedError

SOLVERS = ("highs", "scip")
MOST_THREADS = 4
CONFLICT_SECONDS = 30
FINISHING, MOST_FINISHING = 8, 0.2
"""Cleaning up, assembling and auditing the last plan seldom take more than so many times as long as building the model.
A slow build may be a busy moment, so at most that share of the time limit is kept back."""

LABELS = ("name", "description", "currency")
"""The settings that can't change a plan. Any other is taken to."""

_WHOLE_SEARCH = "_bound_holds_for_whole_pack"


def search_threads() -> int:
    return min(cores(), MOST_THREADS)


def check_options(solver: str, gap: float, time_limit: float | None) -> None:
    if solver not in SOLVERS or not 0 <= gap < math.inf or not (time_limit is None or time_limit > 0):
        raise ValueError("solver must be 'highs' or 'scip', gap 0 or more, and time_limit above 0")


@timed_as_a_whole
def solve(
    pack: Pack,
    scenario: str | None = None,
    *,
    solver: str = "highs",
    gap: float = 1e-4,
    time_limit: float | None = None,
    start: Plan | None = None,
    progress: Callable[[Plan], None] | None = None,
) -> Plan:
    """The best plan for a pack, audited. Bad data gives a Plan whose status and problems say so.

    The search begins from the decisions of `start`, and is skipped if `solve` itself proved it for the same data.
    Of equally good plans it gives one that stays near `start`.
    `progress` is given the best plan so far, audited, as it or the bound improves; it may be called from any thread.
    """
    check_options(solver, gap, time_limit)
    started = time.monotonic()
    try:
        applied, warnings = prepare(pack, scenario)
    except PackError as error:
        return Plan("invalid", pack, scenario, solver, problems=tuple(error.problems))
    empty = Plan("no_solution", applied, scenario, solver, problems=tuple(warnings))
    if start and start.solver == solver and _is_proven(start, gap) and _same(start.pack, applied):
        return _vouched(replace(start, status="optimal", pack=applied, scenario=scenario, problems=empty.problems))
    report = (lambda so_far: progress(_vouched(so_far))) if progress else None
    plan = optimise(empty, gap, started, time_limit, start, report, search_threads())
    if plan.status == "infeasible" and progress:
        progress(plan)
    plan = with_conflicts(plan, started + 0.95 * (time_limit or math.inf))
    return _vouched(replace(plan, seconds=time.monotonic() - started))


def _vouched(plan: Plan) -> Plan:
    """Mark a plan whose bound holds for every plan of its pack, unlike that of a runner-up.

    The mark is no field of Plan, so it survives pickling, but neither `replace` nor the constructor passes it on.
    """
    vars(plan)[_WHOLE_SEARCH] = True
    return plan


def _is_proven(plan: Plan, gap: float) -> bool:
    return _WHOLE_SEARCH in vars(plan) and plan.gap is not None and plan.gap <= gap


def with_conflicts(plan: Plan, deadline: float) -> Plan:
    """If the plan is infeasible, say why."""
    deadline = min(deadline, time.monotonic() + CONFLICT_SECONDS)
    return _with_problems(plan, conflicts(plan.pack, plan.solver, deadline) if plan.status == "infeasible" else [])


def _same(first: Pack, second: Pack) -> bool:
    """Whether two packs make one model, whatever their names and scenarios."""
    settings = all(first.setting(name) == second.setting(name) for name in SETTINGS if name not in LABELS)
    tables = (name for name in format_of(first).mill_tables if name != "settings")
    alike = format_of(first) is format_of(second) and settings
    return alike and all(table_in(first, name).digest == table_in(second, name).digest for name in tables)


def optimise(
    empty: Plan,
    gap: float,
    started: float,
    time_limit: float | None = None,
    start: Plan | None = None,
    progress: Callable[[Plan], None] | None = None,
    threads: int = 1,
    restrict: Callable[[Block], None] | None = None,
) -> Plan:
    """Fill in a plan for a pack that has been checked. `restrict` may add rows of its own to the model."""
    horizon, limit = horizon_of(empty.pack), time_limit or math.inf
    building = time.monotonic()
    model, block = build_one(horizon)
    if restrict:
        restrict(block)
    deadline = started + limit - min(FINISHING * (time.monotonic() - building), MOST_FINISHING * limit)
    switches = model.switch_values(switches_on(start)) if start and start.tables else None
    try:
        with reporting(partial(plan_of, empty, block), progress, started, switches is not None) as report:
            result = Exact(empty.solver, gap, deadline, threads, report).solve(model.program, switches)
        if start and start.tables and result.ending == "optimal":
            result = nearest(model, block, result, start)
        plan = plan_of(empty, block, result)
    except NoBoundError as error:
        status: Status = "unbounded" if isinstance(error, UnboundedError) else "invalid"
        plan = _with_problems(replace(empty, status=status), missing_limits(block, error.columns))
    except SolverError as error:
        plan = _with_problems(empty, [Problem(f"the solver failed: {error}")])
    return replace(plan, seconds=time.monotonic() - started)


def _with_problems(plan: Plan, problems: list[Problem]) -> Plan:
    return replace(plan, problems=(*problems, *plan.problems))


def plan_of(empty: Plan, block: Block, result: Result) -> Plan:
    if result.values is None:
        bound = result.bound if math.isfinite(result.bound) else None
        return replace(empty, status="infeasible" if result.ending == "infeasible" else "no_solution", bound=bound)
    found = replace(empty, status="optimal" if result.ending == "optimal" else "feasible")
    ledgers = ledgers_of(block.horizon, block.solution(result.values.tolist()))
    return audited(found, tables_of(block.horizon, ledgers), result.profit, result.bound)


def audited(plan: Plan, tables: dict[str, pd.DataFrame], earned: float, bound: float) -> Plan:
    """The plan with the tables of a solution that `earned` so much; or, if the audit fails, no plan."""
    profit = math.fsum(tables["statement"]["amount"])
    filled = replace(plan, profit=profit, bound=max(bound, profit) if math.isfinite(bound) else None, tables=tables)
    faults = audit(filled)
    # Dropping idle switches may raise the profit, up to the bound. Anything else means that the model is wrong.
    slack = 1e-6 * tables["statement"]["amount"].abs().sum() + 1e-4
    if not earned - slack <= profit <= bound + slack:
        faults.append(Problem(f"the plan failed its audit: the model earns {earned}, the plan {profit}"))
    return _with_problems(replace(plan, status="no_solution"), faults) if faults else filled
