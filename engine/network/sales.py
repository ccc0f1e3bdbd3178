"""What can be sold, from where and to whom."""

from engine.network.activities import Deliver, Sell, Ship
from engine.network.network import Network
from engine.network.parts import MILL, Node, Place, PlaceKind
from engine.network.statement import Line
from engine.pack.kinds import WOOD
from engine.pack.mill import Mill
from engine.pack.schema import Demand

POOL = Place(PlaceKind.POOL)
_LINES = {
    PlaceKind.MILL: (Line.MILL_SALES, Line.MILL_TRANSPORT),
    PlaceKind.CONVERTER: (Line.CONVERTER_SALES, Line.CONVERTER_TRANSPORT),
    PlaceKind.SOURCE: (Line.WOOD_SALES, Line.WOOD_TRANSPORT),
}


def sales(network: Network) -> None:
    """Where a group's products all fetch the same, a pool takes the place of a flow for each product and customer."""
    mill = network.mill
    own_price = {row.product for row in mill.prices}
    own_freight = {(row.product, row.origin) for row in mill.transport}
    for group, markets in mill.markets_of.items():
        origins = [
            origin_of(mill, row.product, name)
            for row in mill.members_of[group]
            for name in mill.origins_of[row.product]
        ]
        alike = [o for o in origins if o.product not in own_price and (o.product, o.place.name) not in own_freight]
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


def origin_of(mill: Mill, product: str, name: str) -> Node:
    """From an origin as the pack and the plan's tables name it."""
    if mill.kind_of(product) in WOOD:
        return Node(product, Place(PlaceKind.SOURCE, name))
    return Node(product, Place(PlaceKind.CONVERTER, name) if name else MILL)


def sale(mill: Mill, market: Demand, origin: Node) -> Sell:
    price = mill.own_price.get((market.customer, origin.product), market.price)
    freight = mill.own_freight.get((market.customer, origin.product, origin.place.name), market.transport_cost)
    revenue, transport = _LINES[origin.place.kind]
    return Sell(market, origin, price, freight, inputs={origin: 1.0}, money={revenue: price, transport: -freight})
