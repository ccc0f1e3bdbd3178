"""The audit of what runs and what is made: systems, recipes, furnishes and conversion routes."""

from collections import defaultdict

from engine.audit.books import TOLERANCE, Books, by_key
from engine.pack.kinds import STAGE_OF


def check_systems(books: Books) -> None:
    mill = books.mill
    for system in mill.systems:
        books.status(system.system, system.status, system.system in books.running)
    for row in books.tables["systems"]:
        books.pay(row.system, row, "Systems", fixed_cost=mill.system[row.system].fixed_cost)
    kinds = [mill.system[name].kind for name in books.running]
    books.expect(len(kinds) == len(set(kinds)), "two systems of one kind run")
    if mill.systems_of["chip_handling"]:
        consumed = {row.product for row in books.tables["allocation"] if row.volume > 0}
        grades = sum(mill.product[name].kind == "chip" for name in consumed)
        yards = [yard for yard in mill.systems_of["chip_handling"] if yard.system in books.running]
        room = sum(yard.max_chip_grades for yard in yards)
        books.expect(grades <= room, f"{grades} chip grades are used, and the yard holds {room:g}")
        for yard in yards:
            books.use("chip_grades", yard.system, grades, yard.max_chip_grades)


def check_recipes(books: Books) -> None:
    mill, fitted = books.mill, by_key(books.mill.system_equipment)
    made = {row.recipe: row.volume for row in books.tables["recipes"]}
    for recipe in mill.recipes:
        books.status(recipe.recipe, recipe.status, recipe.recipe in made)
    load: dict[tuple[str, ...], float] = defaultdict(float)
    for row in books.tables["recipes"]:
        name, recipe = row.recipe, mill.recipe[row.recipe]
        books.within(f"the output of {name}", row.volume, recipe.min_output, recipe.max_output)
        books.use("recipe", name, row.volume, recipe.max_output)
        books.came[recipe.output, ""] += row.volume
        for part in mill.byproducts_of[name]:
            books.came[part.product, ""] += row.volume * part.quantity
        books.pay(name, row, "Pulping and papermaking", variable_cost=row.volume * recipe.variable_cost)
        books.pay(name, row, "Recipe set-up", fixed_cost=recipe.fixed_cost)
        if stage := mill.systems_of[STAGE_OF[mill.product[recipe.output].kind]]:
            system = next((each.system for each in stage if each.system in books.running), "")
            able = bool(system) and all((system, need.equipment) in fitted for need in mill.needs_of[name])
            books.expect(able, f"no running system can make {name}")
            for need in mill.needs_of[name]:
                load[system, need.equipment] += row.volume * need.usage
    for key, piece in fitted.items():
        if piece.system in books.running:
            books.within(f"the use of {piece.equipment}", load[key], 0, piece.capacity)
            books.use("equipment", piece.equipment, load[key], piece.capacity)
    _inputs(books, made)


def _inputs(books: Books, made: dict[str, float]) -> None:
    mill, members = books.mill, by_key(books.mill.recipe_blends)
    fixed = {
        (row.recipe, row.product): row.quantity * made[row.recipe] for row in mill.recipe_inputs if row.recipe in made
    }
    taken = {(row.recipe, row.product): row for row in books.tables["allocation"]}
    mixes: dict[str, dict[str, float]] = defaultdict(dict)
    for recipe, product in [*fixed, *(taken.keys() - fixed.keys())]:
        row = taken.get((recipe, product))
        volume, blended = (row.volume, row.blended) if row else (0.0, 0.0)
        books.equal(f"{product} in {recipe}", volume, fixed.get((recipe, product), 0.0) + blended)
        books.went[product, ""] += volume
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
        books.use("route", name, row.volume, route.max_output)
        books.equal(f"{row.input} at {row.plant}", row.input_volume, row.volume * route.quantity)
        books.came[row.output, row.plant if outside else ""] += row.volume
        books.went[row.input, ""] += row.volume * route.quantity
        load[row.plant] += row.volume * (1 if outside else route.capacity_use)
        line = "Outside converting" if outside else "Chipping and converting"
        books.pay(name, row, line, variable_cost=row.volume * route.variable_cost)
        books.pay(name, row, f"{line} set-up", fixed_cost=route.fixed_cost)
    for system in mill.systems:
        if system.system in books.running and system.kind in ("chipping", "converting"):
            books.within(f"the use of {system.system}", load[system.system], 0, system.capacity)
            books.use("system", system.system, load[system.system], system.capacity)
    for row in books.tables["converters"]:
        books.equal(f"the stated volume at {row.converter}", row.volume, load[row.converter])
        books.use("converter", row.converter, row.volume, mill.converter[row.converter].max_volume)
    for name, converter in mill.converter.items():
        books.status(name, converter.status, name in engaged)
        least = converter.min_volume if name in engaged else 0.0
        books.within(f"the volume at {name}", load[name], least, converter.max_volume)
