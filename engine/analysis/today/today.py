"""Today against the best plan, and the staircase between them."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import pandas as pd

from engine.analysis.decisions import caveat, trifle
from engine.analysis.line_states import forbidding
from engine.analysis.result import Analysis, Progress, overall, unanswered
from engine.analysis.runs import Runs, side_by_side
from engine.analysis.today.actions import actions_of
from engine.analysis.today.as_run import as_run, measured
from engine.analysis.today.reconcile import remedies
from engine.analysis.today.standing import Actual, actuals, as_it_stands, one_year, options_taken
from engine.analysis.today.steps import MOST_CHANGES, within
from engine.checks.check import prepare
from engine.pack.mill import mill_of
from engine.pack.pack import Pack, problem_in
from engine.pack.periods import has_periods
from engine.pack.problems import Problem
from engine.pack.schema import SortingOption
from engine.plan.plan import Plan
from engine.plan.recall import ledger_of
from engine.planning.solve import check_options, with_conflicts
from engine.wording.words import counted, listed, money, percent, quantity, uncapitalised

TODAY, BEST, NO_CAPITAL = "Today", "The best plan", "With no capital"
STEPS = ("Better volumes alone", "With one change", "With two changes", "With three changes")
ROUNDING = 1e-3
"""A miss below this share is put down to the rounding of what was typed."""


def today(
    pack: Pack,
    scenario: str | None = None,
    *,
    solver: str = "highs",
    gap: float = 1e-4,
    time_limit: float | None = None,
    progress: Progress = None,
) -> Analysis:
    """For one year of the base tables. Tables: `mismatches` and `steps`; `plans` holds today's, each step and the best.

    `progress` is given the answer without its steps as soon as that is known.
    """
    check_options(solver, gap, time_limit)
    warnings = prepare(pack, scenario)[1]
    year = one_year(pack, scenario)
    warnings += _warnings(year)
    runs, standing = Runs(year, solver, gap, time_limit), Runs(as_it_stands(year), solver, gap, time_limit)
    now, best = side_by_side([partial(as_run, standing), partial(runs.plan)])
    for name, plan in ((BEST, best), (TODAY, now)):
        if plan.profit is None:
            return _no_plan(name, plan, best, warnings)
    first = _first_figures(now, best, has_periods(pack), warnings)
    if progress:
        progress(replace(first, status="feasible"))

    taken = options_taken(mill_of(year))
    options = {row.source: row.option for row in now.tables["sorting"].itertuples() if row.source in taken}
    tasks: dict[str, Callable[[], Plan]] = {
        name: partial(runs.plan, restrict=partial(within, options=options, changes=count))
        for count, name in enumerate(STEPS[: MOST_CHANGES + 1])
    }
    new = [row.system for row in mill_of(year).systems if row.capital_cost > 0 and row.existing != "yes"]
    if any(action.is_capital and action.one_off > 0 for action in actions_of(best)):
        tasks[NO_CAPITAL] = partial(runs.plan, [change for name in new for change in forbidding(name)])
    plans = dict(zip(tasks, side_by_side(list(tasks.values()))))
    rows = [_step(count, now, plans[name]) for count, name in enumerate(STEPS)]
    free = plans.get(NO_CAPITAL, best).profit
    return replace(
        first,
        status=overall(first.status, *(plan.status for plan in plans.values())),
        summary=[*first.summary, *_staircase(now, best, plans)],
        figures=first.figures | {"no_capital_profit": free},
        tables=first.tables
        | {"steps": pd.DataFrame(rows, columns=["changes", "profit", "gain", "capital_cost", "actions"])},
        plans={TODAY: now, **plans, BEST: best},
    )


def _warnings(pack: Pack) -> list[Problem]:
    mill = mill_of(pack)
    if mill.systems and all(row.existing != "yes" for row in mill.systems):
        message = "no system is marked as existing, so none runs today; set existing to yes for those that the mill has"
        return [problem_in(pack, "systems", message, column="existing", severity="warning")]
    return []


def _no_plan(name: str, plan: Plan, best: Plan, warnings: list[Problem]) -> Analysis:
    result = unanswered(with_conflicts(plan, math.inf))
    words = result.summary
    if name == TODAY and plan.status == "infeasible":
        words = ["With only the existing systems and today's sorting, the mill can't meet its contracts and limits."]
    figures: dict[str, object] = {
        "profit": None,
        "best_profit": best.profit,
        "gain": None,
        "mismatches": [],
        "steps": [],
    }
    return replace(result, summary=words, figures=figures, problems=(*result.problems, *warnings))


def _first_figures(now: Plan, best: Plan, timed: bool, warnings: list[Problem]) -> Analysis:
    assert now.profit is not None and best.profit is not None
    currency, gain = now.pack.setting("currency"), best.profit - now.profit
    mismatches = _mismatches(now)
    earns = f"{'earns' if now.profit >= 0 else 'loses'} {money(abs(now.profit), currency, short=True)} a year"
    more = f"{money(abs(gain), currency, short=True)} {'more' if gain > 0 else 'less'}"
    sentences = [
        f"As it is run today, the mill {earns}. The best plan earns "
        f"{more if abs(gain) >= trifle(now, best) else 'the same'}.{caveat(gain, currency, now, best)}"
    ]
    if gain < -trifle(now, best):
        sentences.append("That can be, since the statuses bind the best plan and not today's.")
    if not any(actuals(mill_of(now.pack))):
        sentences.append("No actual volume is given, so today is taken as the best that the existing systems allow.")
    if timed:
        sentences.append("These figures are for one year of the base tables, without the forecast.")
    if len(mismatches):
        sentences += _mismatch_words(now, mismatches)
    figures = {"profit": now.profit, "best_profit": best.profit, "gain": gain}
    status = overall(now.status, best.status)
    return Analysis(
        status, sentences, figures, {"mismatches": mismatches}, {TODAY: now, BEST: best}, tuple(warnings), currency
    )


def _mismatches(now: Plan) -> pd.DataFrame:
    ledger, rows = ledger_of(now), []
    sold = now.tables["sales"].groupby(["customer", "group"])["volume"].sum()
    for row, limit in measured(ledger.network).items():
        nearest = float(sold.get(row.key, 0.0)) if row.schema.name == "demand" else ledger.used(limit)
        if abs(miss := (nearest - row.actual) / max(row.actual, 1.0)) > 1e-6:
            key, what = dict(zip(row.schema.key, row.key)), _name(row, limit.name)
            rows.append((row.schema.name, key, row.actual, nearest, what, limit.unit, miss))
    table = pd.DataFrame(rows, columns=["table", "key", "actual", "nearest", "what", "unit", "miss"])
    return table.sort_values("miss", key=abs, ascending=False, ignore_index=True)


def _name(row: Actual, limit: str) -> str:
    return f"wood from {row.source} ({row.option})" if isinstance(row, SortingOption) else limit


def _mismatch_words(now: Plan, mismatches: pd.DataFrame) -> list[str]:
    largest = mismatches["miss"].abs().max()
    if largest < ROUNDING:
        return [f"The actuals balance to within {percent(max(largest, 1e-4))}, which may be only their rounding."]
    misses = [
        f"{quantity(row.nearest, row.unit)} of {row.what}, not {quantity(row.actual)}"
        for row in mismatches.itertuples()
        if abs(row.miss) >= ROUNDING
    ]
    more = f"; and {len(misses) - 3:,} more" if len(misses) > 3 else ""
    words = [f"The actuals can't all hold. Today is taken as the closest plan that can: {'; '.join(misses[:3])}{more}."]
    if twice := [source for source, rows in options_taken(mill_of(now.pack)).items() if len(rows) > 1]:
        return [*words, f"A source takes one option, and {listed(twice)} has an actual under several."]
    if ways := remedies(now):
        rest = f"; and with {counted(len(ways) - 3, 'smaller correction')}" if len(ways) > 3 else ""
        return [*words, f"They would all hold if {'; and if '.join(ways[:3])}{rest}."]
    return [
        *words,
        "No yield or limit would reconcile them: look at the statuses, the furnishes and which systems exist.",
    ]


def _step(count: int, now: Plan, plan: Plan) -> tuple[int, float | None, float | None, float | None, str]:
    if plan.profit is None:
        return count, None, None, None, "No plan is possible" if plan.status == "infeasible" else "Not solved in time"
    found = list(actions_of(plan))
    capital = sum((action.one_off for action in found if action.is_capital), 0.0)
    return count, plan.profit, plan.profit - (now.profit or 0.0), capital, "; ".join(each.words for each in found)


def _staircase(now: Plan, best: Plan, plans: dict[str, Plan]) -> list[str]:
    def gain(plan: Plan) -> float:
        return (plan.profit or 0.0) - (now.profit or 0.0)

    def amount(plan: Plan) -> str:
        return money(gain(plan), now.pack.setting("currency"), short=True)

    if gain(best) < trifle(now, best):
        return []
    volumes, one, words = plans[STEPS[0]], plans[STEPS[1]], []
    if volumes.profit is not None and gain(volumes) >= trifle(now, volumes):
        words.append(f"Better volumes alone, with today's systems and sorting, gain {amount(volumes)}.")
    elif volumes.profit is not None:
        words.append("With today's systems and sorting, no other volumes would earn more.")
    if one.profit is not None and (found := list(actions_of(one))):
        words.append(
            f"The best single change is to {uncapitalised(found[0].words)}, which brings the gain to {amount(one)}."
        )
    if NO_CAPITAL not in plans:
        return [*words, "None of the gain needs capital."]
    if (free := plans[NO_CAPITAL]).profit is not None:
        words.append(
            f"Of the whole gain, {amount(free)} needs no capital."
            if gain(free) > 0
            else "All of the gain needs capital."
        )
    return words
