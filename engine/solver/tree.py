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
from enum import Enum, auto

import numpy as np
from numpy.typing import NDArray

from engine.program.program import Matrix, Rank, Vector
from engine.program.reduce import Reduced
from engine.solver.backend import Result, SolverError, run
from engine.solver.region import WHOLE, Region
from engine.solver.simplex import Basis, Relaxed

PLAN_SHARE = 0.4
"""The part of the time that goes to looking for better plans, rather than to lowering the bound."""

TURN_SECONDS = 6
"""A yard's first full turn with the MIP solver. Each later one is four times as long."""

MANY_SWITCHES = 200
"""A yard with more first gets a short turn, with only the recipes that its relaxation uses."""


class Stage(Enum):
    OPEN = auto()
    BOUNDED = auto()
    """A yard whose own bound is known."""
    TRIED = auto()
    """A yard that the MIP solver has had, if only for a short turn."""


@dataclass(frozen=True)
class Branch:
    bound: float
    program: Reduced
    region: Region | None
    """None once all that the parent region branches on is settled: the branch then opens a region of its own."""
    states: NDArray[np.int8]
    """For each column: 0 or 1 where a switch is fixed, and -1 otherwise."""
    basis: Basis | None = None
    step: tuple[int, int, float] | None = None
    """The switch that made this branch, its new state, and how far that moved it."""
    below: int = Rank.LINE + 1
    stage: Stage = Stage.OPEN
    full_turns: int = 0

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
        self._whole, self._ranks = Reduced.whole(matrix), ranks
        self._solver, self._gap, self._deadline = solver, gap, deadline
        self._polish, self._report = polish, report
        self._best = Result("stopped")
        self._closed = -math.inf
        """The highest bound of any part that was set aside."""
        self._branches: list[tuple[float, int, Branch]] = []
        self._yards: list[tuple[float, int, Branch]] = []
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
        self._push(Branch(math.inf, self._whole, None, np.full(len(self._ranks), -1, np.int8)))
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

    def _push(self, branch: Branch) -> None:
        with self._lock:
            heapq.heappush(
                self._branches if branch.stage is Stage.OPEN else self._yards,
                (-branch.bound, -next(self._order), branch),
            )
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
                    branch, for_plan = self._next(index)
                    self._busy[index] = branch.bound
                started = time.monotonic()
                self._follow(index, branch, for_plan)
                self._spent[for_plan] += time.monotonic() - started
        except BaseException as error:
            with self._lock:
                self._failure = error
                self._lock.notify_all()

    def _next(self, index: int) -> tuple[Branch, bool]:
        """The best bound; or, in the first thread's search for plans, the best yard and a dive by turns."""
        due = self._spent[True] <= PLAN_SHARE * sum(self._spent.values())
        for_plan = self._best.values is None or (due and index == 0)
        queue = min(filter(None, (self._branches, self._yards)), key=lambda queue: queue[0][0])
        if for_plan and self._branches and self._yards:
            *_, best_yard = self._yards[0]
            queue = self._yards if not best_yard.full_turns and next(self._rounds) % 2 else self._branches
        return heapq.heappop(queue)[2], for_plan

    def _follow(self, thread: int, branch: Branch | None, dive: bool) -> None:
        while branch:
            if branch.bound <= self._cutoff:
                return self._close(branch.bound)
            try:
                children = self._expand(branch, dive)
            except SolverError:
                if self._seconds > 0:
                    raise
                children = [branch]
            branch = children.pop(0) if children and dive and self._going and children[0].stage is Stage.OPEN else None
            with self._lock:
                for child in children:
                    self._push(child)
                self._busy[thread] = branch.bound if branch else -math.inf
            self._report(self._state())

    def _expand(self, branch: Branch, dive: bool) -> list[Branch]:
        """The branches that together cover this one, the most promising first."""
        if branch.region:
            relaxed = branch.region.solve(*branch.limits(), branch.basis, self._deadline)
            if branch.step and math.isfinite(loss := branch.bound - max(relaxed.bound, self._cutoff)):
                switch, state, distance = branch.step
                self._losses[state, switch] += loss / distance
                self._tries[state, switch] += 1
            return self._branch(branch, branch.region, relaxed)
        region = Region(
            branch.program.within(*branch.limits()), self._ranks, branch.below, self._cutoff, self._deadline
        )
        opened = Branch(branch.bound, region.program, region, np.full(len(region.lp.profit), -1, np.int8))
        if region.rank > Rank.OTHER or region.root.bound <= self._cutoff:
            return self._branch(opened, region, region.root)
        branch = replace(branch, bound=min(branch.bound, region.root.bound))
        if branch.stage is Stage.OPEN and (branch.below > Rank.LINE or (not dive and self._waiting > branch.bound)):
            return [replace(branch, stage=Stage.BOUNDED)]
        return self._finish(branch, region, self._fixed_by_cost(opened, region, region.root))

    def _fixed_by_cost(self, branch: Branch, region: Region, relaxed: Relaxed) -> Branch:
        """Fix each switch whose other state would, by its reduced cost alone, bring the bound below the cutoff."""
        assert relaxed.reduced_costs is not None
        other = relaxed.bound - np.abs(relaxed.reduced_costs)
        ruled = region.lp.integer & (branch.states < 0) & (other <= self._cutoff)
        self._close(float(other[ruled].max(initial=-math.inf)))
        return replace(branch, states=np.where(ruled, relaxed.reduced_costs > 0, branch.states).astype(np.int8))

    def _branch(self, branch: Branch, region: Region, relaxed: Relaxed) -> list[Branch]:
        if relaxed.values is None or relaxed.bound <= self._cutoff:
            self._close(relaxed.bound)
            return []
        branch = self._fixed_by_cost(branch, region, relaxed)
        branch = replace(branch, bound=min(branch.bound, relaxed.bound), basis=relaxed.basis, step=None)
        free = region.branching[branch.states[region.branching] < 0]
        opened = relaxed.values[free]
        if (split := (opened > WHOLE) & (opened < 1 - WHOLE)).any():
            free, opened = free[split], opened[split]
            chosen = int(self._scores(branch.program.columns[free], opened).argmax())
            column, share = int(free[chosen]), float(opened[chosen])
            switch = int(branch.program.columns[column])
            on, off = (
                replace(_setting(branch, column, s), step=(switch, s, max(abs(s - share), 0.01))) for s in (1, 0)
            )
            return [on, off] if share > 0.3 else [off, on]
        # The relaxation has made a whole choice. Take it, and leave each way of dropping a part of it for later.
        others = []
        for column in free[opened > 0.5].tolist():
            others.append(_setting(branch, column, 0))
            branch = _setting(branch, column, 1)
        return [replace(branch, region=None, basis=None, below=region.rank), *others]

    def _scores(self, switches: NDArray[np.int64], opened: Vector) -> Vector:
        """The product of the losses that fixing each switch off and on has brought so far."""
        usual = (self._losses.sum(1, keepdims=True) + 1) / (self._tries.sum(1, keepdims=True) + 1)
        tries = self._tries[:, switches]
        loss = np.maximum(np.where(tries > 0, self._losses[:, switches] / np.maximum(tries, 1), usual), 1e-3 * usual)
        return np.asarray(loss[0] * opened * loss[1] * (1 - opened))

    def _finish(self, branch: Branch, region: Region, fixed: Branch) -> list[Branch]:
        """Hand what is left to the MIP solver, for one turn."""
        lower, upper = fixed.limits()
        short = branch.stage is not Stage.TRIED and (region.lp.integer & (lower < upper)).sum() > MANY_SWITCHES
        if short and region.root.values is not None:
            self._offer(region, region.rounded(self._deadline))
            upper[region.recipes] *= region.root.values[region.recipes] > WHOLE
        cutoff = self._cutoff
        seconds = min(self._seconds, 1 if short else TURN_SECONDS * 4**branch.full_turns)
        matrix = replace(region.lp, lower=lower, upper=np.maximum(lower, upper))
        result = run(matrix, self._solver, gap=self._gap, seconds=seconds, cutoff=cutoff, lean=branch.full_turns < 2)
        if result.ending == "unbounded":
            raise SolverError("unbounded")
        self._offer(region, result.values)
        if short:
            return [replace(branch, stage=Stage.TRIED)]
        bound = min(branch.bound, max(result.bound, cutoff))
        if result.ending == "stopped":
            return [replace(branch, bound=bound, stage=Stage.TRIED, full_turns=branch.full_turns + 1)]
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


def _setting(branch: Branch, column: int, state: int) -> Branch:
    states = branch.states.copy()
    states[column] = state
    return replace(branch, states=states)
