"""Rows that every plan obeys, and that a relaxation with half-open switches does not.

Take any limit or balance, read as  sum(a x) <= c + sum(b u)  over variables that can't be negative, and a switch y.
Let J be the variables on the left that must stop when y is off. Then, for any choice between the two forms of each u,

    sum over J of (a x)  <=  c y + sum(b min(u, upper(u) y)).

With y on this is weaker than the row itself, and with y off its left side is 0; so it holds whatever the costs,
cycles or contracts. It says, for instance, that a chip grade which is a third in the yard can take a third of each
source's wood, and serve a third of each customer.
"""

from typing import NamedTuple

import numpy as np

from engine.program.program import Indexes, Matrix, Vector


class Entries(NamedTuple):
    row: Indexes
    column: Indexes
    value: Vector

    def at(self, chosen: np.ndarray) -> "Entries":
        return Entries(self.row[chosen], self.column[chosen], self.value[chosen])


class Cuts:
    """A program's rows and upper bounds as sides, left <= right + room, from which `violated` makes cuts."""

    def __init__(self, matrix: Matrix) -> None:
        self._upper, count = matrix.upper, len(matrix.row_lower)
        self._switches = np.flatnonzero(matrix.integer & (matrix.lower < matrix.upper))
        columns = np.arange(len(matrix.upper))
        entries = Entries(
            np.concatenate([matrix.row, count + matrix.row, 2 * count + columns]),
            np.concatenate([matrix.column, matrix.column, columns]),
            np.concatenate([matrix.value, -matrix.value, np.ones(len(columns))]),
        )
        room = np.concatenate([matrix.row_upper, -matrix.row_lower, matrix.upper])
        room[entries.row[matrix.lower[entries.column] < 0]] = np.inf
        entries = entries.at(np.isfinite(room)[entries.row] & (matrix.upper[entries.column] != 0))
        self._left, self._room = entries.at(entries.value > 0), np.maximum(room, 0)
        self._right = entries._replace(value=-entries.value).at(entries.value < 0)

    def violated(self, values: Vector, most: int, least: float = 0.02) -> Entries:
        """The worst `most`, as rows that are <= 0. A cut's depth is how much further its switch would have to open."""
        switches = self._switches[(values[self._switches] > 0) & (values[self._switches] < 1 - least)]
        stopped, by = self._stoppers(switches)
        entry, pair = _matches(self._left.column, stopped)
        # There is a candidate for each side and each switch that stops something on its left.
        keys, candidate = np.unique(self._left.row[entry] * len(values) + by[pair], return_inverse=True)
        side, switch = np.divmod(keys, len(values))
        left, count, opened = self._left.at(entry)._replace(row=candidate), len(keys), values[switch]
        excess = np.bincount(left.row, left.value * values[left.column], count) - self._room[side] * opened

        hopeful = np.flatnonzero(excess > 0)
        which, entry = _matches(side[hopeful], self._right.row)
        right = self._right.at(entry)._replace(row=hopeful[which])
        upper = self._upper[right.column]
        shared = values[right.column] > upper * opened[right.row]  # so the switch's share of its bound is the lesser
        slope = self._room[side] + np.bincount(right.row[shared], (right.value * upper)[shared], count)
        right = right.at(~shared)
        excess = excess - (slope - self._room[side]) * opened
        excess -= np.bincount(right.row, right.value * values[right.column], count)
        depth = np.divide(excess, slope, out=np.zeros(count), where=slope > 0)

        chosen = np.argsort(-depth)[: min(most, int((depth > least).sum()))]
        number = np.full(count, -1)
        number[chosen] = np.arange(len(chosen))
        parts = left, right._replace(value=-right.value), Entries(np.arange(count), switch, -slope)
        cuts = Entries(*(np.concatenate(arrays) for arrays in zip(*parts)))
        cuts = cuts._replace(row=number[cuts.row])
        return _summed(cuts.at(cuts.row >= 0), len(values))

    def _stoppers(self, switches: Indexes) -> tuple[Indexes, Indexes]:
        """Pairs of a variable and a switch whose being off holds it at 0, in the order of the variables.

        In a side with no room, whatever stops all on the right stops all on the left. Each switch is one bit.
        """
        own = np.zeros((len(self._upper), 64 * (len(switches) // 64 + 1)), bool)
        own[switches, np.arange(len(switches))] = True
        stopped = np.packbits(own, axis=1).view(np.uint64)
        right = self._right.at(self._room[self._right.row] == 0)
        sides, side_starts = np.unique(right.row, return_index=True)
        entry, side = _matches(self._left.row, sides)
        order = np.argsort(self._left.column[entry])
        columns, column_starts = np.unique(self._left.column[entry][order], return_index=True)
        while len(columns):
            common = np.bitwise_and.reduceat(stopped[right.column], side_starts)
            reached = np.bitwise_or.reduceat(common[side[order]], column_starts)
            if not (reached & ~stopped[columns]).any():
                break
            stopped[columns] |= reached
        column, bit = np.nonzero(np.unpackbits(stopped.view(np.uint8), axis=1))
        return column, switches[bit]


def _matches(keys: Indexes, ordered: Indexes) -> tuple[Indexes, Indexes]:
    """Every pair of positions at which the two hold the same figure."""
    sizes = np.bincount(ordered, minlength=keys.max(initial=0) + 1)
    starts, counts = (np.cumsum(sizes) - sizes)[keys], sizes[keys]
    before = np.cumsum(counts) - counts
    return np.repeat(np.arange(len(keys)), counts), np.repeat(starts - before, counts) + np.arange(counts.sum())


def _summed(entries: Entries, width: int) -> Entries:
    """In order, and with one entry for each place."""
    places, place = np.unique(entries.row * width + entries.column, return_inverse=True)
    summed = Entries(*np.divmod(places, width), np.bincount(place, entries.value, len(places)).astype(float))
    return summed.at(summed.value != 0)
