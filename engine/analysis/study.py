"""The paper's three scenarios for any pack: what a free product mix is worth, and what sorting is."""

from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from engine.analysis.decisions import Outcome, caveat, trifle, unproven
from engine.analysis.result import Analysis, Progress, of_one_year, overall, unanswered
from engine.analysis.runs import Runs
from engine.analysis.sorting_premium import sorted_options
from engine.jobs.batch import run_all
from engine.pack.change import Change
from engine.pack.mill import mill_of
from engine.pack.pack import Pack
from engine.pack.periods import has_periods, stretch_named
from engine.pack.scenarios import apply_changes
from engine.pack.schema import SortingOption
from engine.pack.where import change_to
from engine.plan.plan import Plan
from engine.wording.words import listed, money, percent

STEPS = ("Unsorted, equal sales", "Unsorted, free mix", "Sorting allowed, free mix")


def study(
    pack: Pack,
    scenario: str | None = None,
    *,
    period: str | None = None,
    solver: str = "highs",
    gap: float = 1e-4,
    time_limit: float | None = None,
    progress: Progress = None,
) -> Analysis:
    """Tables: `steps`, and `sources` with what sorting at each gains alone, and loses if only it stops.

    Of a pack with periods it studies a year of one, by default the first, with the best plan's systems.
    """
    runs = Runs.of(pack, scenario, solver, gap, time_limit)
    if has_periods(runs.pack):
        return _of_one_period(runs, period, progress)
    if period is not None:
        stretch_named(runs.pack, period)  # which says that there is none
    pack, sortable = runs.pack, sorted_options(mill_of(runs.pack))
    limits = _unsorted_limits(pack)
    sources, must_sort = list(limits), [source for source in sortable if source not in limits]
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
    rows: dict[str, tuple[float | None, ...]] = dict.fromkeys(sortable, (None, None, None))
    for index, source in enumerate(sources):
        alone, without = outcomes[2 * index], outcomes[2 * index + 1]
        gaps = unproven(*(r for r in (unsorted, alone, without, free) if r.profit is not None))
        rows[source] = _gain(unsorted, alone), _gain(without, free), gaps
    sorting_worth = None if must_sort and not sources else _gain(unsorted, free)
    sentences = [_worth("A free product mix", "selling equal amounts of everything", equal, unsorted, currency)]
    if sources:
        baseline = "taking wood unsorted wherever that is allowed" if must_sort else "taking all wood unsorted"
        sentences.append(_worth("Sorting", baseline, unsorted, free, currency))
    elif not must_sort:
        sentences.append("No source has a way to sort.")
    volume_worth, capped = None if sorting_worth is None else 0.0, free
    larger = _taking_more(free, limits)
    if larger and sorting_worth is not None:
        capped = runs.plan([*_changes(pack, []), *_held_to(pack, limits)])
        volume_worth, words = _volume_worth(larger, unsorted, capped, free)
        sentences += words
    if must_sort:
        sentences.append(
            f"Sorting can't be valued at {listed(must_sort)}, where the data requires a sort or forbids unsorted wood. "
            "The wood there stays sorted in all three plans."
        )
    if len(sources) > 1:
        sentences.append(
            "The sources' figures needn't add up to the total, since their grades share the yard and the recipes."
        )
    plans = dict(zip(STEPS, (equal, unsorted, free)))
    gains = None, _gain(equal, unsorted), sorting_worth
    tables = {
        "steps": pd.DataFrame(
            [(step, plan.status, plan.profit, gain) for (step, plan), gain in zip(plans.items(), gains)],
            columns=["step", "status", "profit", "profit_change"],
        ),
        "sources": pd.DataFrame(
            [(source, *row) for source, row in rows.items()],
            columns=["source", "gain_if_only_it_sorts", "loss_if_only_it_stops", "unproven_amount"],
        ),
    }
    status = overall(*(plan.status for plan in (*plans.values(), capped)), *(r.status for r in outcomes.values()))
    figures = {"mix_worth": gains[1], "sorting_worth": sorting_worth, "volume_limit_worth": volume_worth}
    return Analysis(status, sentences, figures, tables, plans, (), currency)


def _of_one_period(runs: Runs, period: str | None, progress: Progress) -> Analysis:
    year = runs.plan().in_period(stretch_named(runs.pack, period).name)
    if year.profit is None:
        return unanswered(year)
    running = set(year.tables["systems"]["system"])
    # What was built is paid for, and nothing more is built or closed within the year.
    cells = {"existing": "no", "capital_cost": "0", "closure_cost": "0", "idle_status": "off", "status": "off"}
    changes = [
        Change("systems", "", column, "set", value) for column, value in cells.items() if mill_of(year.pack).systems
    ]
    changes += [change_to(row, "status", "required") for row in mill_of(year.pack).systems if row.system in running]
    result = study(
        apply_changes(year.pack, changes),
        solver=runs.solver,
        gap=runs.gap,
        time_limit=runs.time_limit,
        progress=progress,
    )
    words = (
        "The systems are those that the best plan runs then, and the profits are before idle costs and capital charges."
    )
    return of_one_year(year, replace(result, summary=[*result.summary, words]))


def _unsorted_limits(pack: Pack) -> dict[str, float]:
    """For each source that can sort but needn't, the most that it can deliver unsorted."""
    limits, options = {}, mill_of(pack).options_of
    for source, sorts in sorted_options(mill_of(pack)).items():
        required = [row for row in options[source] if row.status == "required"]
        allowed = required or [row for row in options[source] if row.status != "off"]
        if volumes := [row.max_volume for row in allowed if row.option not in sorts]:
            limits[source] = max(volumes)
    return limits


def _sorts(pack: Pack, sources: Iterable[str]) -> list[SortingOption]:
    sortable, options = sorted_options(mill_of(pack)), mill_of(pack).options_of
    return [row for source in sources for row in options[source] if row.option in sortable[source]]


def _changes(pack: Pack, unsorted: Iterable[str], equal_sales: str = "no") -> list[Change]:
    """(43)-(46): hold these sources to their unsorted wood, and set equal_sales."""
    stated = any(row.setting == "equal_sales" for row in mill_of(pack).settings)
    changes = [] if stated else [Change("settings", "setting=equal_sales", action="add_row")]
    changes.append(Change("settings", "setting=equal_sales", "value", "set", equal_sales))
    return changes + [change_to(row, "status", "off") for row in _sorts(pack, unsorted)]


def _taking_more(plan: Plan, limits: dict[str, float]) -> list[str]:
    """The sources from which a plan takes more than they can deliver unsorted."""
    taken = dict(zip(plan.tables["sorting"]["source"], plan.tables["sorting"]["volume"]))
    return [source for source, limit in limits.items() if taken.get(source, 0.0) > limit * (1 + 1e-9)]


def _held_to(pack: Pack, limits: dict[str, float]) -> list[Change]:
    """No sorted option may deliver more than its source can unsorted."""
    return [
        change_to(row, column, limits[row.source])
        for row in _sorts(pack, limits)
        for column in ("min_volume", "max_volume")
        if getattr(row, column) > limits[row.source]
    ]


def _volume_worth(sources: list[str], unsorted: Plan, capped: Plan, free: Plan) -> tuple[float | None, list[str]]:
    """What the free plan loses when its sorted options are held to the unsorted volume limits, and that in words."""
    currency = free.pack.setting("currency")
    reason = f"a sorted option has a larger volume limit than unsorted wood at {listed(sources)}"
    part, rest = _gain(capped, free), _gain(unsorted, capped)
    if part is None or rest is None:
        return None, [f"Some of that may be only because {reason}; no plan was found to measure how much."]
    if part < trifle(capped, free):
        return 0.0, []
    return part, [
        f"Of that, {money(part, currency, short=True)} arises only because {reason}."
        f"{caveat(part, currency, capped, free)} "
        f"Within the unsorted limits, sorting is worth {money(rest, currency, short=True)}."
    ]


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
