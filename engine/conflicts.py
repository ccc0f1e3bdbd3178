"""Why a pack has no plan: the few rows that conflict, and the smallest change that mends them.

Doing nothing is always possible, so every conflict involves a minimum, a status or equal_sales. Halving those finds
a set from which none can be left out. Each member is then eased as little as will do.
"""

import math
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from engine.model.block import Block, route
from engine.model.bounds import flow_bounds
from engine.model.build import Future, build
from engine.model.program import Terms
from engine.pack.change import Change, change_to
from engine.pack.limits import LIMITS, Limit
from engine.pack.pack import Pack
from engine.pack.problems import Problem
from engine.pack.scenarios import apply_changes
from engine.pack.schema import SCHEMA
from engine.pack.table import Cell, Row
from engine.solver.backend import SolverError, run
from engine.solver.exact import fixed_lp, largest_limit
from engine.solver.slopes import Slopes
from engine.words import figure, listed

MOST_CONFLICTS, MOST_MENDS, MOST_LIMITS = 5, 6, 3
PROBE_SECONDS = 5


@dataclass(frozen=True)
class Need:
    """A cell that can stand in the way of a plan."""

    table: str
    position: int
    row: Row
    column: str
    eased: Cell
    name: str
    limit: Limit | None = None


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
    for limit in LIMITS:
        for position, row in enumerate(pack._rows(limit.table) if limit.side < 0 else ()):
            if getattr(row, limit.column) > 0:
                yield Need(limit.table, position, row, limit.column, None, limit.name(row), limit)
    for table in ("sorting_options", "systems", "converters", "recipes"):
        for position, row in enumerate(pack._rows(table)):
            if row.status != "optional":
                name = " / ".join(row[: len(SCHEMA[table].key)])
                yield Need(table, position, row, "status", "optional", f"{name} being {row.status}")
    for position, row in enumerate(pack._rows("settings")):
        if row[:2] == ("equal_sales", "yes"):
            yield Need("settings", position, row, "value", "no", "the rule of equal sales")


def _flow(block: Block, need: Need) -> Terms:
    """The flow that a minimum is about."""
    row = need.row
    if need.table == "demand":
        return block.delivered[row.customer, row.group]
    if need.table == "converters":
        return {block[("convert", *route(use))]: 1.0 for use in block.pack._by("conversions", "plant")[row.converter]}
    kind = {"sorting_options": "take", "purchases": "buy", "recipes": "make"}[need.table]
    return {block[(kind, *row[: len(SCHEMA[need.table].key)])]: 1.0}


def _unit(pack: Pack, table: str, row: Row) -> str:
    if table == "demand":
        return str(pack._by("products", "group")[row.group][0].unit)
    if table == "sorting_options":
        row = next(iter(pack._by("sorting_grades", "source", "option")[row.source, row.option]), row)
    product = pack._products.get(getattr(row, "product", getattr(row, "output", "")))
    return str(product.unit) if product else ""


def _rounded(value: float, up: bool) -> float:
    """To six digits, on the safe side."""
    if value < 1e-9:
        return 0.0
    scale = 10 ** (5 - math.floor(math.log10(value)))
    return float(f"{(math.ceil(value * scale - 1e-4) if up else math.floor(value * scale + 1e-4)) / scale:.6g}")


class _Search:
    def __init__(self, pack: Pack, solver: str, deadline: float) -> None:
        self.pack, self.solver, self.deadline, self.needs = pack, solver, deadline, list(_needs(pack))

    def holding(self, held: Sequence[Need]) -> Pack:
        """The pack with every other need eased."""
        tables = {need.table: list(self.pack._table(need.table).cells) for need in self.needs}
        kept = set(map(id, held))
        for need in self.needs:
            if id(need) not in kept:
                index, row = self.pack._table(need.table).columns.index(need.column), tables[need.table][need.position]
                tables[need.table][need.position] = (*row[:index], need.eased, *row[index + 1 :])
        return self.pack._with(replace(self.pack._table(name), cells=tuple(cells)) for name, cells in tables.items())

    def probe(self, pack: Pack, most: Need | None = None) -> tuple[float, Slopes] | None:
        """None if there is no plan; else the largest flow that `most` can have, and that figure's slopes."""
        model = build((Future(pack),))
        upper = flow_bounds(model)
        upper = flow_bounds(model, np.where(np.isinf(upper), 1e3 * largest_limit(model), upper))
        flow = _flow(model.blocks[0], most) if most else {}
        seconds = min(PROBE_SECONDS, self.deadline - time.monotonic())
        result = run(model.program.matrix(upper).maximising(flow), self.solver, gap=1e-7, seconds=seconds)
        if result.values is None:
            if result.ending == "stopped":
                raise TimeoutError
            return None
        exact = fixed_lp(model, result.values).maximising(flow)
        result = run(exact, size=np.where(model.program.integer, 1.0, result.values.max(initial=0)))
        return None if result.values is None else (result.profit, Slopes(exact, result.values))

    def possible(self, held: Sequence[Need]) -> bool:
        return self.probe(self.holding(held)) is not None

    def fewest(self, held: list[Need], candidates: list[Need]) -> list[Need]:
        """Those candidates that, with `held`, still conflict and have none to spare (Junker's QuickXplain)."""
        if held and not self.possible(held):
            return []
        if len(candidates) == 1:
            return candidates
        first, second = candidates[: len(candidates) // 2], candidates[len(candidates) // 2 :]
        found = self.fewest(held + first, second)
        return (self.fewest(held + found, first) if found else self.fewest(held, first)) + found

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
            message = f"{need.name} leaves no plan{given}; set it to {need.eased}"
            return 1.0, [self.problem(need.table, need.row, need.column, message, need.eased)]
        held = self.needs
        if not (reach := self.probe(self.holding([other for other in held if other is not need]), need)):
            held, reach = conflict, self.probe(self.holding(partners), need)  # another conflict remains
        elif (
            len(held) > len(conflict)
            and (alone := self.probe(self.holding(partners), need))
            and alone[0] > reach[0] * (1 + 1e-4)
        ):
            given = (
                f"{given} and the other minimums and statuses" if given else ", given the other minimums and statuses"
            )
        typed, unit = getattr(need.row, need.column), _unit(self.pack, need.table, need.row)
        most = _rounded(reach[0], up=False) if reach else 0.0
        if most and not self.probe(
            apply_changes(self.holding(held), [change_to(need.table, need.row, need.column, most)])
        ):
            most = _rounded(most * (1 - 1e-7), up=False)  # the very edge can fall foul of the solver's tolerances
        verb = {"demand": "made", "recipes": "made", "converters": "sent there"}.get(need.table, "used")
        reachable = f"at most {figure(most)} {unit}".strip() if most else "none"
        message = f"{need.name} needs {f'{figure(typed)} {unit}'.strip()}; {reachable} can be {verb}{given}"
        problems = [self.problem(need.table, need.row, need.column, message, most)]
        return 1 - most / typed, problems + (list(self.tight(held, typed - reach[0], reach[1])) if reach else [])

    def tight(self, held: list[Need], shortfall: float, slopes: Slopes) -> Iterator[Problem]:
        """The maximums that hold the flow back, each with the raise that would do instead, if one would."""
        found = 0
        for limit in LIMITS:
            for row in self.pack._rows(limit.table) if limit.side > 0 else ():
                if found == MOST_LIMITS or time.monotonic() > self.deadline:
                    return
                typed, key = getattr(row, limit.column), limit.constraint_key(row)
                if not slopes.limits(key, typed) or not (gain := slopes.slope(key, 1, 1)):
                    continue
                found += 1
                enough = _rounded(typed + shortfall / gain, up=True)
                unit = _unit(self.pack, limit.table, row)
                message = f"that is held back by {limit.name(row)}, at {figure(typed)} {unit}".strip()
                if self.probe(apply_changes(self.holding(held), [change_to(limit.table, row, limit.column, enough)])):
                    yield self.problem(limit.table, row, limit.column, f"{message}; {figure(enough)} would do", enough)
                else:
                    yield self.pack._problem(limit.table, row.line, limit.column, message, typed)

    def problem(self, table: str, row: Row, column: str, message: str, value: Cell) -> Problem:
        change: Change = change_to(table, row, column, value)
        mend = figure(value).replace(",", "") if isinstance(value, float) else value
        return self.pack._problem(table, row.line, column, message, getattr(row, column), mend=mend, changes=(change,))
