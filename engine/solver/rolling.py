"""Plans for a whole split program, made from the parts' own."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from engine.program.program import Indexes, Matrix, Vector
from engine.program.reduce import Reduced
from engine.program.split import Piece, Split
from engine.solver.backend import Result, SolverError, run_inner
from engine.solver.experience import Experience
from engine.solver.ground import Ground
from engine.solver.plans import NEAR_SECONDS
from engine.solver.search import Search
from engine.solver.standing import Aim
from engine.solver.tree import Tree

MOST_TARGETS = 5
"""Whole plans aim at the own plans of so many parts, evenly spread."""

Pieces = Sequence[Vector | None]
"""A plan for each part, where one is known. They need not fit together."""


def as_it_is(matrix: Matrix, values: Vector) -> Result:
    """A part's plan. Only the whole program's plans are solved again with their switches rounded."""
    return Result("stopped", np.where(matrix.integer, np.round(values), values), matrix.earns(values))


class Rolling:
    def __init__(self, split: Split, trees: Sequence[Tree], ranks: Indexes, offer: Callable[[Vector], Result]) -> None:
        """`trees` are those of the parts, which lend their experience. `offer` takes a plan, and gives the best yet."""
        self._split, self._trees, self._ranks, self._offer = split, trees, ranks, offer
        self.is_wanted = True
        targets = np.linspace(len(trees) - 1, 0, MOST_TARGETS).round().astype(int).tolist()
        self._aimed_at: dict[int, Vector | None] = dict.fromkeys(
            sorted(targets, key=lambda at: abs(at - len(trees) // 2))
        )
        """The plan that each target last had. The one that has waited longest is first, and at first the middle one."""
        self._spent = 0.0

    def roll(self, own: Pieces, best: Result, slack: float, allowance: float) -> None:
        """A quick plan towards each part's own that is new, until they have had an `allowance` of seconds in all."""
        for index, last in list(self._aimed_at.items()):
            if (plan := own[index]) is not None and plan is not last:
                if best.values is not None and self._spent > allowance:
                    break
                del self._aimed_at[index]
                self._aimed_at[index], started = plan, time.monotonic()
                if (values := self._rolled(index, own, best.values, slack)) is not None:
                    best = self._offer(values)
                self._spent += time.monotonic() - started
        if best.values is None and (values := self._rolled(0, [None] * len(own), None, slack)) is not None:
            self._offer(values)

    def are_alike(self, one: int, other: int) -> bool:
        """Whether these are parts of one shape, so that a plan for either can be tried in the other."""
        if not 0 <= other < len(self._trees) or self._trees[one].experience is not self._trees[other].experience:
            return False
        return np.array_equal(self._split.parts[one].matrix.integer, self._split.parts[other].matrix.integer)

    def _rolled(self, target: int, own: Pieces, best: Vector | None, slack: float) -> Vector | None:
        """The parts are planned in order, each within what is settled, so as to arrive at the target's own plan.

        Budgets that would pay for that plan in fractions may not pay for it in whole systems. The target is then let
        go, and the later parts come as near to it as they can. Going backwards from it would leave no such way out.
        """
        parts, values, last = self._split.parts, np.full(len(self._split.shared), np.nan), None
        aimed = values.copy()
        if (aim := own[target]) is not None:
            aimed[parts[target].columns] = aim
        for index, part in enumerate(parts):
            if not self.is_wanted:
                return None
            others = (index, own[index]), (index - 1, last), (target, aim)
            guesses = [plan for each, plan in others if plan is not None and self.are_alike(index, each)]
            guesses += [] if best is None else [best[part.columns]]
            last = self._mixed(index, np.where(np.isnan(values), aimed, values), guesses)
            if last is None and index <= target and not np.isnan(aimed).all():
                aimed[:] = np.nan
                last = self._mixed(index, values, guesses)
            if last is None and (last := self._rounded(index, values, slack)) is None:
                return None
            self._trees[index].plans.append(plan := as_it_is(part.matrix, last))
            values[part.columns] = plan.values
        return np.nan_to_num(values)

    def _mixed(self, index: int, values: Vector, guesses: list[Vector]) -> Vector | None:
        """The best plan that keeps to what is settled, and to any other switch on which the guesses agree."""
        if not guesses:
            return None
        joined, places = self._within(index, values)
        matrix, share = joined.matrix, np.full(len(joined.columns), np.nan)
        share[places] = np.mean(np.array(guesses) > 0.5, axis=0)
        matrix = matrix.fixing(matrix.integer & (matrix.lower < matrix.upper) & np.isin(share, (0, 1)), share)
        program = Reduced.whole(matrix).within(matrix.lower, matrix.upper)
        seconds, found = min(self._trees[index].ground.seconds, NEAR_SECONDS), None
        with suppress(SolverError):  # a rounding can take its place
            found = run_inner(program.matrix, seconds=seconds, gap=1e-3).values
        return None if found is None else program.expand(found)[places]

    def _rounded(self, index: int, values: Vector, slack: float) -> Vector | None:
        (joined, places), own = self._within(index, values), self._trees[index]
        ground = Ground(joined.matrix, self._ranks[joined.columns], own.ground.deadline)
        # With less of the yard left to choose, a list of its grades may come or go, and a switch with it.
        experience = own.experience if np.array_equal(ground.ranks, own.ground.ranks) else Experience(len(ground.ranks))
        tree = Tree(ground, partial(as_it_is, joined.matrix), experience, own.memory)
        found = Search(tree, Aim(slack=slack, until=time.monotonic())).run().values
        return None if found is None else found[places]

    def _within(self, index: int, values: Vector) -> tuple[Piece, Indexes]:
        """A part and the link, with the shared switches that have values fixed; and the part's columns in it."""
        part = self._split.parts[index]
        joined = self._split.joined(part)
        settled = np.where(self._split.shared, values, np.nan)[joined.columns]
        matrix = joined.matrix.fixing(~np.isnan(settled), settled)
        return replace(joined, matrix=matrix), np.searchsorted(joined.columns, part.columns)
