"""The runners-up: the best plans that differ from a given one in sorting or systems."""

import math
import time
from dataclasses import replace
from functools import partial

import pandas as pd

from engine.analysis.decisions import Decision, caveat, decisions, doubt, moves, trifle
from engine.analysis.result import Analysis, Progress, overall, unanswered
from engine.model.build import Future, Model, build
from engine.model.program import Key
from engine.pack.problems import PackError
from engine.plan.plan import Plan
from engine.planner import check_options, plan_of, search_threads
from engine.words import counted, money


def next_best(
    plan: Plan, count: int = 3, *, gap: float = 1e-4, time_limit: float | None = None, progress: Progress = None
) -> Analysis:
    """Table: `alternatives`, with what each gives up. The time limit is for each solve.

    Each must drop a sorting option or a system of every plan before it, so merely adding an idle one doesn't count.
    """
    from engine.solver.backend import SolverError
    from engine.solver.exact import Exact, NoBoundError

    check_options(plan.solver, gap, time_limit)
    if count < 1:
        raise PackError("ask for one alternative or more")
    if plan.profit is None:
        return unanswered(plan)
    found, ruled_out, ending = list[Plan](), [_keys(_structure(plan))], "optimal"
    empty = Plan("no_solution", plan.pack, plan.scenario, plan.solver)
    for _ in range(count):
        model = build((Future(plan.pack),), extend=partial(_rule_out, list(ruled_out)))
        search = Exact(plan.solver, gap, time.monotonic() + (time_limit or math.inf), search_threads())
        try:
            result = search.solve(model)
        except (NoBoundError, SolverError):
            ending = "feasible"
            break
        if result.values is None:
            ending = "optimal" if result.ending == "infeasible" else "feasible"
            break
        other = plan_of(empty, model, replace(result, bound=math.inf))
        if other.profit is None:
            return unanswered(other)
        found.append(replace(other, bound=max(result.bound, other.profit) if result.bound < math.inf else None))
        ruled_out.append(_keys(_structure(other)))
        if progress and len(found) < count:
            progress(_analysis(plan, found, "feasible"))
    return _analysis(plan, found, ending)


def _structure(plan: Plan) -> frozenset[Decision]:
    return frozenset(decision for decision in decisions(plan) if decision[0] in ("sort", "system"))


def _keys(structure: frozenset[Decision]) -> list[Key]:
    return [decision if decision[0] == "sort" else decision[:2] for decision in structure]


def _rule_out(plans: list[list[Key]], model: Model) -> None:
    block = model.blocks[0]
    for keys in plans:
        block.require(("differs",), {block[key]: 1.0 for key in keys}, upper=len(keys) - 1)


def _analysis(best: Plan, found: list[Plan], ending: str) -> Analysis:
    currency, top = best.pack.setting("currency"), best.profit or 0.0
    found = sorted(found, key=lambda plan: -(plan.profit or 0))
    rows = [
        (
            f"Alternative {rank}",
            plan.profit,
            cost,
            abs(cost) > doubt(best, plan),
            "; ".join(moves(decisions(best), decisions(plan))),
        )
        for rank, plan in enumerate(found, start=1)
        for cost in [top - (plan.profit or 0)]
    ]
    sentences = [
        f"{name} {'gives up' if cost > -trifle(best) else 'gains'} {money(abs(cost), currency, short=True)}: "
        f"{what}.{caveat(cost, currency, best, plan)}"
        for (name, _, cost, _, what), plan in zip(rows, found)
    ] or [
        "This plan has no sorting option or system that could be dropped or swapped."
        if ending == "optimal"
        else f"{counted(0, 'alternative')} found in time."
    ]
    table = pd.DataFrame(rows, columns=["plan", "profit", "profit_given_up", "beyond_gaps", "differences"])
    status = overall(ending, best.status, *(plan.status for plan in found))
    return Analysis(status, sentences, {}, {"alternatives": table}, dict(zip(table["plan"], found)), (), currency)
