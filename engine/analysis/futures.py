"""The futures of a hedged plan, and the one commitment that is best for them together."""

import math
import time
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from engine.analysis.commitments import Commitment, choices
from engine.analysis.draws import Draws
from engine.analysis.overlay import overlaid, overlay
from engine.analysis.result import Analysis, Progress
from engine.analysis.runs import Runs, after
from engine.model.build import Future, build
from engine.model.caution import add_caution, profit_reach, worst_mean
from engine.pack.pack import Pack
from engine.pack.problems import PackError, Problem
from engine.plan.assemble import assemble
from engine.plan.plan import Plan, Status
from engine.planner import audited, search_threads
from engine.words import money

MOST_FUTURES = 100


def scenario_futures(pack: Pack, scenario: str | None = None) -> dict[str, Future]:
    """For a pack that has been checked, which covers all its scenarios. `scenario` goes on top of each future."""
    rows = [row for row in pack._rows("scenarios") if row.probability >= 0]
    total = math.fsum(row.probability for row in rows)
    if abs(total - 1) > 1e-6:
        message = f"the futures' probabilities add up to {total:.9g}, and must add up to 1"
        message = message if rows else "no scenario has a probability, so there are no futures to hedge over"
        raise PackError([pack._problem("scenarios", rows[0].line if rows else None, "probability", message, total)])
    on_top = overlay(pack, [row.scenario for row in rows], scenario)
    futures = {row.scenario: Future(overlaid(pack, row.scenario, on_top), row.probability / total) for row in rows}
    first, *others = (
        {key: (row.status, getattr(row, "kind", "")) for key, row in choices(f.pack).items()} for f in futures.values()
    )
    problems = [
        pack._problem(
            "scenarios",
            row.line,
            "scenario",
            _difference(key, rows[0].scenario, first, row.scenario, own),
            row.scenario,
        )
        for row, own in zip(rows[1:], others)
        for key in first | own
        if first.get(key) != own.get(key)
    ]
    if problems:
        raise PackError(problems)
    return futures


def _difference(key: tuple[str, ...], name: str, first: dict, other: str, own: dict) -> str:
    here, there = (" ".join(filter(None, offer[key])) if key in offer else "absent" for offer in (first, own))
    return (
        f"the futures offer different choices: '{' / '.join(key[1:])}' is {here} in '{name}' and {there} in '{other}'; "
        "the choice is made once for all futures, so to lose something in one, set its capacity or volumes to 0"
    )


def drawn_futures(pack: Pack, drawn: Draws) -> dict[str, Future]:
    if drawn.count > MOST_FUTURES:
        raise PackError(f"a hedged plan takes {MOST_FUTURES} drawn futures at most")
    return {
        f"Draw {index + 1}": Future(after(pack, drawn.steps(index)), 1 / drawn.count) for index in range(drawn.count)
    }


@dataclass(frozen=True)
class Goal:
    probabilities: list[float]
    caution: float
    tail: float

    def expected(self, profits: list[float]) -> float:
        return float(np.dot(self.probabilities, profits))

    def worst(self, profits: list[float]) -> float:
        return math.nan if np.isnan(profits).any() else worst_mean(profits, self.probabilities, self.tail)

    def score(self, profits: list[float]) -> float:
        return (1 - self.caution) * self.expected(profits) + self.caution * self.worst(profits)


@dataclass(frozen=True)
class Joint:
    status: Status
    bound: float = math.inf
    commitment: Commitment | None = None
    plans: tuple[Plan, ...] = ()
    problems: tuple[Problem, ...] = ()


def solve_jointly(runs: Runs, futures: tuple[Future, ...], goal: Goal, size: float, progress: Progress) -> Joint:
    """One model with a block for each future. Each block's plan is audited against its own pack, commitments held."""
    from engine.solver.backend import Result, SolverError
    from engine.solver.exact import Exact, NoBoundError

    deadline, model = time.monotonic() + (runs.time_limit or math.inf), build(futures)
    if goal.caution:
        model = build(futures, extend=partial(add_caution, goal.caution, goal.tail, size, profit_reach(model, size)))

    def report(result: Result) -> None:
        if progress and result.values is not None:
            best = money(result.profit, runs.pack.setting("currency"), short=True)
            progress(Analysis("no_solution", [f"Choosing for all futures at once: the best so far scores {best}."]))

    try:
        result = Exact(runs.solver, runs.gap, deadline, search_threads(), report).solve(model)
    except (SolverError, NoBoundError) as error:
        return Joint("no_solution", problems=(Problem(f"the futures couldn't be solved together: {error}"),))
    if result.values is None:
        return Joint("infeasible" if result.ending == "infeasible" else "no_solution", result.bound)
    values = result.values.tolist()
    solutions = [block.solution(values) for block in model.blocks]
    # A system or converter that is idle in every future is dropped. Sorting stays as chosen, even at an idle source.
    working = Commitment.of(*(Plan("feasible", tables=assemble(f.pack, s)) for f, s in zip(futures, solutions)))
    sorting = (key for key, value in solutions[0].items() if key[0] == "sort" and value > 0.5)
    commitment = Commitment(tuple(sorted([*sorting, *(key for key in working.on if key[0] != "sort")])))
    plans = []
    for future, block, solution in zip(futures, model.blocks, solutions):
        held = commitment.held_in(future.pack)
        assert held, "the model keeps to the statuses"
        earned = math.fsum(profit * values[column] for column, profit in block.profit.items()) - block.overhead
        dropped = (key for key in choices(held) if key not in commitment.on)
        earned -= sum(block.profit[block[key]] * solution[key] for key in dropped)
        plans.append(audited(Plan("feasible", held, solver=runs.solver), solution, earned, math.inf))
    if faults := tuple(problem for plan in plans for problem in plan.problems):
        return Joint("no_solution", problems=faults)
    return Joint("optimal" if result.ending == "optimal" else "feasible", result.bound, commitment, tuple(plans))


def plan_future(runs: Runs, task: tuple[Pack, Commitment | None]) -> Plan:
    """A future's own best plan, or its best under a commitment."""
    pack, commitment = task
    held = commitment.held_in(pack) if commitment else pack
    return replace(runs, pack=held).plan() if held else Plan("infeasible", pack)
