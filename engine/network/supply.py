"""Where wood and everything else comes from: the mill's own sources, and suppliers."""

from engine.network.activities import Buy, Keep, Take
from engine.network.network import Network
from engine.network.parts import Node, Place, PlaceKind, Switch, SwitchId, SwitchKind
from engine.network.statement import Line


def sources(network: Network) -> None:
    """A grade comes out at its source, from where it is sold or goes to the mill."""
    sorted_out: dict[Node, None] = {}
    for row in network.mill.sorting_options:
        grades, source = network.mill.grades_of[row.source, row.option], Place(PlaceKind.SOURCE, row.source)
        network.add(Switch(SwitchId(SwitchKind.SORT, row.key), row, {Line.SORTING_SET_UP: -row.fixed_cost}, row.status))
        outputs = {Node(grade.product, source): grade.share for grade in grades}
        cost = sum(grade.share * grade.cost for grade in grades)
        network.add(Take(row, grades, outputs=outputs, money={Line.OWN_WOOD: -cost}))
        sorted_out |= dict.fromkeys(outputs)
    for origin in sorted_out:
        at_mill = Node(origin.product)
        network.add(Keep(origin, inputs={origin: 1.0}, outputs={at_mill: 1.0}, main=at_mill))


def purchases(network: Network) -> None:
    for row in network.mill.purchases:
        bought = Node(row.product)
        network.add(Buy(row, outputs={bought: 1.0}, main=bought, money={Line.PURCHASES: -row.cost}))
