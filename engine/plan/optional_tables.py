"""The tables that a plan has only where its pack uses lines, by-products, capital, sites or periods."""

import math
from collections import Counter
from collections.abc import Callable, Iterator

from engine.network.activities import Buy, Convert, Dispose, Haul, Make
from engine.network.network import Network
from engine.network.parts import Activity, OneOffKind, PlaceKind, SwitchKind
from engine.network.statement import Line, Section
from engine.pack.periods import Stretch
from engine.plan.ledger import Ledger

Rows = Iterator[tuple[str | float, ...]]


def _splits_output(network: Network) -> bool:
    parts = Counter(make.recipe for make in network.activities(Make))
    return bool(network.mill.sites or network.mill.recipe_systems) or max(parts.values(), default=0) > 1


USED_BY: dict[str, Callable[[Network], bool]] = {
    "production": _splits_output,
    "byproducts": lambda network: any(each.byproducts() for each in network.activities(Activity)),
    "disposal": lambda network: bool(network.activities(Dispose)),
    "haulage": lambda network: bool(network.mill.sites),
    "sites": lambda network: bool(network.mill.sites),
    "idle": lambda network: bool(network.switches_of(SwitchKind.IDLE)),
}


def _unit(ledger: Ledger, product: str) -> str:
    return ledger.network.mill.product[product].unit


def _runs(ledger: Ledger, system: str) -> bool:
    return ledger.network.switch(SwitchKind.SYSTEM, system) in ledger.on


def _production(ledger: Ledger) -> Rows:
    for entry in ledger.entries_of(Make):
        make, row = entry.activity, entry.activity.recipe
        system = next((each.system for each in make.systems if _runs(ledger, each.system)), "")
        cost = 0.0 - sum(entry.money.values())
        yield make.site or "", row.recipe, system, row.output, entry.volume, _unit(ledger, row.output), cost


def _byproducts(ledger: Ledger) -> Rows:
    volumes = dict[tuple[str, str, str, str], float]()
    for entry in ledger.entries:
        for node, quantity in entry.activity.byproducts().items():
            key = node.place.name, node.product, *_giver(entry.activity)
            volumes[key] = volumes.get(key, 0.0) + entry.volume * quantity
    yield from ((*key, volume, _unit(ledger, key[1])) for key, volume in volumes.items())


def _giver(activity: Activity) -> tuple[str, str]:
    if isinstance(activity, Buy):
        return "purchase", f"{activity.offer.product} from {activity.offer.supplier}"
    if isinstance(activity, Convert):
        return "route", f"{activity.route.output} from {activity.route.input} at {activity.route.plant}"
    assert isinstance(activity, Make)
    return "recipe", activity.recipe.recipe


def _disposal(ledger: Ledger) -> Rows:
    for entry in ledger.entries_of(Dispose):
        product, cost = entry.activity.origin.product, 0.0 - sum(entry.money.values())
        yield entry.activity.site or "", product, entry.volume, _unit(ledger, product), cost


def haul_kind(haul: Haul) -> str:
    if haul.origin.place.kind is PlaceKind.SOURCE:
        return "own_wood"
    return "transfer" if haul.destination.kind is PlaceKind.MILL else "converting"


def _haulage(ledger: Ledger) -> Rows:
    for entry in ledger.entries:
        each = entry.activity
        if isinstance(each, Haul):
            way = haul_kind(each), each.origin.place.name, each.destination.name, each.origin.product
        elif isinstance(each, Buy):
            way = "purchase", each.offer.supplier, each.site or "", each.offer.product
        else:
            continue
        yield *way, entry.volume, _unit(ledger, way[-1]), 0.0 - entry.money.get(Line.HAULAGE, 0.0)


def _sites(ledger: Ledger) -> Rows:
    mill = ledger.network.mill
    running = {mill.site_of(row) for row in mill.systems if _runs(ledger, row.system)}
    yield from ((row.site, row.fixed_cost) for row in mill.sites if row.site in running)


def _idle(ledger: Ledger) -> Rows:
    mill = ledger.network.mill
    for switch in ledger.network.switches_of(SwitchKind.IDLE):
        if switch in ledger.on:
            row = mill.system[switch.id.names[0]]
            yield mill.site_of(row), row.system, row.kind, row.idle_cost


def _one_offs(ledger: Ledger) -> Rows:
    for one_off, yearly in ledger.charges:
        amount = one_off.amount if one_off.period == ledger.network.period else 0.0
        yield ledger.network.mill.site_of(one_off.system), one_off.system.system, one_off.kind.value, amount, yearly


OPTIONAL_ROWS: dict[str, Callable[[Ledger], Rows]] = {
    "production": _production,
    "byproducts": _byproducts,
    "disposal": _disposal,
    "haulage": _haulage,
    "sites": _sites,
    "idle": _idle,
    "one_offs": _one_offs,
}


def period_row(stretch: Stretch, ledger: Ledger) -> tuple[str | float, ...]:
    assert stretch.row
    statement = ledger.statement()
    operating = math.fsum(amount for line, amount in statement.items() if line.section is not Section.CAPITAL)
    falling = [each.one_off for each in ledger.charges if each.one_off.period == stretch.name]
    paid = [math.fsum(each.amount for each in falling if each.kind is kind) for kind in OneOffKind]
    budget = stretch.row.capital_budget if stretch.row.capital_budget < math.inf else math.nan
    worth = stretch.weight * math.fsum(statement.values())
    return stretch.name, stretch.start, stretch.years, stretch.weight, operating, *paid, budget, worth
