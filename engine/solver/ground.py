"""What all the regions of one program share."""

import threading
import time
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from engine.program.choices import Choices
from engine.program.fold import Folds
from engine.program.needed import needed
from engine.program.program import Indexes, Mask, Matrix, Rank, Vector
from engine.program.reduce import Reduced
from engine.program.shortlist import Shortlist
from engine.program.yards import Yard, yard_systems, yards
from engine.solver.backend import SolverError
from engine.solver.simplex import Basis, Relaxed, Simplex

States = NDArray[np.int8]
"""For each of the whole program's switches: 0 or 1 where it is fixed, and FREE otherwise."""
FREE = -1

MANY_MINOR = 100
"""With more minor switches than this for a period or future, the LP does without those that it can."""

LOADED_ENTRIES = 400_000
"""Loading an LP into the solver takes about as long as solving it again, so the latest stay loaded up to this size."""


class Ground:
    def __init__(
        self, matrix: Matrix, ranks: Indexes, deadline: float, held: Mask | None = None, parts: int = 1
    ) -> None:
        """`held` marks the switches that a later search may ask to have either way."""
        self._many_minor = MANY_MINOR * max(parts, 1)
        self.deadline = deadline
        self._shortlist = Shortlist.of(matrix, ranks, lambda: self.seconds > 0)
        self._choices = Choices.of(self._shortlist.matrix)
        self.whole = Reduced.whole(self._choices.matrix)
        self.switches = np.flatnonzero(self.whole.matrix.integer)
        self.ranks: Indexes = self._widened(ranks)[self.switches]
        self.held = self._widened(np.zeros_like(matrix.integer) if held is None else held)
        self.free: States = np.full(len(self.switches), FREE, np.int8)
        self.yards = [Yard(np.searchsorted(self.switches, grades), places) for grades, places in yards(matrix, ranks)]
        """Their grades are places among the switches."""
        self.yard_systems = np.searchsorted(self.switches, yard_systems(matrix, ranks))
        self.rivals = [np.searchsorted(self.switches, each) for each in self._choices.rivals]
        self._minor = self.whole.matrix.integer & (self._widened(ranks) == Rank.MINOR)
        self._loaded: list[tuple[Matrix, Simplex]] = []
        self._lock = threading.Lock()
        self.whole = Reduced.whole(self._with_needed_on())

    def _with_needed_on(self) -> Matrix:
        """Left to the cuts, a line that every sale needs would take one for each customer."""
        program, lower = self.within(self.whole, self.free), self.whole.matrix.lower.copy()
        major = program.matrix.integer & ~self._minor[program.columns]
        lower[program.columns[needed(program.matrix, major)]] = 1
        return replace(self.whole.matrix, lower=lower)

    @property
    def seconds(self) -> float:
        return self.deadline - time.monotonic()

    def _widened(self, figures: np.ndarray) -> np.ndarray:
        return self._choices.widened(self._shortlist.widened(figures))

    def narrowed(self, values: Vector) -> Vector:
        """Without the columns that the search has added."""
        return self._shortlist.narrowed(values)

    def states_of(self, plan: Vector) -> States:
        return (self._widened(plan)[self.switches] > 0.5).astype(np.int8)

    def ids_in(self, program: Reduced) -> Indexes:
        """Where a reduced program's switches stand among the whole program's."""
        return np.searchsorted(self.switches, program.columns[program.matrix.integer])

    def limits(self, program: Reduced, states: States) -> tuple[Vector, Vector]:
        return _limits(program.matrix, states[self.ids_in(program)])

    def within(self, program: Reduced, states: States) -> Reduced:
        return program.within(*self.limits(program, states), self.held)

    def folds(self, program: Reduced) -> Folds:
        minor = self._minor[program.columns]
        return Folds.of(program, minor & (minor.sum() > self._many_minor))

    def solve(self, lp: Matrix, states: States, basis: Basis | None, floor: float) -> Relaxed:
        """`states` are those of the LP's own switches. Threads may call this at once: each borrows a copy of the LP."""
        if self.seconds <= 0:
            raise SolverError("time ran out")
        limits = _limits(lp, states)
        with self._lock:
            mine = [index for index, (matrix, _) in enumerate(self._loaded) if matrix is lp]
            simplex = self._loaded.pop(mine[-1])[1] if mine else None
        try:
            simplex = simplex or Simplex(lp)
            relaxed = simplex.solve(*limits, basis, self.seconds, floor)
        except SolverError:  # a bad basis, perhaps, or ties
            return Simplex(lp, breaks_ties=True).solve(*limits, None, self.seconds)
        most = min(40, 2 + LOADED_ENTRIES // (len(self.whole.matrix.value) + 1))
        with self._lock:
            self._loaded = [*self._loaded[-most:], (lp, simplex)]
        return relaxed

    def unload(self) -> None:
        self._loaded = []


def _limits(matrix: Matrix, states: States) -> tuple[Vector, Vector]:
    switches, lower, upper = np.flatnonzero(matrix.integer), matrix.lower.copy(), matrix.upper.copy()
    lower[switches[states == 1]], upper[switches[states == 0]] = 1, 0
    return lower, upper
