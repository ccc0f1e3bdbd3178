"""A part of the search with its own relaxation: cut down to what is open there, and tightened with cuts."""

import numpy as np

from engine.program.cuts import Cuts
from engine.program.fold import Folds
from engine.program.program import Mask, Vector
from engine.program.reduce import Reduced
from engine.solver.ground import Ground, States
from engine.solver.restart import Footing, Priced
from engine.solver.simplex import AT_LOWER, AT_UPPER, BASIC, Basis, Relaxed

MOST_CUTS, MANY_ROWS = 400, 1300
"""One round adds at most so many cuts. A program with more rows breaks thousands, and gets one for each row."""


class Region:
    """A rough region's LP has no minor switches, and only short cuts. Any other's has those that are in use."""

    def __init__(
        self, ground: Ground, program: Reduced, folds: Folds, is_rough: bool, footing: Footing | None = None
    ) -> None:
        self.ground, self.program, self.folds, self.is_rough = ground, program, folds, is_rough
        lp = folds.applied(program)
        self._columns, self._rows = program.places(lp)
        self.switches, self.ids = np.flatnonzero(lp.matrix.integer), ground.ids_in(lp)
        """The LP's columns that are switches, and where they stand among the whole program's."""
        self.priced = (
            Priced.of(lp.matrix, footing.at(self._columns, self._rows)) if footing else Priced.plain(lp.matrix)
        )

    @classmethod
    def first(cls, ground: Ground, states: States) -> "Region":
        program = ground.within(ground.whole, states)
        folds = ground.folds(program)
        return cls(ground, program, folds, is_rough=len(folds.switches) > 0)

    @property
    def size(self) -> int:
        """In bytes, roughly."""
        matrices = self.program.matrix, self.priced.matrix
        return sum(24 * len(each.value) + 40 * (len(each.profit) + len(each.row_lower)) for each in matrices)

    def solve(self, states: States, basis: Basis | None, floor: float) -> Relaxed:
        return self.ground.solve(self.priced.matrix, states[self.ids], basis or self.priced.start, floor)

    def expand(self, values: Vector) -> Vector:
        """A solution of the LP, for the whole program's columns."""
        own = np.zeros(len(self.program.columns))
        own[self._columns] = values[: len(self._columns)]
        own[self.folds.switches] = self.folds.openings(own)
        return self.program.expand(own)

    def narrowed(self, states: States, relaxed: Relaxed, rough: bool, refold: bool) -> "Region":
        """The region that these states leave.

        It gains the cuts that this solution of the LP breaks, and loses those that the solution doesn't lean on. With
        `refold`, its LP also loses the minor switches that have fallen idle.
        """
        assert relaxed.values is not None
        values, footing = self.expand(relaxed.values), self._footing(relaxed)
        program = self.ground.within(self.program, states)
        program = program.keeping(~program.is_cut | footing.tight[self.program.places(program)[1]])
        footing, folds = footing.at(*self.program.places(program)), self.ground.folds(program)
        if not (rough := rough and self.is_rough and len(folds.switches) > 0):
            may_leave = refold | np.isin(program.columns[folds.switches], self.program.columns[self.folds.switches])
            folds = folds.only(may_leave & _idle(program, folds, footing, values[program.columns]))
        source = folds.applied(program.keeping(~program.is_cut))
        most = len(source.rows) if len(source.rows) > MANY_ROWS else MOST_CUTS
        cuts, limits = Cuts(source.matrix).violated(values[source.columns], most, far=not rough)
        program = program.with_cuts(cuts._replace(column=program.places(source)[0][cuts.column]), limits)
        return Region(self.ground, program, folds, rough, footing.with_slack_rows(len(limits)))

    def _footing(self, relaxed: Relaxed) -> Footing:
        """In the region's program, where each folded switch is just as open as its row needs."""
        own, footing, folds = self.priced.footing(relaxed), Footing.blank(self.program.matrix), self.folds
        columns, rows = self._columns, self._rows
        footing.columns[columns], footing.rows[rows], footing.prices[rows] = own.columns, own.rows, own.prices
        footing.columns[folds.switches] = BASIC
        footing.rows[folds.rows], footing.prices[folds.rows] = AT_UPPER, folds.prices
        return footing


def _idle(program: Reduced, folds: Folds, footing: Footing, values: Vector) -> Mask:
    """The folds that have no flow in use or in the basis, and no say in a tight row but their own."""
    matrix, tight = program.matrix, footing.tight
    tight[folds.rows] = False
    has_say = np.bincount(matrix.column, tight[matrix.row], len(values))[folds.switches] > 0
    used = (footing.columns != AT_LOWER) | (values > 0)
    return ~has_say & (folds.openings(used.astype(float)) == 0)
