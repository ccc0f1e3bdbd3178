"""From a program to a proven answer, whatever its limits.

A big-M needs a finite bound that is not far above the flow itself. Bounds come first from supply, capacity and
demand; where those give none or a loose one, from the profit of a known plan; and where that gives none either,
the switch is tried both ways. A solution is accepted only after its switches are rounded and its LP solved again.
"""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from engine.program.bounds import flow_bounds, gated_flows
from engine.program.fixed import FixedLPs
from engine.program.idle import without_idle
from engine.program.program import Matrix, Program, Vector, dot
from engine.program.reduce import Reduced
from engine.program.split import split_up
from engine.solver.backend import Ending, Result, SolverError, run
from engine.solver.experience import Experience
from engine.solver.ground import Ground
from engine.solver.parts import PartsSearch
from engine.solver.search import Search
from engine.solver.standing import Aim
from engine.solver.tree import Tree

LOOSE = 1e4
"""A bound this many times the plan's largest flow is too loose for the solver's tolerances."""

MOST_SPLITS = 64
FEW_SWITCHES, QUICK_SECONDS = 100, 0.25
"""The MIP solver has a small program to itself for this long. With parts, each of which needs a tree, both grow."""

SECONDS_FOR_A_PART = 0.6
"""About what the search takes over one on a slow machine. If the turn ends just short of a proof, all of it is lost."""

FEW_IN_ONE_YEAR = 70
"""A single year with more switches seldom ends in that time, and the search is quicker without the plan it leaves."""

SECOND_OPINION = 2.0
"""The seconds that the MIP solver gets to find a plan where the search has ruled out every one."""


class NoBoundError(Exception):
    """Nothing limits these flows, and the switches around them are too many to try one by one."""

    def __init__(self, columns: list[int]) -> None:
        self.columns = columns


class UnboundedError(NoBoundError):
    """These flows can grow without end, at a profit."""


def is_proven(profit: float, bound: float, gap: float) -> bool:
    return math.isfinite(profit) and bound - profit <= (gap + 1e-9) * abs(profit) + 1e-5


@dataclass
class Exact:
    solver: str
    gap: float
    deadline: float
    threads: int = 1
    report: Callable[[Result], None] = lambda _: None
    splits: int = 0
    has_start: bool = False
    """With an earlier plan in hand, the search is quicker than the MIP solver even on a small program."""
    upper: Vector | None = None
    """The flows' bounds, where the profit of a known plan has tightened them."""

    @property
    def seconds(self) -> float:
        return self.deadline - time.monotonic()

    def solve(self, program: Program, start: Vector | None = None) -> Result:
        """`start` holds the switches of an earlier plan."""
        known = Result("stopped")
        if start is not None and not (_is_small(program) and program.parts):
            with suppress(SolverError):  # a start is only a shortcut
                known = replace(polish(program, start), ending="stopped", bound=math.inf)
            self.has_start = known.values is not None
            self.report(known)
        upper, gated = flow_bounds(program), gated_flows(program)
        unlimited = gated & np.isinf(upper)
        if unlimited.any():
            # A made-up cap proves nothing, but any plan found under it is a real one.
            capped = np.where(unlimited, 100 * largest_limit(program), upper)
            found = replace(self._attempt(program, flow_bounds(program, capped), known, False), bound=math.inf)
        else:
            found = self._attempt(program, upper, known)
        if found.ending == "stopped" and (found.values is None or self.seconds <= 0):
            return found
        largest = math.inf if found.values is None else max(found.values.max(initial=0), 1e-9)
        loose = unlimited | gated & (upper > LOOSE * largest)
        return self._bounded_by_profit(program, upper, loose, found) if loose.any() else found

    def _bounded_by_profit(self, program: Program, upper: Vector, loose: np.ndarray, found: Result) -> Result:
        """No plan as good as the one found can have more of the loose flows than the relaxation allows it."""
        least = found.profit - 1e-6 * abs(found.profit) - 1e-3
        question = program.matrix(upper).relaxed().earning(least).maximising(np.flatnonzero(loose).tolist())
        most = run(question, seconds=self.seconds)
        if most.ending == "unbounded":
            ray = run(question.ray()).values
            assert ray is not None
            gates = [gate for gate in program.gates if not program.is_settled(gate)]
            gate = max(gates, key=lambda gate: max((ray[flow] for flow in gate.terms), default=0))
            if self.splits >= MOST_SPLITS:
                raise NoBoundError(_moving(ray))
            return _better(
                self._split(program, next(s for s in gate.limits if program.lower[s] < program.upper[s])), found
            )
        if most.ending == "stopped":
            return replace(found, ending="stopped")
        if most.ending == "infeasible" and found.values is not None:
            raise SolverError("the figures are too far apart in size; fill in realistic limits")
        if most.ending == "infeasible":
            return most
        limit = most.profit * 1.001 + 1e-6
        if math.isfinite(found.bound) and limit * 10 > upper[loose].max():
            return found
        tighter = flow_bounds(program, np.where(loose, np.minimum(upper, limit), upper))
        self.upper = self.upper if self.splits else tighter
        return _better(self._attempt(program, tighter, found), found)

    def _attempt(self, program: Program, upper: Vector, known: Result, prove: bool = True) -> Result:
        """The MIP solver alone is quickest on a small program, and is the last resort on a large one."""
        matrix = program.matrix(upper)

        def report(result: Result) -> None:
            self.report(result if prove and not self.splits else replace(result, bound=math.inf))

        def directly(known: Result, seconds: float, lean: bool) -> Result:
            """A verdict that rules out a plan in hand proves nothing."""
            found = self._directly(program, matrix, prove, seconds, lean)
            if prove and found.bound < known.profit - 1e-6 * _turnover(matrix, known) - 1e-4:
                return replace(known, ending="stopped", bound=math.inf)
            return _better(found, known)

        if _suits_the_solver(program) and not self.has_start:
            turn = SECONDS_FOR_A_PART * len(program.parts) or QUICK_SECONDS
            found = directly(known, min(self.seconds, turn), lean=True)
            if found.ending != "stopped" or self.seconds <= 0:
                return found
            report(known := found)
        found = self._searched(program, matrix.with_rows(program.implied), known, report)
        # Rounding in the LPs would keep a finished search from ever meeting a gap of 0.
        rounding = 1e-8 * _turnover(matrix, found) if found.ending == "optimal" else 0.0
        if is_proven(found.profit, found.bound - rounding, self.gap):
            return replace(found, ending="optimal")
        if self.seconds <= 0:
            return replace(found, ending="stopped")
        if found.bound == -math.inf:
            last = directly(found, min(self.seconds, SECOND_OPINION), lean=False)
            return last if last.values is not None else Result("infeasible", bound=-math.inf)
        last = directly(found, self.seconds, lean=False)
        search_got_closer = last.ending == "stopped" and last.profit <= found.bound < last.bound < math.inf
        return replace(last, bound=found.bound) if search_got_closer else last

    def _searched(self, program: Program, matrix: Matrix, known: Result, report: Callable[[Result], None]) -> Result:
        """If LPs keep failing, the search ends with what it has."""
        ranks, lps = np.array(program.ranks), FixedLPs(program)
        aim, clean = Aim(self._gap_for(program), until=self.deadline), partial(_tidied, lps, matrix)
        with suppress(SolverError):
            known = _leaner(lps, matrix, known)
        search: Search | PartsSearch
        if split := split_up(matrix, program.parts):
            search = PartsSearch(split, ranks, aim, clean, known, report)
        else:
            ground = Ground(matrix, ranks, self.deadline, parts=len(program.parts))
            search = Search(Tree(ground, clean, Experience(len(ground.switches)), plans=[known]), aim, report)
        with suppress(SolverError):
            search.run(self.threads)
        return search.result

    def _gap_for(self, program: Program) -> float:
        """On a small program the last of the gap costs next to nothing, and keeps near ties from blurring a what-if."""
        return 0.999 * (min(self.gap, 1e-7) if _is_small(program) and self.gap <= 1e-4 else self.gap)

    def _directly(self, program: Program, matrix: Matrix, prove: bool, seconds: float, lean: bool = True) -> Result:
        result = run(matrix, self.solver, gap=self._gap_for(program), seconds=seconds, lean=lean)
        if result.ending == "unbounded":
            raise UnboundedError(_moving(run(matrix.ray()).values))
        if result.values is None:
            return result
        clean = polish(program, result.values)
        found = replace(clean, ending=result.ending, bound=max(result.bound, clean.profit))
        if result.ending == "stopped" or not prove or is_proven(found.profit, found.bound, self.gap):
            return found
        leaks = np.abs(result.values - np.round(result.values)) * (matrix.integer & (matrix.lower < matrix.upper))
        if leaks.any() and self.splits < MOST_SPLITS:
            return _better(self._split(program, int(leaks.argmax())), found)
        # What is left is the solver's tolerance on flows, which is relative to the turnover and not to the profit.
        rounding = result.profit - clean.profit <= 1e-7 * _turnover(matrix, result)
        return found if rounding else replace(found, ending="stopped")

    def _split(self, program: Program, switch: int) -> Result:
        self.splits += 1
        sides = [self.solve(program.forcing({switch: state})) for state in (1, 0)]
        best = max(sides, key=lambda side: side.profit)
        ending = "stopped" if any(side.ending == "stopped" for side in sides) else best.ending
        return replace(best, ending=ending, bound=max(side.bound for side in sides))


def _turnover(matrix: Matrix, result: Result) -> float:
    return 0.0 if result.values is None else dot(np.abs(matrix.profit), np.abs(result.values))


def _breadth(program: Program) -> float:
    return max(1, len(program.parts) / 2)


def _free_switches(program: Program) -> int:
    return sum(whole and low < high for whole, low, high in zip(program.integer, program.lower, program.upper))


def _is_small(program: Program) -> bool:
    return _free_switches(program) <= FEW_SWITCHES * _breadth(program)


def _suits_the_solver(program: Program) -> bool:
    return _is_small(program) and (bool(program.parts) or _free_switches(program) <= FEW_IN_ONE_YEAR)


def polish(program: Program, values: Vector) -> Result:
    """The best flows for a solution's switches."""
    return _polished(FixedLPs(program), values)


def _polished(lps: FixedLPs, values: Vector) -> Result:
    """Most flows have stopped, and loading them all would take the solver longer than the rest of its work."""
    matrix = lps.at(values)
    moving, largest = Reduced.whole(matrix).without_stopped(), values[~lps.is_switch].max(initial=0)
    result = run(moving.matrix, size=np.full(len(moving.columns), largest))
    if result.ending == "unbounded":
        raise UnboundedError(_moving(run(matrix.ray()).values))
    return result if result.values is None else replace(result, values=moving.expand(result.values))


def _tidied(lps: FixedLPs, matrix: Matrix, values: Vector) -> Result:
    return _leaner(lps, matrix, _polished(lps, values))


def _leaner(lps: FixedLPs, matrix: Matrix, plan: Result) -> Result:
    """Without the fixed costs of idle switches. Otherwise a plan that earns less could take its place."""
    if plan.values is None or matrix.earns(leaner := without_idle(matrix, plan.values)) <= matrix.earns(plan.values):
        return plan
    return _better(plan, _polished(lps, leaner))


def _better(proof: Result, known: Result) -> Result:
    """The later search's verdict, with the earlier plan if that is the better one."""
    if known.profit <= proof.profit:
        return proof
    ending: Ending = "stopped" if proof.ending == "stopped" else "optimal"
    return Result(ending, known.values, known.profit, max(proof.bound, known.profit))


def largest_limit(program: Program) -> float:
    matrix = program.matrix()
    figures = np.abs(np.concatenate([matrix.row_lower, matrix.row_upper, matrix.value]))
    return float(figures[np.isfinite(figures)].max(initial=1.0))


def _moving(ray: Vector | None) -> list[int]:
    return [] if ray is None else np.flatnonzero(ray > 1e-9).tolist()
