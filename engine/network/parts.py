"""What a network is made of. docs/architecture.md has a glossary."""

import math
from dataclasses import dataclass, field
from enum import StrEnum, auto
from typing import NamedTuple

from engine.network.statement import Line, Money
from engine.pack.columns import Record
from engine.pack.schema import System
from engine.program.program import Rank


class PlaceKind(StrEnum):
    MILL = auto()
    """A site. Its name is blank in a pack that lists none."""
    SOURCE = auto()
    CONVERTER = auto()
    POOL = auto()
    """Holds a group's products that all fetch the same, on their way to its customers."""
    FURNISH = auto()
    """Holds a recipe's blend, at the site of its name."""


class Place(NamedTuple):
    kind: PlaceKind
    name: str = ""


class Node(NamedTuple):
    """A product at a place. In a pool it is a group, and in a furnish a recipe."""

    product: str
    place: Place

    def __str__(self) -> str:
        return f"balance {self.product} {self.place.kind} {self.place.name}"


def at_site(product: str, site: str) -> Node:
    return Node(product, Place(PlaceKind.MILL, site))


class SwitchKind(StrEnum):
    SORT = auto()
    SITE = auto()
    SYSTEM = auto()
    """It runs."""
    IDLE = auto()
    """It is kept, and doesn't run."""
    CONVERTER = auto()
    RECIPE = auto()
    ROUTE = auto()
    CHIP_GRADE = auto()

    @property
    def is_commitment(self) -> bool:
        """Set before the future is known, and so shared by all futures."""
        return self in (SwitchKind.SORT, SwitchKind.SYSTEM, SwitchKind.IDLE, SwitchKind.CONVERTER)


class SwitchId(NamedTuple):
    """The same in every scenario and future."""

    kind: SwitchKind
    names: tuple[str, ...]
    """The key of its record; for a chip grade, the product and the site."""
    period: str = ""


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

    @property
    def status_column(self) -> str:
        return "idle_status" if self.id.kind is SwitchKind.IDLE else "status"

    def __str__(self) -> str:
        return " ".join(filter(None, [self.id.kind, *self.id.names, self.id.period]))


@dataclass(eq=False, slots=True, kw_only=True)
class Activity:
    """Something that can be done in any volume. Its figures are for one unit."""

    inputs: dict[Node, float] = field(default_factory=dict)
    outputs: dict[Node, float] = field(default_factory=dict)
    money: Money = field(default_factory=dict)
    main: Node | None = None
    """The output that bears the costs. Any other is a by-product."""
    site: str | None = None
    """None for what is done at a source or a converter."""

    def byproducts(self) -> dict[Node, float]:
        if self.main is None:
            return {}
        return {node: rest for node, quantity in self.outputs.items() if (rest := quantity - (node == self.main))}

    def own_costs(self) -> dict[Node, float]:
        """For an activity with several outputs and no main one: the cost of a unit of each."""
        return {}


class OneOffKind(StrEnum):
    CAPITAL = auto()
    CLOSURE = auto()


@dataclass(eq=False, slots=True)
class OneOff:
    """A cost that falls at the start of a period, or doesn't. The systems' switches leave it no freedom."""

    kind: OneOffKind
    system: System
    period: str
    amount: float
    yearly: float
    """The payment that repays it over the system's life."""
    shares: list[float]
    """For each period, how much of it the payments cover."""

    @property
    def line(self) -> Line:
        return Line.CAPITAL if self.kind is OneOffKind.CAPITAL else Line.CLOSURE

    def __str__(self) -> str:
        return f"{self.kind} {self.system.system} {self.period}".strip()


Variable = Activity | Switch | OneOff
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
    DISPOSAL = auto()
    HAULAGE = auto()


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
    name: str = ""
    """For the capacity table, where the limit's own name wouldn't tell it from others."""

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
    site: str = ""

    @property
    def counts_switches(self) -> bool:
        """Then it has no marginal value, and the room that its bounds give adds up."""
        return self.kind is LimitKind.CHIP_GRADES

    def __str__(self) -> str:
        return f"{self.kind} {self.name}"


Constraint = Rule | Choice | Guard | Limit
