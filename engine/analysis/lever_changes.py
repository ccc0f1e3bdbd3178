"""The changes behind each lever that scales something. An empty name means all of its kind."""

import math
from collections.abc import Iterator, Sequence
from statistics import fmean

from engine.pack.change import Change
from engine.pack.kinds import PULP_AND_PAPER, WOOD
from engine.pack.mill import Mill
from engine.pack.problems import PackError
from engine.pack.schema import Demand, Purchase, SortingOption
from engine.pack.where import change_to, write_where

Ranged = Demand | Purchase | SortingOption


def _groups(mill: Mill, name: str) -> list[str]:
    if name:
        return [name] if name in mill.markets_of else []
    return [
        group
        for group in mill.markets_of
        if any(row.kind in (*PULP_AND_PAPER, "non_fibre") for row in mill.members_of[group])
    ]


def price(mill: Mill, name: str, factor: float) -> Iterator[Change]:
    groups = _groups(mill, name)
    for group in groups:
        yield Change("demand", write_where({"group": group}), "price", "multiply", factor)
    for product in dict.fromkeys(row.product for row in mill.prices):
        if mill.product[product].group in groups:
            yield Change("prices", write_where({"product": product}), "price", "multiply", factor)


def demand(mill: Mill, name: str, factor: float) -> Iterator[Change]:
    """Contracts stand, so demand falls no lower than they do."""
    for group in _groups(mill, name):
        markets = mill.markets_of[group]
        if _can_scale(markets, factor):
            yield Change("demand", write_where({"group": group}), "max_volume", "multiply", factor)
        for row in _squeezed(markets, factor):
            yield change_to(row, "max_volume", row.min_volume)


def _bought_wood(mill: Mill) -> list[str]:
    return [product for product in mill.offers_of if mill.kind_of(product) in WOOD]


def fibre_cost(mill: Mill, name: str, factor: float) -> Iterator[Change]:
    if any(name in ("", row.source) for row in mill.sorting_grades):
        yield Change("sorting_grades", name and write_where({"source": name}), "cost", "multiply", factor)
    if not name:
        for product in _bought_wood(mill):
            yield from input_cost(mill, product, factor)


def fibre_supply(mill: Mill, name: str, factor: float) -> Iterator[Change]:
    if name:
        yield from _supply(mill.options_of[name], write_where({"source": name}), factor)
        return
    yield from _supply(mill.sorting_options, "", factor)
    for product in _bought_wood(mill):
        yield from input_supply(mill, product, factor)


def input_cost(mill: Mill, name: str, factor: float) -> Iterator[Change]:
    if mill.offers_of[name]:
        yield Change("purchases", write_where({"product": name}), "cost", "multiply", factor)


def input_supply(mill: Mill, name: str, factor: float) -> Iterator[Change]:
    return _supply(mill.offers_of[name], write_where({"product": name}), factor)


def lose_source(mill: Mill, name: str, factor: float) -> Iterator[Change]:
    for column in ("min_volume", "max_volume", "fixed_cost") if mill.options_of[name] else ():
        yield Change("sorting_options", write_where({"source": name}), column, "set", 0.0)


def lose_system(mill: Mill, name: str, factor: float) -> Iterator[Change]:
    yield Change("systems", write_where({"system": name}), "status", "set", "off")


def plant_names(mill: Mill) -> list[str]:
    """Each piece of equipment, and each system whose capacity is its own."""
    own = (row.system for row in mill.systems if row.kind in ("chipping", "converting"))
    return list(dict.fromkeys([*(row.equipment for row in mill.system_equipment), *own]))


def capacity(mill: Mill, name: str, factor: float) -> Iterator[Change]:
    """A piece of equipment grows in every system that has it."""
    if any(row.equipment == name and 0 < row.capacity < math.inf for row in mill.system_equipment):
        yield Change("system_equipment", write_where({"equipment": name}), "capacity", "multiply", factor)
    elif name in mill.system and 0 < mill.system[name].capacity < math.inf:
        yield Change("systems", write_where({"system": name}), "capacity", "multiply", factor)


def pulp_groups(mill: Mill) -> list[str]:
    return [group for group, members in mill.members_of.items() if members[0].kind == "pulp"]


def pulp_yield(mill: Mill, name: str, factor: float) -> Iterator[Change]:
    """Adds points to the yield of each recipe that makes pulp from wood of a known mass, though never past 100 %.

    The wood that is saved comes off its largest residue, which for kraft pulp is the black liquor.
    """
    for recipe in mill.recipes:
        output = mill.product[recipe.output]
        if output.kind != "pulp" or name not in ("", output.group):
            continue
        parts = [row for row in mill.inputs_of[recipe.recipe] if mill.kind_of(row.product) in WOOD and row.quantity]
        members = [row.product for row in mill.blend_of[recipe.recipe]]
        blended = bool(members) and all(mill.kind_of(each) in WOOD for each in members)
        made = mill.tonnes(recipe.output) or math.nan
        wood = sum(row.quantity * (mill.tonnes(row.product) or math.nan) for row in parts)
        wood += recipe.blend_quantity * fmean(mill.tonnes(each) or math.nan for each in members) if blended else 0.0
        if not wood / made > 0:
            continue
        old = made / wood
        if (new := min(old + factor - 1, max(old, 1.0))) <= 0:
            raise PackError(f"the yield of '{recipe.recipe}' can't fall to nothing")
        if new == old:
            continue
        yield from (change_to(row, "quantity", float(f"{row.quantity * old / new:.12g}")) for row in parts)
        if blended:
            yield change_to(recipe, "blend_quantity", float(f"{recipe.blend_quantity * old / new:.12g}"))
        residues = [row for row in mill.byproducts_of[recipe.recipe] if mill.kind_of(row.product) == "residue"]
        masses = {row: mass for row in residues if (mass := mill.tonnes(row.product))}
        for row in sorted(masses, key=lambda row: row.quantity * masses[row])[-1:]:
            left = max(row.quantity - wood * (1 - old / new) / masses[row], 0.0)
            yield change_to(row, "quantity", float(f"{left:.12g}"))


def _can_scale(rows: Sequence[Ranged], factor: float) -> bool:
    """No limit stays no limit, unless it is multiplied by 0."""
    return any(0 < row.max_volume < math.inf or factor == 0 for row in rows)


def _squeezed(rows: Sequence[Ranged], factor: float) -> list[Ranged]:
    """The rows whose minimum would be above their new maximum."""
    return [row for row in rows if row.min_volume > (row.max_volume * factor * (1 - 1e-12) if factor else 0)]


def _supply(rows: Sequence[Ranged], where: str, factor: float) -> Iterator[Change]:
    """Nobody can be made to take what isn't there, so a minimum falls with the supply if it must."""
    if _can_scale(rows, factor):
        yield Change(rows[0].schema.name, where, "max_volume", "multiply", factor)
    for row in _squeezed(rows, factor):
        yield change_to(row, "min_volume", float(f"{row.max_volume * factor:.15g}") if factor else 0.0)
