"""A part of the search with its own relaxation: cut down to what is open there, and tightened with cuts."""

import threading
import time

import numpy as np
from numpy.typing import NDArray

from engine.program.choices import Choices
from engine.program.cuts import Cuts
from engine.program.program import Indexes, Mask, Matrix, Rank, Vector
from engine.program.reduce import Reduced
from engine.solver.backend import SolverError
from engine.solver.simplex import AT_LOWER, BASIC, Basis, Relaxed, Simplex, squared

States = NDArray[np.int8]
"""For each of the whole program's switches: 0 or 1 where it is fixed, and FREE otherwise."""
FREE = -1

MANY_MINOR = 100
"""With more minor switches than this, the LP does without them while lines and grades are half open."""

FEWEST_CUTS, CUTS_FOR_A_ROW = 400, 0.3
"""The most cuts that one round adds is the larger of these."""

LOADED_ENTRIES = 400_000
"""Loading an LP into the solver takes about as long as solving it again, so the latest stay loaded up to this size."""


class Ground:
    """What all the regions of one program share."""

    def __init__(self, matrix: Matrix, ranks: Indexes, solver: str, deadline: float, held: Mask | None = None) -> None:
        """`held` marks the switches that a later search may ask to have either way."""
        self.choices, self.solver, self.deadline = Choices.of(matrix), solver, deadline
        self.whole = Reduced.whole(self.choices.matrix)
        self.switches = np.flatnonzero(self.whole.matrix.integer)
        self.ranks: Indexes = self.choices.widened(ranks)[self.switches]
        self.held = self.choices.widened(np.zeros_like(matrix.integer) if held is None else held)
        self.free: States = np.full(len(self.switches), FREE, np.int8)
        self._minor = self.whole.matrix.integer & (self.choices.widened(ranks) == Rank.MINOR)
        self._loaded: list[tuple[Matrix, Simplex]] = []
        self._lock = threading.Lock()

    @property
    def seconds(self) -> float:
        return self.deadline - time.monotonic()

    def states_of(self, plan: Vector) -> States:
        return (self.choices.widened(plan)[self.switches] > 0.5).astype(np.int8)

    def ids_in(self, program: Reduced) -> Indexes:
        """Where a reduced program's switches stand among the whole program's."""
        return np.searchsorted(self.switches, program.columns[program.matrix.integer])

    def limits(self, program: Reduced, states: States) -> tuple[Vector, Vector]:
        switches, own = np.flatnonzero(program.matrix.integer), states[self.ids_in(program)]
        lower, upper = program.matrix.lower.copy(), program.matrix.upper.copy()
        lower[switches[own == 1]], upper[switches[own == 0]] = 1, 0
        return lower, upper

    def within(self, program: Reduced, states: States) -> Reduced:
        return program.within(*self.limits(program, states), self.held)

    def folded(self, program: Reduced) -> Reduced:
        minor = self._minor[program.columns]
        return program.without_switches(minor) if minor.sum() > MANY_MINOR else program

    def solve(self, lp: Reduced, states: States, basis: Basis | None, floor: float) -> Relaxed:
        """Threads may call this at once: each borrows a copy of the LP."""
        limits = self.limits(lp, states)
        with self._lock:
            mine = [index for index, (matrix, _) in enumerate(self._loaded) if matrix is lp.matrix]
            simplex = self._loaded.pop(mine[-1])[1] if mine else None
        try:
            simplex = simplex or Simplex(lp.matrix)
            relaxed = simplex.solve(*limits, basis, self.seconds, floor)
        except SolverError:  # a bad basis, perhaps
            simplex = Simplex(lp.matrix)
            relaxed = simplex.solve(*limits, None, self.seconds)
        most = min(40, 2 + LOADED_ENTRIES // (len(self.whole.matrix.value) + 1))
        with self._lock:
            self._loaded = [*self._loaded[-most:], (lp.matrix, simplex)]
        return relaxed

    def unload(self) -> None:
        self._loaded = []


class Region:
    def __init__(self, ground: Ground, program: Reduced, may_fold: bool = True) -> None:
        self.ground, self.program = ground, program
        self.lp = ground.folded(program) if may_fold else program
        self.is_folded = len(self.lp.columns) < len(program.columns)
        """Whether the LP does without the minor switches."""
        self.switches, self.ids = np.flatnonzero(self.lp.matrix.integer), ground.ids_in(self.lp)
        """The LP's columns that are switches, and where they stand among the whole program's."""

    def narrowed(self, states: States, values: Vector, basis: Basis, may_fold: bool) -> tuple["Region", Basis]:
        """The region that these states leave, and a basis to start it from.

        It gains the cuts that this solution of the LP breaks, and loses those that the solution doesn't lean on.
        """
        values, columns = self.lp.expand(values), np.full(len(self.lp.fixed), AT_LOWER, np.int8)
        rows = np.full(self.program.rows.max(initial=0) + 1, BASIC, np.int8)
        columns[self.lp.columns], rows[self.lp.rows] = basis
        program = self.ground.within(self.program, states)
        program = program.keeping(~program.is_cut | (rows[program.rows] != BASIC))
        region = Region(self.ground, self._with_cuts(program, values, may_fold), may_fold)
        lp, statuses = region.lp, np.full(len(region.lp.rows), BASIC, np.int8)
        old = lp.rows <= program.rows.max(initial=-1)
        statuses[old] = rows[lp.rows[old]]
        return region, squared(columns[lp.columns], statuses, values[lp.columns])

    def _with_cuts(self, program: Reduced, values: Vector, may_fold: bool) -> Reduced:
        source = program.keeping(~program.is_cut)
        source = self.ground.folded(source) if may_fold else source
        most = max(FEWEST_CUTS, int(CUTS_FOR_A_ROW * len(source.rows)))
        cuts = Cuts(source.matrix).violated(values[source.columns], most)
        places = np.searchsorted(program.columns, source.columns)
        return program.with_cuts(cuts._replace(column=places[cuts.column]))
