"""Branch and cut. Threads share a tree's open branches, best bound first; the first also dives for better plans."""

import math
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from engine.program.program import Vector
from engine.solver.backend import Result, SolverError
from engine.solver.branch import WHOLE, Branch
from engine.solver.plans import FEW_HALF_OPEN, best_near, first_plan, like
from engine.solver.region import FREE, States
from engine.solver.tree import Tree

PLAN_SHARE = 0.25
"""The part of the time that goes to looking for better plans, rather than to lowering the bound."""

NARROW_EVERY = 3
"""The splits after which a branch gets a region of its own."""

WORTH_CUTTING = 0.05
"""Another round of cuts follows one that took this share of a branch's room."""


@dataclass(frozen=True)
class Aim:
    """A search ends when no branch can beat its best plan by more than `gap` of the profit and `slack`."""

    gap: float = 0.0
    slack: float = 0.0
    until: float = math.inf
    fixed: States | None = None
    """Only plans with these states count. Unless it is None, the tree keeps what other states may need."""

    def cutoff(self, profit: float) -> float:
        return profit + min(self.gap, 0.5) * abs(profit) + self.slack + 1e-6 if profit > -math.inf else profit


class Search:
    def __init__(self, tree: Tree, aim: Aim, report: Callable[[Result], None] = lambda _: None) -> None:
        self._tree, self._ground, self._aim, self._report = tree, tree.ground, aim, report
        self._fixed = self._ground.free if aim.fixed is None else aim.fixed
        self._asked = np.flatnonzero(self._fixed != FREE)
        plans = (plan for plan in tree.plans if plan.values is not None and self._allows(plan.values))
        self._best = max(plans, key=lambda plan: plan.profit, default=Result("stopped"))
        self._queue, self._aside = tree.queue(), list[tuple[Branch, float]]()
        self._closed = math.inf
        """The highest bound of any branch that has left the queue for good."""
        self._busy: dict[int, float] = {}
        self._lock = threading.Condition()
        self._failure: BaseException | None = None

    @property
    def result(self) -> Result:
        """It ends `optimal` when nothing is left to try."""
        with self._lock:
            waiting = max([self._queue.best(), *self._busy.values()])
            is_done = waiting <= self._cutoff and self._closed < math.inf
            bound = max(self._best.profit, self._tree.floor, self._closed, waiting)
            return replace(self._best, ending="optimal" if is_done else "stopped", bound=bound)

    def run(self, threads: int = 1, guesses: Sequence[Vector] = ()) -> Result:
        """`guesses` are plans whose switches are worth a try. Raises SolverError if an LP fails or is unbounded."""
        tree, root = self._tree, None
        try:
            if tree.branches is None:
                root = tree.opened()
                tree.branches = [(root, root.bound)]
            self._closed = -math.inf
            for branch, hope in tree.branches:
                self._push(branch, hope)
        except SolverError:
            if self._ground.seconds > 0:
                raise
            return self.result
        helpers = [threading.Thread(target=self._work, args=(index,), daemon=True) for index in range(1, threads)]
        for helper in helpers:
            helper.start()
        self._work(0, lambda: self._begin(root, guesses))
        for helper in helpers:
            helper.join()
        tree.branches = [*self._aside, *self._queue.entries.values()]
        self._ground.unload()
        if self._failure:
            raise self._failure
        return self.result

    @property
    def _going(self) -> bool:
        return time.monotonic() < min(self._aim.until, self._ground.deadline) and not self._failure

    @property
    def _cutoff(self) -> float:
        """What a branch must be able to earn to be worth searching now."""
        return max(self._tree.floor, self._aim.cutoff(self._best.profit))

    @property
    def _floor(self) -> float:
        """And to be worth keeping."""
        return self._cutoff if self._aim.fixed is None else self._tree.floor

    def _allows(self, plan: Vector) -> bool:
        return np.array_equal(plan[self._ground.switches[self._asked]] > 0.5, self._fixed[self._asked])

    def _fits(self, branch: Branch) -> bool:
        return not np.any(branch.states[self._asked] == 1 - self._fixed[self._asked])

    def _close(self, bound: float) -> None:
        with self._lock:
            self._closed = max(self._closed, bound)

    def _push(self, branch: Branch, hope: float) -> None:
        with self._lock:
            if branch.bound <= self._floor:
                self._close(branch.bound)
            elif self._fits(branch):
                self._queue.push(branch, hope)
                self._lock.notify()
            else:
                self._aside.append((branch, hope))

    def _begin(self, root: Branch | None, guesses: Sequence[Vector]) -> None:
        with suppress(SolverError):
            for guess in guesses:
                self._offer(like(self._tree.root, self._ground.states_of(guess), self._cutoff))
            if root and self._best.values is None:
                self._offer(first_plan(root))

    def _work(self, thread: int, first: Callable[[], None] = lambda: None) -> None:
        spent = self._tree.spent
        try:
            first()
            while True:
                with self._lock:
                    self._busy.pop(thread, None)
                    self._lock.notify_all()
                    self._lock.wait_for(lambda: self._queue.best() > self._cutoff or not self._busy or self._failure)
                    if self._queue.best() <= self._cutoff or not self._going:
                        return
                    is_due = self._best.values is None or spent[True] < PLAN_SHARE * sum(spent.values())
                    dive = thread == 0 and is_due
                    branch, hope = self._queue.pop(dive, self._cutoff)
                    self._busy[thread] = branch.bound
                started = time.monotonic()
                self._follow(thread, branch, hope, dive)
                spent[dive] += time.monotonic() - started
        except BaseException as error:
            with self._lock:
                self._failure = error
                self._lock.notify_all()

    def _follow(self, thread: int, branch: Branch | None, hope: float, dive: bool) -> None:
        """One step; or a dive, which goes on until the MIP solver can finish it or another branch has more hope."""
        while branch:
            try:
                if dive and branch.is_solved and len(branch.half_open[0]) <= FEW_HALF_OPEN:
                    dive = False
                    self._look_near(branch)
                children = self._expand(branch)
            except SolverError:
                if self._ground.seconds > 0:
                    raise
                children = [branch]
            with self._lock:
                hopes = {child: self._tree.experience.hope(child) if child.is_solved else hope for child in children}
                branch = self._next(hopes) if dive and self._going else None
                hope = hopes.pop(branch) if branch else hope
                for child, own in hopes.items():
                    self._push(child, own)
                self._busy[thread] = branch.bound if branch else -math.inf
            self._report(replace(self.result, ending="stopped"))

    def _next(self, hopes: dict[Branch, float]) -> Branch | None:
        live = (child for child in hopes if child.bound > self._cutoff and self._fits(child))
        child = max(live, key=hopes.__getitem__, default=None)
        if child is None or self._best.values is None:
            return child
        gap = max(self._queue.best(), child.bound) - self._cutoff
        return child if hopes[child] >= self._queue.best(True, self._cutoff) - 0.05 * gap else None

    def _expand(self, branch: Branch) -> list[Branch]:
        """Branches that together hold all of this one's plans above the floor."""
        floor, gap, size = self._floor, branch.bound - self._cutoff, self._tree.size
        if gap <= 0:
            return [branch]
        self._close(floor)
        if not branch.is_solved:
            return [branch.solved(floor)]
        branch = branch.fixed_by_cost(floor)
        if children := self._as_asked(branch):
            return children
        if branch.region.is_folded and branch.has_chosen:
            return _taking_the_choice(branch, floor)
        if _needs_narrowing(branch, min(gap, 0.05 * size), size):
            return [branch.narrowed(floor)]
        if len(branch.half_open[0]):
            return self._tree.experience.split(branch, floor, min(gap, 0.1 * size))
        return self._at_a_plan(branch)

    def _as_asked(self, branch: Branch) -> list[Branch]:
        """If the relaxation doesn't keep to the states that the search is for, split on the one that it misses most."""
        if not len(self._asked):
            return []
        if not self._fits(branch):
            return [branch]
        missed = np.abs(branch.values[self._ground.switches[self._asked]] - self._fixed[self._asked])
        missed[branch.states[self._asked] != FREE] = 0
        if missed.max() <= WHOLE:
            return []
        switch = int(self._asked[missed.argmax()])
        state = int(self._fixed[switch])
        if switch not in branch.region.ids:  # its region has already ruled that state out
            return [branch.keeping(switch, 1 - state)]
        other = branch.keeping if missed.max() >= 1 - WHOLE else branch.setting
        return [branch.setting(switch, state), other(switch, 1 - state)]

    def _at_a_plan(self, branch: Branch) -> list[Branch]:
        """The switches are whole within the tolerance. If the plan falls short of the bound, one of them leaks."""
        self._offer(branch.values)
        if branch.bound <= self._cutoff:
            return [branch]
        ids = branch.region.ids
        leaks = np.minimum(branch.openings, 1 - branch.openings) * (branch.states[ids] == FREE)
        if leaks.max(initial=0) > 0:
            return [branch.setting(int(ids[leaks.argmax()]), state) for state in (0, 1)]
        with self._lock:
            self._close(branch.bound)
            self._aside.append((branch, branch.bound))
        return []

    def _look_near(self, branch: Branch) -> None:
        known = None if self._best.values is None else self._ground.states_of(self._best.values)
        with suppress(SolverError):
            self._offer(best_near(branch, self._fixed, known, self._cutoff))

    def _offer(self, values: Vector | None) -> None:
        matrix = self._ground.whole.matrix
        if values is None or matrix.profit @ values + matrix.offset <= self._best.profit:
            return
        plan = self._tree.polish(self._ground.choices.narrowed(values))
        with self._lock:
            if plan.values is not None and plan.profit > self._best.profit:
                self._tree.plans.append(plan)
                self._best = plan if self._allows(plan.values) else self._best
        self._report(replace(self.result, ending="stopped"))


def _needs_narrowing(branch: Branch, room: float, size: float) -> bool:
    if branch.depth == 0:
        return branch.gain > max(WORTH_CUTTING * room, 1e-6 * size)
    return branch.depth >= NARROW_EVERY and room > 0.002 * size


def _taking_the_choice(branch: Branch, floor: float) -> list[Branch]:
    """Fix the lines and grades that the relaxation has chosen, which shuts out most recipes. Each way of dropping
    one of them is left for later."""
    others = []
    for switch in branch.chosen.tolist():
        others.append(branch.setting(switch, 0))
        branch = branch.keeping(switch, 1)
    return [branch.narrowed(floor), *others]
