"""The assumed figures, ranked by how far they move the profit."""

import math

from engine.analysis.marginal import held_switches
from engine.analysis.result import Analysis, Progress, measure_figure, unanswered, working
from engine.checks.form import own_problems
from engine.edit.assumed import assumed
from engine.model.build import build_one
from engine.network.horizon import horizon_of
from engine.network.parts import SwitchId
from engine.pack.assumed import Mark, marks_of
from engine.pack.pack import Pack, mill_only, table_in, with_tables
from engine.pack.periods import measure
from engine.pack.problems import PackError
from engine.pack.table import Cell
from engine.plan.plan import Plan
from engine.plan.recall import switches_on
from engine.solver.backend import SolverError
from engine.solver.exact import NoBoundError, polish
from engine.wording.words import counted, money, percent

SWING = 0.1
REPORT_EVERY = 20


def assumptions(plan: Plan, *, progress: Progress = None) -> Analysis:
    """Table `assumptions`: the rows of `edit.assumed`, with the change in profit if each alone is 10 % lower or higher.

    The plan's sorting, systems and set-ups are held, and its volumes chosen afresh. `profit_effect` is the larger of
    the two changes, without its sign. A change is blank where those decisions leave no plan.
    """
    if plan.profit is None:
        return unanswered(plan)
    marks, pack, currency = marks_of(plan.pack), mill_only(plan.pack), plan.pack.setting("currency")
    on = switches_on(plan) if "periods" in plan.tables else held_switches(plan)
    base, lower, higher = _profit(pack, on), list[float](), list[float]()
    for count, mark in enumerate(marks, start=1):
        for changes, factor in ((lower, 1 - SWING), (higher, 1 + SWING)):
            moved = _moved(pack, mark, factor)
            changes.append(round(_profit(moved, on) - base, 2) if moved else math.nan)
        if progress and count % REPORT_EVERY == 0:
            progress(working(count, len(marks)))
    table = assumed(plan.pack).assign(profit_change_if_lower=lower, profit_change_if_higher=higher)
    table["profit_effect"] = table[["profit_change_if_lower", "profit_change_if_higher"]].abs().max(axis=1)
    table = table.sort_values("profit_effect", ascending=False, kind="stable", ignore_index=True)
    sentences = [f"The plan rests on {counted(len(marks), 'assumed figure')}." if marks else "No figure is assumed."]
    sentences += [
        f"{row.what} matters most: {percent(SWING)} moves the {measure(pack)} by up to "
        f"{money(row.profit_effect, currency, short=True)}."
        for row in table[table["profit_effect"] > 0].head(1).itertuples()
    ]
    figures = {"profit": plan.profit, "swing": SWING, **measure_figure(pack)}
    return Analysis(plan.status, sentences, figures, {"assumptions": table}, currency=currency)


def _moved(pack: Pack, mark: Mark, factor: float) -> Pack | None:
    """None if the format forbids the new value. A grade's share of a source is taken from its other grades."""
    table = table_in(pack, mark.table)
    if mark.table not in pack.tables:
        return pack
    cells: dict[int, Cell] = {mark.position: mark.value * factor}
    if (mark.table, mark.column) == ("sorting_grades", "share"):
        option = table.rows[mark.position].key[:2]
        others = {at: row.share for at, row in enumerate(table.rows) if row.key[:2] == option and at != mark.position}
        if rest := sum(others.values()):
            cells |= {at: share * (1 - mark.value * (factor - 1) / rest) for at, share in others.items()}
    table = table.with_cells(mark.column, cells)
    return None if own_problems(table) else with_tables(pack, [table])


def _profit(pack: Pack, on: set[SwitchId]) -> float:
    try:
        model, _ = build_one(horizon_of(pack))
        result = polish(model.program, model.switch_values(on))
    except (PackError, NoBoundError, SolverError):
        return math.nan
    return math.nan if result.values is None else result.profit
