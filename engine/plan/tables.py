"""From a ledger to the tables of a plan."""

import math
from collections.abc import Callable, Iterator

import pandas as pd

from engine.network.activities import Buy, Convert, Make, Sell, Take
from engine.network.parts import LimitKind, SwitchKind
from engine.pack.mill import grouped
from engine.plan.ledger import Ledger
from engine.plan.plan import TABLES

Rows = Iterator[tuple[str | float, ...]]
_CAPACITY_ORDER = (
    "sorting_options",
    "purchases",
    "system_equipment",
    "systems",
    "converters",
    "recipes",
    "conversions",
    "demand",
)


def tables_of(ledger: Ledger) -> dict[str, pd.DataFrame]:
    return {name: pd.DataFrame(list(_ROWS[name](ledger)), columns=list(columns)) for name, columns in TABLES.items()}


def _unit(ledger: Ledger, product: str) -> str:
    return ledger.network.mill.product[product].unit


def _is_on(ledger: Ledger, kind: SwitchKind, *names: str) -> bool:
    return ledger.network.switch(kind, *names) in ledger.on


def _chosen_options(ledger: Ledger) -> list[Take]:
    """Source by source."""
    takes = grouped(ledger.network.activities(Take), lambda take: take.option.source)
    return [take for own in takes.values() for take in own if _is_on(ledger, SwitchKind.SORT, *take.option.key)]


def _sorting(ledger: Ledger) -> Rows:
    for take in _chosen_options(ledger):
        unit = _unit(ledger, take.grades[0].product) if take.grades else ""
        yield take.option.source, take.option.option, ledger.volume(take), unit, take.option.fixed_cost


def _supply(ledger: Ledger) -> Rows:
    for take in _chosen_options(ledger):
        for grade in take.grades:
            if volume := ledger.volume(take) * grade.share:
                yield (
                    grade.source,
                    grade.option,
                    grade.product,
                    volume,
                    _unit(ledger, grade.product),
                    volume * grade.cost,
                )


def _purchases(ledger: Ledger) -> Rows:
    for entry in ledger.entries_of(Buy):
        row = entry.activity.offer
        yield row.supplier, row.product, entry.volume, _unit(ledger, row.product), entry.volume * row.cost


def _systems(ledger: Ledger) -> Rows:
    for row in ledger.network.mill.systems:
        if _is_on(ledger, SwitchKind.SYSTEM, row.system):
            yield row.system, row.kind, row.fixed_cost


def _converters(ledger: Ledger) -> Rows:
    for limit in ledger.network.limits:
        if limit.kind is LimitKind.CONVERTER and _is_on(ledger, SwitchKind.CONVERTER, limit.name):
            yield limit.name, ledger.used(limit)


def _recipes(ledger: Ledger) -> Rows:
    for make in ledger.network.activities(Make):
        row, volume = make.recipe, ledger.volume(make)
        if _is_on(ledger, SwitchKind.RECIPE, row.recipe):
            yield row.recipe, row.output, volume, _unit(ledger, row.output), volume * row.variable_cost, row.fixed_cost


def _allocation(ledger: Ledger) -> Rows:
    for entry in ledger.entries_of(Make):
        row = entry.activity.recipe
        for node, volume in entry.inputs.items():
            yield (
                node.product,
                row.recipe,
                row.output,
                volume,
                _unit(ledger, node.product),
                entry.blended.get(node, 0.0),
            )


def _conversions(ledger: Ledger) -> Rows:
    for convert in ledger.network.activities(Convert):
        row, volume = convert.route, ledger.volume(convert)
        if _is_on(ledger, SwitchKind.ROUTE, *row.key):
            yield (
                *row.key,
                volume,
                _unit(ledger, row.output),
                volume * row.quantity,
                volume * row.variable_cost,
                row.fixed_cost,
            )


def _sales(ledger: Ledger) -> Rows:
    for entry in ledger.entries_of(Sell):
        sale, volume, product = entry.activity, entry.volume, entry.activity.origin.product
        money = sale.price, volume * sale.price, volume * sale.freight
        yield *sale.market.key, product, sale.origin.place.name, volume, _unit(ledger, product), *money


def _product_range(ledger: Ledger) -> Rows:
    mill = ledger.network.mill
    sales = grouped(ledger.entries_of(Sell), lambda entry: entry.activity.market.group)
    for group, markets in mill.markets_of.items():
        volume = sum((entry.volume for entry in sales[group]), 0.0)
        revenue = sum((entry.volume * entry.activity.price for entry in sales[group]), 0.0)
        demand, member = sum(row.max_volume for row in markets), mill.members_of[group][-1]
        yield group, member.kind, volume, member.unit, demand if demand < math.inf else math.nan, revenue


def _capacity(ledger: Ledger) -> Rows:
    bounds = [(limit, bound) for limit in ledger.network.limits for bound in limit.most]
    bounds.sort(key=lambda pair: (_CAPACITY_ORDER.index(pair[1].record.schema.name), pair[1].record.row_number))
    for limit, bound in bounds:
        if 0 < bound.value < math.inf and (bound.switch is None or bound.switch in ledger.on):
            name, used = bound.words if limit.counts_switches else limit.name, ledger.used(limit)
            yield limit.kind.value, name, used, bound.value, limit.unit, used / bound.value


def _statement(ledger: Ledger) -> Rows:
    for line, amount in ledger.statement().items():
        yield line.section.value, line.value, amount


_ROWS: dict[str, Callable[[Ledger], Rows]] = {
    "sorting": _sorting,
    "supply": _supply,
    "purchases": _purchases,
    "systems": _systems,
    "converters": _converters,
    "recipes": _recipes,
    "allocation": _allocation,
    "conversions": _conversions,
    "sales": _sales,
    "product_range": _product_range,
    "capacity": _capacity,
    "statement": _statement,
}
