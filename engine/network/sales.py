"""What can be sold, from where and to whom, and what can be got rid of."""

from engine.network.activities import Deliver, Dispose, Sell, Ship
from engine.network.network import Network
from engine.network.parts import Node, Place, PlaceKind, at_site
from engine.network.statement import Line
from engine.pack.kinds import LET_OFF, SIDE_STREAMS, WOOD
from engine.pack.mill import Mill
from engine.pack.schema import Demand

POOL = Place(PlaceKind.POOL)
_LINES = {
    PlaceKind.MILL: (Line.MILL_SALES, Line.MILL_TRANSPORT),
    PlaceKind.CONVERTER: (Line.CONVERTER_SALES, Line.CONVERTER_TRANSPORT),
    PlaceKind.SOURCE: (Line.WOOD_SALES, Line.WOOD_TRANSPORT),
}
_SIDE_LINES = Line.SIDE_SALES, Line.SIDE_TRANSPORT


def sales(network: Network) -> None:
    """Where a group's products all fetch the same, a pool takes the place of a flow for each product and customer."""
    mill = network.mill
    own_price = {row.product for row in mill.prices}
    own_freight = {(row.product, row.origin) for row in mill.transport}
    for group, markets in mill.markets_of.items():
        origins = [
            origin_of(mill, row.product, name, site)
            for row in mill.members_of[group]
            for name in mill.origins_of[row.product]
            for site in ([""] if name else mill.site_names)
        ]
        alike = [o for o in origins if o.product not in own_price and own_freight.isdisjoint(_lanes(o))]
        pooled = dict.fromkeys(alike if len(alike) > 1 and len(markets) > 1 else [])
        pool = Node(group, POOL)
        for origin in pooled:
            network.add(Ship(origin, inputs={origin: 1.0}, outputs={pool: 1.0}))
        for market in markets:
            if pooled:
                # The ledger deals the pool out into sales, and those say which line the money belongs to.
                money = {Line.MILL_SALES: market.price - market.transport_cost}
                network.add(Deliver(market, inputs={pool: 1.0}, money=money))
            for origin in origins:
                if origin not in pooled:
                    network.add(sale(mill, market, origin))


def _lanes(origin: Node) -> list[tuple[str, str]]:
    """The products and origins of the transport rows that could apply, the closest first."""
    named = origin.product, origin.place.name
    return [named, (origin.product, "")] if origin.place.kind is PlaceKind.MILL else [named]


def origin_of(mill: Mill, product: str, name: str, site: str) -> Node:
    """From an origin and a site as the plan's tables name them."""
    if mill.kind_of(product) in WOOD:
        return Node(product, Place(PlaceKind.SOURCE, name))
    return Node(product, Place(PlaceKind.CONVERTER, name)) if name else at_site(product, site)


def sale(mill: Mill, market: Demand, origin: Node) -> Sell:
    price = mill.own_price.get((market.customer, origin.product), market.price)
    own = (mill.own_freight.get((market.customer, *lane)) for lane in _lanes(origin))
    freight = next((cost for cost in own if cost is not None), market.transport_cost)
    revenue, transport = _SIDE_LINES if mill.kind_of(origin.product) in SIDE_STREAMS else _LINES[origin.place.kind]
    money = {revenue: price, transport: -freight}
    site = origin.place.name if origin.place.kind is PlaceKind.MILL else None
    return Sell(market, origin, price, freight, inputs={origin: 1.0}, money=money, site=site)


def disposal(network: Network) -> None:
    mill = network.mill
    terms = {row.product: row for row in mill.disposal}
    for product in mill.products:
        row = terms.get(product.product)
        if row or product.kind in LET_OFF:
            money = {Line.EMISSIONS if product.kind == "emission" else Line.DISPOSAL: -row.cost} if row else {}
            for site in mill.site_names:
                origin = at_site(product.product, site)
                network.add(Dispose(origin, row, inputs={origin: 1.0}, money=money, site=site))
