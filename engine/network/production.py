"""What the sites and the converters can make."""

from collections.abc import Iterator

from engine.network.activities import Blend, Convert, Make
from engine.network.lanes import lanes_of
from engine.network.network import Network
from engine.network.parts import Node, Place, PlaceKind, Switch, SwitchKind, Terms, at_site
from engine.network.statement import Line
from engine.network.supply import haul, with_byproduct
from engine.pack.kinds import SIDE_STREAMS
from engine.pack.mill import LineId, Mill, grouped, mill_of
from engine.pack.pack import Pack, derived
from engine.pack.schema import Recipe, System
from engine.program.program import Rank


def recipes(network: Network) -> None:
    mill, sites = network.mill, dict[str, dict[str, None]]()
    for row in mill.recipes:
        hosts = mill.hosts_of[row.recipe]
        network.add(
            Switch(
                network.id(SwitchKind.RECIPE, row.recipe),
                row,
                {Line.RECIPE_SET_UP: -row.fixed_cost},
                row.status,
                Rank.MINOR if mill.kind_of(row.output) == "paper" else Rank.RECIPE,
                free=hosts is None and not (row.fixed_cost or row.min_output),
                needs=None if hosts is None else [network.switch(SwitchKind.SYSTEM, host.system) for host in hosts],
            )
        )
        parts = list(_parts(mill, row))
        for site, systems in parts:
            place = systems[0].system if systems else site
            network.add(_make(mill, row, site, systems, f"{row.recipe} on {place}" if len(parts) > 1 else row.recipe))
        sites[row.recipe] = dict.fromkeys(site for site, _ in parts)
    for member in mill.recipe_blends:
        for site in sites[member.recipe]:
            furnish, inputs = Node(member.recipe, Place(PlaceKind.FURNISH, site)), {at_site(member.product, site): 1.0}
            network.add(Blend(member, inputs=inputs, outputs={furnish: 1.0}, main=furnish, site=site))


def unit_of(mill: Mill, system: System) -> list[System]:
    """The systems that share their volumes and equipment rows with this one.

    Rivals never run together, so one volume for each recipe serves them all, unless their speeds or costs differ.
    """
    line = mill.line_of(system)
    return [system] if line in derived(mill.pack, _unlike_lines) else mill.lines[line]


def _unlike_lines(pack: Pack) -> set[LineId]:
    mill = mill_of(pack)
    return {mill.line_of(mill.system[row.system]) for row in mill.recipe_systems if row.speed}


def _parts(mill: Mill, row: Recipe) -> Iterator[tuple[str, list[System]]]:
    """Where a recipe can run. One that has no host keeps a volume, which its switch holds at 0."""
    if hosts := mill.hosts_of[row.recipe]:
        for first, systems in grouped(hosts, lambda host: unit_of(mill, host)[0]).items():
            yield mill.site_of(first), systems
    else:
        yield from ((site, []) for site in mill.site_names)


def _make(mill: Mill, row: Recipe, site: str, systems: list[System], label: str) -> Make:
    inputs = {at_site(part.product, site): part.quantity for part in mill.inputs_of[row.recipe] if part.quantity}
    if mill.blend_of[row.recipe]:
        inputs[Node(row.recipe, Place(PlaceKind.FURNISH, site))] = row.blend_quantity
    made, host = at_site(row.output, site), systems[0].system if systems else ""
    others = {at_site(part.product, site): part.quantity for part in mill.byproducts_of[row.recipe] if part.quantity}
    outputs = {made: 1.0 + others.pop(made, 0.0)} | others
    money = {Line.UTILITIES if mill.kind_of(row.output) in SIDE_STREAMS else Line.MAKING: -mill.making_cost(row, host)}
    speed = mill.speed(row.recipe, host)
    return Make(row, systems, speed, label, inputs=inputs, outputs=outputs, main=made, money=money, site=site)


def conversions(network: Network) -> None:
    """What a converter makes stays there until it is sold. Where there are sites, its paper is hauled to it."""
    mill, hauled = network.mill, dict[Node, None]()
    for row in mill.conversions:
        if row.plant in mill.converter:
            plant, place = network.switch(SwitchKind.CONVERTER, row.plant), Place(PlaceKind.CONVERTER, row.plant)
            running, set_up, site = Line.OUTSIDE_CONVERTING, Line.OUTSIDE_SET_UP, None
            taken = Node(row.input, place) if mill.sites else at_site(row.input, "")
        else:
            site = mill.site_of(mill.system[row.plant])
            plant, place = network.switch(SwitchKind.SYSTEM, row.plant), Place(PlaceKind.MILL, site)
            running, set_up, taken = Line.CONVERTING, Line.CONVERTING_SET_UP, Node(row.input, place)
        route = network.id(SwitchKind.ROUTE, *row.key)
        network.add(Switch(route, row, {set_up: -row.fixed_cost}, rank=Rank.MINOR, needs=[plant]))
        made, money = Node(row.output, place), {running: -row.variable_cost}
        outputs = with_byproduct(made, row)
        network.add(Convert(row, inputs={taken: row.quantity}, outputs=outputs, main=made, money=money, site=site))
        if taken.place.kind is PlaceKind.CONVERTER:
            hauled[taken] = None
    for paper, converter in hauled:
        for sender, lane in lanes_of(mill).to_converter(converter.name, paper):
            network.add(haul(at_site(paper, sender), converter, lane))


def chip_grades(network: Network) -> None:
    """Y_p, for each grade that a recipe could take from a site's yard."""
    mill = network.mill
    sites = dict.fromkeys(map(mill.site_of, mill.systems_of["chip_handling"]))
    consumed = consumed_by_recipes(network) if sites else {}
    for site in sites:
        for row in mill.products:
            if row.kind == "chip" and at_site(row.product, site) in consumed:
                network.add(Switch(network.id(SwitchKind.CHIP_GRADE, row.product, site), row, rank=Rank.GRADE))


def consumed_by_recipes(network: Network) -> dict[Node, Terms]:
    consumed: dict[Node, Terms] = {}
    for activity in (*network.activities(Make), *network.activities(Blend)):
        for node, quantity in activity.inputs.items():
            consumed.setdefault(node, {})[activity] = quantity
    return consumed
