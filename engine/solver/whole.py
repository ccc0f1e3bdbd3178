"""One tree for all the parts of a split program, which is the quicker way if they disagree about much."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

from engine.program.program import Indexes, Vector
from engine.program.split import Split
from engine.solver.backend import Result
from engine.solver.experience import Experience
from engine.solver.ground import Ground
from engine.solver.search import Search
from engine.solver.standing import Aim
from engine.solver.tree import MEMORY, Tree

AHEAD, BEHIND = 4.0, 0.3
"""The seconds that it earns for one spent on the parts, while its bound is lower than theirs, and otherwise."""

NARROW_GAP = 0.03
"""The parts mostly close a gap this narrow by themselves, so a tree that is behind then earns a tenth as much."""

SHORTEST_TURN = 0.2


class WholeTree:
    def __init__(self, split: Split, ranks: Indexes, aim: Aim, offer: Callable[[Vector], Result]) -> None:
        self._split, self._ranks, self._aim, self._offer = split, ranks, aim, offer
        self._credit, self._paid_up_to = 0.0, time.monotonic()
        self.bound = math.inf

    @cached_property
    def _tree(self) -> Tree:
        """Made at its first turn, which may never come."""
        ground = Ground(self._split.whole, self._ranks, self._aim.until, parts=len(self._split.parts))
        return Tree(ground, self._offer, Experience(len(ground.switches)), MEMORY / 2)

    def take_turn(self, best: Result, parts_bound: float, threads: int) -> None:
        """If it has earned one. Raises SolverError if an LP fails or is unbounded."""
        started = time.monotonic()
        behind = BEHIND / 10 if parts_bound - best.profit < NARROW_GAP * abs(parts_bound) else BEHIND
        self._credit += (AHEAD if self.bound < parts_bound else behind) * (started - self._paid_up_to)
        if self._credit >= SHORTEST_TURN:
            self._tree.plans.append(best)
            result = Search(self._tree, replace(self._aim, until=started + self._credit)).run(threads)
            # Earlier turns have dropped the branches that were within the gap.
            self.bound = min(self.bound, max(result.bound, self._aim.cutoff(result.profit)))
        self._paid_up_to = time.monotonic()
        self._credit -= self._paid_up_to - started
