"""A better plan near the best one: keep most of what it has switched on, and choose the rest afresh.

What is kept is paid for, so the relaxation leaves few switches half open, and the MIP solver settles those quickly.
"""

import numpy as np

from engine.program.program import Rank, Vector
from engine.solver.backend import Result
from engine.solver.branch import Branch
from engine.solver.ground import FREE, Ground, States
from engine.solver.plans import FEW_HALF_OPEN, MOST_ROUNDS, best_near, best_rounded

MOST_SHARE, STEP = 0.9, 1.15
"""The share of a plan's switches that a try lets go of moves by steps, so as to leave a few half open."""

TRY_ROUNDS = 2
"""Of cuts, for each try."""


class Nearby:
    def __init__(self, ground: Ground, is_wide: bool) -> None:
        """Only a wide look may change lines and grades. The other has smaller LPs, and suits a large program."""
        self._ground, self._is_wide, self._random = ground, is_wide, np.random.default_rng(0)
        self._share, self._half_open = (0.3, 2 * FEW_HALF_OPEN) if is_wide else (0.1, FEW_HALF_OPEN)
        self._base: Branch | None = None

    def can_try(self, plan: Result) -> bool:
        return plan.values is not None

    def better(self, plan: Result, fixed: States) -> Vector | None:
        """One try, among the plans that keep to `fixed`."""
        assert plan.values is not None
        known = self._ground.states_of(plan.values)
        last = self._base
        base = self._base_for(fixed if self._is_wide else np.where(self._ground.ranks >= Rank.GRADE, known, fixed))
        if last is not None and base is not last and not self._is_wide:
            # The rest of the plan may still suit the old lines and grades, and would take many tries to follow.
            return best_rounded(base, plan.profit)
        on = np.flatnonzero((known == 1) & (base.states == FREE))
        kept = on[self._random.random(len(on)) > self._share]
        branch = base.setting(kept, 1).tightened(TRY_ROUNDS, plan.profit)
        is_live = branch.is_solved_above(plan.profit)
        is_too_free = is_live and branch.unsettled > self._half_open
        self._share = self._share / STEP if is_too_free else min(self._share * STEP, MOST_SHARE)
        return best_near(branch, fixed, known, plan.profit) if is_live else None

    def _base_for(self, states: States) -> Branch:
        if self._base is None or not np.array_equal(self._base.states, states):
            self._base = Branch.root(self._ground, states).tightened(TRY_ROUNDS if self._is_wide else MOST_ROUNDS)
        return self._base
