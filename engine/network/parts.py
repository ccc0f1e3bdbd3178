"""What a network is made of. docs/architecture.md has a glossary."""

import math
from dataclasses import dataclass, field
from enum import StrEnum, auto
from typing import NamedTuple

from engine.network.statement import Money
from engine.pack.columns import Record
from engine.program.program import Rank


class PlaceKind(StrEnum):
    MILL = auto()
    SOURCE = auto()
    CONVERTER = auto()
    POOL = auto()
    """Holds a group's products that all fetch the same, on their way to its customers."""
    FURNISH = auto()
    """Holds a recipe's blend."""


class Place(NamedTuple):
    kind: PlaceKind
    name: str = ""


MILL = Place(PlaceKind.MILL)


class Node(NamedTuple):
    """A product at a place. In a pool it is a group, and in a furnish a recipe."""

    product: str
    place: Place = MILL

    def __str__(self) -> str:
        return f"balance {self.product} {self.place.kind} {self.place.name}"


class SwitchKind(StrEnum):
    SORT = auto()
    SYSTEM = auto()
    CONVERTER = auto()
    RECIPE = auto()
    ROUTE = auto()
    CHIP_GRADE = auto()

    @property
    def is_commitment(self) -> bool:
        """Set before the future is known, and so shared by all futures."""
        return self in (SwitchKind.SORT, SwitchKind.SYSTEM, SwitchKind.CONVERTER)


class SwitchId(NamedTuple):
    """The same in every scenario and future."""

    kind: SwitchKind
    names: tuple[str, ...]
    """The key of its record."""


@dataclass(eq=False, slots=True)
class Switch:
    """A decision of yes or no."""

    id: SwitchId
    record: Record
    money: Money = field(default_factory=dict)
    """Paid while it is on."""
    status: str = "optional"
    rank: Rank = Rank.OTHER
    free: bool = False
    """It costs nothing and binds nothing, so it can stay on, and then needs no big-M."""
    needs: list["Switch"] | None = None
    """It can be on only if one of these is."""

    def __str__(self) -> str:
        return " ".join([self.id.kind, *self.id.names])


@dataclass(eq=False, slots=True, kw_only=True)
class Activity:
    """Something that can be done in any volume. Its figures are for one unit."""

    inputs: dict[Node, float] = field(default_factory=dict)
    outputs: dict[Node, float] = field(default_factory=dict)
    money: Money = field(default_factory=dict)
    main: Node | None = None
    """The output that bears the costs. Any other is a by-product."""

    def own_costs(self) -> dict[Node, float]:
        """For an activity with several outputs and no main one: the cost of a unit of each."""
        return {}


Variable = Activity | Switch
Terms = dict[Variable, float]


@dataclass(eq=False, slots=True)
class Rule:
    """lower <= the sum of the terms <= upper, where no cell of the pack gives those two figures."""

    name: str | Node
    terms: Terms
    lower: float = -math.inf
    upper: float = math.inf


@dataclass(eq=False, slots=True)
class Choice:
    """Rivals, of which at most one is on."""

    name: str
    rivals: list[Switch]
    one_needed: bool = False


@dataclass(eq=False, slots=True)
class Guard:
    """These volumes are 0 unless one of the switches is on. At most one of them can be."""

    name: str
    terms: Terms
    switches: list[Switch]


class LimitKind(StrEnum):
    """The `kind` of the capacity table."""

    SOURCE = auto()
    PURCHASE = auto()
    EQUIPMENT = auto()
    SYSTEM = auto()
    CHIP_GRADES = auto()
    CONVERTER = auto()
    RECIPE = auto()
    ROUTE = auto()
    DEMAND = auto()


class CellId(NamedTuple):
    table: str
    key: tuple[str, ...]
    column: str


@dataclass(eq=False, slots=True)
class Bound:
    """A minimum or a maximum, and the cell that it came from."""

    record: Record
    column: str
    words: str
    """What the mill calls it."""
    switch: Switch | None = None
    """While that is off, the bound is 0."""

    @property
    def value(self) -> float:
        return float(getattr(self.record, self.column))

    @property
    def cell(self) -> CellId:
        return CellId(self.record.schema.name, self.record.key, self.column)

    def __str__(self) -> str:
        return self.words


@dataclass(eq=False, slots=True)
class Limit:
    """A resource: what takes some of it, and how much there is."""

    kind: LimitKind
    name: str
    unit: str
    terms: Terms
    most: list[Bound]
    """Several are those of rival switches."""
    least: Bound | None = None

    @property
    def counts_switches(self) -> bool:
        """Then it has no marginal value, and the room that its bounds give adds up."""
        return self.kind is LimitKind.CHIP_GRADES

    def __str__(self) -> str:
        return f"{self.kind} {self.name}"


Constraint = Rule | Choice | Guard | Limit
