"""Why not earlier, later or never: the price of each move's timing."""

import math
from collections.abc import Iterator

import pandas as pd

from engine.analysis.decisions import caveat, trifle
from engine.analysis.line_states import forbidding, holding
from engine.analysis.result import Analysis, Progress, overall, unanswered
from engine.analysis.runs import Runs
from engine.pack.change import Change
from engine.pack.pack import mill_only
from engine.pack.periods import has_periods, stretches_of
from engine.pack.problems import PackError
from engine.plan.plan import Plan
from engine.plan.roadmap import Move, MoveKind, first_mill, moves_of
from engine.planning.solve import check_options
from engine.wording.words import money

CHOICES = ("earlier", "later", "never")


def timing(plan: Plan, *, gap: float = 1e-4, time_limit: float | None = None, progress: Progress = None) -> Analysis:
    """Table: `timing`, with the net present value given up if a move comes one period earlier, one later, or never.

    All else is planned afresh. A figure is blank where there is no such period, or no plan.
    """
    check_options(plan.solver, gap, time_limit)
    if plan.profit is None:
        return unanswered(plan)
    if not has_periods(plan.pack):
        raise PackError("timing needs periods, and this pack plans one year")
    currency, moves = plan.pack.setting("currency"), moves_of(plan)
    trials = [(move, *trial) for move in moves for trial in _trials(plan, move)]
    runs = Runs(mill_only(plan.pack), plan.solver, gap, time_limit)
    outcomes = runs.all_outcomes("timing", [changes for *_, changes in trials], progress)
    costs = {move: dict.fromkeys(CHOICES, math.nan) for move in moves}
    phrases, notes = {move: list[str]() for move in moves}, {move: list[str]() for move in moves}
    doubts = dict.fromkeys(moves, "")
    for index, (move, choice, words, _) in enumerate(trials):
        if (other := outcomes[index]).profit is None:
            verdict = "isn't possible" if other.status in ("infeasible", "invalid") else "found no plan in time"
            notes[move].append(f"{choice} {verdict}")
        else:
            cost = costs[move][choice] = plan.profit - other.profit
            verdict = f"{'gives up' if cost > 0 else 'gains'} {money(abs(cost), currency, short=True)}"
            verdict = "is as good" if abs(cost) < trifle(plan, other) else verdict
            doubts[move] = doubts[move] or caveat(cost, currency, plan, other)
        phrases[move].append(f"{words} {verdict}.")
    sentences = [" ".join([move.sentence(currency), *phrases[move]]) + doubts[move] for move in moves]
    if moves:
        sentences.append("Each figure is net present value, with all else planned afresh.")
    rows = [(move.what.rstrip(","), move.period, *costs[move].values(), "; ".join(notes[move])) for move in moves]
    table = pd.DataFrame(rows, columns=["move", "period", *(f"loss_if_{choice}" for choice in CHOICES), "note"])
    status = overall(plan.status, *(each.status.replace("invalid", "infeasible") for each in outcomes.values()))
    sentences = sentences or ["This plan builds, closes and idles nothing, so there is no timing to price."]
    return Analysis(status, sentences, {"profit": plan.profit}, {"timing": table}, currency=currency)


def _trials(plan: Plan, move: Move) -> Iterator[tuple[str, str, list[Change]]]:
    """Each choice, in words, with the changes that force it."""
    mill, periods = first_mill(plan), [stretch.name for stretch in stretches_of(plan.pack)]
    if move.position:
        sooner = periods[move.position - 1]
        yield "earlier", f"Doing it in {sooner}", holding(mill, move.line, move.after, sooner, sooner)
    for later in periods[move.position + 1 :][:1]:
        waiting = holding(mill, move.line, move.before, move.period, move.period)
        yield "later", f"Waiting until {later}", [*waiting, *holding(mill, move.line, move.after, later, later)]
    if move.kind is MoveKind.CLOSE:
        never = holding(mill, move.line, move.before, move.period)
    elif move.kind is MoveKind.IDLE:
        never = forbidding(move.after.system, ("idle_status",), move.period)
    elif move.kind is MoveKind.RESTART:
        never = forbidding(move.after.system, ("status",), move.period)
    else:
        never = forbidding(move.after.system)
    yield "never", "Never doing it", never
