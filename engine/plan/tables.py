"""From a ledger to the tables of a plan."""

import math
from collections.abc import Callable

import pandas as pd

from engine.network.activities import Buy, Convert, Make, Sell, Take
from engine.network.horizon import Horizon
from engine.network.parts import LimitKind, SwitchKind
from engine.pack.mill import grouped
from engine.plan.ledger import Ledger
from engine.plan.optional_tables import OPTIONAL_ROWS, USED_BY, Rows, period_row
from engine.plan.plan import AT_SITES, OPTIONAL_TABLES, PERIODS, TABLES

_CAPACITY_ORDER = (
    "sorting_options",
    "purchases",
    "system_equipment",
    "systems",
    "converters",
    "recipes",
    "conversions",
    "demand",
    "disposal",
    "haulage",
)


def tables_of(horizon: Horizon, ledgers: list[Ledger]) -> dict[str, pd.DataFrame]:
    used = {name for name, uses in USED_BY.items() if any(map(uses, horizon.networks))}
    if any(one_off.amount for one_off in horizon.one_offs.values()):
        used.add("one_offs")
    tables, timed = {}, horizon.stretches[0].row is not None
    wanted = {"period": timed, "site": "sites" in used}
    for name, columns in (TABLES | {name: OPTIONAL_TABLES[name] for name in OPTIONAL_TABLES if name in used}).items():
        rows = [(ledger.network.period, *row) for ledger in ledgers for row in _ROWS[name](ledger)]
        heads = ["period", *(["site"] if name in AT_SITES else []), *columns]
        kept = {index: head for index, head in enumerate(heads) if wanted.get(head, True)}
        tables[name] = pd.DataFrame([[row[index] for index in kept] for row in rows], columns=list(kept.values()))
    if timed:
        statement, weights = tables["statement"], {each.name: each.weight for each in horizon.stretches}
        statement["yearly_amount"] = statement["amount"]
        statement["amount"] = statement["amount"] * statement["period"].map(weights)
        tables["periods"] = pd.DataFrame(map(period_row, horizon.stretches, ledgers), columns=list(PERIODS))
    return tables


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
        yield (
            entry.activity.site or "",
            row.supplier,
            row.product,
            entry.volume,
            _unit(ledger, row.product),
            entry.volume * row.cost,
        )


def _systems(ledger: Ledger) -> Rows:
    for row in ledger.network.mill.systems:
        if _is_on(ledger, SwitchKind.SYSTEM, row.system):
            yield ledger.network.mill.site_of(row), row.system, row.kind, row.fixed_cost


def _converters(ledger: Ledger) -> Rows:
    for limit in ledger.network.limits:
        if limit.kind is LimitKind.CONVERTER and _is_on(ledger, SwitchKind.CONVERTER, limit.name):
            yield limit.name, ledger.used(limit)


def _recipes(ledger: Ledger) -> Rows:
    parts = grouped(ledger.entries_of(Make), lambda entry: entry.activity.recipe)
    for row in ledger.network.mill.recipes:
        if _is_on(ledger, SwitchKind.RECIPE, row.recipe):
            volume = sum((entry.volume for entry in parts[row]), 0.0)
            cost = 0.0 - sum(amount for entry in parts[row] for amount in entry.money.values())
            yield row.recipe, row.output, volume, _unit(ledger, row.output), cost, row.fixed_cost


def _allocation(ledger: Ledger) -> Rows:
    parts = grouped(ledger.entries_of(Make), lambda entry: (entry.activity.recipe, entry.activity.site or ""))
    for (row, site), entries in parts.items():
        for node in entries[0].inputs:
            volume = sum(entry.inputs[node] for entry in entries)
            blended = sum(entry.blended.get(node, 0.0) for entry in entries)
            yield site, node.product, row.recipe, row.output, volume, _unit(ledger, node.product), blended


def _conversions(ledger: Ledger) -> Rows:
    for convert in ledger.network.activities(Convert):
        row, volume = convert.route, ledger.volume(convert)
        if _is_on(ledger, SwitchKind.ROUTE, *row.key):
            yield (
                convert.site or "",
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
        origin = sale.origin.place.name if sale.site is None else ""
        yield sale.site or "", *sale.market.key, product, origin, volume, _unit(ledger, product), *money


def _product_range(ledger: Ledger) -> Rows:
    mill = ledger.network.mill
    sales = grouped(ledger.entries_of(Sell), lambda entry: entry.activity.market.group)
    for group, markets in mill.markets_of.items():
        volume = sum((entry.volume for entry in sales[group]), 0.0)
        revenue = sum((entry.volume * entry.activity.price for entry in sales[group]), 0.0)
        demand, member = sum(row.max_volume for row in markets), mill.members_of[group][-1]
        yield group, member.kind, volume, member.unit, demand if demand < math.inf else math.nan, revenue


def _capacity(ledger: Ledger) -> Rows:
    rows = []
    for limit in ledger.network.limits:
        # Only a site's yards can have several bounds in force, and theirs add up.
        bounds = [bound for bound in limit.most if bound.switch is None or bound.switch in ledger.on]
        if 0 < (most := sum(bound.value for bound in bounds)) < math.inf:
            first, used = bounds[0], ledger.used(limit)
            name = " + ".join(bound.words for bound in bounds) if limit.counts_switches else first.name or limit.name
            order = _CAPACITY_ORDER.index(first.record.schema.name), first.record.row_number
            rows.append((order, (limit.site, limit.kind.value, name, used, most, limit.unit, used / most)))
    yield from (row for _, row in sorted(rows))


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
    **OPTIONAL_ROWS,
}
