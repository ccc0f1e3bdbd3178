"""A better plan from the lines and grades of a branch, rounded at a stroke.

With them all fixed the LP is small, so dozens of branches can be judged in the time that a dive takes over one.
"""

import math
from collections import deque
from collections.abc import Iterable

import numpy as np

from engine.program.program import Indexes, Mask, Rank, Vector
from engine.solver.backend import Result
from engine.solver.branch import WHOLE, Branch, best_of
from engine.solver.ground import FREE, Ground, States
from engine.solver.nearby import TRY_ROUNDS
from engine.solver.plans import best_rounded

NOTED, SOLVED = 256, 6
"""How many of the latest branches are kept in mind, and how many of those one try gives an LP."""


def most_open(opened: Vector, limits: Iterable[tuple[Indexes, int]]) -> Mask:
    """Every switch in use. Where some have only so many places between them, the most open get those."""
    on = opened > WHOLE
    for switches, places in limits:
        on[switches[np.argsort(-opened[switches])[places:]]] = False
    return on


class Outright:
    """Any thread may `note` a branch, while one looks for `better` plans."""

    def __init__(self, ground: Ground) -> None:
        self._ground, self._is_major = ground, ground.ranks >= Rank.GRADE
        self._limits = [*ground.yards, *((rivals, 1) for rivals in ground.rivals)]
        self._noted = deque[tuple[float, Vector]](maxlen=NOTED)
        """Each branch's hope, and how far it opens the lines and grades."""
        self._bounds = dict[bytes, float]()

    def note(self, branch: Branch, hope: float) -> None:
        if branch.is_solved and not branch.has_chosen:
            self._noted.append((hope, branch.values[self._ground.switches[self._is_major]]))

    def can_try(self, plan: Result) -> bool:
        return plan.values is not None and bool(self._noted)

    def better(self, plan: Result, fixed: States) -> Vector | None:
        """One try, among the plans that keep to `fixed`. The rest is rounded only if the LP beats the plan's own."""
        assert plan.values is not None
        own = self._states(self._ground.states_of(plan.values)[self._is_major], fixed)
        if own.tobytes() not in self._bounds:
            self._solved(own, -math.inf)
        best = best_of(self._new_sets(fixed), self._solved, self._bounds[own.tobytes()])
        return best_rounded(best, plan.profit) if best else None

    def _new_sets(self, fixed: States) -> list[States]:
        """From the branches with most hope. The others stay noted."""
        noted = sorted((self._noted.popleft() for _ in range(len(self._noted))), key=lambda each: each[0])
        new = dict[bytes, States]()
        while noted and len(new) < SOLVED:
            if (states := self._states(noted.pop()[1], fixed)).tobytes() not in self._bounds:
                new[states.tobytes()] = states
        self._noted.extendleft(reversed(noted))
        return list(new.values())

    def _states(self, opened: Vector | States, fixed: States) -> States:
        """A switch that is held on takes its place before any other."""
        shares = np.zeros(len(fixed))
        shares[self._is_major] = opened
        on = most_open(np.where(fixed == FREE, shares, 2.0 * fixed), self._limits)
        return np.where(self._is_major & (fixed == FREE), on, fixed)

    def _solved(self, states: States, floor: float) -> Branch:
        branch = Branch.root(self._ground, states).tightened(TRY_ROUNDS, floor)
        self._bounds[states.tobytes()] = branch.bound
        return branch
