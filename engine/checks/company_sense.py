"""Warnings about by-products, lines, capital and haulage that solve, but are probably not what was meant."""

from collections.abc import Iterator

from engine.pack.columns import Record
from engine.pack.kinds import LET_OFF, WOOD
from engine.pack.mill import Mill, grouped
from engine.pack.problems import Problem
from engine.pack.schema import Haulage
from engine.wording.words import listed


def company_warnings(mill: Mill) -> Iterator[Problem]:
    if mill.format.number > 1:
        for rule in (_stuck_byproducts, _capital, _speeds, _idle_lanes, _unreached):
            yield from rule(mill)


def byproduct_cells(mill: Mill) -> Iterator[tuple[Record, str, str, str]]:
    """Each row that gives a by-product: the column that names it, its name, and what it comes with."""
    yield from ((row, "product", row.product, row.recipe) for row in mill.recipe_byproducts if row.quantity > 0)
    for offer in mill.purchases:
        if offer.byproduct_quantity > 0:
            yield offer, "byproduct", offer.byproduct, f"{offer.product} from {offer.supplier}"
    for route in mill.conversions:
        if route.byproduct_quantity > 0:
            yield route, "byproduct", route.byproduct, f"{route.output} at {route.plant}"


def _stuck_byproducts(mill: Mill) -> Iterator[Problem]:
    outlets = {row.product for row in mill.disposal} | {row.input for row in mill.conversions}
    outlets |= {row.product for row in mill.recipe_inputs} | {row.product for row in mill.recipe_blends}
    for row, column, name, giver in byproduct_cells(mill):
        product = mill.product.get(name)
        if not product or product.kind in LET_OFF or name in outlets:
            continue
        if product.kind in WOOD or product.group not in mill.markets_of:
            outlets.add(name)
            message = f"nothing uses or buys '{name}', so there can be no '{giver}'; add a recipe or a disposal row"
            yield mill.warning(row, column, message)


def _capital(mill: Mill) -> Iterator[Problem]:
    for row in mill.systems:
        if row.existing == "yes" and row.capital_cost:
            message = f"'{row.system}' exists already, so its capital_cost is never paid; a rebuild is a rival system"
            yield mill.warning(row, "capital_cost", message)
    priced = [row for row in mill.systems if row.capital_cost > 0 and row.existing != "yes"]
    if priced and not any(row.setting == "discount_rate" and row.value != "" for row in mill.settings):
        message = "no discount_rate is set, so capital is spread evenly and bears no interest; set one, if only to 0"
        yield mill.warning(priced[0], "capital_cost", message)


def _speeds(mill: Mill) -> Iterator[Problem]:
    for row in mill.recipe_systems:
        hosts, system = mill.hosts_of.get(row.recipe), mill.system.get(row.system)
        if hosts is None or system is None or not row.speed > 0:
            continue
        if system not in hosts:
            fitted = {piece.equipment for piece in mill.equipment_of[row.system]}
            if lacking := [f"'{need.equipment}'" for need in mill.needs_of[row.recipe] if need.equipment not in fitted]:
                message = f"this row has no effect: '{row.system}' lacks {listed(lacking)}, which '{row.recipe}' needs"
                yield mill.warning(row, "system", message)
        elif row.speed != 1 and not any(need.usage for need in mill.needs_of[row.recipe]):
            message = f"this speed has no effect: '{row.recipe}' takes no equipment; add its row to recipe_equipment"
            yield mill.warning(row, "speed", message)


def _idle_lanes(mill: Mill) -> Iterator[Problem]:
    for row in mill.haulage:
        members = mill.members_of[row.group]
        if members and (reason := _why_idle(mill, row, {each.product for each in members}, members[0].kind)):
            yield mill.warning(row, "group", f"this row has no effect: {reason}")


def _why_idle(mill: Mill, row: Haulage, products: set[str], kind: str) -> str:
    if kind == "emission":
        return "an emission is never hauled"
    if row.origin not in mill.site_names and products.isdisjoint(_supplied(mill).get(row.origin, products)):
        return f"'{row.origin}' supplies no '{row.group}'"
    if row.destination in mill.converter and products.isdisjoint(
        each.input for each in mill.routes_of[row.destination]
    ):
        return f"'{row.destination}' converts no '{row.group}'"
    return ""


def _supplied(mill: Mill) -> dict[str, dict[str, None]]:
    """By source or supplier."""
    supplied: dict[str, dict[str, None]] = {}
    for origin, product in [(row.source, row.product) for row in mill.sorting_grades] + [
        (row.supplier, row.product) for row in mill.purchases
    ]:
        supplied.setdefault(origin, {})[product] = None
    return supplied


def _unreached(mill: Mill) -> Iterator[Problem]:
    """One row for a supplier shuts every other way from it, which is easily missed. A source can still sell."""
    supplied = _supplied(mill)
    for origin, rows in grouped(mill.haulage, lambda row: row.origin).items():
        groups = {row.group for row in rows}
        own = [mill.product[name] for name in supplied.get(origin, ()) if name in mill.product]
        stuck = [f"'{each.product}'" for each in own if "" not in groups and each.group not in groups]
        if stuck:
            message = f"'{origin}' has haulage rows, but none for {listed(stuck, 4)}, which can then reach no site"
            yield mill.warning(rows[0], "origin", f"{message}; add a row with a blank group")
