"""What is known about one program: its open branches and its plans. It can be searched again and again."""

import heapq
import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

from engine.program.program import Vector
from engine.solver.backend import Result
from engine.solver.branch import Branch
from engine.solver.effort import Effort, Way
from engine.solver.experience import Experience
from engine.solver.ground import Ground
from engine.solver.nearby import Nearby
from engine.solver.outright import Outright
from engine.solver.region import Region
from engine.solver.regrade import Regrade

MEMORY = 500e6
"""The bytes that the open branches' LPs may take, roughly."""

FEWEST_SOLVED = 20

LATEST = 16
"""The LPs of so many of the latest branches are likely to be loaded still."""


@dataclass(eq=False)
class Tree:
    ground: Ground
    polish: Callable[[Vector], Result]
    """Turns a solution whose switches are nearly whole into a plan."""
    experience: Experience
    memory: float = MEMORY
    plans: list[Result] = field(default_factory=list)
    floor: float = -math.inf
    """Plans at or below this are of no interest to any search."""
    branches: list[tuple[Branch, float]] | None = None
    """Each with its hope. Together they hold every plan above the floor. None until the first search."""
    effort: Effort = field(default_factory=Effort)
    too_hard: float = math.inf
    """A branch with a gap this wide is not worth giving to the MIP solver, which has failed to finish others."""

    def __post_init__(self) -> None:
        self.root = Branch.root(self.ground, self.ground.free)
        self.regrade, self.outright = Regrade(self.ground), Outright(self.ground)
        self.nearby: dict[Way, Outright | Regrade | Nearby] = {Way.OUTRIGHT: self.outright}
        self.nearby |= {Way.GRADES: self.regrade} if self.ground.yards else {}
        self.nearby |= {way: Nearby(self.ground, way is Way.WIDE) for way in (Way.NEAR, Way.WIDE)}
        self.size = 1.0
        """The root's, once that is solved."""

    def opening(self) -> Iterator[Branch]:
        """The root, solved, and then after each of the first few rounds of cuts, which gain most."""
        branch = self.root.solved(self.floor)
        if branch.is_solved:
            self.size = branch.size
        while branch.is_solved and branch.gain > 0.015 * self.size:
            yield branch
            branch = branch.narrowed(self.floor)
        yield branch

    def queue(self) -> "Queue":
        return Queue(self.root, self.memory)


def afresh(root: Branch, branch: Branch) -> Branch:
    """The same plans and bound, with nothing left of the branch's own LP."""
    return replace(root, bound=branch.bound, states=branch.states)


class Queue:
    """Open branches, from which the one with the best bound or the one with the best hope can be taken."""

    def __init__(self, root: Branch, memory: float) -> None:
        self.entries: dict[int, tuple[Branch, float]] = {}
        self._root, self._room = root, memory
        self._solved, self._users = set[int](), Counter[Region]()
        self._heaps: tuple[list[tuple[float, int]], list[tuple[float, int]]] = [], []
        self._order = itertools.count(0, -1)

    def push(self, branch: Branch, hope: float) -> None:
        self.entries[number := next(self._order)] = branch, hope
        for heap, key in zip(self._heaps, (branch.bound, hope)):
            heapq.heappush(heap, (-key, number))
        if branch.region is not self._root.region:
            self._solved.add(number)
            self._count(branch.region, 1)
        if self._room < 0 and len(self._solved) > FEWEST_SOLVED:
            self._shelve()

    def best(self, by_hope: bool = False, above: float = -math.inf) -> float:
        """The best bound or hope. Branches whose bound isn't `above` that are never again taken for their hope."""
        heap = self._heaps[by_hope]
        while heap and (heap[0][1] not in self.entries or (by_hope and self.entries[heap[0][1]][0].bound <= above)):
            heapq.heappop(heap)
        return -heap[0][0] if heap else -math.inf

    def pop_by_hope(self, above: float) -> tuple[Branch, float]:
        self.best(True, above)
        return self._pop(self._heaps[True][0][1])

    def pop_by_bound(self, leeway: float) -> tuple[Branch, float]:
        """The best of the latest branches, if it is within `leeway` of the best of all. That saves loading an LP."""
        least = self.best() - leeway
        latest = max(itertools.islice(reversed(self.entries), LATEST), key=lambda number: self.entries[number][0].bound)
        return self._pop(latest if self.entries[latest][0].bound > least else self._heaps[False][0][1])

    def _pop(self, number: int) -> tuple[Branch, float]:
        self._release(number)
        return self.entries.pop(number)

    def _count(self, region: Region, change: int) -> None:
        """Branches share their region, and each has a solution that is about a tenth of its size."""
        before = self._users.pop(region, 0)
        if after := before + change:
            self._users[region] = after
        self._room -= region.size * (bool(after) - bool(before) + change / 10)

    def _release(self, number: int) -> None:
        if number in self._solved:
            self._solved.remove(number)
            self._count(self.entries[number][0].region, -1)

    def _shelve(self) -> None:
        """Lets go of the tenth of the regions whose turn is furthest off. Their branches keep only their states, and
        start again from the root's LP, which takes many rounds of cuts."""
        branches = {number: self.entries[number][0] for number in self._solved}
        by_bound = sorted(branches.values(), key=lambda branch: -branch.bound)
        regions = list(dict.fromkeys(branch.region for branch in by_bound))
        last = set(regions[len(regions) * 9 // 10 :])
        for number, branch in branches.items():
            if branch.region in last:
                self._release(number)
                self.entries[number] = afresh(self._root, branch), self.entries[number][1]
