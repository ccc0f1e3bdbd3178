"""What a plan asks a manager to decide: each change from today, with what it gains and the capital that it takes."""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import pandas as pd

from engine.analysis.line_states import holding
from engine.analysis.result import Analysis, Progress, overall, unanswered
from engine.analysis.runs import Runs, side_by_side
from engine.analysis.today.standing import options_taken
from engine.pack.change import Change
from engine.pack.mill import mill_of
from engine.pack.pack import mill_only
from engine.pack.periods import has_periods
from engine.pack.problems import PackError
from engine.pack.where import change_to
from engine.plan.plan import Plan
from engine.plan.roadmap import MoveKind, moves_of
from engine.planning.solve import check_options
from engine.wording.words import money, uncapitalised

NOTE = "Each gain is what the plan loses without that action alone, after capital charges, so they needn't add up."


class Action(NamedTuple):
    words: str
    one_off: float
    is_capital: bool
    undoing: list[Change]


def actions_of(plan: Plan) -> Iterator[Action]:
    """For a plan of one year. Only a source whose option today is known can be said to change."""
    mill = mill_of(plan.pack)
    for move in moves_of(plan):
        undoing = holding(mill, move.line, move.before, "")
        yield Action(move.what.rstrip(","), move.cost, move.kind is not MoveKind.CLOSE, undoing)
    chosen = {row.source: row for row in plan.tables["sorting"].itertuples()}
    for source, taken in options_taken(mill).items():
        now, new = max(taken, key=lambda row: row.actual), chosen[source]
        if new.option != now.option:
            words = _sorting_words(source, now.option, new.option) if new.volume else f"Stop taking wood from {source}"
            undoing = [change_to(row, "status", "required" if row is now else "off") for row in mill.options_of[source]]
            yield Action(words, 0.0, False, undoing)


def _sorting_words(source: str, old: str, new: str) -> str:
    if new.lower().startswith("by "):
        return f"Sort {source} {uncapitalised(new)}"
    return f"Switch {source} from '{old}' to '{new}'"


def actions(plan: Plan, *, gap: float = 1e-4, time_limit: float | None = None, progress: Progress = None) -> Analysis:
    """Table: `actions`, the changes from today's systems and sorting, in order of worth. Each takes a solve."""
    check_options(plan.solver, gap, time_limit)
    if plan.profit is None:
        return unanswered(plan)
    if has_periods(plan.pack):
        raise PackError("this plan has periods: its actions are the moves of its roadmap, which `timing` prices")
    found, currency = list(actions_of(plan)), plan.pack.setting("currency")
    runs = Runs(mill_only(plan.pack), plan.solver, gap, time_limit)
    others = side_by_side([partial(runs.outcome, action.undoing) for action in found], progress)
    rows = []
    for action, other in zip(found, others):
        gain = math.nan if other.profit is None else plan.profit - other.profit
        note = (
            ""
            if other.profit is not None
            else "No plan is possible without it"
            if other.status == "infeasible"
            else "Not solved in time"
        )
        rows.append(
            (action.words, gain, *((action.one_off, 0.0) if action.is_capital else (0.0, action.one_off)), note)
        )
    table = pd.DataFrame(rows, columns=["action", "yearly_gain", "capital_cost", "closure_cost", "note"])
    table = table.sort_values("yearly_gain", ascending=False, na_position="first", ignore_index=True)
    sentences = [_sentence(currency, *row) for row in table.itertuples(index=False)]
    if len(rows) > 1:
        sentences.append(NOTE)
    status = overall(plan.status, *(other.status for other in others))
    sentences = sentences or ["The plan changes no system, and no sorting that is known."]
    return Analysis(status, sentences, {"profit": plan.profit}, {"actions": table}, currency=currency)


def _sentence(currency: str, action: str, gain: float, capital: float, closure: float, note: str) -> str:
    def amount(value: float) -> str:
        return money(abs(value), currency, short=True)

    worth = uncapitalised(note) if note else f"{'gains' if gain >= 0 else 'gives up'} {amount(gain)} a year"
    if closure:
        return f"{action}: {worth}, and closing {'costs' if closure > 0 else 'brings in'} {amount(closure)} once."
    return f"{action}: {worth}, {f'for {amount(capital)} of capital' if capital > 0 else 'with no capital'}."
