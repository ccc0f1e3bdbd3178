"""Warnings: data that solves, but is probably not what was meant."""

import math
from collections import defaultdict
from collections.abc import Iterator
from statistics import median_high, median_low

from engine.checks.company_sense import byproduct_cells, company_warnings
from engine.checks.mass import mass_warnings
from engine.checks.rules import SHARE_TOLERANCE
from engine.pack.columns import Record
from engine.pack.kinds import FIBRE, LET_OFF, SIDE_STREAMS, WOOD
from engine.pack.mill import Mill
from engine.pack.names import hint, speller
from engine.pack.problems import Problem
from engine.pack.schema import Price, Product, Transport
from engine.wording.words import figure, listed, number, percent, plain

OUTLIER = 100
"""How many times above or below its neighbours a price must be to look like a slip of the decimal mark."""


def sense_warnings(mill: Mill) -> Iterator[Problem]:
    rules = _outlets, _sorting_losses, _supplies, _hosts, _escapes, _blend_shares, _idle_cells, _idle_rows, _outliers
    for rule in (*rules, mass_warnings, company_warnings):
        yield from rule(mill)


def _uses(mill: Mill) -> Iterator[tuple[Record, str, str]]:
    """Each row that takes a product in, with the column that names the product, and its name."""
    yield from ((row, "product", row.product) for row in mill.recipe_inputs)
    yield from ((row, "product", row.product) for row in mill.recipe_blends)
    yield from ((row, "input", row.input) for row in mill.conversions)


def _made(mill: Mill) -> set[str]:
    return {row.output for row in mill.recipes} | {row.output for row in mill.conversions}


def _outlets(mill: Mill) -> Iterator[Problem]:
    used = {name for *_, name in _uses(mill)} | {row.product for row in mill.disposal}
    stuck = {name for name, row in mill.product.items() if name not in used and row.group not in mill.markets_of}
    for row in mill.sorting_grades:
        if row.product in stuck and row.share > 0:
            message = (
                f"nothing uses or buys '{row.product}', so '{row.option}' can take no wood from '{row.source}'; "
                "add a recipe or a demand row (a negative price is paid disposal)"
            )
            yield mill.warning(row, "product", message)
    for name in sorted(_made(mill) & stuck):
        if mill.kind_of(name) in LET_OFF:
            continue
        message = f"nobody buys '{name}' and nothing uses it, so it will never be made; add a demand row"
        yield mill.warning(mill.product[name], "product", message)


def _sorting_losses(mill: Mill) -> Iterator[Problem]:
    for row in mill.sorting_options:
        grades = mill.grades_of[row.source, row.option]
        total = sum(grade.share for grade in grades)
        if total < 1 - SHARE_TOLERANCE and all(grade.share >= 0 for grade in grades):
            message = (
                f"the shares of '{row.option}' at '{row.source}' add up to {figure(total)}, "
                f"so {percent(1 - total)} of the wood is lost"
            )
            if grades:
                yield mill.warning(grades[0], "share", message, value=total)
            else:
                yield mill.warning(row, "option", f"{message}; add its grades")


def _supplies(mill: Mill) -> Iterator[Problem]:
    own = {row.product for row in mill.sorting_grades}
    made = _made(mill) | {name for _, _, name, _ in byproduct_cells(mill)}
    available = own | set(mill.offers_of) | made
    for use, column, name in _uses(mill):
        if name in mill.product and name not in available:
            message = f"'{name}' has no source: nothing supplies or makes it, so '{use.key[0]}' can't use it"
            yield mill.warning(use, column, f"{message}; add it to purchases")
    for row in mill.demand:
        if not (products := mill.members_of[row.group]):
            continue
        kind = products[0].kind
        if kind == "non_fibre":
            yield mill.warning(row, "group", "non-fibre products are inputs only, and are never sold")
        elif kind == "emission":
            yield mill.warning(row, "group", "an emission is never sold; give its price and cap in the disposal table")
        elif kind in SIDE_STREAMS and not any(each.product in made for each in products):
            yield mill.warning(row, "group", f"'{row.group}' can't be sold: nothing makes it, and it can't be resold")
        elif not any(each.product in (own if kind in WOOD else available) for each in products):
            reason = "logs and chips sell only from the mill's own sources" if kind in WOOD else "nothing makes it"
            yield mill.warning(row, "group", f"'{row.group}' can't be sold: {reason}")


def _hosts(mill: Mill) -> Iterator[Problem]:
    fitted = {row.equipment for row in mill.system_equipment}
    unlimited, likely = [], speller(sorted(fitted))
    for row in mill.recipes:
        hosts, needs = mill.hosts_of[row.recipe], mill.needs_of[row.recipe]
        if hosts is None and row.output in mill.product:
            unlimited += needs
        if hosts != []:
            continue
        if missing := next((need for need in needs if need.equipment not in fitted), None):
            advice = hint(likely(missing.equipment)) or "; add it to system_equipment"
            message = f"no system can run '{row.recipe}', since none has '{missing.equipment}'{advice}"
            yield mill.warning(missing, "equipment", message)
        elif any(own.recipe == row.recipe and own.speed == 0 for own in mill.recipe_systems):
            yield mill.warning(row, "recipe", f"no system can run '{row.recipe}': its speed is 0 on all that could")
        else:
            equipment = listed(f"'{need.equipment}'" for need in needs)
            yield mill.warning(row, "recipe", f"no system can run '{row.recipe}': none of its stage has {equipment}")
    if unlimited:
        message = (
            f"no system is listed for the stage of '{unlimited[0].recipe}', so its equipment is taken as unlimited"
        )
        yield mill.warning(unlimited[0], "equipment", message)


def _escapes(mill: Mill) -> Iterator[Problem]:
    """What takes none of its stage's capacity can be made without end, and the plan will prefer it."""
    limited = {
        row.kind for row in mill.systems if any(each.capacity < math.inf for each in mill.equipment_of[row.system])
    }
    for row in mill.recipes:
        hosts = mill.hosts_of[row.recipe]
        if not hosts or row.status == "off" or row.max_output < math.inf:
            continue
        if hosts[0].kind in limited and all(need.usage == 0 for need in mill.needs_of[row.recipe]):
            message = (
                f"'{row.recipe}' takes no {hosts[0].kind} equipment, so no capacity limits it; "
                "add its row to recipe_equipment, or give it a max_output"
            )
            yield mill.warning(row, "recipe", message)
    for route in mill.conversions:
        plant = mill.system.get(route.plant)
        if plant and plant.capacity < math.inf and route.capacity_use == 0 and route.max_output == math.inf:
            message = f"this route takes none of the capacity of '{route.plant}', so that doesn't limit it"
            yield mill.warning(route, "capacity_use", message)


def _blend_shares(mill: Mill) -> Iterator[Problem]:
    for recipe, rows in mill.blend_of.items():
        least, most = sum(row.min_share for row in rows), sum(row.max_share for row in rows)
        if least > 1 + SHARE_TOLERANCE or most < 1 - SHARE_TOLERANCE:
            column, total = ("min_share", least) if least > 1 else ("max_share", most)
            message = f"no blend fits '{recipe}': its {column}s add up to {figure(total)}, so it can't run"
            yield mill.warning(rows[0], column, message, value=total)


def _idle_cells(mill: Mill) -> Iterator[Problem]:
    for row in mill.systems:
        if not row.kind:
            continue
        no_effect = f"has no effect on a {plain(row.kind)} system"
        if row.kind not in ("chipping", "converting") and math.isfinite(row.capacity):
            advice = "" if row.kind == "chip_handling" else "; put it in system_equipment"
            yield mill.warning(row, "capacity", f"capacity {no_effect}{advice}")
        if row.kind != "chip_handling" and math.isfinite(row.max_chip_grades):
            yield mill.warning(row, "max_chip_grades", f"max_chip_grades {no_effect}")


def _idle_rows(mill: Mill) -> Iterator[Problem]:
    customers = {row.customer for row in mill.demand}
    exceptions: list[Price | Transport] = [*mill.prices, *mill.transport]
    for row in exceptions:
        product = mill.product.get(row.product)
        if product is None or row.customer not in customers:
            continue
        if (row.customer, product.group) not in mill.market:
            message = f"this row has no effect: '{row.customer}' has no demand row for '{product.group}'"
            yield mill.warning(row, "product", message)
        elif isinstance(row, Transport) and _origin(mill, row) not in mill.origins_of[row.product]:
            origin = f"'{row.origin}'" if row.origin else "the mill; name its source as origin"
            yield mill.warning(row, "origin", f"this row has no effect: '{row.product}' never ships from {origin}")


def _origin(mill: Mill, row: Transport) -> str:
    """Any site counts as the mill."""
    return "" if row.origin in mill.site_names else row.origin


def _outliers(mill: Mill) -> Iterator[Problem]:
    """Compares each price and cost with the others for products of the same kind and unit."""
    neighbours: dict[tuple[str, str], list[tuple[float, Record, str]]] = defaultdict(list)

    def add(product: Product | None, row: Record, column: str) -> None:
        if product and (value := getattr(row, column)) > 0:
            family = "wood" if product.kind in WOOD else "made"
            neighbours[family if product.kind in FIBRE else product.product, product.unit].append((value, row, column))

    for market in mill.demand:
        add(next(iter(mill.members_of[market.group]), None), market, "price")
    for price in mill.prices:
        add(mill.product.get(price.product), price, "price")
    for offer in mill.purchases:
        add(mill.product.get(offer.product), offer, "cost")
    for grade in mill.sorting_grades:
        add(mill.product.get(grade.product), grade, "cost")
    for cells in neighbours.values():
        values = [value for value, *_ in cells]
        low, high = median_low(values), median_high(values)
        for value, row, column in cells:
            if value > OUTLIER * low or (len(cells) > 2 and value * OUTLIER < high):
                usual = low if value > low else high
                message = f"{figure(value)} is far from its neighbours, near {number(usual)}; check the unit and digits"
                yield mill.warning(row, column, message)
