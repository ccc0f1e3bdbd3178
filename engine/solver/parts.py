"""The search of a program with several periods or futures: a tree for each, and branching where they disagree.

The parts' bounds and the link's add up to a bound on the whole. A part's tree serves every choice of the shared
switches, so the work grows with the number of parts, where one tree would try each part's branches with every other's.
If they disagree about much, one tree is the quicker after all, so from the first disagreement it takes turns with them.
"""

import heapq
import itertools
import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from engine.program.program import Indexes, Vector
from engine.program.split import Split
from engine.solver.backend import Result, run
from engine.solver.branch import with_state
from engine.solver.effort import PATIENCE, Effort
from engine.solver.experience import Experience
from engine.solver.ground import FREE, Ground, States
from engine.solver.part import PartTree
from engine.solver.rolling import Rolling, as_it_is
from engine.solver.standing import Aim
from engine.solver.tree import MEMORY, Tree
from engine.solver.whole import WholeTree

SHORTEST_TURN, TURN_SHARE = 0.3, 0.15
"""A round of the parts' searches lasts this share of the time so far."""

ROLLING_SHARE = 0.12
"""Making whole plans from the parts' own may take this share of the time."""

OPEN_SHARE, OPEN_MOST = 0.4, 0.005
"""Disagreements wait until the parts' own gaps are within these shares of the whole gap, and of the bound."""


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
        aim: Aim,
        polish: Callable[[Vector], Result],
        known: Result,
        report: Callable[[Result], None],
    ) -> None:
        self._split, self._aim, self._polish, self._report = split, aim, polish, report
        self._parts, experiences = list[PartTree](), dict[bytes, Experience]()
        for piece in split.parts:
            ground = Ground(piece.matrix, ranks[piece.columns], aim.until, split.shared[piece.columns])
            # Parts of one shape have the same switches in the same order, and so learn from each other.
            experience = experiences.setdefault(ground.ranks.tobytes(), Experience(len(ground.ranks)))
            memory, effort = MEMORY / len(split.parts), Effort(PATIENCE / len(split.parts))
            tree = Tree(ground, partial(as_it_is, piece.matrix), experience, memory, effort=effort)
            if known.values is not None:
                tree.plans.append(tree.polish(known.values[piece.columns]))
            self._parts.append(PartTree(piece, split, tree))
        self._rolling = Rolling(split, [part.tree for part in self._parts], ranks, self._offer)
        self._whole = WholeTree(split, ranks, aim, self._offer)
        self._shared = np.flatnonzero(split.shared[split.link.columns])
        self._order, self._lock = itertools.count(0, -1), threading.Lock()
        self._queue = [_Node((-math.inf, 1), np.full(len(self._shared), FREE, np.int8), None)]
        self._best = known
        self._closed, self._link_top = -math.inf, math.inf
        self._started = time.monotonic()
        self._roll: Future[None] | None = None

    @property
    def result(self) -> Result:
        with self._lock:
            waiting = min(self._queue[0].bound if self._queue else -math.inf, self._whole.bound)
            bound = max(self._best.profit, min(self._closed, self._whole.bound), waiting)
            return replace(self._best, ending="optimal" if waiting <= self._cutoff else "stopped", bound=bound)

    def run(self, threads: int) -> Result:
        """Raises SolverError if an LP fails or is unbounded."""
        with ThreadPoolExecutor(threads) as pool:
            try:
                self._begin(self._queue[0], pool)
                while self.result.ending == "stopped" and self._seconds > 0:
                    children = self._expand(self._queue[0], pool, threads)
                    with self._lock:
                        heapq.heappop(self._queue)
                        for child in children:
                            heapq.heappush(self._queue, child)
                    if len(children) > 1 and self.result.ending == "stopped":
                        self._whole.take_turn(self._best, self._queue[0].bound, threads)
                    self._report(replace(self.result, ending="stopped"))
            finally:
                self._rolling.is_wanted = False
            self._end_roll()
        return self.result

    def _begin(self, root: _Node, pool: Executor) -> None:
        """The first whole plan follows from the first part's, and needn't wait for the link or the other parts."""
        link = pool.submit(self._link, root.fixed)
        self._parts[0].search(root.fixed, 0.0, 0.0, 1, [])
        self._roll = pool.submit(self._rolled_on, root.fixed, 0.0, 0.0)
        root.link = link.result()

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
        # Rounding may leave a gap that settled parts, which agree, can't close.
        has_moved = self._best.values is not None and bound - self._cutoff < 0.9 * gap
        is_stuck = is_settled and switch is None and not has_moved and self._seconds > 0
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
        slack = OPEN_MOST * abs(node.bound) if node.bound < math.inf else 0.0
        if self._best.values is not None:
            slack = min(slack, OPEN_SHARE * (node.bound - self._cutoff))
            slack = max(slack, 0.5 * self._aim.gap * abs(self._best.profit))
        slack /= len(parts)
        seconds = max(SHORTEST_TURN, TURN_SHARE * elapsed * threads / len(parts))
        if not self._roll or self._roll.done():
            self._end_roll()
            self._roll = pool.submit(self._rolled_on, node.fixed, slack, ROLLING_SHARE * elapsed * threads)
        busy = bool(self._roll) + sum(not part.is_settled(node.fixed, slack) for part in parts)
        each = max(1, threads // max(busy, 1))
        known = [part.known(node.fixed) for part in parts]
        gaps = np.array([result.bound - result.profit for result in known])
        shares = gaps / gaps.mean() if np.isfinite(gaps).all() and gaps.mean() > 0 else np.ones(len(parts))

        def search(index: int) -> Result:
            beside = (other for other in (index - 1, index + 1) if self._rolling.are_alike(index, other))
            guesses = (parts[other].known(node.fixed).values for other in beside)
            turn = seconds * float(np.clip(shares[index], 0.3, 2))
            return parts[index].search(node.fixed, slack, turn, each, [plan for plan in guesses if plan is not None])

        # The longest turns first, so that the threads end together.
        searches = {index: pool.submit(search, index) for index in np.argsort(-shares).tolist()}
        return [searches[index].result() for index in range(len(parts))]

    def _rolled_on(self, fixed: States, slack: float, allowance: float) -> None:
        self._rolling.roll([part.known(fixed).values for part in self._parts], self._best, slack, allowance)

    def _end_roll(self) -> None:
        """Waits for it, and raises what it raised."""
        roll, self._roll = self._roll, None
        if roll:
            roll.result()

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
        # Not `run_inner`: SCIP without its cuts and heuristics may take minutes over this one.
        return run(replace(matrix, lower=lower, upper=upper, profit=profit), seconds=self._seconds, lean=True)

    def _offer(self, values: Vector) -> Result:
        plan = self._polish(values)
        with self._lock:
            self._best = max(self._best, plan, key=lambda each: each.profit)
        self._report(replace(self.result, ending="stopped"))
        return self._best
