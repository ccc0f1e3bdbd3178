"""A part of the search with its own tightened relaxation: the whole mill, one choice of lines, or one chip yard."""

import itertools
import time

import numpy as np
from numpy.typing import NDArray

from engine.model.block import COMMITMENTS
from engine.model.build import Model
from engine.model.cuts import Cuts
from engine.model.program import Vector
from engine.model.reduce import Reduced, without_switches
from engine.solver.backend import SolverError
from engine.solver.simplex import BASIC, Basis, Relaxed, Simplex

LINE, GRADE, OTHER, RECIPE, MINOR = 4, 3, 2, 1, 0
"""The ranks of switches. The tree settles those above OTHER in order; the MIP solver settles the rest."""

WHOLE = 1e-6
ROUNDS, CUTS_A_ROUND = 12, 600


def rank_switches(model: Model) -> NDArray[np.int64]:
    """Paper recipes are many and cheap, so the tree's LPs do without their switches unless they stand in a profit row.

    Several futures have a yard each, which are too many to settle together: the other commitments take their place.
    With no yard to fill, the pulp recipes do.
    """
    ranks, program = np.full(len(model.program.keys), OTHER), model.program
    second = ("chip",) if len(model.blocks) == 1 else COMMITMENTS
    ranks[[column for column, key in enumerate(program.keys) if key[0] in second]] = GRADE
    pulp = GRADE if len(model.blocks) == 1 and not (ranks == GRADE).any() else RECIPE
    paper = RECIPE if any(row.key == ("shortfall",) for row in program.constraints) else MINOR
    for block in model.blocks:
        for row in block.pack._rows("systems"):
            if row.kind in ("pulping", "papermaking", "chip_handling"):
                ranks[block["system", row.system]] = LINE
        for row in block.pack._rows("recipes"):
            ranks[block["recipe", row.recipe]] = paper if block.pack._products[row.output].kind == "paper" else pulp
    return ranks


class Region:
    def __init__(self, program: Reduced, ranks: NDArray[np.int64], below: int, cutoff: float, deadline: float) -> None:
        """Branches on the highest rank of switch that is still free, among the ranks `below`."""
        self.program, matrix = program, program.matrix
        own = np.where(matrix.integer, ranks[program.columns], -1)
        self.rank = int(own[own < below].max(initial=OTHER))
        self.recipes = np.flatnonzero((own == RECIPE) | (own == MINOR))
        self.branching = np.flatnonzero(own == self.rank) if self.rank > OTHER else np.zeros(0, np.int64)
        self.lp = without_switches(matrix, own == MINOR) if self.rank > OTHER else matrix
        self._idle: list[Simplex] = []
        self.root = self._tighten(cutoff, deadline)

    def _tighten(self, cutoff: float, deadline: float) -> Relaxed:
        """Add the cuts that the relaxation breaks, until that gains little."""
        basis, cuts, last = None, None, np.inf
        for done in itertools.count():
            relaxed = Simplex(self.lp).solve(self.lp.lower, self.lp.upper, basis, deadline - time.monotonic())
            gaining, last = last - relaxed.bound > 3e-4 * abs(relaxed.bound), relaxed.bound
            if (
                relaxed.values is None
                or relaxed.basis is None
                or relaxed.bound <= cutoff
                or not gaining
                or done == ROUNDS
            ):
                break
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
