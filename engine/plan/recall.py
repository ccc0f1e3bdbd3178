"""From a plan's tables back to its switches and its ledger. What is drawn or explained is thus what was audited."""

from collections import defaultdict

from engine.network.activities import Blend, Buy, Convert, Keep, Make, Take
from engine.network.compile import network_of
from engine.network.parts import Activity, Node, SwitchId, SwitchKind
from engine.network.sales import origin_of, sale
from engine.plan.ledger import Ledger
from engine.plan.plan import Plan

_SWITCHES = {
    SwitchKind.SORT: ("sorting", "source", "option"),
    SwitchKind.SYSTEM: ("systems", "system"),
    SwitchKind.CONVERTER: ("converters", "converter"),
    SwitchKind.RECIPE: ("recipes", "recipe"),
    SwitchKind.ROUTE: ("conversions", "plant", "output", "input"),
    SwitchKind.CHIP_GRADE: ("allocation", "product"),
}


def _names(plan: Plan, table: str, *columns: str) -> list[tuple[str, ...]]:
    return list(zip(*(plan.tables[table][column].tolist() for column in columns)))


def _figures(plan: Plan, table: str, *columns: str, figure: str = "volume") -> dict[tuple[str, ...], float]:
    return defaultdict(float, zip(_names(plan, table, *columns), plan.tables[table][figure].tolist()))


def switches_on(plan: Plan) -> set[SwitchId]:
    """Besides the chip grades, this names the recipes' other inputs as such; no network has those switches."""
    return {SwitchId(kind, names) for kind, place in _SWITCHES.items() for names in _names(plan, *place)}


def ledger_of(plan: Plan) -> Ledger:
    network = network_of(plan.pack)
    mill = network.mill
    taken, bought = _figures(plan, "sorting", "source", "option"), _figures(plan, "purchases", "supplier", "product")
    made, blended = (
        _figures(plan, "recipes", "recipe"),
        _figures(plan, "allocation", "recipe", "product", figure="blended"),
    )
    converted = _figures(plan, "conversions", "plant", "output", "input")
    sales = {
        sale(mill, mill.market[customer, group], origin_of(mill, product, origin)): volume
        for (customer, group, product, origin), volume in _figures(
            plan, "sales", "customer", "group", "product", "origin"
        ).items()
    }
    volumes: dict[Activity, float] = {take: taken[take.option.key] for take in network.activities(Take)}
    unsold: dict[Node, float] = defaultdict(float)
    for take, volume in volumes.items():
        for node, share in take.outputs.items():
            unsold[node] += share * volume
    for each, volume in sales.items():
        unsold[each.origin] -= volume
    volumes |= {keep: unsold[keep.origin] for keep in network.activities(Keep)}
    volumes |= {buy: bought[buy.offer.key] for buy in network.activities(Buy)}
    volumes |= {make: made[make.recipe.key] for make in network.activities(Make)}
    volumes |= {blend: blended[blend.member.key] for blend in network.activities(Blend)}
    volumes |= {convert: converted[convert.route.key] for convert in network.activities(Convert)}
    volumes.update(sales.items())
    on = frozenset(network.switches[id] for id in switches_on(plan) if id in network.switches)
    return Ledger(network, {activity: volume for activity, volume in volumes.items() if volume > 0}, on)
