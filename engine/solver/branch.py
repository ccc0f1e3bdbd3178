"""A branch of the search, and the ways to make others from it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.program.program import Indexes, Rank, Vector
from engine.solver.region import FREE, Ground, Region, States
from engine.solver.simplex import Relaxed

WHOLE = 1e-6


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
    def root(cls, ground: Ground, states: States, may_fold: bool = True) -> "Branch":
        return cls(math.inf, states, Region(ground, ground.within(ground.whole, states), may_fold), Relaxed(math.inf))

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
        return self.region.lp.expand(self.relaxed.values)

    @property
    def openings(self) -> Vector:
        """How far the relaxation opens each of its switches."""
        assert self.relaxed.values is not None
        return self.relaxed.values[self.region.switches]

    @cached_property
    def half_open(self) -> tuple[Indexes, Vector]:
        half = (self.openings > WHOLE) & (self.openings < 1 - WHOLE)
        return self.region.ids[half], self.openings[half]

    @property
    def has_chosen(self) -> bool:
        """Whether the relaxation has whole lines and grades."""
        return bool(self.ground.ranks[self.half_open[0]].max(initial=0) < Rank.GRADE)

    @property
    def chosen(self) -> Indexes:
        """The lines and grades that are on in the relaxation, without being fixed."""
        ids = self.region.ids
        return ids[(self.ground.ranks[ids] >= Rank.GRADE) & (self.states[ids] == FREE) & (self.openings > 0.5)]

    def is_solved_above(self, floor: float) -> bool:
        return self.is_solved and self.bound > floor

    def solved(self, floor: float = -math.inf) -> "Branch":
        relaxed = self.ground.solve(self.region.lp, self.states, self.relaxed.basis, floor)
        return replace(self, bound=min(self.bound, relaxed.bound), relaxed=relaxed)

    def setting(self, switches: int | Indexes, state: int | np.ndarray) -> "Branch":
        """With these switches fixed too, and not yet solved."""
        unsolved = Relaxed(self.bound, basis=self.relaxed.basis)
        return replace(self, states=with_state(self.states, switches, state), relaxed=unsolved, depth=self.depth + 1)

    def keeping(self, switches: int | Indexes, state: int | np.ndarray) -> "Branch":
        """With switches fixed as the relaxation has them, so that it stays solved."""
        return replace(self, states=with_state(self.states, switches, state))

    def narrowed(self, floor: float = -math.inf) -> "Branch":
        """In a region of its own."""
        assert self.relaxed.values is not None and self.relaxed.basis is not None
        may_fold = self.region.is_folded and not self.has_chosen
        region, basis = self.region.narrowed(self.states, self.relaxed.values, self.relaxed.basis, may_fold)
        branch = Branch(self.bound, self.states, region, Relaxed(self.bound, basis=basis)).solved(floor)
        has_new_switches = self.region.is_folded and not region.is_folded
        return branch if has_new_switches else replace(branch, gain=self.relaxed.bound - branch.relaxed.bound)

    def fixed_by_cost(self, floor: float) -> "Branch":
        """With each switch fixed whose other state would, by its reduced cost alone, bring the bound to the floor."""
        assert self.relaxed.reduced_costs is not None
        costs, ids = self.relaxed.reduced_costs[self.region.switches], self.region.ids
        ruled = (self.states[ids] == FREE) & (self.relaxed.bound - np.abs(costs) <= floor)
        return self.keeping(ids[ruled], costs[ruled] > 0)


def with_state(states: States, switches: int | Indexes, state: int | np.ndarray) -> States:
    states = states.copy()
    states[switches] = state
    return states
