"""A program's rows and upper bounds as sides:  left <= right + room,  with nothing negative on either hand."""

from dataclasses import dataclass, replace

import numpy as np

from engine.program.entries import Entries, joined, matches
from engine.program.program import Indexes, Mask, Matrix, Vector

MOST_STEPS = 4
"""How far a flow is followed. It takes three steps from a paper, through a converter, to the customers."""

WORTH_A_STEP = 0.98


@dataclass(frozen=True)
class Sides:
    left: Entries
    right: Entries
    """Both in the order of the sides."""
    room: Vector

    @classmethod
    def of(cls, matrix: Matrix) -> "Sides":
        """Each row's upper side, then each row's lower side, then each upper bound."""
        count, columns = len(matrix.row_lower), np.arange(len(matrix.upper))
        entries = joined(
            Entries(matrix.row, matrix.column, matrix.value),
            Entries(count + matrix.row, matrix.column, -matrix.value),
            Entries(2 * count + columns, columns, np.ones(len(columns))),
        )
        room = np.concatenate([matrix.row_upper, -matrix.row_lower, matrix.upper])
        room[entries.row[matrix.lower[entries.column] < 0]] = np.inf
        entries = entries.at(np.isfinite(room)[entries.row] & (matrix.upper[entries.column] != 0))
        right = entries._replace(value=-entries.value).at(entries.value < 0)
        return cls(entries.at(entries.value > 0), right, np.maximum(room, 0))

    def stopped(self, width: int, switches: Indexes, is_off: Mask, among: Indexes | slice = slice(None)) -> Mask:
        """For each of the `width` variables, or those `among` them, and each case, whether it is held at 0.

        `is_off` has the same form. In a side with no room, whatever stops all on the right stops all on the left.
        Each case is one bit.
        """
        cases = is_off.shape[1]
        stopped = np.zeros((width, cases // 64 + 1), np.uint64)
        stopped.view(np.uint8)[switches, : (cases + 7) // 8] = np.packbits(is_off, axis=1)
        right = self.right.at(self.room[self.right.row] == 0)
        closed, side_starts = np.unique(right.row, return_index=True)
        entry, side = matches(self.left.row, closed)
        order = np.argsort(self.left.column[entry])
        columns, column_starts = np.unique(self.left.column[entry][order], return_index=True)
        side = side[order]
        while len(columns):
            common = np.bitwise_and.reduceat(stopped.take(right.column, axis=0), side_starts)
            reached = np.bitwise_or.reduceat(common.take(side, axis=0), column_starts)
            if not (reached & ~stopped[columns]).any():
                break
            stopped[columns] |= reached
        return np.unpackbits(stopped[among].view(np.uint8), axis=1, count=cases).view(bool)

    def shut_by(self, width: int, switches: Indexes) -> "Sides":
        """Only the sides with no room whose right these switches can stop altogether."""
        goes_on = ~self.stopped(width, switches, np.ones((len(switches), 1), bool))[:, 0]
        is_shut = (self.room == 0) & (np.bincount(self.right.row, goes_on[self.right.column], len(self.room)) == 0)
        return _only(self, is_shut)

    def with_longer(self, matrix: Matrix, shares: Vector, opened: float) -> "Sides":
        """These sides, and then each again with the flows on its right followed on to whatever limits them.

        So "a paper's output is at most what is sold or sheeted" gains the form "... at most what is sold as rolls or
        as sheets". Any such form is true. Which is tightest is judged for a switch that is `opened` so far, and
        could have these `shares` of the variables.
        """
        width, height = len(shares), len(self.room)
        # Upper sides lead one way through the balances, and lower sides back. So each way has its own columns.
        balances = _only(self, np.bincount(self.right.row, ~matrix.integer[self.right.column], height) > 0)
        left, right = (
            each._replace(column=each.column + width * (each.row >= len(matrix.row_lower)))
            for each in (balances.left, balances.right)
        )
        balances = Sides(left, right, self.room)
        steps = _steps(balances, np.tile(shares, 2), opened)
        is_longer = np.bincount(right.row, np.isin(right.column, steps.column), height) > 0
        longer = _following(_only(balances, is_longer), steps, balances, 2 * width)
        left, right = (
            Entries(height + each.row, each.column % width, each.value) for each in (longer.left, longer.right)
        )
        return Sides(joined(self.left, left), joined(self.right, right), np.concatenate([self.room, longer.room]))


def _only(sides: Sides, chosen: Mask) -> Sides:
    return replace(sides, left=sides.left.at(chosen[sides.left.row]), right=sides.right.at(chosen[sides.right.row]))


def _steps(sides: Sides, shares: Vector, opened: float) -> Entries:
    """For each variable that a side holds below its share, its entry on the left of the tightest such side."""
    left, via = sides.left.at(shares[sides.left.column] > 0), np.full(len(shares), -1)
    for _ in range(MOST_STEPS):
        most = (sides.room * opened + sides.right.times(shares, len(sides.room)))[left.row] / left.value
        if not len(better := np.flatnonzero(most < WORTH_A_STEP * shares[left.column])):
            break
        better = better[np.argsort(-most[better])]  # so that the least is written last
        shares[left.column[better]], via[left.column[better]] = most[better], better
    return left.at(via[via >= 0])


def _following(sides: Sides, steps: Entries, others: Sides, width: int) -> Sides:
    """With each variable of `steps` on the right replaced by the right of its side among `others`.

    Variables on the left of one side need it only once, as many times over as the neediest. So those with the
    longest way go first, and all arrive there together.
    """
    right, room, ways = sides.right, sides.room.copy(), _ways(others, steps, width)
    for way in range(ways.max(initial=0), 0, -1):
        is_due = ways[right.column] == way
        due = right.at(is_due).merged()
        step = steps.at(np.searchsorted(steps.column, due.column))
        needed = Entries(due.row, step.row, due.value / step.value).merged(np.maximum)
        room += needed.times(others.room, len(room))
        need, entry = matches(needed.column, others.right.row)
        onward = others.right.at(entry)
        right = joined(right.at(~is_due), Entries(needed.row[need], onward.column, needed.value[need] * onward.value))
    return Sides(sides.left, right.merged(), room)


def _ways(sides: Sides, steps: Entries, width: int) -> Indexes:
    """How many steps lead on from each variable, at most."""
    ways, onward = np.zeros(width, int), sides.right.at(np.isin(sides.right.column, steps.column))
    for _ in range(MOST_STEPS):
        longest = np.zeros(len(sides.room), int)
        np.maximum.at(longest, onward.row, ways[onward.column])
        ways[steps.column] = 1 + longest[steps.row]
    return ways
