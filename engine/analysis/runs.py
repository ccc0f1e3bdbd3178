"""Many solves of one pack, each with its own changes."""

import time
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

from engine.analysis.decisions import Outcome, outcome
from engine.analysis.levers import Lever
from engine.pack.change import Change
from engine.pack.check import breaches, prepare
from engine.pack.pack import Pack
from engine.pack.problems import PackError, errors
from engine.pack.scenarios import apply_changes
from engine.pack.schema import MILL_TABLES
from engine.plan.plan import Plan
from engine.planner import check_options, optimise

Step = Change | tuple[Lever, float]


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
        return cls(Pack({name: applied._table(name) for name in MILL_TABLES}), solver, gap, time_limit)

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


@lru_cache(maxsize=2)
def _first_copy(pack: Pack) -> Pack:
    """A worker is sent the pack with each run. The first copy has its rows worked out already."""
    return pack
