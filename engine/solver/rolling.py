"""A plan for a whole split program, made one part at a time, each within what the earlier ones have settled."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from engine.program.program import Indexes, Matrix, Vector
from engine.program.split import Split
from engine.solver.backend import Result
from engine.solver.effort import Effort
from engine.solver.region import Ground
from engine.solver.search import Search
from engine.solver.standing import Aim
from engine.solver.tree import Tree

KEPT_TREES = 25
MOST_STARTS = 5
"""Whole plans are begun from so many parts, evenly spread."""


def as_it_is(matrix: Matrix, values: Vector) -> Result:
    """A part's plan. Only the whole program's plans are solved again with their switches rounded."""
    profit = float(matrix.profit @ values + matrix.offset)
    return Result("stopped", np.where(matrix.integer, np.round(values), values), profit)


@dataclass
class _Start:
    """A part's own plan, from which whole plans are begun."""

    plan: Vector
    profit: float = -math.inf
    """Of the last whole plan that it gave."""
    tries: int = 0

    @property
    def promise(self) -> float:
        return self.profit - 0.005 * abs(self.profit) * self.tries if self.profit > -math.inf else self.profit


class Rolling:
    def __init__(self, split: Split, trees: Sequence[Tree], ranks: Indexes, offer: Callable[[Vector], float]) -> None:
        """`trees` are those of the parts, which lend their experience. `offer` takes a plan and gives its profit."""
        self._split, self._trees, self._ranks, self._offer = split, trees, ranks, offer
        self.is_wanted = True
        self._starts: dict[int, _Start] = {}
        self._kept: dict[tuple[int, bytes], Tree] = {}
        """The latest searches, which go on where they left off if the same is asked again."""

    def roll(self, own: Sequence[Vector | None], best: Vector | None, slack: float, seconds: float) -> None:
        """A quick try from each part's own plan that is new, and then a longer one from the most promising.

        With no whole plan yet, the first try goes forward in time, which is surest to give one.
        """
        pieces = [None if best is None else best[part.columns] for part in self._split.parts]
        guesses = [[plan for plan in plans if plan is not None] for plans in zip(own, pieces)]
        if best is None and self._plan(0, guesses, slack, 0.0) > -math.inf:
            return
        for index in dict.fromkeys(np.linspace(len(own) - 1, 0, MOST_STARTS).round().astype(int).tolist()):
            plan = own[index]
            if plan is not None and (index not in self._starts or self._starts[index].plan is not plan):
                self._starts[index] = _Start(plan, self._plan(index, guesses, slack, 0.0))
        if self._starts:
            index, start = max(self._starts.items(), key=lambda item: item[1].promise)
            start.profit, start.tries = self._plan(index, guesses, slack, seconds), start.tries + 1

    def _plan(self, first: int, guesses: Sequence[list[Vector]], slack: float, seconds: float) -> float:
        """Outwards from the part `first`, which keeps to its first guess. Each other part gets so many seconds."""
        split, found = self._split, dict[int, Vector]()
        values = np.full(len(split.shared), np.nan)
        for index in sorted(range(len(split.parts)), key=lambda index: (abs(index - first), -index)):
            beside = [found[each] for each in self.neighbours(index) if each in found]
            own, turn = (guesses[index] + beside, seconds) if found else (guesses[index][:1], 0.0)
            if not self.is_wanted or (plan := self._step(index, values, own, slack, turn)) is None:
                return -math.inf
            found[index] = values[split.parts[index].columns] = plan
            self._trees[index].plans.append(self._trees[index].polish(plan))
        return self._offer(np.nan_to_num(values))

    def neighbours(self, index: int) -> list[int]:
        """The parts before and after it, if they have its shape, so that their plans can be tried in it."""
        own, shapes = self._trees[index], [part.matrix.integer for part in self._split.parts]
        beside = (each for each in (index - 1, index + 1) if 0 <= each < len(shapes))
        alike = (each for each in beside if self._trees[each].experience is own.experience)
        return [each for each in alike if np.array_equal(shapes[each], shapes[index])]

    def _step(self, index: int, values: Vector, guesses: list[Vector], slack: float, seconds: float) -> Vector | None:
        part, own = self._split.parts[index], self._trees[index]
        joined = self._split.joined(part)
        settled = np.where(self._split.shared, values, np.nan)[joined.columns]
        key = index, settled.tobytes()
        if not (tree := self._kept.pop(key, None)):
            matrix, free = joined.matrix, np.isnan(settled)
            matrix = replace(
                matrix, lower=np.where(free, matrix.lower, settled), upper=np.where(free, matrix.upper, settled)
            )
            ground = Ground(matrix, self._ranks[joined.columns], own.ground.solver, own.ground.deadline)
            tree = Tree(ground, partial(as_it_is, matrix), own.experience, own.memory / 3, effort=Effort(0.0))
        places, wide = np.searchsorted(joined.columns, part.columns), np.zeros((len(guesses), len(joined.columns)))
        wide[:, places] = np.reshape(guesses, (-1, len(places)))
        result = Search(tree, Aim(slack=slack, until=time.monotonic() + seconds)).run(guesses=list(wide))
        if tree.branches is not None:
            self._kept = dict([*list(self._kept.items())[-KEPT_TREES:], (key, tree)])
        return None if result.values is None else result.values[places]
