"""Which switch to split a branch on, learnt from what each split has done to the bound (pseudo-costs)."""

import numpy as np

from engine.program.program import Indexes, Rank, Vector
from engine.solver.branch import Branch

FAR_BELOW = 0.2
"""A side that has lost this share of the room is left half solved, since its turn may never come. Once lines and
grades are whole it nearly always does, and going on now is cheaper than starting again."""

MOST_TRIALS = 6
"""At one branch, so many switches of which nothing is known are tried both ways, and then so many likely ones."""

WORTH_A_TRIAL = 2.0
"""Another switch is tried if it is likely to score this many times the best of those tried."""

GOOD_ENOUGH = 0.05
"""Lower ranks aren't tried while a known switch is likely to take this share of the room."""

FEWEST_ALIKE, PROMISE = 2, 3.0
"""Once so many of its rank are known, a new switch is taken to lose this many times their mean."""

LAST_PLACE = 2.0
"""A grade that goes on fills the yard, which its LP shows only in part. For the last place, so much of its loss is
added again, and for one of two places half that."""

LONG_SEARCH = 40
"""After so many trials, sorts and lesser systems are tried in a crowded branch too, which pays on several sites."""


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
        places, is_crowded = max(opened[ranks == Rank.GRADE].sum(), 1), _is_crowded(branch)

        def guesses() -> Vector:
            """Each trial adds to what they are made from."""
            return self._guesses(branch, is_crowded)

        def scores() -> Vector:
            losses = self._likely_losses(branch, guesses())
            for index, sides in tried.items():
                losses[:, index] = [branch.relaxed.bound - side.relaxed.bound for side in sides]
            losses[1, ranks == Rank.GRADE] *= 1 + LAST_PLACE / places
            lesser, greater = np.sort(np.clip(losses, 1e-3 * room, room), axis=0)
            return np.cbrt(lesser * greater**2)

        order = np.argsort(-ranks - opened * (1 - opened))
        is_wide = is_crowded and self._tries[0].sum() >= LONG_SEARCH
        for rank in (Rank.OTHER if is_wide else Rank.GRADE, Rank.MINOR):
            while len(tried) < MOST_TRIALS:
                is_unknown = (ranks >= rank) & (self._tries[0, ids] == 0) & ~guesses().any(axis=0)
                if not is_unknown.any():
                    break
                index = int(order[is_unknown[order]][0])
                tried[index] = self._both_ways(branch, index, floor, room)
            if (score := scores()).max() > GOOD_ENOUGH * room:
                break
        for _ in range(MOST_TRIALS):
            if tried and score.max() <= WORTH_A_TRIAL * score[list(tried)].max():
                break
            index = int(score.argmax())
            tried[index] = self._both_ways(branch, index, floor, room)
            score = scores()
        return tried[max(tried, key=score.__getitem__)]

    def _guesses(self, branch: Branch, is_crowded: bool) -> Vector:
        """What a whole turn of each half-open switch may lose if it is new, which saves trying them all; or else 0.

        In a crowded branch it is judged by others of its rank. Once lines and grades are whole, a recipe or route loses
        about its fixed cost. Between the two, each is worth its own trial.
        """
        ground, ids = branch.ground, branch.half_open[0]
        if branch.has_chosen:
            return np.tile(np.maximum(-ground.whole.matrix.profit[ground.switches[ids]], 0), (2, 1))
        means = np.zeros((2, len(Rank)))
        for rank in (Rank.OTHER, Rank.GRADE, Rank.LINE) if is_crowded else ():
            if len(known := np.flatnonzero((ground.ranks == rank) & (self._tries[0] > 0))) >= FEWEST_ALIKE:
                means[:, rank] = self.per_turn(known).mean(axis=1)
        return PROMISE * means[:, ground.ranks[ids]]

    def _likely_losses(self, branch: Branch, guesses: Vector | float = 0.0) -> Vector:
        ids, opened = branch.half_open
        return np.where(self._tries[:, ids] > 0, self.per_turn(ids), guesses) * np.array([opened, 1 - opened])

    def _both_ways(self, branch: Branch, index: int, floor: float, room: float) -> list[Branch]:
        switch, opened = int(branch.half_open[0][index]), float(branch.half_open[1][index])
        floor = floor if branch.has_chosen else max(floor, branch.bound - FAR_BELOW * room)
        sides = [branch.setting(switch, state).solved(floor) for state in (0, 1)]
        for state, side in enumerate(sides):
            loss = min(max(branch.relaxed.bound - side.relaxed.bound, 0), room)
            self._losses[state, switch] += loss / max(abs(state - opened), 0.01)
            self._tries[state, switch] += 1
        return sides


def _is_crowded(branch: Branch) -> bool:
    """With lines and grades both half open, new switches are too many, and the LP too large, to try them all."""
    return branch.has_half_open(Rank.LINE) and branch.has_half_open(Rank.GRADE)
