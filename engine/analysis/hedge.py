"""The hedged plan: one commitment for all futures, and what it is worth beside the others that could be made."""

import math
import time
from dataclasses import replace

import pandas as pd

from engine.analysis.commitments import Commitment
from engine.analysis.draws import HEDGING, TESTING, Draws
from engine.analysis.futures import Goal, Joint, drawn_futures, scenario_futures, solve_jointly
from engine.analysis.hedge_words import BASE, HEDGED, verdict
from engine.analysis.overlay import scenario_use
from engine.analysis.result import Analysis, Progress, measure_figure, overall
from engine.analysis.runs import Runs
from engine.analysis.stress import stress_commitment
from engine.analysis.trial import Trial, solved
from engine.checks.check import prepare
from engine.model.build import Future
from engine.pack.pack import Pack
from engine.pack.periods import has_periods
from engine.pack.problems import PackError, Problem
from engine.pack.scenarios import scenario_named
from engine.plan.summary import summary
from engine.planning.solve import with_conflicts
from engine.wording.words import uncapitalised


def hedge(
    pack: Pack,
    caution: float = 0.0,
    tail: float = 0.2,
    *,
    draws: int | None = None,
    fresh_draws: int = 200,
    seed: int = 1,
    scenario: str | None = None,
    solver: str = "highs",
    gap: float = 1e-4,
    time_limit: float | None = None,
    progress: Progress = None,
) -> Analysis:
    """Maximises (1 - caution) x the expected profit + caution x the mean profit of the worst `tail` of the futures.

    The futures are the scenarios that have a probability, or else `draws` from the ranges; then the plan is also
    judged on `fresh_draws` others. `scenario` gives the base plan, and applies to every future unless it is one of
    them. `plans` holds the hedged plan in each future.
    """
    if not (0 <= caution <= 1 and 0 < tail <= 1):
        raise PackError("caution must be from 0 to 1, and the tail above 0 and at most 1")
    runs = Runs.of(pack, scenario, solver, gap, time_limit)
    scenario = None if scenario is None else scenario_named(pack, scenario)
    if draws is None:
        fresh, futures, warnings = None, scenario_futures(pack, scenario), []
    else:
        fresh = Draws(runs.pack, fresh_draws, seed, TESTING) if fresh_draws else None
        drawn = Draws(runs.pack, draws, seed, HEDGING)
        futures, warnings = drawn_futures(runs.pack, drawn), drawn.warnings
    goal = Goal([future.probability for future in futures.values()], caution, tail)
    result = _hedged(runs, futures, goal, fresh, progress)
    problems = tuple(dict.fromkeys([*result.problems, *prepare(pack, scenario)[1], *warnings]))
    use, words = None, list(result.summary)
    if scenario is not None:
        if draws is None:
            use, sentence = scenario_use(pack, list(futures), scenario)
        else:
            use, sentence = "drawn_around", f"The futures are drawn around the scenario '{scenario}'."
        words.insert(1, sentence)
    if has_periods(runs.pack) and result.plans:
        words.append("The figures are net present values, and the commitments are one schedule for all the periods.")
    figures = result.figures | {"scenario": scenario, "scenario_use": use} | measure_figure(runs.pack)
    return replace(result, summary=words, figures=figures, problems=problems, currency=runs.pack.setting("currency"))


def _hedged(runs: Runs, futures: dict[str, Future], goal: Goal, fresh: Draws | None, progress: Progress) -> Analysis:
    packs = [*(future.pack for future in futures.values()), runs.pack]
    plans = dict(solved(runs, [(pack, None) for pack in packs], progress))
    *own, base = (plans[index] for index in range(len(packs)))
    # One future that can't be met settles the matter, whatever the others would earn.
    if failed := [(name, plan) for name, plan in zip(futures, own) if plan.profit is None]:
        name, plan = min(
            failed, key=lambda pair: ("invalid", "infeasible", "no_solution", "unbounded").index(pair[1].status)
        )
        plan = with_conflicts(plan, time.monotonic() + (runs.time_limit or math.inf))
        problems = tuple(replace(p, message=f"in the future '{name}': {p.message}") for p in plan.problems)
        return _no_plan(
            Joint(plan.status, problems=problems), f"In the future '{name}', {uncapitalised(summary(plan)[0])}"
        )
    size = max(plan.tables["statement"]["amount"].abs().sum() for plan in own) / 10 or 1.0
    joint = solve_jointly(runs, tuple(futures.values()), goal, size, progress)
    if joint.status == "infeasible":
        return _no_plan(
            joint, "Each future has a plan, but no one choice of systems, sorting and converters suits them all."
        )
    if joint.problems:
        return _no_plan(joint, "The futures couldn't be planned together.")

    candidates = {HEDGED: joint.commitment, BASE: Commitment.of(base) if base.tables else None}
    candidates |= {f"Best for {name}": Commitment.of(plan) for name, plan in zip(futures, own)}
    trial = Trial(runs, futures, goal, own, joint, {name: held for name, held in candidates.items() if held})
    if (result := trial.analysis(progress)) is None:
        return _no_plan(Joint("no_solution"), "The search ended before it found a choice that suits every future.")
    result = replace(result, status=overall(result.status, base.status))
    return _judged(result, runs, trial.candidates, fresh, progress) if fresh else result


def _no_plan(joint: Joint, sentence: str) -> Analysis:
    figures = {"profit": None, "bound": None, "gap": None}
    return Analysis(joint.status, [sentence], figures, problems=joint.problems or (Problem(sentence),))


def _judged(
    result: Analysis, runs: Runs, candidates: dict[str, Commitment], fresh: Draws, progress: Progress
) -> Analysis:
    """A plan looks better on the draws that it was made for than it is. So try it, and the base plan, on others."""
    report = (lambda so_far: progress(Analysis("no_solution", so_far.summary[:1]))) if progress else None
    named = {name: candidates[name] for name in (HEDGED, BASE) if name in candidates}
    tests = {held: stress_commitment(runs, held, fresh, report) for held in dict.fromkeys(named.values())}
    table = pd.DataFrame([{"commitment": name, **tests[held].figures} for name, held in named.items()])
    hedged, *others = tests.values()
    status = overall(result.status, *(test.status for test in tests.values()))
    sentence = verdict(hedged, others[0] if others else None)
    return replace(
        result, status=status, summary=[*result.summary, sentence], tables=result.tables | {"fresh_draws": table}
    )
