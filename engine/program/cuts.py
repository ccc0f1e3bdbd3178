"""Rows that every plan obeys, and that a relaxation with half-open switches does not.

Take any limit or balance, read as  sum(a x) <= c + sum(b u)  over variables that can't be negative, and a switch y.
Let J be the variables on the left that must stop when y is off. Then, for any choice between the two forms of each u,

    sum over J of (a x)  <=  c y + sum(b min(u, upper(u) y)).

With y on this is weaker than the row itself, and with y off its left side is 0; so it holds whatever the costs,
cycles or contracts. It says, for instance, that a chip grade which is a third in the yard can take a third of each
source's wood, and serve a third of each customer. Each u is counted from its lower bound, which joins c: so the grade
serves a third of each contract, too. A minimum that hangs on a switch counts as a u of its own: so the grade takes
only a third of the wood that a contract forces on the mill, and the rest must find a buyer.
"""

import numpy as np

from engine.program.entries import Entries, joined, matches
from engine.program.minimums import Minimums
from engine.program.program import Indexes, Matrix, Vector
from engine.program.sides import Sides

BARELY_OPEN = 0.1
"""Flows are followed as suits a switch that is open this far. Such switches gain most by it."""


class Cuts:
    def __init__(self, matrix: Matrix) -> None:
        self._minimums = Minimums.of(matrix)
        self._matrix = matrix = self._minimums.applied(matrix)
        self._sides = Sides.of(matrix)
        self._lower = np.maximum(matrix.lower, 0)
        self._span = matrix.upper - self._lower
        self._switches = np.flatnonzero(matrix.integer & (matrix.lower < matrix.upper))

    def violated(self, values: Vector, most: int, far: bool = True, least: float = 0.02) -> tuple[Entries, Vector]:
        """The deepest `most`, as rows and their upper limits. With `far`, flows are followed beyond their next balance.

        A cut's depth is how much further its switch would have to open.
        """
        values = self._minimums.extras(values)
        sides, lower, span, above = self._sides, self._lower, self._span, values - self._lower
        if far:
            shares = lower * BARELY_OPEN + np.minimum(above, span * BARELY_OPEN)
            sides = sides.with_longer(self._matrix, shares, BARELY_OPEN)
        room = sides.room + sides.right.times(lower, len(sides.room))
        switches = self._switches[(values[self._switches] > 0) & (values[self._switches] < 1 - least)]
        stopped, by = self._stoppers(switches)
        entry, pair = matches(sides.left.column, stopped)
        # There is a candidate for each side and each switch that stops something on its left.
        keys, candidate = np.unique(sides.left.row[entry] * len(values) + by[pair], return_inverse=True)
        side, switch = np.divmod(keys, len(values))
        left, count, opened = sides.left.at(entry)._replace(row=candidate), len(keys), values[switch]
        excess = left.times(values, count) - room[side] * opened

        hopeful = np.flatnonzero(excess > 0)
        which, entry = matches(side[hopeful], sides.right.row)
        right = sides.right.at(entry)._replace(row=hopeful[which])
        shared = above[right.column] > span[right.column] * opened[right.row]  # so the switch's share is the lesser
        slope, right = right.at(shared).times(span, count), right.at(~shared)
        excess -= slope * opened + right.times(above, count)
        slope = slope + room[side]
        depth = np.divide(excess, slope, out=np.zeros(count), where=slope > 0)

        order = np.argsort(-depth)[: int((depth > least).sum())]
        # Of a side and its longer form, the deeper will do.
        _, first = np.unique(keys[order] % (len(self._sides.room) * len(values)), return_index=True)
        chosen = order[np.sort(first)[:most]]
        number = np.full(count, -1)
        number[chosen] = np.arange(len(chosen))
        cuts = joined(left, right._replace(value=-right.value), Entries(np.arange(count), switch, -slope))
        cuts = cuts._replace(row=number[cuts.row])
        return self._minimums.undone(cuts.at(cuts.row >= 0).merged()), -right.times(lower, count)[chosen]

    def _stoppers(self, switches: Indexes) -> tuple[Indexes, Indexes]:
        """Pairs of a variable and a switch whose being off holds it at 0, in the order of the variables."""
        stopped = self._sides.stopped(len(self._span), switches, np.eye(len(switches), dtype=bool))
        column, case = np.divmod(np.flatnonzero(stopped), stopped.shape[1])
        return column, switches[case]
