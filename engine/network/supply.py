"""How wood and everything else gets to a site: from the company's own sources, from suppliers and from other sites."""

from engine.network.activities import Buy, Haul, Take
from engine.network.lanes import lanes_of
from engine.network.network import Network
from engine.network.parts import Node, Place, PlaceKind, Switch, SwitchKind, at_site
from engine.network.statement import Line, Money
from engine.pack.schema import Conversion, Haulage, Purchase


def sources(network: Network) -> None:
    """A grade comes out at its source, from where it is sold or hauled to a site."""
    sorted_out: dict[Node, None] = {}
    for row in network.mill.sorting_options:
        grades, source = network.mill.grades_of[row.source, row.option], Place(PlaceKind.SOURCE, row.source)
        set_up = {Line.SORTING_SET_UP: -row.fixed_cost}
        network.add(Switch(network.id(SwitchKind.SORT, *row.key), row, set_up, row.status))
        outputs = {Node(grade.product, source): grade.share for grade in grades}
        cost = sum(grade.share * grade.cost for grade in grades)
        network.add(Take(row, grades, outputs=outputs, money={Line.OWN_WOOD: -cost}))
        sorted_out |= dict.fromkeys(outputs)
    for origin in sorted_out:
        for site, lane in lanes_of(network.mill).from_outside(origin.place.name, origin.product):
            network.add(haul(origin, Place(PlaceKind.MILL, site), lane))


def purchases(network: Network) -> None:
    for row in network.mill.purchases:
        for site, lane in lanes_of(network.mill).from_outside(row.supplier, row.product):
            bought, money = at_site(row.product, site), {Line.PURCHASES: -row.cost} | _haulage(lane)
            network.add(Buy(row, lane, outputs=with_byproduct(bought, row), main=bought, money=money, site=site))


def transfers(network: Network) -> None:
    mill = network.mill
    for origin in mill.site_names if mill.haulage else ():
        for product in mill.product:
            for site, lane in lanes_of(mill).between_sites(origin, product):
                network.add(haul(at_site(product, origin), Place(PlaceKind.MILL, site), lane))


def haul(origin: Node, destination: Place, lane: Haulage | None) -> Haul:
    """It counts as the work of the site that it reaches."""
    arrived, site = Node(origin.product, destination), destination.name if destination.kind is PlaceKind.MILL else None
    return Haul(
        origin,
        destination,
        lane,
        inputs={origin: 1.0},
        outputs={arrived: 1.0},
        main=arrived,
        money=_haulage(lane),
        site=site,
    )


def _haulage(lane: Haulage | None) -> Money:
    return {Line.HAULAGE: -lane.cost} if lane else {}


def with_byproduct(main: Node, row: Purchase | Conversion) -> dict[Node, float]:
    outputs = (
        {Node(row.byproduct, main.place): row.byproduct_quantity} if row.byproduct and row.byproduct_quantity else {}
    )
    return {main: 1.0 + outputs.pop(main, 0.0)} | outputs
