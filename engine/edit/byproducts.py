"""What a recipe gives beside its output: what that is worth, and how the tonnes add up."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from engine.pack.kinds import SIDE_STREAMS, WOOD
from engine.pack.mill import Mill

Parts = Sequence[tuple[str, float]]


@dataclass(frozen=True)
class MassBalance:
    """Tonnes for a unit of output. Energy weighs nothing."""

    taken: float
    output: float
    byproducts: float
    unweighed: list[str]
    """The products that are left out, since the pack doesn't give their mass."""

    @property
    def unaccounted(self) -> float:
        """Below 0 if more comes out than goes in."""
        return self.taken - self.output - self.byproducts


def mass_balance(mill: Mill, output: str, inputs: Parts, byproducts: Parts) -> MassBalance | None:
    made = mill.tonnes(output)
    if not made or mill.kind_of(output) == "energy":
        return None
    masses = {name: mill.tonnes(name) for name, _ in (*inputs, *byproducts) if mill.kind_of(name) != "energy"}

    def tonnes(parts: Parts) -> float:
        return sum(quantity * (masses.get(name) or 0.0) for name, quantity in parts if quantity > 0)

    unweighed = [name for name, mass in masses.items() if name and mass is None]
    return MassBalance(tonnes(inputs), made, tonnes(byproducts), unweighed)


def worth_of(mill: Mill, costs: Mapping[str, float]) -> dict[str, float]:
    """A unit of each by-product, given what products cost to buy or make.

    One that the mill uses and could get otherwise is worth that cost. Any other is worth its best outlet: as fuel,
    sold, or disposed of.
    """
    given = [row.product for row in mill.recipe_byproducts]
    given += [row.byproduct for row in mill.purchases] + [row.byproduct for row in mill.conversions]
    used = {row.product for row in mill.recipe_inputs} | {row.product for row in mill.recipe_blends}
    used |= {row.input for row in mill.conversions}
    return {
        name: costs[name] if name in used and name in costs else _best_outlet(mill, name, costs)
        for name in dict.fromkeys(given)
        if name
    }


def _best_outlet(mill: Mill, name: str, costs: Mapping[str, float]) -> float:
    charges = {row.product: row.cost for row in mill.disposal}
    outlets = [-charges[name]] if name in charges else []
    if name in mill.product and mill.kind_of(name) not in WOOD:
        for market in mill.markets_of[mill.product[name].group]:
            price = mill.own_price.get((market.customer, name), market.price)
            outlets += [price - market.transport_cost] if market.max_volume > 0 else []
    for recipe in mill.recipes:
        parts = {part.product: part.quantity for part in mill.inputs_of[recipe.recipe] if part.quantity > 0}
        if name in parts and recipe.status != "off" and mill.kind_of(recipe.output) in SIDE_STREAMS:
            others = sum(quantity * costs.get(other, math.nan) for other, quantity in parts.items() if other != name)
            others += sum(part.quantity * charges.get(part.product, 0.0) for part in mill.byproducts_of[recipe.recipe])
            outlets.append((costs.get(recipe.output, math.nan) - recipe.variable_cost - others) / parts[name])
    return max(filter(math.isfinite, outlets), default=0.0) + 0.0
