"""The changes behind each lever that scales something. An empty name means all of its kind."""

import math
from collections.abc import Iterator, Sequence

from engine.pack.change import Change
from engine.pack.kinds import PULP_AND_PAPER, WOOD
from engine.pack.mill import Mill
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
