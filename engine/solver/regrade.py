"""A better plan from other grades in a yard.

A relaxation can have a little of every grade, so it hardly shows which few can make every paper between them. Here
many sets are drawn by lot, and the rows alone say what each would stop. Only the most promising get an LP.
"""

import math
from functools import cached_property

import numpy as np

from engine.program.program import Indexes, Mask, Rank, Vector
from engine.program.reduce import Reduced
from engine.program.sides import Sides
from engine.program.yards import Yard
from engine.solver.backend import Result
from engine.solver.branch import WHOLE, Branch, best_of, with_state
from engine.solver.ground import FREE, Ground, States
from engine.solver.nearby import TRY_ROUNDS
from engine.solver.outright import most_open
from engine.solver.plans import best_rounded, with_best_lines

DRAWN, SOLVED = 2048, 8
"""How many sets one try draws, and how many of those get an LP."""

ANY_GRADE = 0.5
"""A grade's chance goes by how far the relaxation opens it, plus this share of the mean."""

SHARPEST = 3
"""Each set's chances are raised to a power from 0 to this, so that some stay near the relaxation and some ignore it."""

KEEPS_THE_REST = 0.4
"""A try lets go of the best plan's grades one by one, and after each this is the chance that it stops."""


class Regrade:
    def __init__(self, ground: Ground) -> None:
        self._ground, self._random, self._tried = ground, np.random.default_rng(0), set[bytes]()
        self._relined = set[bytes]()

    def can_try(self, plan: Result) -> bool:
        """It needs no plan to start from."""
        return True

    def better(self, plan: Result, fixed: States) -> Vector | None:
        """One try at one yard, among the plans that keep to `fixed`."""
        ground, random = self._ground, self._random
        yard = ground.yards[random.integers(len(ground.yards))]
        yard = Yard(yard.grades[fixed[yard.grades] == FREE], yard.places - int((fixed[yard.grades] == 1).sum()))
        states, known, floor = fixed, np.zeros_like(fixed), -math.inf
        if plan.values is not None:
            known = ground.states_of(plan.values)
            if (values := self._with_other_lines(known, fixed, plan.profit)) is not None:
                return values
            held = (ground.ranks == Rank.GRADE) | (ground.ranks == Rank.LINE) & (random.random() < 0.5)
            states = np.where(held, known, fixed)
            self._tried.add(states.tobytes())
            floor, states = self._solved(states).bound, with_state(states, yard.grades, FREE)
        on = random.permutation(yard.grades[known[yard.grades] == 1])
        guide = self._solved(with_state(states, on[random.geometric(KEEPS_THE_REST) :], 1), plan.profit, TRY_ROUNDS)
        if not guide.is_solved_above(plan.profit):
            return None
        best = best_of(self._promising(yard, guide.values, len(on), states), self._solved, floor)
        return self._rounded(best, plan.profit) if best else None

    def _with_other_lines(self, known: States, fixed: States, floor: float) -> Vector | None:
        """Once for each set of grades. A rounding chooses lines for a little of every grade, and few may suit these."""
        ranks = self._ground.ranks
        states = np.where(ranks == Rank.GRADE, known, fixed)
        if states.tobytes() in self._relined or not (states[ranks == Rank.LINE] == FREE).any():
            return None
        self._relined.add(states.tobytes())
        return self._rounded(self._solved(states, floor), floor)

    def graded(self, branch: Branch, floor: float) -> Branch | None:
        """With drawn grades, if any leave its bound above the floor.

        Several sites' LPs are too large to try sets, so their yards are just filled, unless that leaves no plan.
        """
        yards = self._ground.yards
        if len(yards) > 1:
            filled = self._solved(_filled(branch))
            return filled if filled.is_solved else branch
        drawn = self._promising(yards[0], branch.values, 0, branch.states) if yards else []
        if not drawn:
            return branch
        best = best_of(drawn, self._solved, floor)
        return with_best_lines(best, floor) if best else None

    def _rounded(self, graded: Branch, floor: float) -> Vector | None:
        return best_rounded(with_best_lines(graded.tightened(TRY_ROUNDS, floor), floor), floor)

    def _solved(self, states: States, floor: float = -math.inf, rounds: int = 1) -> Branch:
        return Branch.root(self._ground, states).tightened(rounds, floor)

    def _promising(self, yard: Yard, values: Vector, fewest: int, states: States) -> list[States]:
        """These states with new sets for the yard: near the relaxation's `values`, and stopping little of its sales.

        They may need a larger yard than the relaxation does, with its little of each grade.
        """
        grades, random = yard.grades, self._random
        opened = np.maximum(values[self._ground.switches[grades]], 0)
        fewest = max(math.ceil(opened.sum() - WHOLE), fewest)
        if not 0 < fewest < len(grades):
            return []
        chances = (opened + ANY_GRADE * fewest / len(grades)) ** random.uniform(0, SHARPEST, (DRAWN, 1))
        lots = random.exponential(size=chances.shape) / chances
        places = random.choice([fewest, max(yard.places, fewest)], (DRAWN, 1))
        sets = lots.argsort(axis=1).argsort(axis=1) < places
        nearness, found = (sets * opened).sum(axis=1) / sets.sum(axis=1), list[States]()
        for on in sets[np.argsort(2 * self._lost(grades, sets, values) - nearness)]:
            if (chosen := with_state(states, grades, on)).tobytes() not in self._tried:
                self._tried.add(chosen.tobytes())
                found.append(chosen)
            if len(found) == SOLVED:
                break
        return found

    @cached_property
    def _rows(self) -> tuple[Reduced, Sides]:
        program = self._ground.within(self._ground.whole, self._ground.free)
        program = self._ground.folds(program).applied(program)
        return program, Sides.of(program.matrix)

    def _lost(self, grades: Indexes, sets: Mask, values: Vector) -> Vector:
        """The share of these sales that each set stops. A flow that has a minimum counts for all of them."""
        program, sides = self._rows
        matrix, columns = program.matrix, self._ground.switches[grades]
        is_open, sales = np.isin(columns, program.columns), np.maximum(matrix.profit * values[program.columns], 0)
        shares = np.where(matrix.lower > 0, 1, sales / (sales.sum() or 1))
        switches, sold = np.searchsorted(program.columns, columns[is_open]), np.flatnonzero(shares)
        return np.einsum("i,ij", shares[sold], sides.stopped(len(sales), switches, ~sets.T[is_open], sold))


def _filled(branch: Branch) -> States:
    """Each yard has as many of the relaxation's grades as it can hold, the most open first, and no others."""
    yards = branch.ground.yards
    grades = np.concatenate([yard.grades for yard in yards])
    return with_state(branch.states, grades, most_open(branch.values[branch.ground.switches], yards)[grades])
