"""Many solves of one pack, each with its own changes."""

import hashlib
import itertools
import json
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache

from engine.analysis.decisions import Decision, DecisionKind, Outcome, outcome
from engine.analysis.levers import Lever
from engine.analysis.result import Progress, working
from engine.checks.check import breaches, prepare
from engine.jobs.batch import run_all
from engine.pack.change import Change
from engine.pack.pack import Pack, mill_only
from engine.pack.problems import PackError, errors
from engine.pack.scenarios import apply_changes
from engine.plan.plan import Plan
from engine.planning.solve import check_options, optimise
from engine.saved.journal import Journal

Step = Change | tuple[Lever, float]
VERSION = 2
"""Raise it when a release may answer a run differently, so that no older result is resumed."""


def after(pack: Pack, steps: Iterable[Step]) -> Pack:
    """Each lever acts on what the steps before it have made."""
    for step in steps:
        pack = apply_changes(pack, [step] if isinstance(step, Change) else step[0].changes(pack, step[1]))
    return pack


@dataclass(frozen=True)
class Runs:
    """A checked pack, without its scenarios, and how to solve it. The time limit is for each solve."""

    pack: Pack
    solver: str
    gap: float
    time_limit: float | None

    @classmethod
    def of(cls, pack: Pack, scenario: str | None, solver: str, gap: float, time_limit: float | None) -> "Runs":
        check_options(solver, gap, time_limit)
        applied, _ = prepare(pack, scenario)
        return cls(mill_only(applied, "ranges"), solver, gap, time_limit)

    def plan(self, steps: Iterable[Step] = ()) -> Plan:
        started, empty = time.monotonic(), Plan("no_solution", self.pack, solver=self.solver)
        try:
            pack = after(_first_copy(self.pack), steps)
            if faults := errors(breaches(pack)):
                raise PackError(faults)
        except PackError as error:
            return replace(empty, status="invalid", problems=tuple(error.problems))
        return optimise(replace(empty, pack=pack), self.gap, started, self.time_limit)

    def outcome(self, steps: Iterable[Step] = ()) -> Outcome:
        return outcome(self.plan(steps))

    def all_outcomes(self, name: str, tasks: Sequence[Sequence[Step]], progress: Progress) -> dict[int, Outcome]:
        results = {}
        with self.batch(name, tasks) as batch:
            for index, result in batch.outcomes(tasks):
                results[index] = result
                if progress:
                    progress(working(len(results), len(tasks)))
        return results

    def all_plans(self, tasks: Sequence[Sequence[Step]], progress: Progress) -> list[Plan]:
        plans = {}
        for index, plan in run_all(self.plan, tasks, Plan("no_solution", self.pack)):
            plans[index] = plan
            if progress:
                progress(working(len(plans), len(tasks)))
        return [plans[index] for index in range(len(tasks))]

    @contextmanager
    def batch(self, *about: object) -> Iterator["Batch"]:
        """`about` tells this batch from others on the same pack. If it is cut short, its finished runs are kept."""
        journal = Journal(_digest((VERSION, self.pack.fingerprint, self.solver, self.gap, self.time_limit, about)))
        finished = False
        try:
            yield Batch(self, journal)
            finished = True
        finally:
            journal.close(finished)


@dataclass(frozen=True)
class Batch:
    runs: Runs
    journal: Journal

    def outcomes(self, tasks: Iterable[Sequence[Step]]) -> Iterator[tuple[int, Outcome]]:
        """Each task's position and outcome, in any order."""
        resumed: list[tuple[int, Outcome]] = []
        started: dict[int, tuple[int, str]] = {}

        def unfinished() -> Iterator[Sequence[Step]]:
            count = itertools.count()
            for index, steps in enumerate(tasks):
                if saved := _from_json(self.journal.get(run := _digest(steps))):
                    resumed.append((index, saved))
                else:
                    started[next(count)] = index, run
                    yield steps

        def recalled() -> Iterator[tuple[int, Outcome]]:
            while resumed:
                yield resumed.pop()

        for position, result in run_all(self.runs.outcome, unfinished(), Outcome("no_solution")):
            index, run = started.pop(position)
            if result.status != "no_solution":
                self.journal.put(run, json.dumps(vars(result), default=sorted))
            yield from recalled()
            yield index, result
        yield from recalled()


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:32]


def _from_json(text: str | None) -> Outcome | None:
    """A run that is missing or damaged is done again."""
    try:
        saved = json.loads(text or "")
        return Outcome(
            **saved
            | {"decisions": frozenset(Decision(DecisionKind(kind), *names) for kind, *names in saved["decisions"])}
        )
    except (ValueError, TypeError, KeyError):
        return None


@lru_cache(maxsize=2)
def _first_copy(pack: Pack) -> Pack:
    """A worker is sent the pack with each run. The first copy has its rows worked out already."""
    return pack
