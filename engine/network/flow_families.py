"""The constraint families that tie volumes to each other: markets, balances, purchases, haulage and furnishes."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator

from engine.network.activities import Blend, Buy, CommonVolume, Convert, Deliver, Dispose, Haul, Make, Sell, Ship
from engine.network.network import Network
from engine.network.parts import Bound, Limit, LimitKind, PlaceKind, Rule, Terms, at_site
from engine.pack.kinds import PULP_AND_PAPER, SIDE_STREAMS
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
    """(4)-(9): of each product at each site, what arrives or is made = what is sold, consumed or leaves."""
    for site in network.mill.site_names:
        for product in network.mill.product:
            node = at_site(product, site)
            yield Rule(node, network.flows.get(node, {}), 0.0, 0.0)


def _balances(network: Network, kind: PlaceKind) -> Iterator[Rule]:
    return (Rule(node, terms, 0.0, 0.0) for node, terms in network.flows.items() if node.place.kind is kind)


def pooled_sales(network: Network) -> Iterator[Rule]:
    """Where a group's products fetch the same, what they ship = what its customers are delivered."""
    return _balances(network, PlaceKind.POOL)


def converter_balance(network: Network) -> Iterator[Rule]:
    """(10): what a converter makes is sold from there."""
    return _balances(network, PlaceKind.CONVERTER)


def own_wood_sales(network: Network) -> Iterator[Rule]:
    """(11): the sum of h_{p,s,i} F_{s,i} = what is sold from the source + what is hauled to the sites."""
    return _balances(network, PlaceKind.SOURCE)


def purchase_limits(network: Network) -> Iterator[Limit]:
    """(12): min_volume <= F_{p,s} <= max_volume."""
    buys = grouped(network.activities(Buy), lambda buy: buy.offer)
    for row in network.mill.purchases:
        name = f"{row.product} from {row.supplier}"
        least = Bound(row, "min_volume", f"the contract to buy {name}")
        unit = network.mill.product[row.product].unit
        yield Limit(
            LimitKind.PURCHASE, name, unit, dict.fromkeys(buys[row], 1.0), [Bound(row, "max_volume", name)], least
        )


def haulage_limits(network: Network) -> Iterator[Limit]:
    """All that goes by a haulage row <= its max_volume."""
    carried = grouped((each for each in network.variables if isinstance(each, Haul | Buy)), lambda each: each.lane)
    for row in network.mill.haulage:
        name = f"{row.group or 'haulage'} from {row.origin} to {row.destination}"
        unit = network.mill.members_of[row.group][0].unit if row.group else ""
        most = Bound(row, "max_volume", f"the limit on {name}")
        yield Limit(LimitKind.HAULAGE, name, unit, dict.fromkeys(carried[row], 1.0), [most])


def disposal_limits(network: Network) -> Iterator[Limit]:
    """What all sites get rid of <= max_volume. For an emission this is the cap."""
    disposals = grouped(network.activities(Dispose), lambda each: each.terms)
    for row in network.mill.disposal:
        product = network.mill.product[row.product]
        words = f"the cap on {row.product}" if product.kind == "emission" else f"room to dispose of {row.product}"
        terms: Terms = dict.fromkeys(disposals[row], 1.0)
        yield Limit(LimitKind.DISPOSAL, row.product, product.unit, terms, [Bound(row, "max_volume", words)])


def no_resale(network: Network) -> Iterator[Rule]:
    """Of a residue or energy, what a site sells <= what it makes. What is bought or hauled in isn't made there."""
    for node, flow in network.flows.items():
        if node.place.kind is PlaceKind.MILL and network.mill.kind_of(node.product) in SIDE_STREAMS:
            sold: Terms = {each: 1.0 for each in flow if isinstance(each, Sell | Ship)}
            made: Terms = {each: -each.outputs.get(node, 0.0) for each in flow if isinstance(each, Make | Convert)}
            made |= {each: -each.byproducts().get(node, 0.0) for each in flow if isinstance(each, Buy)}
            if sold:
                yield Rule(f"no resale {node.product} {node.place.name}", sold | made, upper=0.0)


def furnish_total(network: Network) -> Iterator[Rule]:
    """Open furnish: the members' flows add up to blend_quantity X_r."""
    return _balances(network, PlaceKind.FURNISH)


def furnish_shares(network: Network) -> Iterator[Rule]:
    """Open furnish: min_share <= a member's flow / (blend_quantity X_r) <= max_share."""
    makes = grouped(network.activities(Make), lambda make: (make.recipe.recipe, make.site))

    def beyond(blend: Blend, share: float) -> Terms:
        whole: Terms = {make: -share * make.recipe.blend_quantity for make in makes[blend.member.recipe, blend.site]}
        return whole | {blend: 1.0}

    for blend in network.activities(Blend):
        row = blend.member
        name = f"{row.product} in {row.recipe} {blend.site}"
        if row.min_share > 0:
            yield Rule(f"min share {name}", beyond(blend, row.min_share), lower=0.0)
        if row.max_share < 1:
            yield Rule(f"max share {name}", beyond(blend, row.max_share), upper=0.0)


def furnish_specs(network: Network) -> Iterator[Rule]:
    """Open furnish: sum of (value - min_value) x flow >= 0 over the members, and likewise for max_value."""
    mill, blends = network.mill, grouped(network.activities(Blend), lambda blend: (blend.member.recipe, blend.site))
    for row, site in itertools.product(mill.recipe_specs, mill.site_names):
        values = {blend: mill.property_value[blend.member.product, row.property] for blend in blends[row.recipe, site]}
        name = f"{row.property} of {row.recipe} {site}"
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
