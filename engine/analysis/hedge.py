"""The hedged plan: one commitment for all futures, and what it is worth beside the others that could be made."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import pandas as pd

from engine.analysis.commitments import Commitment
from engine.analysis.decisions import moves
from engine.analysis.draws import HEDGING, TESTING, Draws
from engine.analysis.futures import Goal, Joint, drawn_futures, plan_future, scenario_futures, solve_jointly
from engine.analysis.result import Analysis, Progress, overall, working
from engine.analysis.runs import Runs
from engine.analysis.stress import stress_commitment
from engine.jobs.batch import run_all
from engine.model.build import Future
from engine.pack.pack import Pack
from engine.pack.problems import PackError, Problem
from engine.plan.plan import Plan
from engine.plan.summary import summary
from engine.planner import with_conflicts
from engine.words import counted, listed, money, percent

HEDGED, BASE = "Hedged plan", "Base plan"
Task = tuple[Pack, Commitment | None]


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
    judged on `fresh_draws` others. `scenario` gives the base plan. `plans` holds the hedged plan in each future.
    """
    if not (0 <= caution <= 1 and 0 < tail <= 1):
        raise PackError("caution must be from 0 to 1, and the tail above 0 and at most 1")
    runs = Runs.of(pack, scenario, solver, gap, time_limit)
    fresh = Draws(runs.pack, fresh_draws, seed, TESTING) if draws is not None and fresh_draws else None
    futures = (
        scenario_futures(pack) if draws is None else drawn_futures(runs.pack, Draws(runs.pack, draws, seed, HEDGING))
    )
    goal, packs = Goal([f.probability for f in futures.values()], caution, tail), [f.pack for f in futures.values()]

    *own, base = (
        plan
        for _, plan in sorted(
            _solved(runs, [(p, None) for p in (*packs, runs.pack)], progress), key=lambda pair: pair[0]
        )
    )
    for name, plan in zip(futures, own):
        if plan.profit is None:
            problems = with_conflicts(plan, math.inf).problems
            return _no_plan(Joint(plan.status, problems=problems), f"In the future '{name}': {summary(plan)[0]}")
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
    trial = _Trial(runs, futures, goal, own, joint, {name: held for name, held in candidates.items() if held})
    if (result := trial.analysis(progress)) is None:
        return _no_plan(joint, "The search ended before it found a choice that suits every future.")
    return _judged(result, runs, trial.candidates, fresh, progress) if fresh else result


def _solved(runs: Runs, tasks: list[Task], progress: Progress) -> Iterator[tuple[int, Plan]]:
    for done, pair in enumerate(run_all(partial(plan_future, runs), tasks, Plan("no_solution")), start=1):
        yield pair
        if progress:
            progress(working(done, len(tasks)))


def _no_plan(joint: Joint, sentence: str) -> Analysis:
    figures = {"profit": None, "bound": None, "gap": None}
    return Analysis(joint.status, [sentence], figures, problems=joint.problems or (Problem(sentence),))


@dataclass
class _Trial:
    """Every candidate commitment in every future."""

    runs: Runs
    futures: dict[str, Future]
    goal: Goal
    own: list[Plan]
    joint: Joint
    candidates: dict[str, Commitment]

    def analysis(self, progress: Progress) -> Analysis | None:
        count, distinct = len(self.futures), list(dict.fromkeys(self.candidates.values()))
        profits = {commitment: [math.nan] * count for commitment in distinct}
        kept = dict(enumerate(self.joint.plans))
        tasks: list[Task] = [(future.pack, commitment) for commitment in distinct for future in self.futures.values()]
        statuses, unproven = [plan.status for plan in self.own], 0.0
        for index, plan in _solved(self.runs, tasks, progress):
            commitment, future = distinct[index // count], index % count
            statuses.append(plan.status)
            if (
                commitment == self.joint.commitment
            ):  # under caution the joint model needn't do its best in a good future
                kept[future] = plan = _best(plan, kept[future])
            if plan.profit is not None:
                profits[commitment][future] = plan.profit
                unproven = max(unproven, math.inf if plan.bound is None else plan.bound - plan.profit)
        scores = {held: score for held in distinct if not math.isnan(score := self.goal.score(profits[held]))}
        if not scores:
            return None
        # Within the gap, or out of time, another candidate may have done better than the joint search.
        top = max(scores.values())
        best = next(held for held, score in scores.items() if score >= top - 1e-9 * abs(top))
        if best != self.joint.commitment:
            kept = dict(_solved(self.runs, [(future.pack, best) for future in self.futures.values()], progress))
            if any(plan.profit is None for plan in kept.values()):
                return None
            profits[best] = [kept[future].profit or 0.0 for future in range(count)]
        self.candidates = {HEDGED: best} | {name: held for name, held in self.candidates.items() if name != HEDGED}
        plans = {name: replace(kept[index], scenario=name) for index, name in enumerate(self.futures)}
        status = overall(self.joint.status, *statuses)
        return self._answer({name: profits[held] for name, held in self.candidates.items()}, plans, status, unproven)

    def _answer(
        self, profits: dict[str, list[float]], plans: dict[str, Plan], status: str, unproven: float
    ) -> Analysis:
        goal, currency, chosen = self.goal, self.runs.pack.setting("currency"), self.candidates[HEDGED]
        foreseen = pd.DataFrame([[plan.profit for plan in self.own], *profits.values()]).max().tolist()
        regret = pd.DataFrame(
            [
                (name, *cell, top - cell[1])
                for name, own in profits.items()
                for *cell, top in zip(self.futures, own, foreseen)
            ],
            columns=["commitment", "future", "profit", "regret"],
        )
        candidates = [
            (
                name,
                goal.expected(own),
                goal.worst(own),
                pd.Series(foreseen).sub(own).max(skipna=False),
                "; ".join(moves(chosen.decisions(), self.candidates[name].decisions())),
            )
            for name, own in profits.items()
        ]
        expected, score = goal.expected(profits[HEDGED]), goal.score(profits[HEDGED])
        bound = max(self.joint.bound, score) if math.isfinite(self.joint.bound) else None
        gain = expected - goal.expected(profits[BASE]) if BASE in profits else math.nan
        figures = {
            "profit": expected,
            "bound": None if goal.caution else bound,
            "gap": None if bound is None else (bound - score) / max(abs(score), 1),
            "objective": score,
            "worst_profit": goal.worst(profits[HEDGED]),
            "hedging_gain": None if math.isnan(gain) else gain,
            "foresight_gain": goal.expected(foreseen) - expected,
        }
        tables = {
            "commitments": pd.DataFrame(
                [
                    ({"sort": "Sorting"}.get(kind, kind.capitalize()), *rest)
                    for kind, *rest in sorted(chosen.decisions())
                ],
                columns=["decision", "name", "option"],
            ),
            "futures": pd.DataFrame(
                {
                    "future": list(plans),
                    "probability": goal.probabilities,
                    "profit": profits[HEDGED],
                    "profit_with_foresight": foreseen,
                }
            ),
            "candidates": pd.DataFrame(
                candidates, columns=["commitment", "expected_profit", "worst_profit", "largest_regret", "differences"]
            ),
            "regret": regret,
        }
        doubt = unproven + (math.inf if bound is None else bound - score)
        return Analysis(overall(status), self._sentences(figures, profits, doubt), figures, tables, plans, (), currency)

    def _sentences(self, figures: dict, profits: dict[str, list[float]], doubt: float) -> list[str]:
        def amount(value: float) -> str:
            return money(value, self.runs.pack.setting("currency"), short=True)

        def hedged(value: float) -> str:
            return " That is within the proven gaps, so it may not be real." * (0 < abs(value) < doubt)

        sentences = [
            f"The hedged plan expects {amount(figures['profit'])} over {counted(len(self.futures), 'future')}, "
            f"and {amount(figures['worst_profit'])} in the worst {percent(self.goal.tail)} of them."
        ]
        if BASE not in self.candidates:
            sentences.append("The base case has no plan to compare it with.")
        elif not (phrases := moves(self.candidates[BASE].decisions(), self.candidates[HEDGED].decisions())):
            sentences.append("It makes the same commitments as the base plan, so hedging gains nothing.")
        else:
            sentences.append(f"Unlike the base plan: {'; '.join(phrases)}.")
            if (gain := figures["hedging_gain"]) is None:
                failing = (name for name, profit in zip(self.futures, profits[BASE]) if math.isnan(profit))
                sentences.append(f"The base plan's commitments leave no plan in {listed(failing)}.")
            else:
                safer = figures["worst_profit"] - self.goal.worst(profits[BASE])
                sentences.append(
                    f"That {'gains' if gain >= 0 else 'gives up'} {amount(abs(gain))} of expected profit, "
                    f"and {'gains' if safer >= 0 else 'gives up'} {amount(abs(safer))} in the worst futures."
                    + hedged(gain)
                )
        foresight = figures["foresight_gain"]
        return [*sentences, f"Knowing the future before committing would add {amount(foresight)}.{hedged(foresight)}"]


def _best(replanned: Plan, joint: Plan) -> Plan:
    if replanned.profit is not None and replanned.profit >= (joint.profit or 0) - 1e-6:
        return replanned
    return replace(joint, bound=replanned.bound and max(replanned.bound, joint.profit or 0))


def _judged(
    result: Analysis, runs: Runs, candidates: dict[str, Commitment], fresh: Draws, progress: Progress
) -> Analysis:
    """A plan looks better on the draws that it was made for than it is. So try it, and the base plan, on others."""
    report = (lambda so_far: progress(Analysis("no_solution", so_far.summary[:1]))) if progress else None
    named = {name: candidates[name] for name in (HEDGED, BASE) if name in candidates}
    tests = {held: stress_commitment(runs, held, fresh, report) for held in dict.fromkeys(named.values())}
    table = pd.DataFrame([{"commitment": name, **tests[held].figures} for name, held in named.items()])
    sentence = f"On {fresh.count:,} fresh draws: {tests[named[HEDGED]].summary[0]}"
    if len(tests) > 1:
        first, second = (test.tables["draws"]["profit"] for test in tests.values())
        if len(gains := (first - second).dropna()) > 1:
            mean, error = (money(value, result.currency, short=True) for value in (abs(gains.mean()), 2 * gains.sem()))
            sentence += (
                f" It earns {mean} {'more' if gains.mean() >= 0 else 'less'} than the base plan, give or take {error}."
            )
    status = overall(result.status, *(test.status for test in tests.values()))
    tables = result.tables | {"fresh_draws": table}
    return replace(
        result, status=status, summary=[*result.summary, sentence], tables=tables, problems=tuple(fresh.warnings)
    )
