"""A plan for a whole split program, made one part at a time, each within what the earlier ones have settled."""

import time
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from engine.program.program import Indexes, Matrix, Vector
from engine.program.split import Split
from engine.solver.backend import Result
from engine.solver.region import Ground
from engine.solver.search import Aim, Search
from engine.solver.tree import Tree

KEPT_TREES = 12


def as_it_is(matrix: Matrix, values: Vector) -> Result:
    """A part's plan. Only the whole program's plans are solved again with their switches rounded."""
    profit = float(matrix.profit @ values + matrix.offset)
    return Result("stopped", np.where(matrix.integer, np.round(values), values), profit)


class Rolling:
    def __init__(self, split: Split, trees: Sequence[Tree], ranks: Indexes) -> None:
        """`trees` are those of the parts, which lend their experience and are given the plans."""
        self._split, self._trees, self._ranks = split, trees, ranks
        self._kept: dict[tuple[int, bytes], Tree] = {}
        """The latest searches, which go on where they left off if the same is asked again."""

    def plan(self, first: int, guesses: Sequence[list[Vector]], slack: float, seconds: float) -> Vector | None:
        """Outwards from the part `first`, which takes the best of its guesses. Each other part gets so many seconds."""
        split, found = self._split, dict[int, Vector]()
        values = np.full(len(split.shared), np.nan)
        for index in sorted(range(len(split.parts)), key=lambda index: (abs(index - first), -index)):
            own = self._trees[index]
            alike = [each for each in (index - 1, index + 1) if each in found and self._is_alike(each, index)]
            plan = self._step(
                index, values, guesses[index] + [found[each] for each in alike], slack, seconds * bool(found)
            )
            if plan is None:
                return None
            found[index] = values[split.parts[index].columns] = plan
            own.plans.append(own.polish(plan))
        return np.nan_to_num(values)

    def _is_alike(self, first: int, second: int) -> bool:
        one, other = (self._split.parts[index].matrix.integer for index in (first, second))
        return self._trees[first].experience is self._trees[second].experience and np.array_equal(one, other)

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
            tree = Tree(ground, partial(as_it_is, matrix), own.experience, own.memory / KEPT_TREES)
        places, wide = np.searchsorted(joined.columns, part.columns), np.zeros((len(guesses), len(joined.columns)))
        wide[:, places] = np.reshape(guesses, (-1, len(places)))
        result = Search(tree, Aim(slack=slack, until=time.monotonic() + seconds)).run(guesses=list(wide))
        self._kept = dict([*list(self._kept.items())[-KEPT_TREES:], (key, tree)])
        return None if result.values is None else result.values[places]
