"""The trial of a hedged plan: every candidate commitment in every future."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial

import pandas as pd

from engine.analysis.commitments import Commitment
from engine.analysis.decisions import DecisionKind, moves
from engine.analysis.futures import Goal, Joint, plan_future
from engine.analysis.hedge_words import BASE, HEDGED, sentences
from engine.analysis.result import Analysis, Progress, overall, working
from engine.analysis.runs import Runs
from engine.jobs.batch import run_all
from engine.model.build import Future
from engine.pack.pack import Pack
from engine.pack.periods import has_periods, stretches_of
from engine.plan.plan import Plan, Status

Task = tuple[Pack, Commitment | None]


def solved(runs: Runs, tasks: list[Task], progress: Progress) -> Iterator[tuple[int, Plan]]:
    for done, pair in enumerate(run_all(partial(plan_future, runs), tasks, Plan("no_solution")), start=1):
        yield pair
        if progress:
            progress(working(done, len(tasks)))


@dataclass
class Trial:
    runs: Runs
    futures: dict[str, Future]
    goal: Goal
    own: list[Plan]
    joint: Joint
    candidates: dict[str, Commitment]
    failing: list[str] = field(default_factory=list)
    """The futures in which the base plan's commitments are proven to leave no plan."""

    def analysis(self, progress: Progress) -> Analysis | None:
        count, distinct = len(self.futures), list(dict.fromkeys(self.candidates.values()))
        profits = {commitment: [math.nan] * count for commitment in distinct}
        kept = dict(enumerate(self.joint.plans))
        tasks: list[Task] = [(future.pack, commitment) for commitment in distinct for future in self.futures.values()]
        statuses, unproven = [plan.status for plan in self.own], 0.0
        for index, plan in solved(self.runs, tasks, progress):
            commitment, future = distinct[index // count], index % count
            statuses.append(plan.status)
            if plan.status == "infeasible" and commitment == self.candidates.get(BASE):
                self.failing.append(list(self.futures)[future])
            # Under caution the joint model needn't do its best in a good future.
            if commitment == self.joint.commitment:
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
            kept = dict(solved(self.runs, [(future.pack, best) for future in self.futures.values()], progress))
            if any(plan.profit is None for plan in kept.values()):
                return None
            profits[best] = [kept[future].profit or 0.0 for future in range(count)]
        self.candidates = {HEDGED: best} | {name: held for name, held in self.candidates.items() if name != HEDGED}
        plans = {name: replace(kept[index], scenario=name) for index, name in enumerate(self.futures)}
        status = overall(self.joint.status, *statuses)
        return self._answer({name: profits[held] for name, held in self.candidates.items()}, plans, status, unproven)

    def _answer(
        self, profits: dict[str, list[float]], plans: dict[str, Plan], status: Status, unproven: float
    ) -> Analysis:
        goal, currency, chosen = self.goal, self.runs.pack.setting("currency"), self.candidates[HEDGED]
        foreseen = pd.DataFrame([[plan.profit for plan in self.own], *profits.values()]).max().tolist()
        regret = pd.DataFrame(
            [
                (name, future, profit, top - profit)
                for name, own in profits.items()
                for future, profit, top in zip(self.futures, own, foreseen)
            ],
            columns=["commitment", "future", "profit", "regret"],
        )
        candidates = [
            (
                name,
                goal.expected(own),
                goal.worst(own),
                pd.Series(foreseen).sub(own).max(skipna=False),
                "; ".join(moves(chosen.decisions(), self.candidates[name].decisions(), self.runs.pack)),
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
            # A plan that is best on average needn't be any safer, and then it isn't called hedged.
            "best_on_average": not (goal.caution or math.isnan(gain))
            and goal.worst(profits[HEDGED]) <= goal.worst(profits[BASE]),
            "foresight_gain": goal.expected(foreseen) - expected,
        }
        tables = {
            "commitments": _commitments(chosen, self.runs.pack),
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
        unproven += math.inf if bound is None else bound - score
        base = self.candidates.get(BASE)
        changes = moves(base.decisions(), chosen.decisions(), self.runs.pack) if base else None
        failing = [name for name in self.futures if name in self.failing]
        words = sentences(figures, goal, profits.get(BASE, []), changes, failing, unproven, currency)
        return Analysis(status, words, figures, tables, plans, (), currency)


def _commitments(chosen: Commitment, pack: Pack) -> pd.DataFrame:
    periods = [stretch.name for stretch in stretches_of(pack)]
    rows = [
        (period, "Sorting" if kind is DecisionKind.SORT else kind.capitalize(), name, option)
        for kind, name, option, period in sorted(
            chosen.decisions(), key=lambda each: (periods.index(each.period), each)
        )
    ]
    table = pd.DataFrame(rows, columns=["period", "decision", "name", "option"])
    return table if has_periods(pack) else table.drop(columns="period")


def _best(replanned: Plan, joint: Plan) -> Plan:
    if replanned.profit is not None and replanned.profit >= (joint.profit or 0) - 1e-6:
        return replanned
    return replace(joint, bound=None if replanned.bound is None else max(replanned.bound, joint.profit or 0))
