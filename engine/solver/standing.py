"""What one search of a tree is for, and how it stands: its best plan, and the bound of what it has ruled out."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.program.program import Vector
from engine.solver.backend import Result
from engine.solver.branch import Branch
from engine.solver.ground import FREE, States
from engine.solver.tree import Tree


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


class Standing:
    def __init__(self, tree: Tree, aim: Aim, on_plan: Callable[[], None]) -> None:
        self.tree, self.aim, self._on_plan = tree, aim, on_plan
        self.fixed = tree.ground.free if aim.fixed is None else aim.fixed
        self.asked = np.flatnonzero(self.fixed != FREE)
        self.best = max(filter(self._counts, tree.plans), key=lambda plan: plan.profit, default=Result("stopped"))
        self.closed = -math.inf
        """The highest bound of any branch that has left the search."""
        self.aside: list[tuple[Branch, float]] = []
        """Branches that this search has no use for and another may, each with its hope."""
        self._lock = threading.Lock()

    @property
    def cutoff(self) -> float:
        """What a branch must be able to earn to be worth searching now."""
        return max(self.tree.floor, self.aim.cutoff(self.best.profit))

    @property
    def floor(self) -> float:
        """And to be worth keeping."""
        return self.cutoff if self.aim.fixed is None else self.tree.floor

    def fits(self, branch: Branch) -> bool:
        return not np.any(branch.states[self.asked] == 1 - self.fixed[self.asked])

    def close(self, bound: float) -> None:
        with self._lock:
            self.closed = max(self.closed, bound)

    def offer(self, values: Vector | None) -> None:
        ground = self.tree.ground
        if values is None or ground.whole.matrix.earns(values) <= self.best.profit:
            return
        plan = self.tree.polish(ground.narrowed(values))
        with self._lock:
            if plan.profit > self.best.profit:
                self.tree.plans.append(plan)
                self.tree.effort.gained_at = self.tree.effort.spent
                self.best = plan if self._counts(plan) else self.best
        self._on_plan()

    def _counts(self, plan: Result) -> bool:
        columns = self.tree.ground.switches[self.asked]
        return plan.values is not None and np.array_equal(plan.values[columns] > 0.5, self.fixed[self.asked])
