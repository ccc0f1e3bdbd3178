"""A plan in a few plain sentences."""

from engine.pack.kinds import WOOD
from engine.pack.mill import mill_of
from engine.plan.plan import Plan
from engine.wording.words import counted, listed, money, percent, quantity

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
    parts = (_profit, _products, _sorting, _allocation, _systems, _limits)
    return [sentence for part in parts if (sentence := part(plan))]


def _profit(plan: Plan) -> str:
    profit, gap = plan.profit or 0.0, plan.gap
    result = f"{'earns' if profit >= 0 else 'loses'} {money(abs(profit), plan.pack.setting('currency'), short=True)}"
    if gap is None:
        return f"The best plan found so far {result}; how near the best that is isn't known yet."
    if plan.status == "feasible":
        return f"The best plan found so far {result}; a better one could add {percent(gap)} at most."
    return f"The best plan {result}" + (
        f", proven to within {percent(max(gap, 1e-4))}." if gap > 1e-6 else ", and that is proven."
    )


def _products(plan: Plan) -> str:
    groups = list(plan.tables["product_range"].sort_values("revenue", ascending=False).itertuples())
    sold = [f"{quantity(row.volume, row.unit)} of {row.group}" for row in groups if row.volume]
    left = [row.group for row in groups if not row.volume and row.kind not in WOOD]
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
    sentences = []
    if systems:
        sentences.append(f"Run {listed(systems)}.")
    if converters:
        sentences.append(f"Have {listed(converters, 3)} convert for the mill.")
    return " ".join(sentences)


def _limits(plan: Plan) -> str:
    capacity = plan.tables["capacity"]
    full = capacity[(capacity["share"] > 0.9999) & (capacity["kind"] != "demand")].sort_values(
        "kind", key=lambda kinds: kinds.isin(["source", "purchase"])
    )
    return f"At their limit: {listed(full['name'], 4)}." if len(full) else ""
