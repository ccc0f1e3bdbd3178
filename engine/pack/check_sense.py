"""Warnings: data that solves, but is probably not what was meant."""

import math
from collections import defaultdict
from collections.abc import Iterator
from statistics import median_high, median_low

from engine.pack.check_mass import mass_warnings
from engine.pack.check_rules import SHARE_TOLERANCE
from engine.pack.mill import hosts
from engine.pack.names import hint, speller
from engine.pack.pack import Pack
from engine.pack.problems import Problem
from engine.pack.schema import WOOD
from engine.pack.table import Cell
from engine.words import figure, listed, number, percent, plain

Doubt = tuple[str, int, str, Cell, str]
"""Table, row, column, value and message."""

OUTLIER = 100
"""How many times above or below its neighbours a price must be to look like a slip of the decimal mark."""


def doubts(pack: Pack) -> list[Problem]:
    rules = (_outlets, _sorting_losses, _supplies, _systems, _escapes, _blend_shares, _idle_cells, _outliers)
    found = [
        pack._problem(table, line, column, message, value, severity="warning")
        for rule in rules
        for table, line, column, value, message in rule(pack)
    ]
    return [*found, *mass_warnings(pack)]


def _names(pack: Pack, *places: str) -> set[str]:
    return {getattr(row, place.split(".")[1]) for place in places for row in pack._rows(place.split(".")[0])}


def _outlets(pack: Pack) -> Iterator[Doubt]:
    groups = _names(pack, "demand.group")
    used = _names(pack, "recipe_inputs.product", "recipe_blends.product", "conversions.input")
    stuck = {name: row for name, row in pack._products.items() if name not in used and row.group not in groups}
    for row in pack._rows("sorting_grades"):
        if row.product in stuck and row.share > 0:
            message = (
                f"nothing uses or buys '{row.product}', so '{row.option}' can take no wood from '{row.source}'; "
                "add a recipe or a demand row (a negative price is paid disposal)"
            )
            yield "sorting_grades", row.line, "product", row.product, message
    for name in sorted(_names(pack, "recipes.output", "conversions.output") & stuck.keys()):
        message = f"nobody buys '{name}' and nothing uses it, so it will never be made; add a demand row"
        yield "products", stuck[name].line, "product", name, message


def _sorting_losses(pack: Pack) -> Iterator[Doubt]:
    grades = pack._by("sorting_grades", "source", "option")
    for row in pack._rows("sorting_options"):
        total = sum(grade.share for grade in grades[row.source, row.option])
        if total < 1 - SHARE_TOLERANCE and all(grade.share >= 0 for grade in grades[row.source, row.option]):
            message = (
                f"the shares of '{row.option}' at '{row.source}' add up to {figure(total)}, "
                f"so {percent(1 - total)} of the wood is lost"
            )
            if rows := grades[row.source, row.option]:
                yield "sorting_grades", rows[0].line, "share", total, message
            else:
                yield "sorting_options", row.line, "option", row.option, f"{message}; add its grades"


def _supplies(pack: Pack) -> Iterator[Doubt]:
    own = _names(pack, "sorting_grades.product")
    available = own | _names(pack, "purchases.product", "recipes.output", "conversions.output")
    for table, column in (("recipe_inputs", "product"), ("recipe_blends", "product"), ("conversions", "input")):
        for row in pack._rows(table):
            name = getattr(row, column)
            if name in pack._products and name not in available:
                message = f"'{name}' has no source: nothing supplies or makes it, so '{row[0]}' can't use it"
                message += "; add it to purchases"
                yield table, row.line, column, name, message
    members = pack._by("products", "group")
    for row in pack._rows("demand"):
        products = members[row.group]
        kind = products[0].kind if products else ""
        if kind == "non_fibre":
            yield "demand", row.line, "group", row.group, "non-fibre products are inputs only, and are never sold"
        elif products and not any(p.product in (own if kind in WOOD else available) for p in products):
            reason = "logs and chips sell only from the mill's own sources" if kind in WOOD else "nothing makes it"
            yield "demand", row.line, "group", row.group, f"'{row.group}' can't be sold: {reason}"


def _systems(pack: Pack) -> Iterator[Doubt]:
    fitted, needs, able = (
        _names(pack, "system_equipment.equipment"),
        pack._by("recipe_equipment", "recipe"),
        hosts(pack),
    )
    unlimited, likely = [], speller(sorted(fitted))
    for row in pack._rows("recipes"):
        if able[row.recipe] == []:
            missing = next((need for need in needs[row.recipe] if need.equipment not in fitted), None)
            if missing:
                advice = hint(likely(missing.equipment)) or "; add it to system_equipment"
                message = f"no system can run '{row.recipe}', since none has '{missing.equipment}'{advice}"
                yield "recipe_equipment", missing.line, "equipment", missing.equipment, message
            else:
                equipment = listed(f"'{need.equipment}'" for need in needs[row.recipe])
                message = f"no system can run '{row.recipe}': none of its stage has {equipment}"
                yield "recipes", row.line, "recipe", row.recipe, message
        elif able[row.recipe] is None and row.output in pack._products:
            unlimited += needs[row.recipe]
    if unlimited:
        first = unlimited[0]
        message = f"no system is listed for the stage of '{first.recipe}', so its equipment is taken as unlimited"
        yield "recipe_equipment", first.line, "equipment", first.equipment, message


def _escapes(pack: Pack) -> Iterator[Doubt]:
    """What takes none of its stage's capacity can be made without end, and the plan will prefer it."""
    stages = {row.system: row.kind for row in pack._rows("systems")}
    limited = defaultdict(set)
    for row in pack._rows("system_equipment"):
        if row.capacity < math.inf:
            limited[stages.get(row.system)].add(row.equipment)
    needs, able = pack._by("recipe_equipment", "recipe"), hosts(pack)
    for row in pack._rows("recipes"):
        if not able[row.recipe] or row.status == "off" or row.max_output < math.inf:
            continue
        stage = stages[(able[row.recipe] or [""])[0]]
        if limited[stage] and all(need.usage == 0 for need in needs[row.recipe]):
            message = (
                f"'{row.recipe}' takes no {stage} equipment, so no capacity limits it; "
                "add its row to recipe_equipment, or give it a max_output"
            )
            yield "recipes", row.line, "recipe", row.recipe, message
    capacities = {row.system: row.capacity for row in pack._rows("systems")}
    for row in pack._rows("conversions"):
        if row.capacity_use == 0 and row.max_output == math.inf and capacities.get(row.plant, math.inf) < math.inf:
            message = f"this route takes none of the capacity of '{row.plant}', so that doesn't limit it"
            yield "conversions", row.line, "capacity_use", row.capacity_use, message


def _blend_shares(pack: Pack) -> Iterator[Doubt]:
    for recipe, rows in pack._by("recipe_blends", "recipe").items():
        least, most = sum(row.min_share for row in rows), sum(row.max_share for row in rows)
        if least > 1 + SHARE_TOLERANCE or most < 1 - SHARE_TOLERANCE:
            column, total = ("min_share", least) if least > 1 else ("max_share", most)
            message = f"no blend fits '{recipe}': its {column}s add up to {figure(total)}, so it can't run"
            yield "recipe_blends", rows[0].line, column, total, message


def _idle_cells(pack: Pack) -> Iterator[Doubt]:
    for row in pack._rows("systems"):
        for column, kinds in (("capacity", ("chipping", "converting")), ("max_chip_grades", ("chip_handling",))):
            if row.kind and row.kind not in kinds and math.isfinite(value := getattr(row, column)):
                advice = "; put it in system_equipment" if column == "capacity" and row.kind != "chip_handling" else ""
                yield (
                    "systems",
                    row.line,
                    column,
                    value,
                    f"{column} has no effect on a {plain(row.kind)} system{advice}",
                )
    markets = {(row.customer, row.group) for row in pack._rows("demand")}
    customers = {customer for customer, _ in markets}
    lanes = {(row.product, row.source) for row in pack._rows("sorting_grades")}
    lanes |= {(row.output, row.plant) for row in pack._rows("conversions")}
    lanes |= {(name, "") for name, row in pack._products.items() if row.kind not in WOOD}
    for table in ("prices", "transport"):
        for row in pack._rows(table):
            if (product := pack._products.get(row.product)) is None or row.customer not in customers:
                continue
            if (row.customer, product.group) not in markets:
                message = f"this row has no effect: '{row.customer}' has no demand row for '{product.group}'"
                yield table, row.line, "product", row.product, message
            elif table == "transport" and (row.product, row.origin) not in lanes:
                origin = f"'{row.origin}'" if row.origin else "the mill; name its source as origin"
                yield (
                    table,
                    row.line,
                    "origin",
                    row.origin,
                    f"this row has no effect: '{row.product}' never ships from {origin}",
                )


def _outliers(pack: Pack) -> Iterator[Doubt]:
    """Compares each price and cost with the others for products of the same kind and unit."""
    groups = {row.group: row for row in pack._rows("products")}
    neighbours = defaultdict(list)
    for table, column in (("demand", "price"), ("prices", "price"), ("purchases", "cost"), ("sorting_grades", "cost")):
        for row in pack._rows(table):
            product = groups.get(row.group) if table == "demand" else pack._products.get(row.product)
            if product and (value := getattr(row, column)) > 0:
                family = "wood" if product.kind in WOOD else product.product if product.kind == "non_fibre" else "made"
                neighbours[family, product.unit].append((value, table, row.line, column))
    for cells in neighbours.values():
        values = [cell[0] for cell in cells]
        low, high = median_low(values), median_high(values)
        for value, table, line, column in cells:
            if value > OUTLIER * low or (len(cells) > 2 and value * OUTLIER < high):
                usual = low if value > low else high
                message = f"{figure(value)} is far from its neighbours, near {number(usual)}; check the unit and digits"
                yield table, line, column, value, message
