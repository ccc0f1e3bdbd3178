"""The kinds of activity, each with the record that it came from and the paper's symbol for its volume."""

from dataclasses import dataclass

from engine.network.parts import Activity, Node, Place, PlaceKind
from engine.pack.schema import (
    Conversion,
    Demand,
    Disposal,
    Haulage,
    Purchase,
    Recipe,
    RecipeBlend,
    SortingGrade,
    SortingOption,
    System,
)


@dataclass(eq=False, slots=True)
class Take(Activity):
    """F_{s,i}: wood from a source under one sorting option."""

    option: SortingOption
    grades: list[SortingGrade]

    def own_costs(self) -> dict[Node, float]:
        source = Place(PlaceKind.SOURCE, self.option.source)
        return {Node(grade.product, source): grade.cost for grade in self.grades}

    def __str__(self) -> str:
        return f"taking wood from {self.option.source}"


@dataclass(eq=False, slots=True)
class Haul(Activity):
    """A product going from a source to a site, from one site to another, or from a site to a converter."""

    origin: Node
    destination: Place
    lane: Haulage | None

    def __str__(self) -> str:
        return f"hauling {self.origin.product} from {self.origin.place.name} to {self.destination.name or 'the mill'}"


@dataclass(eq=False, slots=True)
class Buy(Activity):
    """F_{p,s}, delivered to one site."""

    offer: Purchase
    lane: Haulage | None

    def __str__(self) -> str:
        return f"buying {self.offer.product} from {self.offer.supplier}"


@dataclass(eq=False, slots=True)
class Make(Activity):
    """X_r, or its part on one line or system."""

    recipe: Recipe
    systems: list[System]
    """Rivals on which it runs alike; none where its stage is taken as in place."""
    speed: float
    label: str

    def __str__(self) -> str:
        return f"running {self.label}"


@dataclass(eq=False, slots=True)
class Blend(Activity):
    """One member going into an open furnish."""

    member: RecipeBlend

    def __str__(self) -> str:
        return f"blending {self.member.product} for {self.member.recipe}"


@dataclass(eq=False, slots=True)
class Convert(Activity):
    """X_{p,m} and X_{p,j}."""

    route: Conversion

    def __str__(self) -> str:
        return f"making {self.route.output} at {self.route.plant}"


@dataclass(eq=False, slots=True)
class Dispose(Activity):
    origin: Node
    terms: Disposal | None
    """None for energy or an emission that is let off for nothing."""

    def __str__(self) -> str:
        return f"getting rid of {self.origin.product}"


@dataclass(eq=False, slots=True)
class Sell(Activity):
    """F_{p,c} and its kin."""

    market: Demand
    origin: Node
    price: float
    freight: float

    def __str__(self) -> str:
        return f"selling {self.origin.product} to {self.market.customer}"


@dataclass(eq=False, slots=True)
class Ship(Activity):
    """A product going into its group's pool. With Deliver, it stands for a Sell to each customer."""

    origin: Node

    def __str__(self) -> str:
        return f"shipping {self.origin.product}"


@dataclass(eq=False, slots=True)
class Deliver(Activity):
    market: Demand

    def __str__(self) -> str:
        return f"selling {self.market.group} to {self.market.customer}"


@dataclass(eq=False, slots=True)
class CommonVolume(Activity):
    """F^com: what every group sells under the rule of equal sales."""

    def __str__(self) -> str:
        return "selling equal volumes"
