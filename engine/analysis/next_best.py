"""The runners-up: the best plans that differ from a given one in sorting or systems."""

import math
import time
from dataclasses import replace

import pandas as pd

from engine.analysis.decisions import DecisionKind, caveat, decisions, moves, trifle, unproven
from engine.analysis.result import Analysis, Progress, overall, unanswered
from engine.model.block import Block
from engine.model.build import build_one
from engine.network.horizon import horizon_of
from engine.network.parts import SwitchKind
from engine.pack.periods import has_periods
from engine.pack.problems import PackError
from engine.plan.plan import Plan
from engine.planning.solve import check_options, plan_of, search_threads
from engine.program.program import Row
from engine.solver.backend import SolverError
from engine.solver.exact import Exact, NoBoundError
from engine.wording.words import counted, money


def next_best(
    plan: Plan, count: int = 3, *, gap: float = 1e-4, time_limit: float | None = None, progress: Progress = None
) -> Analysis:
    """Table: `alternatives`, with what each gives up. The time limit is for each solve.

    Each must drop a sorting option or a system of every plan before it, so merely adding an idle one doesn't count.
    """

    check_options(plan.solver, gap, time_limit)
    if count < 1:
        raise PackError("ask for one alternative or more")
    if plan.profit is None:
        return unanswered(plan)
    found, ending = list[Plan](), "optimal"
    empty = Plan("no_solution", plan.pack, plan.scenario, plan.solver)
    model, block = build_one(horizon_of(plan.pack))
    for _ in range(count):
        _rule_out(block, found[-1] if found else plan)
        search = Exact(plan.solver, gap, time.monotonic() + (time_limit or math.inf), search_threads())
        try:
            result = search.solve(model.program)
        except (NoBoundError, SolverError):
            ending = "feasible"
            break
        if result.values is None:
            ending = "optimal" if result.ending == "infeasible" else "feasible"
            break
        other = plan_of(empty, block, replace(result, bound=math.inf))
        if other.profit is None:
            return unanswered(other)
        found.append(replace(other, bound=max(result.bound, other.profit) if result.bound < math.inf else None))
        if progress and len(found) < count:
            progress(_analysis(plan, found, "feasible"))
    return _analysis(plan, found, ending)


def _rule_out(block: Block, plan: Plan) -> None:
    structure = [each.switch for each in decisions(plan) if each.kind in (DecisionKind.SORT, DecisionKind.SYSTEM)]
    if has_periods(plan.pack):  # or else the runners-up would be one source's option in one year
        structure = [switch for switch in structure if switch.kind is SwitchKind.SYSTEM] or structure
    terms = block.weights({block.horizon.switches[switch]: 1.0 for switch in structure})
    block.program.rows.append(Row("differs", terms, upper=len(terms) - 1))


def _analysis(best: Plan, found: list[Plan], ending: str) -> Analysis:
    currency = best.pack.setting("currency")
    found = sorted(found, key=lambda plan: -(plan.profit or 0))
    rows, sentences = [], []
    for rank, plan in enumerate(found, start=1):
        name, cost = f"Alternative {rank}", (best.profit or 0) - (plan.profit or 0)
        what = "; ".join(moves(decisions(best), decisions(plan), best.pack))
        rows.append((name, plan.profit, cost, abs(cost) > unproven(best, plan), what))
        verb, amount = "gives up" if cost > -trifle(best) else "gains", money(abs(cost), currency, short=True)
        sentences.append(f"{name} {verb} {amount}: {what}.{caveat(cost, currency, best, plan)}")
    if not found and ending == "optimal":
        sentences.append("This plan has no sorting option or system that could be dropped or swapped.")
    elif not found:
        sentences.append(f"{counted(0, 'alternative')} found in time.")
    table = pd.DataFrame(rows, columns=["plan", "profit", "profit_given_up", "beyond_gaps", "differences"])
    status = overall(ending, best.status, *(plan.status for plan in found))
    return Analysis(status, sentences, {}, {"alternatives": table}, dict(zip(table["plan"], found)), (), currency)
