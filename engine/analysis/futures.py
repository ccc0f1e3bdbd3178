"""The futures of a hedged plan, and the one commitment that is best for them together."""

import math
import time
from dataclasses import dataclass, replace

import numpy as np

from engine.analysis.commitments import Commitment, offers
from engine.analysis.draws import Draws
from engine.analysis.overlay import overlaid, overlay
from engine.analysis.result import Analysis, Progress
from engine.analysis.runs import Runs, after
from engine.model.block import Block
from engine.model.build import Future, build
from engine.model.caution import add_caution, worst_mean
from engine.network.parts import Switch, SwitchId, SwitchKind
from engine.pack.mill import mill_of
from engine.pack.pack import Pack, problem_in
from engine.pack.problems import PackError, Problem
from engine.pack.schema import System
from engine.plan.ledger import ledgers_of
from engine.plan.plan import Plan, Status
from engine.plan.tables import tables_of
from engine.planning.solve import audited, search_threads
from engine.solver.backend import Result, SolverError
from engine.solver.exact import Exact, NoBoundError
from engine.wording.words import money

MOST_FUTURES = 100


def scenario_futures(pack: Pack, scenario: str | None = None) -> dict[str, Future]:
    """For a pack that has been checked, which covers all its scenarios. `scenario` goes on top of each future."""
    rows = [row for row in mill_of(pack).scenarios if row.probability >= 0]
    total = math.fsum(row.probability for row in rows)
    if abs(total - 1) > 1e-6:
        if not rows:
            message = "no scenario has a probability, so there are no futures to hedge over"
            raise PackError([problem_in(pack, "scenarios", message, total, column="probability")])
        message = f"the futures' probabilities add up to {total:.9g}, and must add up to 1"
        raise PackError([mill_of(pack).error(rows[0], "probability", message, value=total)])
    on_top = overlay(pack, [row.scenario for row in rows], scenario)
    futures = {row.scenario: Future(overlaid(pack, row.scenario, on_top), row.probability / total) for row in rows}
    first, *others = (_terms(future.pack) for future in futures.values())
    problems = [
        mill_of(pack).error(row, "scenario", _difference(switch, rows[0].scenario, first, row.scenario, own))
        for row, own in zip(rows[1:], others)
        for switch in first | own
        if first.get(switch) != own.get(switch)
    ]
    if problems:
        raise PackError(problems)
    return futures


def _terms(pack: Pack) -> dict[SwitchId, str]:
    """On what terms each commitment is offered, in words."""
    return {id: _offer_words(switch) for id, switch in offers(pack).items()}


def _offer_words(switch: Switch) -> str:
    if not isinstance(row := switch.record, System):
        return switch.status
    place = "".join(f" {word} {name}" for word, name in (("on", row.line), ("at", row.site)) if name)
    return f"{switch.status}{', existing' if row.existing == 'yes' else ''} {row.kind}{place}"


def _difference(switch: SwitchId, name: str, first: dict[SwitchId, str], other: str, own: dict[SwitchId, str]) -> str:
    here, there = first.get(switch, "absent"), own.get(switch, "absent")
    return (
        f"the futures offer different choices: "
        f"{'idling ' if switch.kind is SwitchKind.IDLE else ''}'{' / '.join(switch.names)}'"
        f"{switch.period and f' for {switch.period}'} is {here} in '{name}' and {there} in '{other}'; "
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

    deadline, model = time.monotonic() + (runs.time_limit or math.inf), build(futures)
    if goal.caution:
        add_caution(model, goal.caution, goal.tail, size)

    def report(result: Result) -> None:
        if progress and result.values is not None:
            best = money(result.profit, runs.pack.setting("currency"), short=True)
            progress(Analysis("no_solution", [f"Choosing for all futures at once: the best so far scores {best}."]))

    try:
        result = Exact(runs.solver, runs.gap, deadline, search_threads(), report).solve(model.program)
    except (SolverError, NoBoundError) as error:
        return Joint("no_solution", problems=(Problem(f"the futures couldn't be solved together: {error}"),))
    if result.values is None:
        return Joint("infeasible" if result.ending == "infeasible" else "no_solution", result.bound)
    values = result.values.tolist()
    solutions = [block.solution(values) for block in model.blocks]
    free = [ledgers_of(block.horizon, solution) for block, solution in zip(model.blocks, solutions)]
    # A system or converter that is idle in every future is dropped. Sorting stays as chosen, even at an idle source.
    working = (each.id for own in free for ledger in own for each in ledger.on if each.id.kind is not SwitchKind.SORT)
    options = (each for each in model.blocks[0].horizon.switches.values() if each.id.kind is SwitchKind.SORT)
    commitment = Commitment.among([*working, *(option.id for option in options if solutions[0][option] > 0.5)])
    plans = [
        _held_plan(Plan("feasible", future.pack, solver=runs.solver), block, values, commitment)
        for future, block in zip(futures, model.blocks)
    ]
    if faults := tuple(problem for plan in plans for problem in plan.problems):
        return Joint("no_solution", problems=faults)
    return Joint("optimal" if result.ending == "optimal" else "feasible", result.bound, commitment, tuple(plans))


def _held_plan(empty: Plan, block: Block, values: list[float], commitment: Commitment) -> Plan:
    """One future's part of the joint solution, with just those commitments that any future needs."""
    pack = commitment.held_in(empty.pack)
    assert pack, "the model keeps to the statuses"
    tables = tables_of(block.horizon, ledgers_of(block.horizon, block.solution(values), set(commitment.on)))
    earned = block.offset + math.fsum(profit * values[column] for column, profit in block.profit.items())
    return audited(replace(empty, pack=pack), tables, earned, math.inf)


def plan_future(runs: Runs, task: tuple[Pack, Commitment | None]) -> Plan:
    """A future's own best plan, or its best under a commitment."""
    pack, commitment = task
    held = commitment.held_in(pack) if commitment else pack
    return replace(runs, pack=held).plan() if held else Plan("infeasible", pack)
