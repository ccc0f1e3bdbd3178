"""Why a pack has no plan: the few rows that conflict, and the smallest change that mends them.

Doing nothing is always possible, so every conflict involves a minimum, a status or equal_sales. Halving those, and the
capital budgets, finds a set from which none can be left out. Each member is then eased as little as will do.
"""

import math
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from engine.model.block import row_key
from engine.network.parts import LimitKind
from engine.pack.change import during
from engine.pack.mill import mill_of
from engine.pack.pack import Pack
from engine.pack.problems import Problem
from engine.pack.scenarios import apply_changes
from engine.pack.table import Cell
from engine.pack.where import change_to
from engine.planning.needs import Need, Probes, Reach
from engine.planning.rivalry import rivalry
from engine.solver.backend import SolverError
from engine.wording.words import figure, listed, placed

MOST_CONFLICTS, MOST_MENDS, MOST_LIMITS = 5, 6, 3
_VERBS = {LimitKind.DEMAND: "made", LimitKind.RECIPE: "made", LimitKind.CONVERTER: "sent there"}


def conflicts(pack: Pack, solver: str, deadline: float) -> list[Problem]:
    """For an infeasible pack. Of each conflict, the first problem holds the smallest mend, and the rest other ways."""
    problems: list[Problem] = []
    with suppress(TimeoutError, SolverError):
        for _ in range(MOST_CONFLICTS):
            search = _Search(Probes(pack, solver, deadline))
            if not (suspects := search.suspects()):
                break
            conflict = search.fewest([], suspects)
            found = search.explain(conflict)
            problems += found
            problems += rivalry(search.probes, conflict)
            pack = apply_changes(pack, found[0].changes)
    return problems or [Problem("the rows that conflict couldn't be found in time; look at the contracts and statuses")]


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
    def __init__(self, probes: Probes) -> None:
        self.probes, self.needs = probes, probes.needs

    def possible(self, held: Sequence[Need]) -> bool:
        return self.probes.reach(held) is not None

    def possible_with(self, held: Sequence[Need], cell: Need, value: float) -> bool:
        return self.probes.reach(held, setting={cell: value}) is not None

    def suspects(self) -> list[Need]:
        """Needs that conflict, if any do. The firm ones are few among hundreds, and often conflict by themselves."""
        firm = [need for need in self.needs if need.is_firm]
        if 0 < len(firm) < len(self.needs) and not self.possible(firm):
            return firm
        return self.needs if self.needs and not self.possible(self.needs) else []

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
            advice = f"set it to {need.eased}" if need.eased else "raise it, or leave it blank"
            return 1.0, [self.problem(need, f"{need.name} leaves no plan{given}; {advice}", need.eased)]
        held = self.needs
        reach = self.probes.reach([other for other in held if other is not need], need)
        if reach is None:  # another conflict remains
            held, reach = conflict, self.probes.reach(partners, need)
        elif len(held) > len(conflict):
            alone = self.probes.reach(partners, need)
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
            problems += self.tight(held, typed - reach.volume, reach, need.period or 0)
        return 1 - most / typed, problems

    def tight(self, held: list[Need], shortfall: float, reach: Reach, period: int) -> Iterator[Problem]:
        """The maximums that hold the flow back, each with the raise that would do instead, if one would."""
        found = 0
        network = reach.block.horizon.networks[period]
        for limit, bound in network.bounds():
            if found == MOST_LIMITS or time.monotonic() > self.probes.deadline:
                return
            key = row_key(limit, bound)
            if bound is limit.least or not reach.slopes.limits(key, bound.value):
                continue
            if not (gain := reach.slopes.slope(key, 1, 1)):
                continue
            found += 1
            enough = _rounded(bound.value + shortfall / gain, up=True)
            cell = Need(bound.record, bound.column, None, placed(bound.words, limit.site, network.period), period)
            message = f"that is held back by {cell.name}, at {_amount(bound.value, limit.unit)}"
            if self.possible_with(held, cell, enough):
                yield self.problem(cell, f"{message}; {figure(enough)} would do", enough)
            else:
                yield mill_of(self.probes.pack).error(bound.record, bound.column, message)

    def problem(self, cell: Need, message: str, value: Cell) -> Problem:
        mend = figure(value).replace(",", "") if isinstance(value, float) else value
        period = "" if cell.period is None else self.probes.stretches[cell.period].name
        change = during(change_to(cell.record, cell.column, value), period, period)
        # The cell in the table isn't the one at fault where a forecast may have changed it.
        mill = mill_of(self.probes.pack)
        return mill.error(cell.record, cell.column, message, mend=None if period else mend, changes=(change,))
