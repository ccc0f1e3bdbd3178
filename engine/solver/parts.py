"""The search of a program with several periods or futures: a tree for each, and branching where they disagree.

The parts' bounds and the link's add up to a bound on the whole. A part's tree serves every choice of the shared
switches, so the work grows with the number of parts, where one tree would try each part's branches with every other's.
"""

import heapq
import itertools
import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from engine.program.program import Indexes, Vector
from engine.program.split import Piece, Split
from engine.solver.backend import Result, run
from engine.solver.branch import with_state
from engine.solver.experience import Experience
from engine.solver.region import FREE, Ground, States
from engine.solver.rolling import Rolling, as_it_is
from engine.solver.search import Aim, Search
from engine.solver.tree import MEMORY, Tree

SHORTEST_TURN, TURN_SHARE = 0.3, 0.15
"""A round of the parts' searches lasts this share of the time so far."""

ROLLING_SHARE = 0.3
"""The part of the time that goes to making whole plans."""

OPEN_SHARE = 0.4
"""The parts are searched until their own gaps are this share of the whole one. The rest is their disagreement."""


class _Part:
    def __init__(self, piece: Piece, split: Split, tree: Tree) -> None:
        self.piece, self.tree = piece, tree
        self.columns = np.flatnonzero(split.shared[piece.columns])
        """Its shared switches, as its own columns; then among its own switches, and among all the shared ones."""
        self.ids = np.searchsorted(tree.ground.switches, self.columns)
        self.places = np.searchsorted(np.flatnonzero(split.shared), piece.columns[self.columns])
        self.top = math.inf
        """Its bound with nothing fixed."""
        self._results: dict[bytes, Result] = {}

    def known(self, fixed: States) -> Result:
        return self._results.get(fixed[self.places].tobytes(), Result("stopped"))

    def is_settled(self, fixed: States, slack: float) -> bool:
        known = self.known(fixed)
        return known.bound <= max(known.profit + slack + 1e-6, self.tree.floor)

    def search(self, fixed: States, slack: float, seconds: float, threads: int) -> Result:
        own = fixed[self.places]
        if self.is_settled(fixed, slack):
            return replace(self.known(fixed), ending="optimal")
        aim = Aim(slack=slack, until=time.monotonic() + seconds, fixed=with_state(self.tree.ground.free, self.ids, own))
        result = self._results[own.tobytes()] = Search(self.tree, aim).run(threads)
        if np.all(own == FREE):
            self.top = min(self.top, result.bound)
        return result

    def stakes(self, plan: Result) -> tuple[Indexes, Vector]:
        """The state of each shared switch in a plan, and a guess at what the other state would cost."""
        assert plan.values is not None
        on = (plan.values[self.columns] > 0.5).astype(int)
        learnt = self.tree.experience.per_turn(self.ids)[1 - on, np.arange(len(on))]
        return on, learnt + 0.05 * np.abs(self.piece.matrix.profit[self.columns]) + 1e-4 * self.tree.size


@dataclass(order=True)
class _Node:
    """The plans that keep to some states of the shared switches."""

    priority: tuple[float, int]
    fixed: States = field(compare=False)
    link: Result | None = field(compare=False)
    """The link's best under those states, if it is known."""

    @property
    def bound(self) -> float:
        return -self.priority[0]


class PartsSearch:
    def __init__(
        self,
        split: Split,
        ranks: Indexes,
        solver: str,
        aim: Aim,
        polish: Callable[[Vector], Result],
        known: Result,
        report: Callable[[Result], None],
    ) -> None:
        self._split, self._solver, self._aim, self._polish, self._report = split, solver, aim, polish, report
        self._parts, experiences = list[_Part](), dict[bytes, Experience]()
        for piece in split.parts:
            ground = Ground(piece.matrix, ranks[piece.columns], solver, aim.until, split.shared[piece.columns])
            # Parts of one shape have the same switches in the same order, and so learn from each other.
            experience = experiences.setdefault(ground.ranks.tobytes(), Experience(len(ground.ranks)))
            tree = Tree(ground, partial(as_it_is, piece.matrix), experience, MEMORY / len(split.parts))
            if known.values is not None:
                tree.plans.append(tree.polish(known.values[piece.columns]))
            self._parts.append(_Part(piece, split, tree))
        self._rolling = Rolling(split, [part.tree for part in self._parts], ranks)
        self._shared = np.flatnonzero(split.shared[split.link.columns])
        self._order, self._rolls, self._lock = itertools.count(0, -1), itertools.count(), threading.Lock()
        self._queue = [_Node((-math.inf, 1), np.full(len(self._shared), FREE, np.int8), None)]
        self._best, self._best_first = known, 0
        self._closed, self._link_top = -math.inf, math.inf
        self._started, self._rolled = time.monotonic(), 0.0

    @property
    def result(self) -> Result:
        waiting = self._queue[0].bound if self._queue else -math.inf
        bound = max(self._best.profit, self._closed, waiting)
        return replace(self._best, ending="optimal" if waiting <= self._cutoff else "stopped", bound=bound)

    def run(self, threads: int) -> Result:
        """Raises SolverError if an LP fails or is unbounded."""
        with ThreadPoolExecutor(threads) as pool:
            while self.result.ending == "stopped" and self._seconds > 0:
                children = self._expand(self._queue[0], pool, threads)
                heapq.heappop(self._queue)
                for child in children:
                    heapq.heappush(self._queue, child)
                self._report(replace(self.result, ending="stopped"))
        return self.result

    @property
    def _seconds(self) -> float:
        return self._aim.until - time.monotonic()

    @property
    def _cutoff(self) -> float:
        return self._aim.cutoff(self._best.profit)

    def _expand(self, node: _Node, pool: Executor, threads: int) -> list[_Node]:
        """A round of the parts' searches; and, if that settles them, a split on what they disagree about most."""
        link, gap = node.link or self._link(node.fixed), node.bound - self._cutoff
        if link.values is None:
            return [] if link.ending == "infeasible" else [node]
        if np.all(node.fixed == FREE):
            self._link_top = link.bound
        results = self._round(node, pool, threads)
        bound = min(node.bound, link.bound + sum(result.bound for result in results))
        if any(result.bound <= part.tree.floor for part, result in zip(self._parts, results)):
            bound = min(bound, self._cutoff)
        self._raise_floors()
        is_settled = all(result.ending == "optimal" for result in results)
        switch = self._disputed(node.fixed, link, results) if is_settled and bound > self._cutoff else None
        is_stuck = is_settled and switch is None and self._seconds > 0 and not bound - self._cutoff < 0.9 * gap
        if bound <= self._cutoff or is_stuck:
            self._closed = max(self._closed, bound)
            return []
        if switch is None:
            return [_Node((-bound, next(self._order)), node.fixed, link)]
        taken = int(link.values[self._shared[switch]] > 0.5)
        sides = (1 - taken, None), (taken, link)
        return [_Node((-bound, next(self._order)), with_state(node.fixed, switch, state), own) for state, own in sides]

    def _round(self, node: _Node, pool: Executor, threads: int) -> list[Result]:
        parts, elapsed = self._parts, time.monotonic() - self._started
        if self._best.values is None:
            slack = 0.01 * abs(node.bound) / len(parts)
        else:
            slack = max(OPEN_SHARE * (node.bound - self._cutoff), 0.5 * self._aim.gap * abs(self._best.profit)) / len(
                parts
            )
        slack = min(slack, 1e300)
        seconds = max(SHORTEST_TURN, TURN_SHARE * elapsed * threads / len(parts))
        is_due = self._best.values is None or self._rolled < ROLLING_SHARE * elapsed * threads
        rolling = pool.submit(self._roll, node.fixed, slack, seconds) if is_due else None
        busy = is_due + sum(not part.is_settled(node.fixed, slack) for part in parts)
        results = list(
            pool.map(lambda part: part.search(node.fixed, slack, seconds, max(1, threads // max(busy, 1))), parts)
        )
        if rolling:
            rolling.result()
        return results

    def _roll(self, fixed: States, slack: float, seconds: float) -> None:
        """By turns from each part's own best plan, and from where the best whole plan was begun."""
        started, number, count = time.monotonic(), next(self._rolls), len(self._parts)
        first = self._best_first if number % 3 == 0 else (count // 2 + number - number // 3 - 1) % count
        own = [part.known(fixed).values for part in self._parts]
        best = [None if self._best.values is None else self._best.values[part.piece.columns] for part in self._parts]
        guesses = [[plan for plan in plans if plan is not None] for plans in zip(own, best)]
        guesses[first] = guesses[first][-1:] if number % 3 == 0 else guesses[first][:1]
        slack = min(slack, 1e-3 * self._parts[0].tree.size)
        if self._offer(self._rolling.plan(first, guesses, slack, seconds if number else 0.0)):
            self._best_first = first
        self._rolled += time.monotonic() - started

    def _raise_floors(self) -> None:
        """A part's plan is of no use if, with the best that all the others could do, it wouldn't reach the cutoff."""
        spare = self._link_top + sum(part.top for part in self._parts) - self._cutoff
        for part in self._parts if math.isfinite(spare) else ():
            part.tree.floor = max(part.tree.floor, part.top - spare)

    def _disputed(self, fixed: States, link: Result, results: list[Result]) -> int | None:
        """The switch on which most is at stake against the link's nearest best choice. If none, they make a plan."""
        if any(result.values is None for result in results) or link.values is None:
            return None
        stakes = np.zeros((2, len(fixed)))
        for part, result in zip(self._parts, results):
            on, stake = part.stakes(result)
            stakes[on, part.places] += stake
        if (near := self._link(fixed, 1e-3 * (stakes[1] - stakes[0])).values) is None:
            return None
        chosen = (near[self._shared] > 0.5).astype(int)
        against = stakes[1 - chosen, np.arange(len(fixed))] * (fixed == FREE)
        if not against.any():
            values = np.zeros(len(self._split.shared))
            for part, result in zip(self._parts, results):
                values[part.piece.columns] = result.values
            self._offer(values)
            profit = self._split.link.matrix.profit
            if profit @ (link.values - near) > 1e-9 * (np.abs(profit) @ link.values):  # it gave way to please them
                against = (chosen != (link.values[self._shared] > 0.5)) * stakes.sum(axis=0)
        return int(against.argmax()) if against.any() else None

    def _link(self, fixed: States, bonus: Vector | float = 0.0) -> Result:
        matrix = self._split.link.matrix
        lower, upper, profit = matrix.lower.copy(), matrix.upper.copy(), matrix.profit.copy()
        lower[self._shared[fixed == 1]], upper[self._shared[fixed == 0]] = 1, 0
        profit[self._shared] += bonus
        return run(
            replace(matrix, lower=lower, upper=upper, profit=profit), self._solver, seconds=self._seconds, lean=True
        )

    def _offer(self, values: Vector | None) -> bool:
        plan = Result("stopped") if values is None else self._polish(values)
        with self._lock:
            if is_better := plan.profit > self._best.profit:
                self._best = plan
        if is_better:
            self._report(replace(self.result, ending="stopped"))
        return is_better
