"""One period or future of a split program: its tree, and what its searches have found under each choice of states."""

import math
import time
from dataclasses import replace

import numpy as np

from engine.program.program import Indexes, Vector
from engine.program.split import Piece, Split
from engine.solver.backend import Result
from engine.solver.branch import with_state
from engine.solver.ground import FREE, States
from engine.solver.search import Search
from engine.solver.standing import Aim
from engine.solver.tree import Tree


class PartTree:
    """`fixed` has a state for each of the whole program's shared switches."""

    def __init__(self, piece: Piece, split: Split, tree: Tree) -> None:
        self.piece, self.tree = piece, tree
        self.columns = np.flatnonzero(split.shared[piece.columns])
        """Its shared switches, as its own columns; then among its own switches, and among all the shared ones."""
        self.ids = np.searchsorted(tree.ground.switches, self.columns)
        self.places = np.searchsorted(np.flatnonzero(split.shared), piece.columns[self.columns])
        self.top = math.inf
        """Its bound with nothing fixed."""
        self._results: dict[bytes, Result] = {}
        self._guessed: set[bytes] = set()

    def known(self, fixed: States) -> Result:
        return self._results.get(fixed[self.places].tobytes(), Result("stopped"))

    def is_settled(self, fixed: States, slack: float) -> bool:
        known = self.known(fixed)
        return known.bound <= max(Aim(slack=slack).cutoff(known.profit), self.tree.floor)

    def search(self, fixed: States, slack: float, seconds: float, threads: int, guesses: list[Vector]) -> Result:
        own = fixed[self.places]
        if self.is_settled(fixed, slack):
            return replace(self.known(fixed), ending="optimal")
        new = [guess for guess in guesses if guess.tobytes() not in self._guessed]
        self._guessed.update(guess.tobytes() for guess in new)
        aim = Aim(slack=slack, until=time.monotonic() + seconds, fixed=with_state(self.tree.ground.free, self.ids, own))
        result = self._results[own.tobytes()] = Search(self.tree, aim).run(threads, new)
        if np.all(own == FREE):
            self.top = min(self.top, result.bound)
        return result

    def stakes(self, plan: Result) -> tuple[Indexes, Vector]:
        """The state of each shared switch in a plan, and a guess at what the other state would cost."""
        assert plan.values is not None
        on = (plan.values[self.columns] > 0.5).astype(int)
        learnt = self.tree.experience.per_turn(self.ids)[1 - on, np.arange(len(on))]
        return on, learnt + 0.05 * np.abs(self.piece.matrix.profit[self.columns]) + 1e-4 * self.tree.size
