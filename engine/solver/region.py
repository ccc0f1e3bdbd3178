"""A part of the search with its own tightened relaxation: the whole mill, one choice of lines, or one chip yard."""

import itertools
import time

import numpy as np
from numpy.typing import NDArray

from engine.program.cuts import Cuts
from engine.program.program import Rank, Vector
from engine.program.reduce import Reduced, without_switches
from engine.solver.backend import SolverError
from engine.solver.simplex import BASIC, Basis, Relaxed, Simplex

WHOLE = 1e-6
ROUNDS, CUTS_A_ROUND = 12, 600


class Region:
    def __init__(self, program: Reduced, ranks: NDArray[np.int64], below: int, cutoff: float, deadline: float) -> None:
        """Branches on the highest rank of switch that is still free, among the ranks `below`."""
        self.program, matrix = program, program.matrix
        own = np.where(matrix.integer, ranks[program.columns], -1)
        self.rank = int(own[own < below].max(initial=Rank.OTHER))
        self.recipes = np.flatnonzero((own == Rank.RECIPE) | (own == Rank.MINOR))
        self.branching = np.flatnonzero(own == self.rank) if self.rank > Rank.OTHER else np.zeros(0, np.int64)
        self.lp = without_switches(matrix, own == Rank.MINOR) if self.rank > Rank.OTHER else matrix
        self._idle: list[Simplex] = []
        self.root = self._tighten(cutoff, deadline)

    def _tighten(self, cutoff: float, deadline: float) -> Relaxed:
        """Add the cuts that the relaxation breaks, until that gains little."""
        basis, cuts, last = None, None, np.inf
        for done in itertools.count():
            relaxed = Simplex(self.lp).solve(self.lp.lower, self.lp.upper, basis, deadline - time.monotonic())
            if relaxed.values is None or relaxed.basis is None or relaxed.bound <= cutoff:
                break
            if done == ROUNDS or last - relaxed.bound <= 3e-4 * abs(relaxed.bound):
                break
            last = relaxed.bound
            cuts = cuts or Cuts(self.lp)
            if not (new := cuts.violated(relaxed.values, CUTS_A_ROUND)):
                break
            self.lp = self.lp.with_rows(new)
            basis = relaxed.basis[0], np.concatenate([relaxed.basis[1], np.full(len(new), BASIC, np.int8)])
        return relaxed

    def solve(self, lower: Vector, upper: Vector, basis: Basis | None, deadline: float) -> Relaxed:
        """Threads may call this at once: each borrows a copy of the LP."""
        try:
            simplex = self._idle.pop()
        except IndexError:
            simplex = Simplex(self.lp)
        try:
            relaxed = simplex.solve(lower, upper, basis, deadline - time.monotonic())
        except SolverError:  # a bad basis, perhaps
            simplex = Simplex(self.lp)
            relaxed = simplex.solve(lower, upper, None, deadline - time.monotonic())
        self._idle.append(simplex)
        return relaxed

    def rounded(self, deadline: float) -> Vector | None:
        """Some solution, quickly: turn on the switches that the relaxation opens furthest, and solve it again."""
        lower, upper, relaxed = self.lp.lower, self.lp.upper, self.root
        while relaxed.values is not None:
            values, basis = relaxed.values, relaxed.basis
            split = np.flatnonzero(self.lp.integer & (np.abs(values - np.round(values)) > WHOLE))
            if not len(split):
                return values
            split = split[np.argsort(-values[split])]
            # An eighth of them at once; failing that the first alone, on and then off.
            for chosen, state in ((split[: 1 + len(split) // 8], 1), (split[:1], 1), (split[:1], 0)):
                limits = lower.copy(), upper.copy()
                limits[0][chosen] = limits[1][chosen] = state
                if (relaxed := self.solve(*limits, basis, deadline)).values is not None:
                    lower, upper = limits
                    break
        return None
