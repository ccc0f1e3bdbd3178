"""From a plan's tables back to its switches and its ledger. What is drawn or explained is thus what was audited."""

from collections import defaultdict

from engine.network.activities import Blend, Buy, Convert, Dispose, Haul, Make, Take
from engine.network.compile import network_of
from engine.network.network import Network
from engine.network.parts import Activity, Node, SwitchId, SwitchKind
from engine.network.sales import origin_of, sale
from engine.plan.ledger import Ledger
from engine.plan.optional_tables import haul_kind
from engine.plan.plan import Plan

_SWITCHES = {
    SwitchKind.SORT: ("sorting", "source", "option"),
    SwitchKind.SITE: ("sites", "site"),
    SwitchKind.SYSTEM: ("systems", "system"),
    SwitchKind.IDLE: ("idle", "system"),
    SwitchKind.CONVERTER: ("converters", "converter"),
    SwitchKind.RECIPE: ("recipes", "recipe"),
    SwitchKind.ROUTE: ("conversions", "plant", "output", "input"),
    SwitchKind.CHIP_GRADE: ("allocation", "product", "site"),
}


def _names(plan: Plan, name: str, *columns: str) -> list[tuple[str, ...]]:
    """A column that the plan does without is blank."""
    table = plan.tables.get(name)
    if table is None:
        return []
    return list(zip(*(table[column].tolist() if column in table else [""] * len(table) for column in columns)))


def _figures(plan: Plan, table: str, *columns: str, figure: str = "volume") -> dict[tuple[str, ...], float]:
    figures = plan.tables[table][figure].tolist() if table in plan.tables else []
    return defaultdict(float, zip(_names(plan, table, *columns), figures))


def switches_on(plan: Plan) -> set[SwitchId]:
    """In all its periods. It also names switches that no network has, such as a chip grade for each other input."""
    return {
        SwitchId(kind, tuple(names), period)
        for kind, (table, *columns) in _SWITCHES.items()
        for period, *names in _names(plan, table, "period", *columns)
    }


def ledger_of(plan: Plan) -> Ledger:
    """For one year, as `Plan.in_period` gives it. The capital charges stay in the plan's `one_offs`."""
    assert "periods" not in plan.tables, "choose a period first"
    network = network_of(plan.pack)
    mill = network.mill
    sold = _figures(plan, "sales", "customer", "group", "product", "origin", "site")
    sales: dict[Activity, float] = {
        sale(mill, mill.market[customer, group], origin_of(mill, product, origin, site)): volume
        for (customer, group, product, origin, site), volume in sold.items()
    }
    taken = _figures(plan, "sorting", "source", "option")
    bought = _figures(plan, "purchases", "supplier", "product", "site")
    blended = _figures(plan, "allocation", "recipe", "product", "site", figure="blended")
    converted = _figures(plan, "conversions", "plant", "output", "input")
    disposed = _figures(plan, "disposal", "product", "site")
    volumes: dict[Activity, float] = {take: taken[take.option.key] for take in network.activities(Take)}
    volumes |= _hauled(plan, network, volumes | sales)
    volumes |= {buy: bought[*buy.offer.key, buy.site or ""] for buy in network.activities(Buy)}
    volumes |= _made(plan, network)
    volumes |= {blend: blended[*blend.member.key, blend.site or ""] for blend in network.activities(Blend)}
    volumes |= {convert: converted[convert.route.key] for convert in network.activities(Convert)}
    volumes |= sales
    volumes |= {each: disposed[each.origin.product, each.site or ""] for each in network.activities(Dispose)}
    on = frozenset(network.switches[id] for id in switches_on(plan) if id in network.switches)
    return Ledger(network, {activity: volume for activity, volume in volumes.items() if volume > 0}, on)


def _hauled(plan: Plan, network: Network, at_sources: dict[Activity, float]) -> dict[Activity, float]:
    """Without sites there is no haulage table, and the mill gets all the wood that isn't sold."""
    if "haulage" in plan.tables:
        hauled = _figures(plan, "haulage", "kind", "origin", "destination", "product")
        return {
            each: hauled[haul_kind(each), each.origin.place.name, each.destination.name, each.origin.product]
            for each in network.activities(Haul)
        }
    unsold: dict[Node, float] = defaultdict(float)
    for activity, volume in at_sources.items():
        for node, share in activity.outputs.items():
            unsold[node] += share * volume
        for node in activity.inputs:
            unsold[node] -= volume
    return {each: unsold[each.origin] for each in network.activities(Haul)}


def _made(plan: Plan, network: Network) -> dict[Activity, float]:
    if "production" not in plan.tables:
        whole = _figures(plan, "recipes", "recipe")
        return {make: whole[make.recipe.key] for make in network.activities(Make)}
    parts = _figures(plan, "production", "recipe", "site", "system")
    return {
        make: sum(
            parts[make.recipe.recipe, make.site or "", name] for name in [row.system for row in make.systems] or [""]
        )
        for make in network.activities(Make)
    }
