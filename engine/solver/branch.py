"""A branch of the search, and the ways to make others from it."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.program.program import Indexes, Rank, Vector, dot
from engine.solver.ground import FREE, Ground, States
from engine.solver.region import Region
from engine.solver.simplex import Relaxed

WHOLE = 1e-6
LITTLE = 0.001
"""As a share of the bound, too little gain for another round of cuts."""


@dataclass(frozen=True, eq=False)
class Branch:
    """The plans that keep to some switches' states. None of them earns more than `bound`.

    Where a method takes a `floor`, plans at or below it are of no interest, and what it returns may lack them.
    """

    bound: float
    states: States
    region: Region
    relaxed: Relaxed
    """Without values until the LP is solved, or if the bound is at the floor."""
    depth: int = 0
    """The splits since its region was made."""
    gain: float = math.inf
    """How far the making of its region lowered the bound."""

    @classmethod
    def root(cls, ground: Ground, states: States) -> "Branch":
        return cls(math.inf, states, Region.first(ground, states), Relaxed(math.inf))

    @property
    def ground(self) -> Ground:
        return self.region.ground

    @property
    def is_solved(self) -> bool:
        return self.relaxed.values is not None

    @property
    def values(self) -> Vector:
        """The relaxed solution, for the whole program's columns."""
        assert self.relaxed.values is not None
        return self.region.expand(self.relaxed.values)

    @property
    def size(self) -> float:
        """A sum of money as large as a usual profit, since beside a thin one every loss looks great."""
        turnover = dot(np.abs(self.ground.whole.matrix.profit), np.abs(self.values))
        return max(abs(self.bound), turnover / 20, 1e-3)

    @property
    def openings(self) -> Vector:
        """How far the relaxation opens each of its switches."""
        assert self.relaxed.values is not None
        return self.relaxed.values[self.region.switches]

    @cached_property
    def half_open(self) -> tuple[Indexes, Vector]:
        half = (self.openings > WHOLE) & (self.openings < 1 - WHOLE)
        return self.region.ids[half], self.openings[half]

    @cached_property
    def hidden(self) -> int:
        """How many switches that the LP does without have something pass them."""
        folded = self.region.program.columns[self.region.folds.switches]
        return int((self.values[folded] > 0).sum()) if len(folded) else 0

    def has_half_open(self, rank: Rank) -> bool:
        return bool((self.ground.ranks[self.half_open[0]] == rank).any())

    @property
    def has_chosen(self) -> bool:
        """Whether the relaxation has whole lines and grades."""
        return self.undecided == 0

    @property
    def unsettled(self) -> int:
        return len(self.half_open[0]) + self.hidden

    @cached_property
    def undecided(self) -> float:
        """How far the relaxation's lines and grades are from whole, in all."""
        ids, opened = self.half_open
        return float(np.minimum(opened, 1 - opened)[self.ground.ranks[ids] >= Rank.GRADE].sum())

    @property
    def chosen(self) -> Indexes:
        """The lines and grades that are mostly on in the relaxation without being fixed, the most open first."""
        ids, opened = self.region.ids, self.openings
        on = (self.ground.ranks[ids] >= Rank.GRADE) & (self.states[ids] == FREE) & (opened > 0.5)
        return ids[on][np.argsort(-opened[on], kind="stable")]

    def is_solved_above(self, floor: float) -> bool:
        return self.is_solved and self.bound > floor

    def solved(self, floor: float = -math.inf) -> "Branch":
        relaxed = self.region.solve(self.states, self.relaxed.basis, floor)
        return replace(self, bound=min(self.bound, relaxed.bound), relaxed=relaxed)

    def setting(self, switches: int | Indexes, state: int | np.ndarray) -> "Branch":
        """With these switches fixed too, and not yet solved."""
        unsolved = Relaxed(self.bound, basis=self.relaxed.basis)
        return replace(self, states=with_state(self.states, switches, state), relaxed=unsolved, depth=self.depth + 1)

    def keeping(self, switches: int | Indexes, state: int | np.ndarray) -> "Branch":
        """With switches fixed as the relaxation has them, so that it stays solved."""
        return replace(self, states=with_state(self.states, switches, state))

    def narrowed(self, floor: float = -math.inf, rough: bool = True) -> "Branch":
        """In a region of its own, which may be `rough` if this one is and the lines and grades aren't yet whole."""
        # Without a split between, switches that tie could leave and enter the LP in turn for ever.
        region = self.region.narrowed(self.states, self.relaxed, rough and not self.has_chosen, refold=self.depth > 0)
        branch = Branch(self.bound, self.states, region, Relaxed(self.bound)).solved(floor)
        return replace(branch, gain=self.relaxed.bound - branch.relaxed.bound)

    def tightened(self, rounds: int, floor: float = -math.inf) -> "Branch":
        """Solved, and narrowed so many times, or until that gains little."""
        branch = self if self.is_solved else self.solved(floor)
        for _ in range(rounds):
            if not branch.is_solved_above(floor):
                break
            branch = branch.narrowed(floor)
            if branch.gain < LITTLE * abs(branch.bound):
                break
        return branch

    def fixed_by_cost(self, floor: float) -> "Branch":
        """With each switch fixed whose other state would, by its reduced cost alone, bring the bound to the floor."""
        assert self.relaxed.reduced_costs is not None
        costs, ids = self.relaxed.reduced_costs[self.region.switches], self.region.ids
        ruled = (self.states[ids] == FREE) & (self.relaxed.bound - np.abs(costs) <= floor)
        return self.keeping(ids[ruled], costs[ruled] > 0)


def best_of(candidates: Iterable[States], solved: Callable[[States, float], Branch], floor: float) -> Branch | None:
    """The one whose LP is best, if that is above the floor. Each is `solved` only until it falls to the best so far."""
    best = None
    for states in candidates:
        if (branch := solved(states, floor)).is_solved_above(floor):
            best, floor = branch, branch.bound
    return best


def with_state(states: States, switches: int | Indexes, state: int | np.ndarray) -> States:
    states = states.copy()
    states[switches] = state
    return states
