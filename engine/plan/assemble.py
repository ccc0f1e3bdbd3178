"""From the values of a model's variables to the tables of a plan."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping

import pandas as pd

from engine.model.program import Key
from engine.pack.mill import hosts
from engine.pack.pack import Pack
from engine.pack.schema import STAGE_OF, WOOD
from engine.plan.plan import TABLES

Values = Mapping[Key, float]
Records = dict[str, list[tuple]]


def assemble(pack: Pack, solution: Values) -> dict[str, pd.DataFrame]:
    noise = max(1e-9, 1e-13 * max(solution.values(), default=0))
    values = defaultdict(float, {key: value for key, value in solution.items() if value > noise})
    records: Records = {name: [] for name in TABLES}
    for add in (_wood, _recipes, _conversions, _plants, _sales):
        add(pack, values, records)
    records["product_range"] = list(_product_range(pack, records))
    records["capacity"] = [
        (kind, name, used, limit, unit, used / limit)
        for kind, name, used, limit, unit in _capacity(pack, values, records)
        if 0 < limit < math.inf
    ]
    records["statement"] = [(*line, amount + 0.0) for *line, amount in _statement(pack, records)]
    return {name: pd.DataFrame(rows, columns=list(TABLES[name])) for name, rows in records.items()}


def _is_kept(switch: float, busy: float, fixed_cost: float, status: str = "optional") -> bool:
    """A solver may leave on a switch that does nothing. A plan keeps those that work, must be on or earn by it."""
    return switch > 0.5 and (busy > 0 or status == "required" or fixed_cost < 0)


def _wood(pack: Pack, values: Values, records: Records) -> None:
    grades, products = pack._by("sorting_grades", "source", "option"), pack._products
    for source, options in pack._by("sorting_options", "source").items():
        row = max(options, key=lambda option: values["sort", source, option.option])
        volume = values["take", source, row.option]
        if not volume and row.status != "required":  # of the options that take nothing equally well, the first
            row = next(
                (o for o in options if o.status != "off" and not o.min_volume and o.fixed_cost <= row.fixed_cost), row
            )
        own = grades[source, row.option]
        records["sorting"].append(
            (source, row.option, volume, products[own[0].product].unit if own else "", row.fixed_cost)
        )
        for grade in own:
            if part := volume * grade.share:
                unit = products[grade.product].unit
                records["supply"].append((source, row.option, grade.product, part, unit, part * grade.cost))
    for row in pack._rows("purchases"):
        if volume := values["buy", row.supplier, row.product]:
            records["purchases"].append(
                (row.supplier, row.product, volume, products[row.product].unit, volume * row.cost)
            )


def _recipes(pack: Pack, values: Values, records: Records) -> None:
    inputs, blends = pack._by("recipe_inputs", "recipe"), pack._by("recipe_blends", "recipe")
    for row in pack._rows("recipes"):
        volume = values["make", row.recipe]
        if not _is_kept(values["recipe", row.recipe], volume, row.fixed_cost, row.status):
            continue
        unit = pack._products[row.output].unit
        records["recipes"].append((row.recipe, row.output, volume, unit, volume * row.variable_cost, row.fixed_cost))
        fixed = {part.product: volume * part.quantity for part in inputs[row.recipe]}
        mixed = {part.product: values["blend", row.recipe, part.product] for part in blends[row.recipe]}
        for product in fixed | mixed:
            if total := fixed.get(product, 0.0) + mixed.get(product, 0.0):
                unit = pack._products[product].unit
                records["allocation"].append((product, row.recipe, row.output, total, unit, mixed.get(product, 0.0)))


def _conversions(pack: Pack, values: Values, records: Records) -> None:
    for row in pack._rows("conversions"):
        route = row.plant, row.output, row.input
        volume, unit = values[("convert", *route)], pack._products[row.output].unit
        if _is_kept(values[("route", *route)], volume, row.fixed_cost):
            costs = volume * row.variable_cost, row.fixed_cost
            records["conversions"].append((*route, volume, unit, volume * row.quantity, *costs))


def _chip_grades(pack: Pack, records: Records) -> set[str]:
    return {product for product, *_ in records["allocation"] if pack._products[product].kind == "chip"}


def _plants(pack: Pack, values: Values, records: Records) -> None:
    plants = {plant for plant, *_ in records["conversions"]}
    stages = {STAGE_OF[pack._products[output].kind] for _, output, *_ in records["recipes"]}
    stages |= {"chip_handling"} if _chip_grades(pack, records) else set()
    for row in pack._rows("systems"):
        if _is_kept(
            values["system", row.system], row.system in plants or row.kind in stages, row.fixed_cost, row.status
        ):
            records["systems"].append((row.system, row.kind, row.fixed_cost))
    for row in pack._rows("converters"):
        if _is_kept(values["converter", row.converter], row.converter in plants, 0, row.status):
            volume = sum((route[3] for route in records["conversions"] if route[0] == row.converter), 0.0)
            records["converters"].append((row.converter, volume))


def _sales(pack: Pack, values: Values, records: Records) -> None:
    markets = {(row.customer, row.group): row for row in pack._rows("demand")}
    prices = {(row.customer, row.product): row.price for row in pack._rows("prices")}
    lanes = {(row.customer, row.product, row.origin): row.cost for row in pack._rows("transport")}
    for key, volume in values.items():
        if key[0] == "sell" and volume:
            _, customer, name, origin = key
            product = pack._products[name]
            market = markets[customer, product.group]
            price, freight = (
                prices.get((customer, name), market.price),
                lanes.get((customer, name, origin), market.transport_cost),
            )
            records["sales"].append(
                (customer, product.group, name, origin, volume, product.unit, price, volume * price, volume * freight)
            )


def _product_range(pack: Pack, records: Records) -> Iterator[tuple]:
    groups = {row.group: row for row in pack._rows("products")}
    for group, rows in pack._by("demand", "group").items():
        sales = [sale for sale in records["sales"] if sale[1] == group]
        volume, revenue = (sum((sale[index] for sale in sales), 0.0) for index in (4, 7))
        demand = sum(row.max_volume for row in rows)
        yield group, groups[group].kind, volume, groups[group].unit, demand if demand < math.inf else math.nan, revenue


def _capacity(pack: Pack, values: Values, records: Records) -> Iterator[tuple[str, str, float, float, str]]:
    options = {(row.source, row.option): row for row in pack._rows("sorting_options")}
    for source, option, volume, unit, _ in records["sorting"]:
        yield "source", source, volume, options[source, option].max_volume, unit
    for row in pack._rows("purchases"):
        bought, unit = values["buy", row.supplier, row.product], pack._products[row.product].unit
        yield "purchase", f"{row.product} from {row.supplier}", bought, row.max_volume, unit
    able = hosts(pack)
    running = {system for system, *_ in records["systems"]}
    users, routes = pack._by("recipe_equipment", "equipment"), pack._by("conversions", "plant")
    for row in pack._rows("system_equipment"):
        if row.system in running:
            used = sum(use.usage * values["make", use.recipe] for use in users[row.equipment] if able[use.recipe])
            yield "equipment", row.equipment, used, row.capacity, ""
    for row in pack._rows("systems"):
        if row.system in running and row.kind == "chip_handling":
            yield "chip_grades", row.system, len(_chip_grades(pack, records)), row.max_chip_grades, "grades"
        elif row.system in running and row.kind in ("chipping", "converting"):
            used = sum(r.capacity_use * values["convert", r.plant, r.output, r.input] for r in routes[row.system])
            yield "system", row.system, used, row.capacity, ""
    limits = {row.converter: row.max_volume for row in pack._rows("converters")}
    for converter, volume in records["converters"]:
        unit = pack._products[routes[converter][0].output].unit if routes[converter] else ""
        yield "converter", converter, volume, limits[converter], unit
    limits = {row.recipe: row.max_output for row in pack._rows("recipes")}
    for recipe, _, volume, unit, *_ in records["recipes"]:
        yield "recipe", recipe, volume, limits[recipe], unit
    limits = {(row.plant, row.output, row.input): row.max_output for row in pack._rows("conversions")}
    for plant, output, input, volume, unit, *_ in records["conversions"]:
        yield "route", f"{output} from {input} at {plant}", volume, limits[plant, output, input], unit
    delivered: dict[tuple[str, str], float] = defaultdict(float)
    for customer, group, _, _, volume, *_ in records["sales"]:
        delivered[customer, group] += volume
    units = {row.group: row.unit for row in pack._rows("products")}
    for row in pack._rows("demand"):
        name = f"{row.group} to {row.customer}"
        yield "demand", name, delivered[row.customer, row.group], row.max_volume, units[row.group]


def _statement(pack: Pack, records: Records) -> Iterator[tuple[str, str, float]]:
    """The terms of the paper's objective, in its order, with the fixed cost of sorting added."""

    def total(rows: list[tuple], table: str, column: str) -> float:
        return math.fsum(row[TABLES[table].index(column)] for row in rows)

    def cost(table: str, column: str) -> float:
        return -total(records[table], table, column)

    converters = {row.converter for row in pack._rows("converters")}
    inside = [route for route in records["conversions"] if route[0] not in converters]
    outside = [route for route in records["conversions"] if route[0] in converters]
    wood = [sale for sale in records["sales"] if pack._products[sale[2]].kind in WOOD]
    mill = [sale for sale in records["sales"] if not sale[3]]
    shipped = [sale for sale in records["sales"] if sale[3] and pack._products[sale[2]].kind not in WOOD]
    yield "Revenue", "Pulp and paper sales", total(mill, "sales", "revenue")
    yield "Revenue", "Sales from converters", total(shipped, "sales", "revenue")
    yield "Revenue", "Log and chip sales", total(wood, "sales", "revenue")
    yield "Variable costs", "Wood from own sources", cost("supply", "cost")
    yield "Variable costs", "Purchases", cost("purchases", "cost")
    yield "Variable costs", "Pulping and papermaking", cost("recipes", "variable_cost")
    yield "Variable costs", "Chipping and converting", -total(inside, "conversions", "variable_cost")
    yield "Variable costs", "Outside converting", -total(outside, "conversions", "variable_cost")
    yield "Transport", "Transport from the mill", -total(mill, "sales", "transport_cost")
    yield "Transport", "Transport from converters", -total(shipped, "sales", "transport_cost")
    yield "Transport", "Transport of logs and chips", -total(wood, "sales", "transport_cost")
    yield "Fixed costs", "Systems", cost("systems", "fixed_cost")
    yield "Fixed costs", "Sorting set-up", cost("sorting", "fixed_cost")
    yield "Fixed costs", "Recipe set-up", cost("recipes", "fixed_cost")
    yield "Fixed costs", "Chipping and converting set-up", -total(inside, "conversions", "fixed_cost")
    yield "Fixed costs", "Outside converting set-up", -total(outside, "conversions", "fixed_cost")
    yield "Fixed costs", "Overhead", -pack.setting("overhead_cost")
