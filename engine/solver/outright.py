"""A better plan from the lines and grades of a branch, rounded at a stroke.

With them all fixed the LP is small, so dozens of branches can be judged in the time that a dive takes over one.
"""

import math
from collections import deque
from collections.abc import Iterable

import numpy as np

from engine.program.program import Indexes, Mask, Rank, Vector
from engine.solver.backend import Result
from engine.solver.branch import WHOLE, Branch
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
        self._bounds = dict[bytes, float]()

    def note(self, branch: Branch, hope: float) -> None:
        if branch.is_solved and not branch.has_chosen:
            self._noted.append((hope, branch.values[self._ground.switches]))

    @property
    def has_branches(self) -> bool:
        return bool(self._noted)

    def better(self, plan: Result, fixed: States) -> Vector | None:
        """One try, among the plans that keep to `fixed`. The rest is rounded only if the LP beats the plan's own."""
        assert plan.values is not None
        own = self._states(self._ground.states_of(plan.values), fixed)
        if own.tobytes() not in self._bounds:
            self._solved(own, -math.inf)
        best, floor, left = None, self._bounds[own.tobytes()], SOLVED
        noted = sorted((self._noted.popleft() for _ in range(len(self._noted))), key=lambda each: each[0])
        while noted and left:
            states = self._states(noted.pop()[1], fixed)
            if states.tobytes() not in self._bounds:
                left -= 1
                if (branch := self._solved(states, floor)).is_solved_above(floor):
                    best, floor = branch, branch.bound
        self._noted.extendleft(reversed(noted))
        return best_rounded(best, plan.profit) if best else None

    def _states(self, opened: Vector | States, fixed: States) -> States:
        """A switch that is held on takes its place before any other."""
        on = most_open(np.where(fixed == FREE, opened, 2.0 * fixed), self._limits)
        return np.where(self._is_major & (fixed == FREE), on, fixed)

    def _solved(self, states: States, floor: float) -> Branch:
        branch = Branch.root(self._ground, states).tightened(TRY_ROUNDS, floor)
        self._bounds[states.tobytes()] = branch.bound
        return branch
