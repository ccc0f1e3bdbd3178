"""The constraint families that involve switches: sorting, systems, recipes, routes and chip grades."""

import math

from engine.model.block import Block, route


def one_sorting_option(block: Block) -> None:
    """(27): each source takes exactly one option."""
    for source, rows in block.pack._by("sorting_options", "source").items():
        block.require(("one_option", source), {block["sort", source, row.option]: 1.0 for row in rows}, 1.0, 1.0)


def sorting_volume(block: Block) -> None:
    """(13): min_volume Y_{s,i} <= F_{s,i} <= max_volume Y_{s,i}."""
    for row in block.pack._rows("sorting_options"):
        name = row.source, row.option
        take, chosen = block[("take", *name)], block[("sort", *name)]
        block.gate(("sorting_max", *name), {take: 1.0}, {chosen: row.max_volume})
        if row.min_volume:
            block.require(("sorting_min", *name), {take: 1.0, chosen: -row.min_volume}, lower=0.0)


def one_system_of_a_kind(block: Block) -> None:
    """(26): at most one system of each kind runs."""
    for kind, rows in block.pack._by("systems", "kind").items():
        block.require(("one_system", kind), {block["system", row.system]: 1.0 for row in rows}, upper=1.0)


def recipe_needs_system(block: Block) -> None:
    """(14), corrected: Y_r <= the sum of Y_m over M_r."""
    for recipe, systems in block.hosts.items():
        if systems is not None:
            terms = {block["system", system]: -1.0 for system in systems} | {block["recipe", recipe]: 1.0}
            block.require(("recipe_system", recipe), terms, upper=0.0)


def recipe_output(block: Block) -> None:
    """(15), with a shortest run: min_output Y_r <= X_r <= max_output Y_r."""
    for row in block.pack._rows("recipes"):
        make, used = block["make", row.recipe], block["recipe", row.recipe]
        block.gate(("recipe_max", row.recipe), {make: 1.0}, {used: row.max_output})
        if row.min_output:
            block.require(("recipe_min", row.recipe), {make: 1.0, used: -row.min_output}, lower=0.0)


def route_needs_plant(block: Block) -> None:
    """(16), (18): a route is used only if its system runs or its converter is engaged."""
    for row in block.pack._rows("conversions"):
        plant = block["converter" if row.plant in block.converters else "system", row.plant]
        block.require(("route_plant", *route(row)), {block[("route", *route(row))]: 1.0, plant: -1.0}, upper=0.0)


def route_output(block: Block) -> None:
    """(17), (19): a route's output <= max_output x its switch."""
    for row in block.pack._rows("conversions"):
        name = route(row)
        block.gate(("route_max", *name), {block[("convert", *name)]: 1.0}, {block[("route", *name)]: row.max_output})


def equipment_capacity(block: Block) -> None:
    """(20): the sum of a_{e,r} X_r <= the sum of k_{e,m} Y_m."""
    users = block.pack._by("recipe_equipment", "equipment")
    for equipment, rows in block.pack._by("system_equipment", "equipment").items():
        terms = {block["make", use.recipe]: use.usage for use in users[equipment] if block.hosts[use.recipe]}
        block.gate(("equipment", equipment), terms, {block["system", row.system]: row.capacity for row in rows})


def system_capacity(block: Block) -> None:
    """(21): the sum of a_{p,m} X_{p,m} <= k_m Y_m."""
    routes = block.pack._by("conversions", "plant")
    for row in block.pack._rows("systems"):
        if terms := {block[("convert", *route(use))]: use.capacity_use for use in routes[row.system]}:
            block.gate(("system_capacity", row.system), terms, {block["system", row.system]: row.capacity})


def converter_volume(block: Block) -> None:
    """(22), corrected: min_volume Y_j <= the sum of X_{p,j} <= max_volume Y_j."""
    routes = block.pack._by("conversions", "plant")
    for row in block.pack._rows("converters"):
        terms = {block[("convert", *route(use))]: 1.0 for use in routes[row.converter]}
        engaged = block["converter", row.converter]
        block.gate(("converter_max", row.converter), terms, {engaged: row.max_volume})
        if row.min_volume:
            block.require(("converter_min", row.converter), terms | {engaged: -row.min_volume}, lower=0.0)


def chip_grade_use(block: Block) -> None:
    """(24), corrected: recipes consume a chip grade only if its switch is on.

    (23) only keeps an unused grade's switch off; a plan counts the grades that it consumes instead.
    """
    for key, switch in block.columns.items():
        if key[0] == "chip":
            block.gate(("chip_use", key[1]), block.consumed[key[1]], {switch: math.inf})


def chip_yard(block: Block) -> None:
    """(25), corrected: the sum of Y_p <= the sum of n_m Y_m."""
    if grades := {switch: 1.0 for key, switch in block.columns.items() if key[0] == "chip"}:
        yards = block.pack._by("systems", "kind")["chip_handling"]
        room = {block["system", row.system]: -min(row.max_chip_grades, len(grades)) for row in yards}
        block.require(("chip_yard",), grades | room, upper=0.0)
