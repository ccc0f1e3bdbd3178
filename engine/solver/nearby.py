"""A better plan near the best one: keep most of what it has switched on, and choose the rest afresh.

What is kept is paid for, so the relaxation leaves few switches half open, and the MIP solver settles those quickly.
"""

import numpy as np

from engine.program.program import Rank, Vector
from engine.solver.backend import Result
from engine.solver.branch import Branch
from engine.solver.plans import FEW_HALF_OPEN, best_near
from engine.solver.region import FREE, Ground, States

FIRST_SHARE, MOST_SHARE, STEP = 0.1, 0.9, 1.15
"""The share of a plan's switches that a try lets go of. It moves so as to leave a few half open."""


class Nearby:
    def __init__(self, ground: Ground) -> None:
        self._ground, self._share, self._random = ground, FIRST_SHARE, np.random.default_rng(0)
        self._base: Branch | None = None
        """The plans that have the best one's lines and grades."""

    def better(self, plan: Result, fixed: States) -> Vector | None:
        """One try, among the plans that keep to `fixed`."""
        assert plan.values is not None
        known = self._ground.states_of(plan.values)
        base = self._base_for(np.where((self._ground.ranks >= Rank.GRADE) | (fixed != FREE), known, FREE))
        on = np.flatnonzero((known == 1) & (base.states == FREE))
        kept = on[self._random.random(len(on)) > self._share]
        branch = _tightened(base.setting(kept, 1), plan.profit, rounds=2)
        is_live = branch.is_solved and branch.bound > plan.profit
        is_wide = is_live and len(branch.half_open[0]) > FEW_HALF_OPEN
        self._share = self._share / STEP if is_wide else min(self._share * STEP, MOST_SHARE)
        return best_near(branch, fixed, known, plan.profit) if is_live else None

    def _base_for(self, states: States) -> Branch:
        if self._base is None or not np.array_equal(self._base.states, states):
            self._base = _tightened(Branch.root(self._ground, states, may_fold=False), -np.inf, rounds=4)
        return self._base


def _tightened(branch: Branch, floor: float, rounds: int) -> Branch:
    branch = branch.solved(floor)
    for _ in range(rounds):
        if branch.is_solved and branch.bound > floor:
            branch = branch.narrowed(floor)
    return branch
