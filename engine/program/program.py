"""A mixed-integer program while it is being written, and as the arrays that a solver takes."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from itertools import chain

import numpy as np
from numpy.typing import NDArray

Weights = dict[int, float]
Vector = NDArray[np.float64]
Indexes = NDArray[np.int64]
Mask = NDArray[np.bool_]


def dot(weights: Vector, figures: Vector) -> float:
    """For long vectors `@` wakes BLAS's threads, which then spin on the cores that the search needs."""
    return float(np.einsum("i,i", weights, figures))


class Rank(IntEnum):
    """The order in which the search first tries the switches. After that it goes by what each does to the bound."""

    MINOR = 0
    """Many and cheap, so the search's LPs do without them as far as they can."""
    RECIPE = 1
    OTHER = 2
    GRADE = 3
    LINE = 4
    """Also a flow without which little is sold."""


@dataclass(slots=True)
class Row:
    key: Hashable
    """Whatever its maker will know it by. Nothing here looks into a key."""
    terms: Weights
    lower: float = -math.inf
    upper: float = math.inf


@dataclass(slots=True)
class Gate:
    """sum(terms) <= the limit of whichever switch is on, or 0 if none is. At most one of them can be on.

    The limits are as typed, and may be infinite. They become big-Ms only when the flows' bounds are known.
    """

    key: Hashable
    terms: Weights
    limits: Weights


@dataclass(slots=True)
class Envelope:
    """sum(terms) <= the largest of the weighted `rivals`, of which only one can be above 0. The rows imply it."""

    terms: Weights
    rivals: Weights


@dataclass(slots=True)
class Part:
    """The columns of one period of one future. Given the switches that it shares with the rest, it stands alone."""

    columns: list[int]
    prices: Weights
    """What each such switch earns it, planned by itself. Any prices give a true bound, and fair ones a close one."""


@dataclass(frozen=True)
class Matrix:
    """Maximise profit . x + offset, within the bounds on x and on each row. Entries are sorted by row."""

    profit: Vector
    offset: float
    lower: Vector
    upper: Vector
    integer: Mask
    row: Indexes
    column: Indexes
    value: Vector
    row_lower: Vector
    row_upper: Vector
    row_keys: tuple[Hashable, ...] = ()

    def earns(self, values: Vector) -> float:
        return dot(self.profit, values) + self.offset

    def with_rows(self, constraints: Sequence[Row]) -> "Matrix":
        first = len(self.row_lower)
        row = np.repeat(np.arange(first, first + len(constraints)), [len(c.terms) for c in constraints])
        column = np.fromiter(chain.from_iterable(c.terms for c in constraints), np.int64)
        value = np.fromiter(chain.from_iterable(c.terms.values() for c in constraints), float)
        order = np.lexsort((column, row))
        order = order[value[order] != 0]
        return replace(
            self,
            row=np.concatenate([self.row, row[order]]),
            column=np.concatenate([self.column, column[order]]),
            value=np.concatenate([self.value, value[order]]),
            row_lower=np.concatenate([self.row_lower, [c.lower for c in constraints]]),
            row_upper=np.concatenate([self.row_upper, [c.upper for c in constraints]]),
            row_keys=self.row_keys + tuple(c.key for c in constraints),
        )

    def with_columns(self, row: Indexes, column: Indexes, value: Vector, profit: Vector, upper: Vector) -> "Matrix":
        """With flows from 0 to `upper` added. In their entries, `column` counts from the first of them."""
        places = np.searchsorted(self.row, row, side="right")
        return replace(
            self,
            profit=np.concatenate([self.profit, profit]),
            lower=np.concatenate([self.lower, np.zeros(len(upper))]),
            upper=np.concatenate([self.upper, upper]),
            integer=np.concatenate([self.integer, np.zeros(len(upper), bool)]),
            row=np.insert(self.row, places, row),
            column=np.insert(self.column, places, len(self.profit) + column),
            value=np.insert(self.value, places, value),
        )

    def keeping(self, rows: Mask, columns: Mask | None = None) -> "Matrix":
        columns = np.ones_like(self.integer) if columns is None else columns
        entries = np.flatnonzero(rows[self.row] & columns[self.column])
        return Matrix(
            self.profit[columns],
            self.offset,
            self.lower[columns],
            self.upper[columns],
            self.integer[columns],
            (np.cumsum(rows) - 1)[self.row[entries]],
            (np.cumsum(columns) - 1)[self.column[entries]],
            self.value[entries],
            self.row_lower[rows],
            self.row_upper[rows],
        )

    def fixing(self, columns: Mask, values: Vector) -> "Matrix":
        return replace(self, lower=np.where(columns, values, self.lower), upper=np.where(columns, values, self.upper))

    def relaxed(self) -> "Matrix":
        return replace(self, integer=np.zeros_like(self.integer))

    def earning(self, least: float) -> "Matrix":
        """With the profit held at `least` or more."""
        terms = dict(enumerate(self.profit.tolist()))
        return self.with_rows([Row("profit", terms, lower=least - self.offset)])

    def maximising(self, columns: Iterable[int]) -> "Matrix":
        profit = np.zeros_like(self.profit)
        profit[list(columns)] = 1
        return replace(self, profit=profit, offset=0.0)

    def ray(self) -> "Matrix":
        """The directions in which a solution can move without end, cut off at a length of 1."""

        def zeroed(bounds: Vector) -> Vector:
            return np.where(np.isfinite(bounds), 0.0, bounds)

        return replace(
            self.relaxed(),
            offset=0.0,
            lower=np.maximum(zeroed(self.lower), -1.0),
            upper=np.minimum(zeroed(self.upper), 1.0),
            row_lower=zeroed(self.row_lower),
            row_upper=zeroed(self.row_upper),
        )


@dataclass
class Program:
    keys: list[Hashable] = field(default_factory=list)
    lower: list[float] = field(default_factory=list)
    upper: list[float] = field(default_factory=list)
    integer: list[bool] = field(default_factory=list)
    ranks: list[Rank] = field(default_factory=list)
    objective: Weights = field(default_factory=dict)
    offset: float = 0.0
    rows: list[Row] = field(default_factory=list)
    gates: list[Gate] = field(default_factory=list)
    envelopes: list[Envelope] = field(default_factory=list)
    implied: list[Row] = field(default_factory=list)
    """Rows that follow from the others. They change no plan, and give tighter bounds and cuts."""
    parts: list[Part] = field(default_factory=list)

    def variable(
        self, key: Hashable, lower: float = 0.0, upper: float = math.inf, integer: bool = False, rank: Rank = Rank.OTHER
    ) -> int:
        self.keys.append(key)
        self.lower.append(lower)
        self.upper.append(upper)
        self.integer.append(integer)
        self.ranks.append(rank)
        return len(self.keys) - 1

    def rerank(self, old: Rank, new: Rank) -> None:
        self.ranks = [new if rank is old else rank for rank in self.ranks]

    def forcing(self, states: Mapping[int, float]) -> "Program":
        """The same program, with these switches fixed."""
        lower, upper = list(self.lower), list(self.upper)
        for switch, state in states.items():
            lower[switch] = upper[switch] = state
        return replace(self, lower=lower, upper=upper)

    def is_settled(self, gate: Gate) -> bool:
        """Whether a gate's switches are all fixed, which makes it an ordinary limit."""
        return all(self.lower[switch] == self.upper[switch] for switch in gate.limits)

    def widest(self, gate: Gate) -> float:
        """The most that a gate lets through, however its switches are set."""
        held = [limit for switch, limit in gate.limits.items() if self.lower[switch] > 0]
        return max(held or [limit for switch, limit in gate.limits.items() if self.upper[switch] > 0], default=0.0)

    def columns(self, upper: Vector | None = None) -> Matrix:
        """The variables and the objective, with no rows."""
        profit = np.zeros(len(self.keys))
        profit[list(self.objective)] = list(self.objective.values())
        none, indexes = np.zeros(0), np.zeros(0, np.int64)
        bounds = np.array(self.lower, float), np.array(self.upper, float) if upper is None else upper
        return Matrix(profit, self.offset, *bounds, np.array(self.integer, bool), indexes, indexes, none, none, none)

    def matrix(self, upper: Vector | None = None) -> Matrix:
        """The program, with big-Ms taken from the bounds `upper`. A gate that has no finite one is left open."""
        bounds = self.upper if upper is None else upper.tolist()
        return self.columns(upper).with_rows(self.rows + [self.gate_row(gate, bounds) for gate in self.gates])

    def gate_row(self, gate: Gate, upper: Sequence[float]) -> Row:
        if not self.is_settled(gate):
            most = sum(weight * upper[flow] for flow, weight in gate.terms.items())
            limits = {switch: -min(limit, most) for switch, limit in gate.limits.items() if self.upper[switch] > 0}
            if -math.inf not in limits.values():
                return Row(gate.key, gate.terms | limits, upper=0.0)
        return Row(gate.key, gate.terms, upper=self.widest(gate))
