"""Why a pack has no plan: the few rows that conflict, and the smallest change that mends them.

Doing nothing is always possible, so every conflict involves a minimum, a status or equal_sales. Halving those finds
a set from which none can be left out. Each member is then eased as little as will do.
"""

import math
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from engine.model.block import Block, row_key
from engine.model.build import build_one
from engine.network.compile import network_of
from engine.network.parts import Bound, CellId, Limit, LimitKind
from engine.pack.columns import Record
from engine.pack.mill import grouped, mill_of
from engine.pack.pack import Pack, table_in, with_tables
from engine.pack.problems import Problem
from engine.pack.scenarios import apply_changes
from engine.pack.table import Cell
from engine.pack.where import change_to
from engine.program.bounds import flow_bounds
from engine.solver.backend import SolverError, run
from engine.solver.exact import fixed_lp, largest_limit
from engine.solver.slopes import Slopes
from engine.wording.words import figure, listed

MOST_CONFLICTS, MOST_MENDS, MOST_LIMITS = 5, 6, 3
PROBE_SECONDS = 5
_VERBS = {LimitKind.DEMAND: "made", LimitKind.RECIPE: "made", LimitKind.CONVERTER: "sent there"}


@dataclass(frozen=True, eq=False)
class Need:
    """A cell that can stand in the way of a plan."""

    record: Record
    column: str
    eased: Cell
    name: str
    limit: Limit | None = None
    """For a minimum."""

    @property
    def cell(self) -> CellId:
        return CellId(self.record.schema.name, self.record.key, self.column)


class Reach(NamedTuple):
    """The most that a flow can be, with that figure's slopes and the block that they are about."""

    volume: float
    slopes: Slopes
    block: Block


def conflicts(pack: Pack, solver: str, deadline: float) -> list[Problem]:
    """For an infeasible pack. Of each conflict, the first problem holds the smallest mend, and the rest other ways."""
    problems: list[Problem] = []
    with suppress(TimeoutError, SolverError):
        for _ in range(MOST_CONFLICTS):
            search = _Search(pack, solver, deadline)
            if not search.needs or search.possible(search.needs):
                break
            found = search.explain(search.fewest([], search.needs))
            problems += found
            pack = apply_changes(pack, found[0].changes)
    return problems or [Problem("the rows that conflict couldn't be found in time; look at the contracts and statuses")]


def _needs(pack: Pack) -> Iterator[Need]:
    network = network_of(pack)
    for limit, bound in network.bounds():
        if bound is limit.least and bound.value > 0:
            yield Need(bound.record, bound.column, None, bound.words, limit)
    for switch in network.switches.values():
        if switch.status != "optional":
            yield Need(switch.record, "status", "optional", f"{' / '.join(switch.record.key)} being {switch.status}")
    for row in network.mill.settings:
        if (row.setting, row.value) == ("equal_sales", "yes"):
            yield Need(row, "value", "no", "the rule of equal sales")


def _rounded(value: float, up: bool) -> float:
    """To six digits, on the safe side."""
    if value < 1e-9:
        return 0.0
    scale = 10 ** (5 - math.floor(math.log10(value)))
    steps = math.ceil(value * scale - 1e-4) if up else math.floor(value * scale + 1e-4)
    return float(f"{steps / scale:.6g}")


def _amount(value: float, unit: str) -> str:
    return f"{figure(value)} {unit}".strip()


class _Search:
    def __init__(self, pack: Pack, solver: str, deadline: float) -> None:
        self.pack, self.solver, self.deadline, self.needs = pack, solver, deadline, list(_needs(pack))

    def holding(self, held: Sequence[Need]) -> Pack:
        """The pack with every other need eased."""
        pack, kept = self.pack, set(held)
        eased = grouped((need for need in self.needs if need not in kept), lambda need: (need.cell.table, need.column))
        for (name, column), needs in eased.items():
            positions = {record: position for position, record in enumerate(mill_of(self.pack).rows(name))}
            cells = {positions[need.record]: need.eased for need in needs}
            pack = with_tables(pack, [table_in(pack, name).with_cells(column, cells)])
        return pack

    def probe(self, pack: Pack, most: Need | None = None) -> Reach | None:
        """None if there is no plan; else how large the flow of `most` can be."""
        model, block = build_one(pack)
        program, flow = model.program, {}
        if most:
            flow = block.weights(
                next(limit for limit, bound in block.network.bounds() if bound.cell == most.cell).terms
            )
        upper = flow_bounds(program)
        upper = flow_bounds(program, np.where(np.isinf(upper), 1e3 * largest_limit(program), upper))
        seconds = min(PROBE_SECONDS, self.deadline - time.monotonic())
        result = run(program.matrix(upper).maximising(flow), self.solver, gap=1e-7, seconds=seconds)
        if result.values is None:
            if result.ending == "stopped":
                raise TimeoutError
            return None
        exact = fixed_lp(program, result.values).maximising(flow)
        result = run(exact, size=np.where(program.integer, 1.0, result.values.max(initial=0)))
        return None if result.values is None else Reach(result.profit, Slopes(exact, result.values), block)

    def possible(self, held: Sequence[Need]) -> bool:
        return self.probe(self.holding(held)) is not None

    def possible_with(self, held: Sequence[Need], cell: Need | Bound, value: float) -> bool:
        return self.probe(apply_changes(self.holding(held), [change_to(cell.record, cell.column, value)])) is not None

    def fewest(self, held: list[Need], candidates: list[Need]) -> list[Need]:
        """Those candidates that, with `held`, still conflict and have none to spare (Junker's QuickXplain)."""
        if held and not self.possible(held):
            return []
        if len(candidates) == 1:
            return candidates
        first, second = candidates[: len(candidates) // 2], candidates[len(candidates) // 2 :]
        found = self.fewest(held + first, second)
        return self.fewest(held + found, first) + found

    def explain(self, conflict: list[Need]) -> list[Problem]:
        mends = [self.mend(need, conflict) for need in conflict[:MOST_MENDS]]
        mends.sort(key=lambda mend: mend[0])
        first, *others = (problems for _, problems in mends)
        alternatives = [replace(problems[0], message=f"or else: {problems[0].message}") for problems in others]
        return [*first, *alternatives]

    def mend(self, need: Need, conflict: list[Need]) -> tuple[float, list[Problem]]:
        """The share of the need that must go, and the problems that say so."""
        partners = [other for other in conflict if other is not need]
        given = f", given {listed(other.name for other in partners)}" if partners else ""
        if not need.limit:
            return 1.0, [self.problem(need, f"{need.name} leaves no plan{given}; set it to {need.eased}", need.eased)]
        held = self.needs
        reach = self.probe(self.holding([other for other in held if other is not need]), need)
        if reach is None:  # another conflict remains
            held, reach = conflict, self.probe(self.holding(partners), need)
        elif len(held) > len(conflict):
            alone = self.probe(self.holding(partners), need)
            if alone and alone.volume > reach.volume * (1 + 1e-4):
                given += " and the other minimums and statuses" if given else ", given the other minimums and statuses"
        typed, unit = getattr(need.record, need.column), need.limit.unit
        most = _rounded(reach.volume, up=False) if reach else 0.0
        if most and not self.possible_with(held, need, most):
            most = _rounded(most * (1 - 1e-7), up=False)  # the very edge can fall foul of the solver's tolerances
        reachable = f"at most {_amount(most, unit)}" if most else "none"
        verb = _VERBS.get(need.limit.kind, "used")
        problems = [
            self.problem(need, f"{need.name} needs {_amount(typed, unit)}; {reachable} can be {verb}{given}", most)
        ]
        if reach:
            problems += self.tight(held, typed - reach.volume, reach)
        return 1 - most / typed, problems

    def tight(self, held: list[Need], shortfall: float, reach: Reach) -> Iterator[Problem]:
        """The maximums that hold the flow back, each with the raise that would do instead, if one would."""
        found = 0
        for limit, bound in reach.block.network.bounds():
            if found == MOST_LIMITS or time.monotonic() > self.deadline:
                return
            key = row_key(limit, bound)
            if bound is limit.least or not reach.slopes.limits(key, bound.value):
                continue
            if not (gain := reach.slopes.slope(key, 1, 1)):
                continue
            found += 1
            enough = _rounded(bound.value + shortfall / gain, up=True)
            message = f"that is held back by {bound.words}, at {_amount(bound.value, limit.unit)}"
            if self.possible_with(held, bound, enough):
                yield self.problem(bound, f"{message}; {figure(enough)} would do", enough)
            else:
                yield mill_of(self.pack).error(bound.record, bound.column, message)

    def problem(self, cell: Need | Bound, message: str, value: Cell) -> Problem:
        mend = figure(value).replace(",", "") if isinstance(value, float) else value
        change = change_to(cell.record, cell.column, value)
        return mill_of(self.pack).error(cell.record, cell.column, message, mend=mend, changes=(change,))
