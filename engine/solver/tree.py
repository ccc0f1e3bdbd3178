"""Branch and bound that takes a mill's decisions in their natural order.

A general solver spends its time on recipe switches while the lines and the chip grades are still half open. Here
those two are settled first, on quick LPs; the MIP solver then gets a small program for each yard that could still
win. Threads share one queue, best bound first, and follow a branch down to a plan now and then.
"""

import heapq
import itertools
import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from engine.model.program import Matrix, Vector
from engine.model.reduce import Reduced
from engine.solver.backend import Result, SolverError, run
from engine.solver.region import LINE, OTHER, WHOLE, Region
from engine.solver.simplex import Basis, Relaxed

PLAN_SHARE = 0.4
"""The part of the time that goes to looking for better plans, rather than to lowering the bound."""

TURN_SECONDS = 6
"""A yard's first full turn with the MIP solver. Each later one is four times as long."""

MANY_SWITCHES = 200
"""A yard with more first gets a short turn, with only the recipes that its relaxation uses."""


@dataclass(frozen=True)
class Node:
    bound: float
    program: Reduced
    region: Region | None
    """None once all that the parent region branches on is settled: the node then opens a region of its own."""
    states: NDArray[np.int8]
    """For each column: 0 or 1 where a switch is fixed, and -1 otherwise."""
    basis: Basis | None = None
    step: tuple[int, int, float] | None = None
    """The switch that made this node, its new state, and how far that moved it."""
    below: int = LINE + 1
    turns: int = 0
    """For a yard: 1 once its own bound is known, 2 after its short turn, and one more after each full turn."""

    def limits(self) -> tuple[Vector, Vector]:
        matrix = self.program.matrix
        return np.where(self.states == 1, 1.0, matrix.lower), np.where(self.states == 0, 0.0, matrix.upper)


class Tree:
    def __init__(
        self,
        matrix: Matrix,
        ranks: NDArray[np.int64],
        solver: str,
        gap: float,
        deadline: float,
        polish: Callable[[Vector], Result],
        report: Callable[[Result], None],
    ) -> None:
        self._whole, self._ranks, self._solver, self._gap, self._deadline = (
            Reduced.whole(matrix),
            ranks,
            solver,
            gap,
            deadline,
        )
        self._polish, self._report = polish, report
        self._best = Result("stopped")
        self._closed = -math.inf
        """The highest bound of any part that was set aside."""
        self._branches: list[tuple[float, int, Node]] = []
        self._yards: list[tuple[float, int, Node]] = []
        self._spent = {True: 0.0, False: 0.0}
        """Seconds on the search for plans, and on the bound."""
        self._rounds = itertools.count()
        self._busy: dict[int, float] = {}
        self._order, self._lock = itertools.count(), threading.Condition()
        self._losses, self._tries = np.zeros((2, len(ranks))), np.zeros((2, len(ranks)))
        self._failure: BaseException | None = None

    def search(self, start: Result, threads: int) -> Result:
        """Ends `optimal` when nothing is left to try, and `stopped` when time is up or an LP fails or is unbounded."""
        self._best = start
        self._push(Node(math.inf, self._whole, None, np.full(len(self._ranks), -1, np.int8)))
        helpers = [threading.Thread(target=self._work, args=(index,), daemon=True) for index in range(1, threads)]
        for helper in helpers:
            helper.start()
        self._work(0)
        for helper in helpers:
            helper.join()
        if self._failure and not isinstance(self._failure, SolverError):
            raise self._failure
        return replace(self._state(), ending="stopped" if self._branches or self._yards or self._failure else "optimal")

    @property
    def _seconds(self) -> float:
        return self._deadline - time.monotonic()

    @property
    def _going(self) -> bool:
        return self._seconds > 0 and not self._failure

    @property
    def _cutoff(self) -> float:
        """What a part must be able to earn to be worth searching."""
        profit = self._best.profit
        return profit + min(self._gap, 0.5) * abs(profit) + 1e-6 if profit > -math.inf else profit

    def _state(self) -> Result:
        with self._lock:
            return replace(self._best, bound=max(self._best.profit, self._closed, self._waiting, *self._busy.values()))

    @property
    def _waiting(self) -> float:
        with self._lock:
            return max((-queue[0][0] for queue in (self._branches, self._yards) if queue), default=-math.inf)

    def _push(self, node: Node) -> None:
        with self._lock:
            heapq.heappush(self._yards if node.turns else self._branches, (-node.bound, -next(self._order), node))
            self._lock.notify()

    def _close(self, bound: float) -> None:
        with self._lock:
            self._closed = max(self._closed, bound)

    def _work(self, index: int) -> None:
        try:
            while True:
                with self._lock:
                    self._busy.pop(index, None)
                    self._lock.notify_all()
                    self._lock.wait_for(lambda: self._branches or self._yards or not self._busy or self._failure)
                    if not (self._branches or self._yards) or not self._going:
                        return
                    node, for_plan = self._next(index)
                    self._busy[index] = node.bound
                started = time.monotonic()
                self._follow(index, node, for_plan)
                self._spent[for_plan] += time.monotonic() - started
        except BaseException as error:
            with self._lock:
                self._failure = error
                self._lock.notify_all()

    def _next(self, index: int) -> tuple[Node, bool]:
        """The best bound; or, in the first thread's search for plans, the best yard and a dive by turns."""
        due = self._spent[True] <= PLAN_SHARE * sum(self._spent.values())
        for_plan = self._best.values is None or (due and index == 0)
        queue = min(filter(None, (self._branches, self._yards)), key=lambda queue: queue[0][0])
        if for_plan and self._branches and self._yards:
            fresh = self._yards[0][2].turns < 3
            queue = self._yards if fresh and next(self._rounds) % 2 else self._branches
        return heapq.heappop(queue)[2], for_plan

    def _follow(self, thread: int, node: Node | None, dive: bool) -> None:
        while node:
            if node.bound <= self._cutoff:
                return self._close(node.bound)
            try:
                children = self._expand(node, dive)
            except SolverError:
                if self._seconds > 0:
                    raise
                children = [node]
            node = children.pop(0) if children and dive and self._going and not children[0].turns else None
            with self._lock:
                for child in children:
                    self._push(child)
                self._busy[thread] = node.bound if node else -math.inf
            self._report(self._state())

    def _expand(self, node: Node, dive: bool) -> list[Node]:
        """The nodes that together cover this one, the most promising first."""
        if node.region:
            relaxed = node.region.solve(*node.limits(), node.basis, self._deadline)
            if node.step and math.isfinite(loss := node.bound - max(relaxed.bound, self._cutoff)):
                switch, state, distance = node.step
                self._losses[state, switch] += loss / distance
                self._tries[state, switch] += 1
            return self._branch(node, node.region, relaxed)
        region = Region(node.program.within(*node.limits()), self._ranks, node.below, self._cutoff, self._deadline)
        opened = Node(node.bound, region.program, region, np.full(len(region.lp.profit), -1, np.int8))
        if region.rank > OTHER or region.root.bound <= self._cutoff:
            return self._branch(opened, region, region.root)
        node = replace(node, bound=min(node.bound, region.root.bound))
        if not node.turns and (node.below > LINE or (not dive and self._waiting > node.bound)):
            return [replace(node, turns=1)]
        return self._finish(node, region, self._fixed_by_cost(opened, region, region.root))

    def _fixed_by_cost(self, node: Node, region: Region, relaxed: Relaxed) -> Node:
        """Fix each switch whose other state would, by its reduced cost alone, bring the bound below the cutoff."""
        assert relaxed.reduced_costs is not None
        other = relaxed.bound - np.abs(relaxed.reduced_costs)
        ruled = region.lp.integer & (node.states < 0) & (other <= self._cutoff)
        self._close(float(other[ruled].max(initial=-math.inf)))
        return replace(node, states=np.where(ruled, relaxed.reduced_costs > 0, node.states).astype(np.int8))

    def _branch(self, node: Node, region: Region, relaxed: Relaxed) -> list[Node]:
        if relaxed.values is None or relaxed.bound <= self._cutoff:
            self._close(relaxed.bound)
            return []
        node = self._fixed_by_cost(node, region, relaxed)
        node = replace(node, bound=min(node.bound, relaxed.bound), basis=relaxed.basis, step=None)
        free = region.branching[node.states[region.branching] < 0]
        opened = relaxed.values[free]
        if (split := (opened > WHOLE) & (opened < 1 - WHOLE)).any():
            free, opened = free[split], opened[split]
            chosen = int(self._scores(node.program.columns[free], opened).argmax())
            column, share = int(free[chosen]), float(opened[chosen])
            switch = int(node.program.columns[column])
            on, off = (replace(_setting(node, column, s), step=(switch, s, max(abs(s - share), 0.01))) for s in (1, 0))
            return [on, off] if share > 0.3 else [off, on]
        # The relaxation has made a whole choice. Take it, and leave each way of dropping a part of it for later.
        others = []
        for column in free[opened > 0.5].tolist():
            others.append(_setting(node, column, 0))
            node = _setting(node, column, 1)
        return [replace(node, region=None, basis=None, below=region.rank), *others]

    def _scores(self, switches: NDArray[np.int64], opened: Vector) -> Vector:
        """The product of the losses that fixing each switch off and on has brought so far."""
        usual = (self._losses.sum(1, keepdims=True) + 1) / (self._tries.sum(1, keepdims=True) + 1)
        tries = self._tries[:, switches]
        loss = np.maximum(np.where(tries > 0, self._losses[:, switches] / np.maximum(tries, 1), usual), 1e-3 * usual)
        return np.asarray(loss[0] * opened * loss[1] * (1 - opened))

    def _finish(self, node: Node, region: Region, fixed: Node) -> list[Node]:
        """Hand what is left to the MIP solver, for one turn."""
        lower, upper = fixed.limits()
        short = node.turns < 2 and (region.lp.integer & (lower < upper)).sum() > MANY_SWITCHES
        if short and region.root.values is not None:
            self._offer(region, region.rounded(self._deadline))
            upper[region.recipes] *= region.root.values[region.recipes] > WHOLE
        cutoff, turn = self._cutoff, max(node.turns, 2)
        seconds = min(self._seconds, 1 if short else TURN_SECONDS * 4 ** (turn - 2))
        matrix = replace(region.lp, lower=lower, upper=np.maximum(lower, upper))
        result = run(matrix, self._solver, gap=self._gap, seconds=seconds, cutoff=cutoff, lean=turn < 4)
        if result.ending == "unbounded":
            raise SolverError("unbounded")
        self._offer(region, result.values)
        if short:
            return [replace(node, turns=2)]
        bound = min(node.bound, max(result.bound, cutoff))
        if result.ending == "stopped":
            return [replace(node, bound=bound, turns=turn + 1)]
        self._close(bound)
        return []

    def _offer(self, region: Region, values: Vector | None) -> None:
        if values is None or region.lp.profit @ values + region.lp.offset <= self._best.profit:
            return
        plan = self._polish(region.program.expand(values))
        with self._lock:
            if plan.profit > self._best.profit:
                self._best = plan
        self._report(self._state())


def _setting(node: Node, column: int, state: int) -> Node:
    states = node.states.copy()
    states[column] = state
    return replace(node, states=states)
