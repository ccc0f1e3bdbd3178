"""A plan in a few plain sentences."""

from engine.network.statement import Section
from engine.pack.kinds import PULP_AND_PAPER, WOOD
from engine.pack.mill import mill_of
from engine.pack.periods import stretches_of
from engine.plan.plan import Plan
from engine.plan.rivals import rivals_of
from engine.plan.roadmap import moves_of
from engine.wording.words import counted, figure, listed, money, percent, quantity, uncapitalised

MOST_MOVES = 8
WITHOUT_PLAN = {
    "infeasible": "No plan can meet every contract and limit in this data.",
    "unbounded": "Nothing limits the profit, so there is no best plan.",
    "no_solution": "The search ended before it found a plan.",
    "invalid": "The data has errors, so nothing was solved.",
}


def summary(plan: Plan) -> list[str]:
    """Plain text: the profit and how sure it is, then the four decisions and what holds the profit back."""
    if plan.profit is None:
        return [WITHOUT_PLAN[plan.status]]
    year = plan.in_period()
    if year is not plan:  # the moves say what runs, and the rest differs from period to period
        return [_profit(plan), *_moves(plan), f"In {year.period}: {uncapitalised(_products(year))}", *_rivals(plan)]
    operations = [words for part in (_products, _sorting, _allocation, _systems, _limits) if (words := part(plan))]
    return [_profit(plan), *_moves(plan), *operations, *_emissions(plan), *_rivals(plan)]


def _profit(plan: Plan) -> str:
    profit, gap, currency = plan.profit or 0.0, plan.gap, plan.pack.setting("currency")
    result = f"{'earns' if profit >= 0 else 'loses'} {money(abs(profit), currency, short=True)}"
    if "periods" in plan.tables:
        years, rate = plan.tables["periods"]["years"].sum(), stretches_of(plan.pack)[0].rate
        span = f"{figure(years)} year{'' if years == 1 else 's'} at {percent(rate, exact=True)}"
        result = f"has a net present value of {money(profit, currency, short=True)} over {span}"
    elif charges := capital_charges(plan):
        result += f" a year after {money(charges, currency, short=True)} of capital charges"
    if plan.period:
        return f"In a year of {plan.period}, the plan {result.replace(' a year after', ' after')}."
    if gap is None:
        return f"The best plan found so far {result}; how near the best that is isn't known yet."
    if plan.status == "feasible":
        return f"The best plan found so far {result}; a better one could add {percent(gap)} at most."
    return f"The best plan {result}" + (
        f", proven to within {percent(max(gap, 1e-4))}." if gap > 1e-6 else ", and that is proven."
    )


def capital_charges(plan: Plan) -> float:
    """The yearly charges for investments and closures; in a plan with periods, their present value."""
    statement = plan.tables["statement"]
    return 0.0 - float(statement.loc[statement["section"] == Section.CAPITAL, "amount"].sum())


def _moves(plan: Plan) -> list[str]:
    """A year of a longer plan doesn't know what stood before it."""
    sentences = [] if plan.period else [move.sentence(plan.pack.setting("currency")) for move in moves_of(plan)]
    if len(sentences) > MOST_MOVES:
        sentences[MOST_MOVES - 1 :] = [f"The roadmap has {counted(len(sentences) - MOST_MOVES + 1, 'more move')}."]
    if "periods" in plan.tables:
        return sentences or ["No system is built, closed or idled in these years."]
    return [" ".join(sentences)] if sentences else []


def _emissions(plan: Plan) -> list[str]:
    mill, emitted = mill_of(plan.pack), []
    if "disposal" in plan.tables:
        for (name, unit), volume in plan.tables["disposal"].groupby(["product", "unit"])["volume"].sum().items():
            if mill.kind_of(name) == "emission":
                emitted.append(f"{quantity(volume, unit)} of {name}")
    return [f"Emissions are {listed(emitted, 3)} a year."] if emitted else []


def _rivals(plan: Plan) -> list[str]:
    return [each.sentence for each in rivals_of(plan)[:1]]


def _products(plan: Plan) -> str:
    groups = list(plan.tables["product_range"].sort_values("revenue", ascending=False).itertuples())
    sold = [f"{quantity(row.volume, row.unit)} of {row.group}" for row in groups if row.volume]
    left = [row.group for row in groups if not row.volume and row.kind in PULP_AND_PAPER]
    if not sold:
        return "Sell nothing: no product pays its way."
    return f"Sell {listed(sold, 4)}." + (f" Sell no {listed(left, 4, 'or')}." if left else "")


def _sorting(plan: Plan) -> str:
    sources: dict[str, list[str]] = {}
    for row in plan.tables["sorting"].itertuples():
        sources.setdefault(row.option if row.volume else "", []).append(row.source)
    idle = sources.pop("", [])
    choices = [
        f"'{option}' at {listed(names) if len(names) <= 2 else counted(len(names), 'source')}"
        for option, names in sources.items()
    ]
    sentences = []
    if choices:
        sentences.append(f"For sorting, choose {listed(choices, 4)}.")
    if idle:
        sentences.append(f"Take nothing from {listed(idle, 3)}.")
    return " ".join(sentences)


def _allocation(plan: Plan) -> str:
    products, uses = mill_of(plan.pack).product, dict[str, dict[str, None]]()
    for row in plan.tables["allocation"].sort_values("volume", ascending=False).itertuples():
        if products[row.product].kind in WOOD:
            uses.setdefault(row.product, {})[products[row.output].group] = None
    routes = [f"{grade} to {listed(pulps, 3)}" for grade, pulps in list(uses.items())[:3]]
    more = f" ({counted(len(uses) - 3, 'more grade')} in the allocation table)" if len(uses) > 3 else ""
    return f"Send {'; '.join(routes)}{more}." if routes else ""


def _systems(plan: Plan) -> str:
    systems, converters = plan.tables["systems"]["system"].tolist(), plan.tables["converters"]["converter"].tolist()
    sentences, known = [], any(row.existing == "yes" for row in mill_of(plan.pack).systems)
    if known and not plan.period:  # then the moves have named all that changes
        moves = moves_of(plan)
        if set(systems) - {move.after.system for move in moves}:
            sentences.append(f"Keep running the {'other ' if moves else ''}existing systems.")
    elif systems:
        sentences.append(f"Run {listed(systems)}.")
    if converters:
        sentences.append(f"Have {listed(converters, 3)} convert for the mill.")
    return " ".join(sentences)


def _limits(plan: Plan) -> str:
    capacity = plan.tables["capacity"]
    full = capacity[(capacity["share"] > 0.9999) & (capacity["kind"] != "demand")].sort_values(
        "kind", key=lambda kinds: kinds.isin(["source", "purchase"])
    )
    names = [f"the cap on {row.name}" if row.kind == "disposal" else row.name for row in full.itertuples()]
    return f"At their limit: {listed(names, 4)}." if len(full) else ""
