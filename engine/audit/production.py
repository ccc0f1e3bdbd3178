"""The audit of what is made: recipes, their equipment and furnishes, and conversion routes."""

import math
from collections import defaultdict

from engine.audit.books import TOLERANCE, Books, Stated, by_key
from engine.pack.kinds import STAGE_OF
from engine.pack.mill import grouped
from engine.pack.schema import Recipe


def check_recipes(books: Books) -> None:
    mill, stated = books.mill, books.tables["recipes"]
    set_up = {row.recipe for row in stated}
    for recipe in mill.recipes:
        books.status(recipe.recipe, recipe.status, recipe.recipe in set_up)
    parts = grouped(books.tables["production"], lambda part: part.recipe)
    books.expect(parts.keys() <= set_up, "a recipe that isn't set up makes something")
    made, load = defaultdict[tuple[str, str], float](float), defaultdict[tuple[str, ...], float](float)
    for row in stated:
        name, recipe = row.recipe, mill.recipe[row.recipe]
        books.within(f"the output of {name}", row.volume, recipe.min_output, recipe.max_output)
        books.use("recipe", name, row.volume, recipe.max_output)
        hosts = _hosts(books, recipe)
        books.expect(bool(hosts), f"no running system can make {name}")
        own = parts[name]
        if "production" not in books.plan.tables:
            own = [Stated(**vars(row), system=next(iter(hosts), ""))]
        books.equal(f"the output of {name} on its systems", sum(part.volume for part in own), row.volume)
        cost = 0.0
        for part in own:
            speed, unit_cost = hosts.get(part.system, (1.0, 0.0))
            there = part.site == books.site_of(part.system) if part.system else part.site in books.sites
            books.expect(part.system in hosts and there, f"{name} can't be made on {part.system or part.site}")
            books.equal(f"the cost of {name} on {part.system}", part.variable_cost, part.volume * unit_cost)
            cost += part.volume * unit_cost
            made[name, part.site] += part.volume
            for need in mill.needs_of[name]:
                load[part.system, need.equipment] += part.volume * need.usage / speed
        utility = STAGE_OF[mill.product[recipe.output].kind] == "utility"
        books.pay(
            name, row, "Boilers and other utilities" if utility else "Pulping and papermaking", variable_cost=cost
        )
        books.pay(name, row, "Recipe set-up", fixed_cost=recipe.fixed_cost)
    for (name, site), volume in made.items():
        books.make(mill.recipe[name].output, site, volume)
        for other in mill.byproducts_of[name]:
            books.give(other.product, site, volume * other.quantity, "recipe", name)
    _equipment(books, load)
    for site in books.sites:
        _inputs(books, site, {name: volume for (name, own), volume in made.items() if own == site})
    books.expect(all(row.site in books.sites for row in books.tables["allocation"]), "an input is used at no site")


def _hosts(books: Books, recipe: Recipe) -> dict[str, tuple[float, float]]:
    """The running systems that can make it, with its speed and cost on each; "" where its stage is in place."""
    mill, hosts = books.mill, {}
    if not (stage := mill.systems_of[STAGE_OF[mill.product[recipe.output].kind]]):
        return {"": (1.0, recipe.variable_cost)}
    needed = {need.equipment for need in mill.needs_of[recipe.recipe]}
    for name in (system.system for system in stage if system.system in books.running):
        own = mill.running_of.get((recipe.recipe, name))
        speed, cost = (own.speed, own.variable_cost) if own else (1.0, math.nan)
        if speed and needed <= {piece.equipment for piece in mill.equipment_of[name]}:
            hosts[name] = speed, recipe.variable_cost if math.isnan(cost) else cost
    return hosts


def _equipment(books: Books, load: dict[tuple[str, ...], float]) -> None:
    for equipment, pieces in grouped(books.mill.system_equipment, lambda piece: piece.equipment).items():
        lines = {books.line_of(piece.system) for piece in pieces}
        for piece in pieces:
            if piece.system in books.running:
                name = equipment if len(lines) == 1 else f"{equipment} ({piece.system})"
                books.within(f"the use of {name}", load[piece.key], 0, piece.capacity)
                books.use("equipment", name, load[piece.key], piece.capacity, books.site_of(piece.system))


def _inputs(books: Books, site: str, made: dict[str, float]) -> None:
    mill, members = books.mill, by_key(books.mill.recipe_blends)
    fixed = {
        (row.recipe, row.product): row.quantity * made[row.recipe] for row in mill.recipe_inputs if row.recipe in made
    }
    taken = {(row.recipe, row.product): row for row in books.tables["allocation"] if row.site == site}
    mixes: dict[str, dict[str, float]] = defaultdict(dict)
    for recipe, product in [*fixed, *(taken.keys() - fixed.keys())]:
        row = taken.get((recipe, product))
        volume, blended = (row.volume, row.blended) if row else (0.0, 0.0)
        books.equal(f"{product} in {recipe}", volume, fixed.get((recipe, product), 0.0) + blended)
        books.went[product, "site", site] += volume
        if blended:
            mixes[recipe][members[recipe, product].product] = blended
    for recipe in mill.blend_of:
        _furnish(books, recipe, mixes[recipe], made.get(recipe, 0.0) * mill.recipe[recipe].blend_quantity)


def _furnish(books: Books, recipe: str, mix: dict[str, float], total: float) -> None:
    books.equal(f"the blend of {recipe}", sum(mix.values()), total)
    for member in books.mill.blend_of[recipe]:
        volume = mix.get(member.product, 0)
        books.within(f"{member.product} in {recipe}", volume, member.min_share * total, member.max_share * total)
    if total <= books.noise:
        return
    for spec in books.mill.specs_of[recipe]:
        parts = [books.mill.property_value[product, spec.property] * volume / total for product, volume in mix.items()]
        slack = (TOLERANCE + books.noise / total) * sum(map(abs, parts))
        books.within(f"the {spec.property} of {recipe}", sum(parts), spec.min_value - slack, spec.max_value + slack)


def check_conversions(books: Books) -> None:
    mill, routes = books.mill, by_key(books.mill.conversions)
    engaged = {row.converter for row in books.tables["converters"]}
    load: dict[str, float] = defaultdict(float)
    for row in books.tables["conversions"]:
        route, outside = routes[row.plant, row.output, row.input], row.plant in mill.converter
        name = f"{row.output} from {row.input} at {row.plant}"
        books.expect(row.plant in (engaged if outside else books.running), f"{row.plant} works but is off")
        books.within(f"{row.output} at {row.plant}", row.volume, 0, route.max_output)
        site = "" if outside else books.site_of(row.plant)
        books.expect(row.site == site, f"{row.plant} isn't at {row.site}")
        books.use("route", name, row.volume, route.max_output, site)
        books.equal(f"{row.input} at {row.plant}", row.input_volume, row.volume * route.quantity)
        place = ("converter", row.plant) if outside else ("site", site)
        books.came[row.output, *place] += row.volume
        books.went[row.input, *place] += row.volume * route.quantity
        books.give(route.byproduct, site, row.volume * route.byproduct_quantity, "route", name)
        load[row.plant] += row.volume * (1 if outside else route.capacity_use)
        line = "Outside converting" if outside else "Chipping and converting"
        books.pay(name, row, line, variable_cost=row.volume * route.variable_cost)
        books.pay(name, row, f"{line} set-up", fixed_cost=route.fixed_cost)
    for system in mill.systems:
        if system.system in books.running and system.kind in ("chipping", "converting"):
            books.within(f"the use of {system.system}", load[system.system], 0, system.capacity)
            books.use("system", system.system, load[system.system], system.capacity, books.site_of(system.system))
    for row in books.tables["converters"]:
        books.equal(f"the stated volume at {row.converter}", row.volume, load[row.converter])
        books.use("converter", row.converter, row.volume, mill.converter[row.converter].max_volume)
    for name, converter in mill.converter.items():
        books.status(name, converter.status, name in engaged)
        least = converter.min_volume if name in engaged else 0.0
        books.within(f"the volume at {name}", load[name], least, converter.max_volume)
