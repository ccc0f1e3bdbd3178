"""Branch and cut. Threads share a tree's open branches, best bound first; the first also looks for better plans."""

import itertools
import math
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TypeVar

from engine.program.program import Vector
from engine.solver.backend import Result, SolverError
from engine.solver.branch import Branch
from engine.solver.effort import Way
from engine.solver.outlook import Outlook
from engine.solver.plans import CAREFUL, FEW_HALF_OPEN, HURRIED, Care, any_plan, best_near, crossed, rounded
from engine.solver.standing import Aim, Standing
from engine.solver.steps import expand
from engine.solver.tree import Tree, afresh

Given = TypeVar("Given")

FIRST_PLAN_WAITS = 0.4
"""The seconds that a first plan may wait for the root's cuts."""

SMALL_MILL = 200
"""With no more switches than this, the tree mends a hurried first plan sooner than a careful one is made."""

WORTH_MORE = 0.005
"""A try near the best plan has paid if it closes this share of the gap."""

TURN_BACK = 0.05
"""A dive ends when another branch has more hope, by this share of the gap."""

LEEWAY, MOST_LEEWAY = 0.8, 0.003
"""How far below the best bound a branch may be and go first, as a share of the gap in reach and of a usual profit."""

MOST_FAILED_LPS = 5
"""So many times, a branch whose LP fails starts again from the root's, which leads it to other cuts."""


class Search:
    def __init__(self, tree: Tree, aim: Aim, report: Callable[[Result], None] = lambda _: None) -> None:
        self._tree, self._ground, self._until = tree, tree.ground, min(aim.until, tree.ground.deadline)
        self._report = lambda: report(replace(self.result, ending="stopped"))
        self._standing, self._queue = Standing(tree, aim, self._report), tree.queue()
        self._busy = {0: math.inf}
        """The bound of what each thread has in hand. Until the queue is filled, the first has everything."""
        self._lock = threading.Condition()
        self._failure: BaseException | None = None
        self._failed_lps = itertools.count()
        self._outlook = Outlook(time.monotonic(), tree.ground.deadline)

    @property
    def result(self) -> Result:
        """It ends `optimal` when nothing is left to try."""
        with self._lock:
            standing, waiting = self._standing, max([self._queue.best(), *self._busy.values()])
            is_done, best = waiting <= standing.cutoff, standing.best
            bound = max(best.profit, self._tree.floor, standing.closed, waiting)
            return replace(best, ending="optimal" if is_done else "stopped", bound=bound)

    def run(self, threads: int = 1, guesses: Sequence[Vector] = ()) -> Result:
        """`guesses` are plans worth crossing with the best. Raises SolverError if LPs fail or are unbounded."""
        tree, standing = self._tree, self._standing
        # A part's first plan was made to fit the others, and may be far from its own best.
        has_start = standing.best.values is not None and standing.aim.fixed is None
        for guess in guesses:
            with suppress(SolverError):
                mates = [guess] if standing.best.values is None else [guess, standing.best.values]
                standing.offer(crossed(tree.root, standing.fixed, mates, standing.cutoff))
        if tree.branches is None and standing.best.values is not None and not self._going:
            return self.result
        needs_help = threads > 1 and standing.best.values is None
        with ThreadPoolExecutor(max(threads - 1, 1)) as helpers:
            root = self._open(helpers if needs_help else None) if tree.branches is None else None
            if tree.branches is None:
                return self.result
            for branch, hope in tree.branches:
                self._push(branch, hope)
            self._busy.clear()
            for thread in range(1, threads):
                helpers.submit(self._guarded, self._work, thread)
            if root and not has_start:
                is_small = standing.aim.fixed is None and len(self._ground.switches) <= SMALL_MILL
                self._guarded(partial(self._round_off, care=HURRIED if is_small else CAREFUL), root)
            self._guarded(self._work, 0)
        tree.branches = [*standing.aside, *self._queue.entries.values()]
        self._ground.unload()
        if self._failure:
            raise self._failure
        return self.result

    def _open(self, helpers: Executor | None) -> Branch | None:
        """The tree's first branch, unless time runs out. If that is slow to come, a helper makes plans meanwhile."""
        impatient_at, hurry = time.monotonic() + FIRST_PLAN_WAITS, None
        try:
            for root in self._tree.opening():
                with self._lock:
                    self._busy[0] = root.bound
                if helpers and time.monotonic() > impatient_at and (hurry is None or hurry.done()):
                    hurry = helpers.submit(self._guarded, self._hurry, root)
        except SolverError:
            if self._ground.seconds > 0:
                raise
            return None
        self._tree.branches = [(root, root.bound)]
        return root

    def _guarded(self, job: Callable[[Given], None], given: Given) -> None:
        """A failure in any thread stops them all."""
        try:
            job(given)
        except BaseException as error:
            with self._lock:
                self._failure = error
                self._lock.notify_all()

    @property
    def _going(self) -> bool:
        return time.monotonic() < self._until and not self._failure

    @property
    def _has_work(self) -> bool:
        return self._queue.best() > self._standing.cutoff

    def _push(self, branch: Branch, hope: float) -> None:
        with self._lock:
            if branch.bound <= self._standing.floor:
                self._standing.close(branch.bound)
            elif self._standing.fits(branch):
                self._queue.push(branch, hope)
                self._lock.notify()
            else:
                self._standing.aside.append((branch, hope))

    def _work(self, thread: int) -> None:
        effort = self._tree.effort
        while True:
            with self._lock:
                self._busy.pop(thread, None)
                self._lock.notify_all()
            for way in self._tree.nearby if thread == 0 else ():
                self._look_nearby(way)
            with self._lock:
                self._lock.wait_for(lambda: self._has_work or not self._busy or self._failure)
                cutoff = self._standing.cutoff
                if self._queue.best() <= cutoff or not self._going:
                    return
                is_due = self._standing.best.values is None or effort.is_due(Way.DIVE)
                dive = thread == 0 and is_due
                goal = self._goal()
                leeway = min(LEEWAY * (self._queue.best() - max(goal, cutoff)), MOST_LEEWAY * self._tree.size)
                branch, hope = self._queue.pop_by_hope(cutoff) if dive else self._queue.pop_by_bound(leeway)
                self._busy[thread] = branch.bound
            started = time.monotonic()
            if dive:
                self._dive(branch, hope)
                effort.tried(Way.DIVE, time.monotonic() - started)
                self._settle_for_any_plan()
            else:
                self._step(thread, branch, hope, False, goal)
            effort.work(time.monotonic() - started)

    def _goal(self) -> float:
        """The bound that the search is likely to end at, if it is unlikely to finish."""
        gap = self._queue.best() - self._standing.cutoff
        reach = self._outlook.reach(time.monotonic(), self.result.bound, gap)
        return self._queue.best() - reach if reach < gap else -math.inf

    def _look_nearby(self, way: Way) -> None:
        tree, standing = self._tree, self._standing
        while tree.effort.is_due(way) and self._going and tree.nearby[way].can_try(standing.best):
            started, before = time.monotonic(), standing.best
            if not (gap := self.result.bound - standing.cutoff) > tree.effort.least_gap(way) * tree.size:
                return
            with suppress(SolverError):
                standing.offer(tree.nearby[way].better(before, standing.fixed))
            tree.effort.tried(way, time.monotonic() - started, standing.best.profit > before.profit + WORTH_MORE * gap)

    def _dive(self, branch: Branch, hope: float) -> None:
        """It goes on until the MIP solver can finish it, or it turns back. In a large program dives may turn back
        again and again, and then one is rounded off to a plan."""
        effort, standing = self._tree.effort, self._standing
        if effort.dry > effort.rounding and len(branch.region.folds.switches) and branch.is_solved:
            self._round_off(branch)
        started = time.monotonic()
        while not (branch.is_solved and branch.unsettled <= FEW_HALF_OPEN):
            if not (following := self._step(0, branch, hope, True)):
                effort.dry += time.monotonic() - started
                return
            branch, hope = following
        known, effort.dry = standing.best.values, 0.0
        with suppress(SolverError):
            states = None if known is None else self._ground.states_of(known)
            standing.offer(best_near(branch, standing.fixed, states, standing.cutoff))
        self._step(0, branch, hope, False)

    def _settle_for_any_plan(self) -> None:
        with self._lock:
            is_stuck = self._has_work and all(plan.values is None for plan in self._tree.plans)
        if is_stuck and self._going and (seconds := self._tree.effort.turn_for_any_plan()):
            with suppress(SolverError):
                self._standing.offer(any_plan(self._ground, seconds))

    def _hurry(self, root: Branch) -> None:
        """Drawing the grades is quicker than rounding them, and surer. A careful rounding follows."""
        with suppress(SolverError):
            if graded := self._tree.regrade.graded(root, self._standing.cutoff):
                self._round_off(graded, HURRIED)

    def _round_off(self, branch: Branch, care: Care = CAREFUL) -> None:
        started = time.monotonic()
        with suppress(SolverError):
            for values in rounded(branch, self._standing.cutoff, care):
                self._standing.offer(values)
        self._tree.effort.rounding, self._tree.effort.dry = time.monotonic() - started, 0.0

    def _step(
        self, thread: int, branch: Branch, hope: float, dive: bool, goal: float = -math.inf
    ) -> tuple[Branch, float] | None:
        """Queues the branch's children, but for the one that a dive is to follow."""
        shortfall = branch.bound - hope if math.isfinite(branch.bound) else 0.0
        try:
            children = expand(branch, self._standing, goal)
        except SolverError:
            if self._ground.seconds > 0 and next(self._failed_lps) >= MOST_FAILED_LPS:
                raise
            children = [afresh(self._tree.root, branch)]
        guess = self._tree.experience.hope
        hopes = {child: guess(child) if child.is_solved else min(hope, child.bound - shortfall) for child in children}
        for child, own in hopes.items():
            self._tree.outright.note(child, own)
        with self._lock:
            following = self._to_follow(hopes) if dive and self._going else None
            for child, own in hopes.items():
                if child is not following:
                    self._push(child, own)
            self._busy[thread] = following.bound if following else -math.inf
        self._report()
        return (following, hopes[following]) if following else None

    def _to_follow(self, hopes: dict[Branch, float]) -> Branch | None:
        standing, cutoff = self._standing, self._standing.cutoff
        live = (child for child in hopes if child.bound > cutoff and standing.fits(child))
        child = max(live, key=hopes.__getitem__, default=None)
        if child is None or standing.best.values is None:
            return child
        gap = max(self._queue.best(), child.bound) - cutoff
        return child if hopes[child] >= self._queue.best(True, cutoff) - TURN_BACK * gap else None
