"""The changes behind the levers for energy, carbon, capital, freight and sites."""

import math
from collections.abc import Iterator

from engine.pack.change import Change
from engine.pack.mill import Mill, mill_of
from engine.pack.pack import Pack
from engine.pack.periods import has_periods, stretches_of
from engine.pack.schema import Disposal, System
from engine.pack.where import change_to, write_where


def _scaled(table: str, column: str, factor: float, **where: str) -> Change:
    return Change(table, write_where(where), column, "multiply", factor)


def energy_price(mill: Mill, name: str, factor: float) -> Iterator[Change]:
    """What the mill pays for it, and what it gets."""
    products = [row for row in mill.products if row.kind == "energy" and name in ("", row.product)]
    for row in products:
        if mill.offers_of[row.product]:
            yield _scaled("purchases", "cost", factor, product=row.product)
        if any(own.product == row.product for own in mill.prices):
            yield _scaled("prices", "price", factor, product=row.product)
    for group in dict.fromkeys(row.group for row in products if mill.markets_of[row.group]):
        yield _scaled("demand", "price", factor, group=group)


def _terms(mill: Mill, name: str) -> Disposal | None:
    return next((row for row in mill.disposal if row.product == name), None)


def carbon_charge(mill: Mill, name: str) -> float:
    return row.cost if (row := _terms(mill, name)) else 0.0


def cap(mill: Mill, name: str) -> float:
    return row.max_volume if (row := _terms(mill, name)) else math.inf


def _disposal(mill: Mill, name: str, column: str, action: str, value: float) -> Iterator[Change]:
    if _terms(mill, name):
        yield Change("disposal", write_where({"product": name}), column, action, value)
    elif name in mill.product:
        yield Change("disposal", write_where({"product": name, column: value}), action="add_row")


def carbon_price(mill: Mill, name: str, more: float) -> Iterator[Change]:
    return _disposal(mill, name, "cost", "add", float(f"{more:.15g}"))


def carbon_cap(mill: Mill, name: str, most: float) -> Iterator[Change]:
    return _disposal(mill, name, "max_volume", "set", float(most))


def _setting(mill: Mill, name: str, value: float) -> Change:
    if any(row.setting == name for row in mill.settings):
        return Change("settings", write_where({"setting": name}), "value", "set", float(value))
    return Change("settings", write_where({"setting": name, "value": float(value)}), action="add_row")


def rate(mill: Mill, name: str) -> float:
    return float(mill.pack.setting("discount_rate"))


def discount_rate(mill: Mill, name: str, value: float) -> Iterator[Change]:
    yield _setting(mill, "discount_rate", value)


def budget(mill: Mill, name: str) -> float:
    return float(mill.pack.setting("capital_budget"))


def capital_budget(mill: Mill, name: str, value: float) -> Iterator[Change]:
    yield _setting(mill, "capital_budget", value)


def has_investments(pack: Pack) -> bool:
    return any(
        row.capital_cost and row.existing != "yes" for each in stretches_of(pack) for row in mill_of(each.pack).systems
    )


def discounts(pack: Pack) -> bool:
    return has_periods(pack) or has_investments(pack) or any(row.closure_cost for row in mill_of(pack).systems)


def freight(mill: Mill, name: str, factor: float) -> Iterator[Change]:
    """For one site, its haulage and its own lanes to customers."""
    if not name:
        cells = ("haulage", "cost"), ("transport", "cost"), ("demand", "transport_cost")
        yield from (
            _scaled(table, column, factor)
            for table, column in cells
            if any(getattr(row, column) for row in mill.rows(table))
        )
        return
    for table, end in (("haulage", "origin"), ("haulage", "destination"), ("transport", "origin")):
        if any(getattr(row, end) == name for row in mill.rows(table)):
            yield _scaled(table, "cost", factor, **{end: name})


def _systems_at(mill: Mill, site: str) -> list[System]:
    return [row for row in mill.systems if row.site == site]


def site_cost(mill: Mill, name: str, factor: float) -> Iterator[Change]:
    """Its fixed costs, and the variable cost of all that its systems make."""
    yield _scaled("sites", "fixed_cost", factor, site=name)
    if systems := _systems_at(mill, name):
        yield _scaled("systems", "fixed_cost", factor, site=name)
    for system in systems:
        if mill.routes_of[system.system]:
            yield _scaled("conversions", "variable_cost", factor, plant=system.system)
    for recipe in mill.recipes:
        for host in (host for host in mill.hosts_of[recipe.recipe] or () if host.site == name):
            cost = float(f"{mill.making_cost(recipe, host.system) * factor:.15g}")
            if own := mill.running_of.get((recipe.recipe, host.system)):
                yield change_to(own, "variable_cost", cost)
            elif cost != recipe.variable_cost:
                row = write_where({"recipe": recipe.recipe, "system": host.system, "variable_cost": cost})
                yield Change("recipe_systems", row, action="add_row")


def site_capacity(mill: Mill, name: str, factor: float) -> Iterator[Change]:
    for system in _systems_at(mill, name):
        if mill.equipment_of[system.system]:
            yield _scaled("system_equipment", "capacity", factor, system=system.system)
        if system.capacity < math.inf:
            yield _scaled("systems", "capacity", factor, system=system.system)


def lose_site(mill: Mill, name: str, factor: float) -> Iterator[Change]:
    """None of its systems runs. Their closure or idle costs are still due, and what needs no system goes on."""
    if _systems_at(mill, name):
        yield Change("systems", write_where({"site": name}), "status", "set", "off")
