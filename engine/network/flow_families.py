"""The constraint families that tie volumes to each other: markets, balances, purchases and furnishes."""

import math
from collections import defaultdict
from collections.abc import Iterator

from engine.network.activities import Blend, Buy, CommonVolume, Deliver, Make, Sell
from engine.network.network import Network
from engine.network.parts import Bound, Limit, LimitKind, Node, PlaceKind, Rule, Terms
from engine.pack.kinds import PULP_AND_PAPER
from engine.pack.mill import grouped
from engine.pack.schema import Demand


def demand(network: Network) -> Iterator[Limit]:
    """(1)-(3): min_volume <= a group's sales to a customer <= max_volume."""
    delivered = _delivered(network)
    for row in network.mill.demand:
        yield Limit(
            LimitKind.DEMAND,
            f"{row.group} to {row.customer}",
            network.mill.members_of[row.group][0].unit,
            delivered[row],
            [Bound(row, "max_volume", f"demand from {row.customer} for {row.group}")],
            Bound(row, "min_volume", f"the contract with {row.customer} for {row.group}"),
        )


def _delivered(network: Network) -> dict[Demand, Terms]:
    delivered: dict[Demand, Terms] = defaultdict(dict)
    for activity in network.variables:
        if isinstance(activity, Sell | Deliver):
            delivered[activity.market][activity] = 1.0
    return delivered


def balance(network: Network) -> Iterator[Rule]:
    """(4)-(9): of each product, what is taken, bought or made = what is sold, consumed or converted."""
    for product in network.mill.product:
        yield Rule(Node(product), network.flows.get(Node(product), {}), 0.0, 0.0)


def _balances(network: Network, kind: PlaceKind) -> Iterator[Rule]:
    return (Rule(node, terms, 0.0, 0.0) for node, terms in network.flows.items() if node.place.kind is kind)


def pooled_sales(network: Network) -> Iterator[Rule]:
    """Where a group's products fetch the same, what they ship = what its customers are delivered."""
    return _balances(network, PlaceKind.POOL)


def converter_balance(network: Network) -> Iterator[Rule]:
    """(10): what a converter makes is sold from there."""
    return _balances(network, PlaceKind.CONVERTER)


def own_wood_sales(network: Network) -> Iterator[Rule]:
    """(11): the sum of h_{p,s,i} F_{s,i} = what is sold from the source + what the mill keeps."""
    return _balances(network, PlaceKind.SOURCE)


def purchase_limits(network: Network) -> Iterator[Limit]:
    """(12): min_volume <= F_{p,s} <= max_volume."""
    for buy in network.activities(Buy):
        row = buy.offer
        name = f"{row.product} from {row.supplier}"
        least = Bound(row, "min_volume", f"the contract to buy {name}")
        unit = network.mill.product[row.product].unit
        yield Limit(LimitKind.PURCHASE, name, unit, {buy: 1.0}, [Bound(row, "max_volume", name)], least)


def furnish_total(network: Network) -> Iterator[Rule]:
    """Open furnish: the members' flows add up to blend_quantity X_r."""
    return _balances(network, PlaceKind.FURNISH)


def furnish_shares(network: Network) -> Iterator[Rule]:
    """Open furnish: min_share <= a member's flow / (blend_quantity X_r) <= max_share."""
    makes = {make.recipe.recipe: make for make in network.activities(Make)}
    for blend in network.activities(Blend):
        row, make = blend.member, makes[blend.member.recipe]
        name, size = f"{row.product} in {row.recipe}", make.recipe.blend_quantity
        if row.min_share > 0:
            yield Rule(f"min share {name}", {blend: 1.0, make: -row.min_share * size}, lower=0.0)
        if row.max_share < 1:
            yield Rule(f"max share {name}", {blend: 1.0, make: -row.max_share * size}, upper=0.0)


def furnish_specs(network: Network) -> Iterator[Rule]:
    """Open furnish: sum of (value - min_value) x flow >= 0 over the members, and likewise for max_value."""
    blends = grouped(network.activities(Blend), lambda blend: blend.member.recipe)
    for row in network.mill.recipe_specs:
        values = {
            blend: network.mill.property_value[blend.member.product, row.property] for blend in blends[row.recipe]
        }
        name = f"{row.property} of {row.recipe}"
        if math.isfinite(row.min_value):
            yield Rule(f"min {name}", {blend: value - row.min_value for blend, value in values.items()}, lower=0.0)
        if math.isfinite(row.max_value):
            yield Rule(f"max {name}", {blend: row.max_value - value for blend, value in values.items()}, lower=0.0)


def equal_sales(network: Network) -> Iterator[Rule]:
    """(45), (46): each pulp, paper and converted group that has a demand row sells the common volume F^com."""
    mill = network.mill
    if mill.pack.setting("equal_sales") != "yes":
        return
    common, delivered = network.add(CommonVolume()), _delivered(network)
    for group, markets in mill.markets_of.items():
        if mill.members_of[group][0].kind in PULP_AND_PAPER:
            terms = {sale: 1.0 for market in markets for sale in delivered[market]}
            yield Rule(f"equal sales {group}", terms | {common: -1.0}, 0.0, 0.0)
