"""Which switch to split a branch on, learnt from what each split has done to the bound (pseudo-costs)."""

import numpy as np

from engine.program.program import Indexes, Rank, Vector
from engine.solver.branch import Branch

FAR_BELOW = 0.4
"""A side that has lost this share of the room is left half solved, since its turn may never come."""

MOST_TRIALS = 6
"""A switch that has never been split on is tried both ways first, but only so many at one branch."""

GOOD_ENOUGH = 0.05
"""Lower ranks aren't tried while a known switch is likely to take this share of the room."""


class Experience:
    def __init__(self, switches: int) -> None:
        self._losses, self._tries = np.zeros((2, switches)), np.zeros((2, switches))

    def per_turn(self, switches: Indexes) -> Vector:
        """What a whole turn of each switch has cost the bound so far: a row for off, and one for on."""
        return self._losses[:, switches] / np.maximum(self._tries[:, switches], 1)

    def hope(self, branch: Branch) -> float:
        """A guess at the best plan in a branch: each half-open switch goes its cheaper way."""
        return branch.bound - float(self._likely_losses(branch).min(axis=0).sum())

    def split(self, branch: Branch, floor: float, room: float) -> list[Branch]:
        """On the switch whose two states both lose most. A loss of `room` is as good as any greater one."""
        (ids, opened), tried = branch.half_open, dict[int, list[Branch]]()
        ranks = branch.ground.ranks[ids]
        order = np.argsort(-ranks - opened * (1 - opened))
        for rank in (Rank.LINE, Rank.GRADE, Rank.MINOR):
            new = order[(ranks[order] >= rank) & (self._tries[0, ids[order]] == 0)]
            for index in new[: MOST_TRIALS - len(tried)].tolist():
                tried[index] = self._both_ways(branch, index, floor, room)
            losses = self._likely_losses(branch)
            for index, sides in tried.items():
                losses[:, index] = [branch.relaxed.bound - side.relaxed.bound for side in sides]
            lesser, greater = np.sort(np.clip(losses, 1e-3 * room, room), axis=0)
            scores = np.cbrt(lesser * greater**2)
            if scores.max() > GOOD_ENOUGH * room:
                break
        best = int(scores.argmax())
        return tried.get(best) or self._both_ways(branch, best, floor, room)

    def _likely_losses(self, branch: Branch) -> Vector:
        ids, opened = branch.half_open
        return self.per_turn(ids) * np.array([opened, 1 - opened])

    def _both_ways(self, branch: Branch, index: int, floor: float, room: float) -> list[Branch]:
        switch, opened = int(branch.half_open[0][index]), float(branch.half_open[1][index])
        floor = max(floor, branch.bound - FAR_BELOW * room)
        sides = [branch.setting(switch, state).solved(floor) for state in (0, 1)]
        for state, side in enumerate(sides):
            loss = min(max(branch.relaxed.bound - side.relaxed.bound, 0), room)
            self._losses[state, switch] += loss / max(abs(state - opened), 0.01)
            self._tries[state, switch] += 1
        return sides
