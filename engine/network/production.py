"""What the mill and its converters can run and make."""

from engine.network.activities import Blend, Convert, Make
from engine.network.network import Network
from engine.network.parts import MILL, Node, Place, PlaceKind, Switch, SwitchId, SwitchKind, Terms
from engine.network.statement import Line
from engine.pack.mill import Mill
from engine.pack.schema import Recipe
from engine.program.program import Rank

FURNISH = Place(PlaceKind.FURNISH)


def plants(network: Network) -> None:
    for system in network.mill.systems:
        rank = Rank.OTHER if system.kind in ("chipping", "converting") else Rank.LINE
        money = {Line.SYSTEMS: -system.fixed_cost}
        network.add(Switch(SwitchId(SwitchKind.SYSTEM, system.key), system, money, system.status, rank))
    for converter in network.mill.converters:
        network.add(Switch(SwitchId(SwitchKind.CONVERTER, converter.key), converter, status=converter.status))


def recipes(network: Network) -> None:
    mill = network.mill
    for row in mill.recipes:
        hosts = mill.hosts_of[row.recipe]
        network.add(
            Switch(
                SwitchId(SwitchKind.RECIPE, row.key),
                row,
                {Line.RECIPE_SET_UP: -row.fixed_cost},
                row.status,
                Rank.MINOR if mill.kind_of(row.output) == "paper" else Rank.RECIPE,
                free=hosts is None and not (row.fixed_cost or row.min_output),
                needs=None if hosts is None else [network.switch(SwitchKind.SYSTEM, host.system) for host in hosts],
            )
        )
        network.add(_make(mill, row))
    for member in mill.recipe_blends:
        furnish = Node(member.recipe, FURNISH)
        network.add(Blend(member, inputs={Node(member.product): 1.0}, outputs={furnish: 1.0}, main=furnish))


def _make(mill: Mill, row: Recipe) -> Make:
    inputs = {Node(part.product): part.quantity for part in mill.inputs_of[row.recipe] if part.quantity}
    if mill.blend_of[row.recipe]:
        inputs[Node(row.recipe, FURNISH)] = row.blend_quantity
    made = Node(row.output)
    outputs = {Node(part.product): part.quantity for part in mill.byproducts_of[row.recipe] if part.quantity}
    outputs[made] = outputs.get(made, 0.0) + 1.0
    return Make(row, inputs=inputs, outputs=outputs, main=made, money={Line.MAKING: -row.variable_cost})


def conversions(network: Network) -> None:
    """What a converter makes stays there until it is sold."""
    for row in network.mill.conversions:
        if row.plant in network.mill.converter:
            plant, place = network.switch(SwitchKind.CONVERTER, row.plant), Place(PlaceKind.CONVERTER, row.plant)
            running, set_up = Line.OUTSIDE_CONVERTING, Line.OUTSIDE_SET_UP
        else:
            plant, place = network.switch(SwitchKind.SYSTEM, row.plant), MILL
            running, set_up = Line.CONVERTING, Line.CONVERTING_SET_UP
        network.add(Switch(SwitchId(SwitchKind.ROUTE, row.key), row, {set_up: -row.fixed_cost}, needs=[plant]))
        made, money = Node(row.output, place), {running: -row.variable_cost}
        network.add(Convert(row, inputs={Node(row.input): row.quantity}, outputs={made: 1.0}, main=made, money=money))


def chip_grades(network: Network) -> None:
    """Y_p, for each grade that a recipe could take from the yard."""
    if network.mill.systems_of["chip_handling"]:
        consumed = consumed_by_recipes(network)
        for row in network.mill.products:
            if row.kind == "chip" and Node(row.product) in consumed:
                network.add(Switch(SwitchId(SwitchKind.CHIP_GRADE, row.key), row, rank=Rank.GRADE))


def consumed_by_recipes(network: Network) -> dict[Node, Terms]:
    consumed: dict[Node, Terms] = {}
    for activity in (*network.activities(Make), *network.activities(Blend)):
        for node, quantity in activity.inputs.items():
            consumed.setdefault(node, {})[activity] = quantity
    return consumed
