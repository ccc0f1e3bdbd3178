"""The sets of grades that can keep a mill going, where those are few.

Contracts or equal sales call for many papers, and each furnish needs its own few grades. A relaxation with a little of
every grade doesn't see how rarely a small yard can hold enough. So those sets are listed, and it must mix them.
"""

import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from engine.program.program import Indexes, Mask, Matrix, Rank, Row, Vector
from engine.program.reduce import Reduced
from engine.program.sides import Sides
from engine.program.yards import Yard, yards

MOST_SETS, MOST_SHARE = 1000, 0.25
"""A list is worth its columns if it has at most so many sets, and at most this share of them all."""

MOST_WORK = 4e9
"""The sets times the program's entries. Trying so many takes two or three seconds."""

SAMPLE, BATCH = 512, 1024
"""So many sets drawn by lot say whether to try them all, which are then tried so many at a time."""


class _List(NamedTuple):
    grades: Indexes
    sets: Mask
    """A row for each set, and a column for each grade."""
    common: int | None
    """With another set the mill can only go on if this flow is 0, or not at all if there is none."""


@dataclass(frozen=True)
class Shortlist:
    matrix: Matrix
    """The program with more columns and rows, which leave its plans as they were."""
    origins: Indexes
    """For each column, the old one that it is or stands for. Only that of a switch matters."""
    width: int

    @classmethod
    def of(cls, matrix: Matrix, ranks: Indexes, has_time: Callable[[], bool] = lambda: True) -> "Shortlist":
        shortlist = cls(matrix, np.arange(len(matrix.profit)), len(matrix.profit))
        for found in _lists(matrix, ranks, has_time):
            wider = _keeping_to(shortlist.matrix, found)
            added = np.full(len(wider.profit) - len(shortlist.origins), found.common or 0)
            shortlist = replace(shortlist, matrix=wider, origins=np.concatenate([shortlist.origins, added]))
        return shortlist

    def widened(self, figures: np.ndarray) -> np.ndarray:
        return figures[self.origins]

    def narrowed(self, values: Vector) -> Vector:
        return values[: self.width]


def _keeping_to(matrix: Matrix, found: _List) -> Matrix:
    """The grades are a mix of the sets, whose shares add up to a new switch. While that is off, the grades may be any,
    and the common flow is 0. Without such a flow it is on for good."""
    (grades, sets, common), none = found, np.zeros(0, np.int64)
    switch, first, count = len(matrix.profit), len(matrix.row_lower), len(grades)
    matrix = matrix.with_columns(none, none, np.zeros(0), np.zeros(1 + count), np.ones(1 + count))
    is_switch, unlisted = np.arange(len(matrix.profit)) == switch, range(switch + 1, switch + 1 + count)
    rows = [Row("grade", {grade: -1, rest: 1}, 0, 0) for grade, rest in zip(grades.tolist(), unlisted)]
    rows += [Row("sets", {switch: -1}, 0, 0), *(Row("unlisted", {rest: 1, switch: 1}, upper=1) for rest in unlisted)]
    if common is None:
        matrix = replace(matrix, lower=np.where(is_switch, 1, matrix.lower))
    else:
        matrix = replace(matrix, integer=matrix.integer | is_switch)
        rows.append(Row("common", {common: 1, switch: -matrix.upper[common]}, upper=0))
    row, column = np.nonzero(np.vstack([sets.T, np.ones(len(sets), bool)]))
    return matrix.with_rows(rows).with_columns(
        first + row, column, np.ones(len(row)), np.zeros(len(sets)), np.ones(len(sets))
    )


def _lists(matrix: Matrix, ranks: Indexes, has_time: Callable[[], bool]) -> Iterator[_List]:
    is_common = ~matrix.integer & (ranks == Rank.LINE) & np.isfinite(matrix.upper)
    has_minimum = (matrix.row_lower > 0).any() or (matrix.lower[~matrix.integer] > 0).any()
    if not (ranks == Rank.GRADE).any() or not (is_common.any() or has_minimum):
        return
    program = Reduced.whole(matrix).within(matrix.lower, matrix.upper)
    commons = np.flatnonzero(is_common[program.columns])
    common = commons if len(commons) == 1 else commons[:0]
    found = list(yards(program.matrix, ranks[program.columns]))
    for yard in found if len(common) or (program.matrix.lower > 0).any() else ():
        count = sum(math.comb(len(yard.grades), size) for size in range(yard.places + 1))
        if count * len(found) * len(program.matrix.value) <= MOST_WORK and (
            listed := _listed(program, yard, common, count, has_time)
        ):
            yield listed


def _listed(program: Reduced, yard: Yard, common: Indexes, count: int, has_time: Callable[[], bool]) -> _List | None:
    """Of the `count` sets, those that stop neither a flow with a minimum nor the `common` one, if they are few."""
    width, most = len(program.columns), min(MOST_SETS, MOST_SHARE * count)
    sides = Sides.of(program.matrix).shut_by(width, yard.grades)
    vital = np.concatenate([common, np.flatnonzero(program.matrix.lower > 0)])
    if count > BATCH:
        share = np.mean(~sides.stopped(width, yard.grades, ~_drawn(yard).T, vital).any(axis=0))
        if share * count > 2 * most:
            return None
    kept, flow = list[Mask](), None
    for sets in _all_sets(yard):
        stopped = sides.stopped(width, yard.grades, ~sets.T, vital)
        kept.append(sets[~stopped.any(axis=0)])
        if (stopped.any(axis=0) & ~stopped[len(common) :].any(axis=0)).any():
            flow = int(program.columns[common[0]])
        if sum(map(len, kept)) > most or not has_time():
            return None
    return _List(program.columns[yard.grades], np.concatenate(kept), flow)


def _drawn(yard: Yard) -> Mask:
    return np.random.default_rng(0).random((SAMPLE, len(yard.grades))).argsort(axis=1) < yard.places


def _all_sets(yard: Yard) -> Iterator[Mask]:
    """In batches. A set that is short of grades is filled up with one past the last."""
    count = len(yard.grades)
    members = (
        chosen + (count,) * (yard.places - size)
        for size in range(yard.places + 1)
        for chosen in itertools.combinations(range(count), size)
    )
    while batch := list(itertools.islice(members, BATCH)):
        sets = np.zeros((len(batch), count + 1), bool)
        np.put_along_axis(sets, np.array(batch, np.int64), True, axis=1)
        yield sets[:, :count]
