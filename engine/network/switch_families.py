"""The constraint families that involve switches: sorting, systems, recipes, routes and chip grades."""

from collections import defaultdict
from collections.abc import Iterator

from engine.network.activities import Convert, Make, Take
from engine.network.network import Network
from engine.network.parts import Bound, Choice, Guard, Limit, LimitKind, Rule, SwitchKind, Terms, at_site
from engine.network.production import consumed_by_recipes, unit_of
from engine.pack.mill import Mill, grouped
from engine.pack.schema import System, SystemEquipment


def one_sorting_option(network: Network) -> Iterator[Choice]:
    """(27): each source takes exactly one option."""
    for source, rows in network.mill.options_of.items():
        yield Choice(
            f"one option {source}", [network.switch(SwitchKind.SORT, *row.key) for row in rows], one_needed=True
        )


def sorting_volume(network: Network) -> Iterator[Limit]:
    """(13): min_volume Y_{s,i} <= F_{s,i} <= max_volume Y_{s,i}."""
    for take in network.activities(Take):
        row, chosen = take.option, network.switch(SwitchKind.SORT, *take.option.key)
        yield Limit(
            LimitKind.SOURCE,
            row.source,
            network.mill.product[take.grades[0].product].unit if take.grades else "",
            {take: 1.0},
            [Bound(row, "max_volume", f"wood from {row.source} ({row.option})", chosen)],
            Bound(row, "min_volume", f"the minimum take from {row.source} ({row.option})", chosen),
        )


def one_system_on_a_line(network: Network) -> Iterator[Choice]:
    """(26), for each line: the mill has at most one of its systems, running or idle."""
    for line, rows in network.mill.lines.items():
        yield Choice(f"one system {' '.join(line)}", [switch for row in rows for switch in network.having(row)])


def site_runs(network: Network) -> Iterator[Rule]:
    """A site's switch is on exactly while one of its systems runs."""
    for site in network.switches_of(SwitchKind.SITE):
        everything: Terms = {}
        for line, rows in network.mill.lines.items():
            if (line.site,) == site.id.names:
                running: Terms = {network.switch(SwitchKind.SYSTEM, row.system): 1.0 for row in rows}
                yield Rule(f"site open {' '.join(line)}", running | {site: -1.0}, upper=0.0)
                everything |= running
        yield Rule(f"site shut {site}", everything | {site: -1.0}, lower=0.0)


def recipe_needs_system(network: Network) -> Iterator[Rule]:
    """(14), corrected: Y_r <= the sum of Y_m over M_r."""
    return _needs(network, SwitchKind.RECIPE)


def _needs(network: Network, kind: SwitchKind) -> Iterator[Rule]:
    for switch in network.switches_of(kind):
        if switch.needs is not None:
            terms: Terms = dict.fromkeys(switch.needs, -1.0)
            yield Rule(f"needs {switch}", terms | {switch: 1.0}, upper=0.0)


def recipe_output(network: Network) -> Iterator[Limit]:
    """(15), with a shortest run: min_output Y_r <= X_r <= max_output Y_r."""
    makes = grouped(network.activities(Make), lambda make: make.recipe)
    for row in network.mill.recipes:
        used = network.switch(SwitchKind.RECIPE, row.recipe)
        yield Limit(
            LimitKind.RECIPE,
            row.recipe,
            network.mill.product[row.output].unit,
            dict.fromkeys(makes[row], 1.0),
            [Bound(row, "max_output", f"the output limit of {row.recipe}", used)],
            Bound(row, "min_output", f"the shortest run of {row.recipe}", used),
        )


def part_needs_system(network: Network) -> Iterator[Guard]:
    """Where a recipe's output is split, each part is 0 unless its own system runs."""
    for parts in grouped(network.activities(Make), lambda make: make.recipe).values():
        for make in parts:
            if len(parts) > 1 and make.systems and not _held_by_equipment(network, make):
                hosts = [network.switch(SwitchKind.SYSTEM, row.system) for row in make.systems]
                yield Guard(f"host of {make.label}", {make: 1.0}, hosts)


def _held_by_equipment(network: Network, make: Make) -> bool:
    alone = len(unit_of(network.mill, make.systems[0])) == 1
    return alone and any(need.usage for need in network.mill.needs_of[make.recipe.recipe])


def route_needs_plant(network: Network) -> Iterator[Rule]:
    """(16), (18): a route is used only if its system runs or its converter is engaged."""
    return _needs(network, SwitchKind.ROUTE)


def route_output(network: Network) -> Iterator[Limit]:
    """(17), (19): a route's output <= max_output x its switch."""
    for convert in network.activities(Convert):
        row, used = convert.route, network.switch(SwitchKind.ROUTE, *convert.route.key)
        name = f"{row.output} from {row.input} at {row.plant}"
        most = Bound(row, "max_output", f"the limit on {name}", used)
        yield Limit(
            LimitKind.ROUTE,
            name,
            network.mill.product[row.output].unit,
            {convert: 1.0},
            [most],
            site=convert.site or "",
        )


def equipment_capacity(network: Network) -> Iterator[Limit]:
    """(20), for each line: the sum of a_{e,r} X_r / speed <= the sum of k_{e,m} Y_m."""
    mill = network.mill
    users: dict[tuple[System, str], Terms] = defaultdict(dict)
    for make in network.activities(Make):
        for need in mill.needs_of[make.recipe.recipe] if make.systems else ():
            users[unit_of(mill, make.systems[0])[0], need.equipment][make] = need.usage / make.speed
    pieces = grouped(mill.system_equipment, lambda row: (unit_of(mill, mill.system[row.system])[0], row.equipment))
    names = equipment_names(mill)
    for (first, equipment), rows in pieces.items():
        most = []
        for row in rows:
            words, running = f"capacity on {equipment} ({row.system})", network.switch(SwitchKind.SYSTEM, row.system)
            most.append(Bound(row, "capacity", words, running, names[row]))
        yield Limit(LimitKind.EQUIPMENT, most[0].name, "", users[first, equipment], most, site=mill.site_of(first))


def equipment_names(mill: Mill) -> dict[SystemEquipment, str]:
    """A piece goes by its own name, unless another line has one of that name too."""
    names: dict[SystemEquipment, str] = {}
    for equipment, rows in grouped(mill.system_equipment, lambda row: row.equipment).items():
        alone = len({mill.line_of(mill.system[row.system]) for row in rows}) == 1
        names |= {row: equipment if alone else f"{equipment} ({row.system})" for row in rows}
    return names


def system_capacity(network: Network) -> Iterator[Limit]:
    """(21): the sum of a_{p,m} X_{p,m} <= k_m Y_m."""
    routes = grouped(network.activities(Convert), lambda convert: convert.route.plant)
    for row in network.mill.systems:
        if row.kind in ("chipping", "converting"):
            terms: Terms = {convert: convert.route.capacity_use for convert in routes[row.system]}
            most = Bound(row, "capacity", f"capacity at {row.system}", network.switch(SwitchKind.SYSTEM, row.system))
            yield Limit(LimitKind.SYSTEM, row.system, "", terms, [most], site=network.mill.site_of(row))


def converter_volume(network: Network) -> Iterator[Limit]:
    """(22), corrected: min_volume Y_j <= the sum of X_{p,j} <= max_volume Y_j."""
    routes = grouped(network.activities(Convert), lambda convert: convert.route.plant)
    for row in network.mill.converters:
        own, engaged = routes[row.converter], network.switch(SwitchKind.CONVERTER, row.converter)
        yield Limit(
            LimitKind.CONVERTER,
            row.converter,
            network.mill.product[own[0].route.output].unit if own else "",
            dict.fromkeys(own, 1.0),
            [Bound(row, "max_volume", f"capacity at {row.converter}", engaged)],
            Bound(row, "min_volume", f"the minimum volume at {row.converter}", engaged),
        )


def chip_grade_use(network: Network) -> Iterator[Guard]:
    """(24), corrected: recipes consume a chip grade only if its switch is on.

    (23) only keeps an unused grade's switch off; a plan counts the grades that it consumes instead.
    """
    grades = network.switches_of(SwitchKind.CHIP_GRADE)
    consumed = consumed_by_recipes(network) if grades else {}
    for switch in grades:
        yield Guard(f"use of {switch}", consumed[at_site(*switch.id.names)], [switch])


def chip_yard(network: Network) -> Iterator[Limit]:
    """(25), corrected, for each site that lists a yard: the sum of Y_p <= the sum of n_m Y_m."""
    grades = grouped(network.switches_of(SwitchKind.CHIP_GRADE), lambda switch: switch.id.names[1])
    for site, yards in grouped(network.mill.systems_of["chip_handling"], network.mill.site_of).items():
        room = [
            Bound(row, "max_chip_grades", row.system, network.switch(SwitchKind.SYSTEM, row.system)) for row in yards
        ]
        yield Limit(
            LimitKind.CHIP_GRADES, f"chip yard {site}", "grades", dict.fromkeys(grades[site], 1.0), room, site=site
        )
