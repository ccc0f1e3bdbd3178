"""The paper's three scenarios for any pack: what a free product mix is worth, and what sorting is."""

from collections.abc import Iterable

import pandas as pd

from engine.analysis.decisions import Outcome, caveat, doubt
from engine.analysis.levers import sorted_options, unsorted_option
from engine.analysis.result import Analysis, Progress, overall, unanswered
from engine.analysis.runs import Runs
from engine.jobs.batch import run_all
from engine.pack.change import Change
from engine.pack.pack import Pack
from engine.pack.where import write_where
from engine.plan.plan import Plan
from engine.words import money, percent

STEPS = ("Unsorted, equal sales", "Unsorted, free mix", "Sorting allowed, free mix")


def study(
    pack: Pack,
    scenario: str | None = None,
    *,
    solver: str = "highs",
    gap: float = 1e-4,
    time_limit: float | None = None,
    progress: Progress = None,
) -> Analysis:
    """Tables: `steps`, and `sources` with what sorting at each gains alone, and loses if only it stops."""
    runs = Runs.of(pack, scenario, solver, gap, time_limit)
    pack, sources = runs.pack, list(sorted_options(runs.pack))
    currency = pack.setting("currency")
    steps = [_changes(pack, sources, "yes"), _changes(pack, sources), _changes(pack, [])]
    solved = dict(run_all(runs.plan, steps, Plan("no_solution", pack)))
    equal, unsorted, free = (solved[index] for index in range(len(STEPS)))
    if free.profit is None:
        return unanswered(free)
    tasks = [
        _changes(pack, held)
        for source in sources
        for held in ([other for other in sources if other != source], [source])
    ]
    outcomes = runs.all_outcomes("study", tasks, progress)
    rows = [
        (
            source,
            _gain(unsorted, alone),
            _gain(without, free),
            doubt(*(r for r in (unsorted, alone, without, free) if r.profit is not None)),
        )
        for index, source in enumerate(sources)
        for alone, without in [(outcomes[2 * index], outcomes[2 * index + 1])]
    ]
    sentences = [
        _worth("A free product mix", "selling equal amounts of everything", equal, unsorted, currency),
        _worth("Sorting", "taking all wood unsorted", unsorted, free, currency)
        if sources
        else "No source has a way to sort.",
    ]
    if len(sources) > 1:
        sentences.append(
            "The sources' figures needn't add up to the total, since their grades share the yard and the recipes."
        )
    plans = dict(zip(STEPS, (equal, unsorted, free)))
    gains = None, _gain(equal, unsorted), _gain(unsorted, free)
    tables = {
        "steps": pd.DataFrame(
            [(step, plan.status, plan.profit, gain) for (step, plan), gain in zip(plans.items(), gains)],
            columns=["step", "status", "profit", "profit_change"],
        ),
        "sources": pd.DataFrame(
            rows, columns=["source", "gain_if_only_it_sorts", "loss_if_only_it_stops", "unproven_amount"]
        ),
    }
    status = overall(*(plan.status for plan in plans.values()), *(result.status for result in outcomes.values()))
    return Analysis(status, sentences, {"mix_worth": gains[1], "sorting_worth": gains[2]}, tables, plans, (), currency)


def _changes(pack: Pack, unsorted: Iterable[str], equal_sales: str = "no") -> list[Change]:
    """(43)-(46): hold these sources to their unsorted wood, and set equal_sales."""
    stated = pack._by("settings", "setting")["equal_sales"]
    changes = [] if stated else [Change("settings", "setting=equal_sales", action="add_row")]
    changes.append(Change("settings", "setting=equal_sales", "value", "set", equal_sales))
    sortable = sorted_options(pack)
    for source in unsorted:
        statuses = dict.fromkeys(sortable[source], "off") | {unsorted_option(pack, source): "optional"}
        changes += [
            Change("sorting_options", write_where({"source": source, "option": option}), "status", "set", status)
            for option, status in statuses.items()
        ]
    return changes


def _gain(before: Plan | Outcome, after: Plan | Outcome) -> float | None:
    return None if before.profit is None or after.profit is None else after.profit - before.profit


def _worth(subject: str, baseline: str, before: Plan, after: Plan, currency: str) -> str:
    if (gain := _gain(before, after)) is None or before.profit is None:
        reason = (
            "the mill can't meet its contracts and limits" if before.status == "infeasible" else "no plan was found"
        )
        return f"{subject} can't be valued against {baseline}: {reason} that way."
    share = f" ({percent(gain / before.profit, signed=True)})" if before.profit > 0 else ""
    worth = f"{subject} is worth {money(gain, currency, short=True)}{share}, against {baseline}."
    return worth + caveat(gain, currency, before, after)
