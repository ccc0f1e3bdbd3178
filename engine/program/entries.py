"""The entries of a sparse matrix, as three arrays."""

from typing import NamedTuple

import numpy as np

from engine.program.program import Indexes, Vector


class Entries(NamedTuple):
    row: Indexes
    column: Indexes
    value: Vector

    def at(self, chosen: np.ndarray) -> "Entries":
        if chosen.dtype == bool:  # places are quicker, when used three times
            chosen = chosen.nonzero()[0]
        return Entries(self.row[chosen], self.column[chosen], self.value[chosen])

    def times(self, figures: Vector, height: int) -> Vector:
        """Each row's sum, given a figure for each column."""
        return np.bincount(self.row, self.value * figures[self.column], height).astype(float, copy=False)

    def merged(self, how: np.ufunc = np.add) -> "Entries":
        """In order, and with one entry for each place."""
        places = self.row * (self.column.max(initial=0) + 1) + self.column
        order = np.argsort(places)
        places, is_first = places[order], np.ones(len(order), bool)
        is_first[1:] = places[1:] != places[:-1]
        starts = is_first.nonzero()[0]
        merged = self.at(order[starts])._replace(value=how.reduceat(self.value[order], starts))
        return merged.at(merged.value != 0)


def joined(*parts: Entries) -> Entries:
    return Entries(*(np.concatenate(arrays) for arrays in zip(*parts)))


def matches(keys: Indexes, ordered: Indexes) -> tuple[Indexes, Indexes]:
    """Every pair of positions at which the two hold the same figure."""
    sizes = np.bincount(ordered, minlength=keys.max(initial=0) + 1)
    starts, counts = (np.cumsum(sizes) - sizes)[keys], sizes[keys]
    before = np.cumsum(counts) - counts
    return np.repeat(np.arange(len(keys)), counts), np.repeat(starts - before, counts) + np.arange(counts.sum())
