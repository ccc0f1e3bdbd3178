"""Seeded futures, drawn from the pack's ranges."""

import math
from statistics import NormalDist

import numpy as np

from engine.analysis.levers import Lever
from engine.pack.mill import mill_of
from engine.pack.names import fold
from engine.pack.pack import Pack
from engine.pack.problems import PackError, Problem
from engine.pack.schema import Range

MOST_DRAWS = 100_000
TESTING, HEDGING = 0, 1
"""Separate streams, so that a hedged plan is never judged on the draws that it was made for."""


class Draws:
    """Each input is triangular on its low, likely and high. Those that share `moves_with` share a normal factor."""

    def __init__(self, pack: Pack, count: int, seed: int, stream: int) -> None:
        whole = all(isinstance(number, int | np.integer) for number in (count, seed))
        if not whole or not 1 <= count <= MOST_DRAWS or seed < 0:
            raise PackError(f"ask for 1 to {MOST_DRAWS:,} draws, and a seed of 0 or more, both whole numbers")
        self.count, self._seed, self.rows, self.levers = count, [seed, stream], list[Range](), list[Lever]()
        self.warnings: list[Problem] = []
        for row in mill_of(pack).ranges:
            lever = Lever(row.input, row.group or row.source or row.product)
            if _moves(pack, lever):
                self.rows.append(row)
                self.levers.append(lever)
            else:
                message = f"'{lever.label}' moves nothing in this pack, so its range is left out"
                self.warnings.append(mill_of(pack).warning(row, "input", message))
        if not self.rows:
            raise PackError(
                [*self.warnings, Problem("there are no ranges to draw from; add some to the ranges table", "ranges")]
            )
        self._factors = list(dict.fromkeys(fold(row.moves_with) for row in self.rows))

    def values(self, index: int) -> list[float]:
        """One draw, which doesn't depend on how many others there are."""
        noise = (
            np.random.default_rng([*self._seed, index]).standard_normal(len(self.rows) + len(self._factors)).tolist()
        )
        values = []
        for row, own in zip(self.rows, noise):
            strength = row.strength if row.moves_with else 0.0
            shared = noise[len(self.rows) + self._factors.index(fold(row.moves_with))]
            rank = NormalDist().cdf(strength * shared + math.sqrt(1 - strength**2) * own)
            values.append(round(_triangular(rank, row.low, row.likely, row.high), 6))
        return values

    def steps(self, index: int) -> list[tuple[Lever, float]]:
        return list(zip(self.levers, self.values(index)))


def _moves(pack: Pack, lever: Lever) -> bool:
    return bool(lever.changes(pack, 1.0))


def _triangular(rank: float, low: float, likely: float, high: float) -> float:
    if rank * (high - low) <= likely - low:
        return low + math.sqrt(rank * (high - low) * (likely - low))
    return high - math.sqrt((1 - rank) * (high - low) * (high - likely))
