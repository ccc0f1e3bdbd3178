"""Plans for a whole split program, made from the parts' own."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from engine.program.program import Indexes, Matrix, Vector
from engine.program.reduce import Reduced
from engine.program.split import Split
from engine.solver.backend import Result, SolverError
from engine.solver.effort import Effort
from engine.solver.experience import Experience
from engine.solver.ground import Ground
from engine.solver.search import Search
from engine.solver.standing import Aim
from engine.solver.tree import Tree

MOST_STARTS = 5
"""Whole plans are begun from so many parts, evenly spread."""

CROSS_SECONDS = 1.2
"""How long a cross of two plans is searched, at least."""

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
        starts = np.linspace(len(trees) - 1, 0, MOST_STARTS).round().astype(int).tolist()
        self._started_from: dict[int, Vector | None] = dict.fromkeys(
            sorted(starts, key=lambda at: abs(at - len(trees) // 2))
        )
        """The plan that each start last had. The one that has waited longest is first, and at first the middle one."""
        self._crossed: set[bytes] = set()
        self._rolled_for = self._crossed_for = 0.0

    def roll(self, own: Pieces, best: Result, slack: float, allowance: float) -> None:
        """A quick plan from each part's own that is new, and then crosses of the best with others. Neither way is
        begun again once it has had its `allowance` of seconds, since crossing a poor plan gains a little for ever.

        With no whole plan yet, the first try goes forward in time, which is surest to give one.
        """
        if best.values is None and (values := self._rolled(0, own, self._pieces(None), slack)) is not None:
            self._offer(values)
            return
        for index, last in list(self._started_from.items()):
            if (plan := own[index]) is not None and plan is not last:
                if best.values is not None and self._rolled_for > allowance:
                    break
                del self._started_from[index]
                self._started_from[index], started = plan, time.monotonic()
                if (values := self._rolled(index, own, self._pieces(best.values), slack)) is not None:
                    best = self._offer(values)
                self._rolled_for += time.monotonic() - started
        while self._crossed_for <= allowance:
            started, before = time.monotonic(), best
            best = self._improved(best, own, slack, max(CROSS_SECONDS, allowance / 4))
            self._crossed_for += time.monotonic() - started
            if best.profit <= before.profit:
                return

    def neighbours(self, index: int) -> list[int]:
        """The parts before and after it, if they have its shape, so that their plans can be tried in it."""
        own, shapes = self._trees[index], [part.matrix.integer for part in self._split.parts]
        beside = (each for each in (index - 1, index + 1) if 0 <= each < len(shapes))
        alike = (each for each in beside if self._trees[each].experience is own.experience)
        return [each for each in alike if np.array_equal(shapes[each], shapes[index])]

    def _pieces(self, values: Vector | None) -> Pieces:
        return [None if values is None else values[part.columns] for part in self._split.parts]

    def _improved(self, best: Result, own: Pieces, slack: float, seconds: float) -> Result:
        """By the first cross that pays: with the parts' own plans, or with itself a period later or earlier."""
        if best.values is None:
            return best
        pieces = self._pieces(best.values)
        shifted = (
            [pieces[index + step] if index + step in self.neighbours(index) else None for index in range(len(own))]
            for step in (-1, 1)
        )
        for mate in (own, *shifted):
            with suppress(SolverError):
                if self.is_wanted and (values := self._crossed_with(best, mate, slack, seconds)) is not None:
                    return self._offer(values)
        return best

    def _crossed_with(self, best: Result, mate: Pieces, slack: float, seconds: float) -> Vector | None:
        """The best plan among those that keep to every switch on which these two agree."""
        assert best.values is not None
        whole, agreed = self._split.whole, self._split.whole.integer.copy()
        for part, plan in zip(self._split.parts, mate):
            if plan is not None:
                agreed[part.columns] &= np.abs(plan - best.values[part.columns]) < 0.5
        crossed = whole.fixing(agreed, np.round(best.values))
        key = np.packbits([crossed.lower[whole.integer] > 0, crossed.upper[whole.integer] > 0]).tobytes()
        if key in self._crossed or np.array_equal(agreed, whole.integer):
            return None
        self._crossed.add(key)
        program, first = Reduced.whole(whole).within(crossed.lower, crossed.upper), self._trees[0].ground
        ground = Ground(program.matrix, self._ranks[program.columns], first.deadline)
        effort = Effort(patience=seconds / 2)
        tree = Tree(ground, partial(as_it_is, program.matrix), Experience(len(ground.switches)), effort=effort)
        tree.plans.append(replace(best, values=best.values[program.columns]))
        found = Search(tree, Aim(slack=slack, until=time.monotonic() + seconds)).run()
        return None if found.values is None or found.profit <= best.profit else program.expand(found.values)

    def _rolled(self, first: int, own: Pieces, best: Pieces, slack: float) -> Vector | None:
        """Outwards from the part `first`, which keeps its own plan. Each other is planned within what is settled."""
        split, found = self._split, dict[int, Vector]()
        values = np.full(len(split.shared), np.nan)
        for index in sorted(range(len(split.parts)), key=lambda index: (abs(index - first), -index)):
            guesses = [own[index], best[index], *map(found.get, self.neighbours(index))] if found else [own[index]]
            if not self.is_wanted or (plan := self._step(index, values, guesses, slack)) is None:
                return None
            found[index] = values[split.parts[index].columns] = plan
            self._trees[index].plans.append(self._trees[index].polish(plan))
        return np.nan_to_num(values)

    def _step(self, index: int, values: Vector, guesses: Pieces, slack: float) -> Vector | None:
        """The best of the guesses as far as they fit, or else a rounding."""
        part, own = self._split.parts[index], self._trees[index]
        joined = self._split.joined(part)
        settled = np.where(self._split.shared, values, np.nan)[joined.columns]
        matrix = joined.matrix.fixing(~np.isnan(settled), settled)
        ground = Ground(matrix, self._ranks[joined.columns], own.ground.deadline)
        tree = Tree(ground, partial(as_it_is, matrix), own.experience, own.memory)
        known = [guess for guess in guesses if guess is not None]
        places, wide = np.searchsorted(joined.columns, part.columns), np.zeros((len(known), len(joined.columns)))
        wide[:, places] = np.reshape(known, (-1, len(places)))
        result = Search(tree, Aim(slack=slack, until=time.monotonic())).run(guesses=list(wide))
        return None if result.values is None else result.values[places]
